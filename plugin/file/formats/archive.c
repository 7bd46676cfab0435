/* Finds the recording in an archive: SigMF, Rohde & Schwarz's iq-tar, NumPy's .npz, or any other
 * file that was packed. A plain tar file's members are read where they lie. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "plugin/file/bytes/spool.h"
#include "plugin/file/bytes/unpack.h"
#include "plugin/file/formats/readers.h"
#include "plugin/file/sigmf_names.h"
#include "plugin/values.h"

enum { TAR_SIGNATURE_AT = 257, SCALAR_NPY_BYTES = 256, MAX_SCALARS = 64 };

static bool is_tar(const unsigned char *bytes)
{
    return memcmp(bytes + TAR_SIGNATURE_AT, "ustar", 5) == 0;
}

bool dcs_is_archive(const dcs_file_start *start)
{
    return is_tar(start->bytes) || dcs_starts_with(start, "7z\xbc\xaf\x27\x1c") ||
           (dcs_starts_with(start, "PK\x03\x04") && start->bytes[9] == 0) ||
           (start->count >= TAR_SIGNATURE_AT && dcs_has_ending(start->name, ".tar"));
}

/* The first member with this ending, or NULL. */
static const dcs_member *find(const dcs_members *members, const char *ending, int *count)
{
    const dcs_member *first = NULL;
    for (int i = 0; i < members->count; i++)
        if (dcs_has_ending(members->items[i].name, ending)) {
            first = first ? first : &members->items[i];
            if (count)
                ++*count;
        }
    return first;
}

static const dcs_member *find_metadata(const dcs_members *members)
{
    const dcs_member *sigmf = find(members, DCS_SIGMF_META, NULL);
    return sigmf ? sigmf : find(members, ".xml", NULL);
}

/* NULL if there is none. */
static const dcs_member *largest(const dcs_members *members)
{
    const dcs_member *best = members->items;
    for (int i = 1; i < members->count; i++)
        if (members->items[i].size > best->size)
            best = &members->items[i];
    return best;
}

/* By its name, metadata belongs to this member. */
static bool awaits_metadata(const dcs_member *member)
{
    static const char *const endings[] = {DCS_SIGMF_DATA, ".float32", ".float64", ".int8",
                                          ".int16",       ".int32",   ".iqw"};
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++)
        if (dcs_has_ending(member->name, endings[i]))
            return true;
    return false;
}

/* A tar stream is read as it comes, unless what is needed lies behind its first large member. */
static int list(dcs_bytes *input, const char *variable, dcs_members *members, dcs_error *error)
{
    *members = (dcs_members){0};
    unsigned char header[TAR_SIGNATURE_AT + 5];
    int64_t expected = 0;
    if (input->stream && dcs_bytes_peek(input, 0, header, sizeof header) && is_tar(header)) {
        int result = dcs_members_list(input, members, error);
        const dcs_member *meta = find_metadata(members);
        const dcs_member *data = largest(members);
        if (result < 0 || !members->partial ||
            (data && (meta ? meta < data : !variable && !awaits_metadata(data))))
            return result;
        expected = data ? data->size : 0;
        free(members->items);
        *members = (dcs_members){0};
    }
    int result = input->stream ? dcs_bytes_spool(input, expected, error) : 0;
    return result < 0 ? result : dcs_members_list(input, members, error);
}

static int read_metadata(dcs_layout *layout, dcs_bytes *input, const dcs_member *meta,
                         char dataset[NAME_MAX + 1], dcs_error *error)
{
    bool sigmf = dcs_has_ending(meta->name, DCS_SIGMF_META);
    if (meta->size < 0 || meta->size > DCS_MAX_METADATA_MIB << 20)
        return dcs_fail(error, -EINVAL, "%s: the metadata in %s is over %d MiB", input->name,
                        meta->name, DCS_MAX_METADATA_MIB);
    size_t size = (size_t)meta->size;
    char *bytes = malloc(size + 1);
    int result;
    if (!bytes || !dcs_member_peek(input, meta, bytes, size))
        result = dcs_fail(error, -EINVAL, "%s: the metadata cannot be read whole; is the file cut?",
                          input->name);
    else if (sigmf)
        result = dcs_layout_from_sigmf(layout, input->name, bytes, size, dataset, error);
    else
        result = dcs_layout_from_iq_tar(layout, input->name, bytes, size, dataset, error);
    free(bytes);
    return result;
}

static int choose_described(dcs_layout *layout, const dcs_bytes *input, const dcs_members *members,
                            const char *dataset, const dcs_member **data, dcs_error *error)
{
    const dcs_member *meta = find_metadata(members);
    *data = *dataset ? find(members, dataset, NULL) : NULL;
    if (!*data)
        *data = layout->promised ? largest(members) : find(members, DCS_SIGMF_DATA, NULL);
    if (!*data || *data == meta)
        return dcs_fail(error, -EINVAL, "%s holds %s, but not its samples; is the archive cut?",
                        input->name, meta->name);
    if (!layout->promised)
        layout->end = (*data)->size;
    else if (layout->end > (*data)->size)
        return dcs_fail(error, -EINVAL,
                        "%s is inconsistent: %s promises %lld bytes of samples, but %s has %lld",
                        input->name, meta->name, (long long)layout->end, (*data)->name,
                        (long long)(*data)->size);
    return 0;
}

/* numpy.savez(file, iq=samples, fs=7.68e6) stores each value as a .npy file. */
static void read_scalars(dcs_layout *layout, dcs_bytes *input, const dcs_members *members)
{
    for (int i = 0; i < members->count && i < MAX_SCALARS; i++) {
        dcs_member each = members->items[i];
        unsigned char bytes[SCALAR_NPY_BYTES];
        double value = 0;
        if (dcs_has_ending(each.name, ".npy") && each.size > 0 && each.size <= SCALAR_NPY_BYTES &&
            dcs_member_peek(input, &each, bytes, (size_t)each.size) &&
            dcs_npy_scalar(bytes, (size_t)each.size, &value)) {
            *strrchr(each.name, '.') = '\0';
            dcs_layout_from_value(layout, each.name, value);
        }
    }
}

static const dcs_member *find_variable(const dcs_members *members, const char *variable)
{
    size_t length = strlen(variable);
    for (int i = 0; i < members->count; i++) {
        const char *name = members->items[i].name;
        if (strncmp(name, variable, length) == 0 &&
            (!name[length] || strcmp(name + length, ".npy") == 0))
            return &members->items[i];
    }
    return NULL;
}

static int choose_plain(dcs_layout *layout, dcs_bytes *input, const dcs_members *members,
                        const char *variable, const dcs_member **data, dcs_error *error)
{
    if (members->cut)
        return dcs_fail(error, -EBADMSG, "%s is an archive that is cut short or damaged",
                        input->name);
    const dcs_member *most = largest(members);
    *data = variable ? find_variable(members, variable) : NULL;
    /* The name may be that of a variable inside the only member. */
    if (variable && !*data && members->count > 1)
        return dcs_fail(error, -EINVAL, "%s holds nothing called %s; its largest member is %s",
                        input->name, variable, most->name);
    if (!*data) {
        *data = most;
        int rivals = 0;
        for (int i = 0; i < members->count; i++)
            rivals += members->items[i].size > (*data)->size / 16;
        if (rivals > 1)
            dcs_layout_note(layout, "reading %s, the largest member; --variable names another",
                            (*data)->name);
    }
    read_scalars(layout, input, members);
    return 0;
}

static int choose(dcs_layout *layout, dcs_bytes *input, const dcs_members *members,
                  const char *variable, const dcs_member **data, dcs_error *error)
{
    if (!members->items)
        return dcs_fail(error, -ENODATA, "%s is an archive without files", input->name);
    if (find(members, "[Content_Types].xml", NULL) || find(members, "mimetype", NULL))
        return dcs_fail(error, -EINVAL, "%s is a spreadsheet or a document; save it as CSV",
                        input->name);
    int recordings = 0;
    find(members, DCS_SIGMF_META, &recordings);
    if (recordings > 1)
        return dcs_fail(error, -EINVAL, "%s holds %d recordings; unpack it, and name one of them",
                        input->name, recordings);
    const dcs_member *meta = find_metadata(members);
    char dataset[NAME_MAX + 1] = "";
    int result = meta ? read_metadata(layout, input, meta, dataset, error) : 0;
    if (result < 0)
        return result;
    return layout->described ? choose_described(layout, input, members, dataset, data, error)
                             : choose_plain(layout, input, members, variable, data, error);
}

int dcs_layout_from_archive(dcs_layout *layout, dcs_bytes *input, const char *variable,
                            char name[NAME_MAX + 1], dcs_error *error)
{
    dcs_members members;
    const dcs_member *data = NULL;
    int result = list(input, variable, &members, error);
    if (result == 0)
        result = choose(layout, input, &members, variable, &data, error);
    if (result == 0 && data) {
        memcpy(name, data->name, sizeof data->name);
        result = dcs_member_open(input, data, error);
    }
    free(members.items);
    return result;
}
