/* Tells the kinds of recording apart: by metadata beside the file, by signature, then by name. */
#include "plugin/file/formats/layout.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "plugin/file/bytes/unpack.h"
#include "plugin/file/formats/readers.h"
#include "plugin/file/sigmf_names.h"
#include "plugin/values.h"

enum { MAX_WRAPPINGS = 4 }; /* compressions and archives, one inside the other */

void dcs_layout_note(dcs_layout *layout, const char *format, ...)
{
    dcs_error added;
    va_list arguments;
    va_start(arguments, format);
    dcs_error_vset(&added, format, arguments);
    va_end(arguments);
    dcs_error *note = &layout->note;
    dcs_error_set(note, "%s%s%s", note->text, note->text[0] ? ". Also, " : "", added.text);
}

int dcs_layout_check_promise(const dcs_layout *layout, const dcs_bytes *input, dcs_error *error)
{
    if (!layout->promised || (input->stream && !input->ended) || input->size >= layout->end ||
        (input->cancelled && input->cancelled()))
        return 0;
    return dcs_fail(error, -EBADMSG,
                    "%s is cut short: its header promises %lld bytes of samples, but it holds %lld",
                    input->name, (long long)(layout->end - layout->begin),
                    (long long)(input->size > layout->begin ? input->size - layout->begin : 0));
}

bool dcs_starts_with(const dcs_file_start *start, const char *signature)
{
    return memcmp(start->bytes, signature, strlen(signature)) == 0;
}

static bool exists(const char *path)
{
    return access(path, F_OK) == 0;
}

/* The file `stem`, or a compressed one beside it. */
static bool find_file(const char *stem, char path[PATH_MAX])
{
    for (const char *const *ending = dcs_compression_endings; *ending; ending++)
        if (snprintf(path, PATH_MAX, "%s%s", stem, *ending) < PATH_MAX && exists(path))
            return true;
    return false;
}

/* For a file whose contents are known, where only its name can say that it is compressed. */
static int open_unpacked(dcs_bytes *input, const char *path, bool (*cancelled)(void),
                         dcs_error *error)
{
    int result = dcs_bytes_open(input, path, cancelled, error);
    if (result == 0 && dcs_compression_ending(path))
        result = dcs_bytes_decompress(input, error);
    return result < 0 ? result : 0;
}

static int read_metadata(dcs_layout *layout, const char *path, char dataset[NAME_MAX + 1],
                         dcs_error *error)
{
    enum { ROOM = (DCS_MAX_METADATA_MIB << 20) + 1 };
    char *bytes = malloc(ROOM);
    if (!bytes)
        return dcs_fail(error, -ENOMEM, "out of memory");
    dcs_bytes meta;
    ssize_t result = open_unpacked(&meta, path, NULL, error);
    if (result == 0 && !meta.piped)
        result = dcs_bytes_read(&meta, 0, bytes, ROOM, ROOM, error);
    if (result == ROOM)
        result = dcs_fail(error, -EINVAL, "%s: the metadata is over %d MiB; remove its annotations",
                          path, DCS_MAX_METADATA_MIB);
    if (result >= 0)
        result = dcs_layout_from_sigmf(layout, path, bytes, (size_t)result, dataset, error);
    dcs_bytes_close(&meta);
    free(bytes);
    return (int)result;
}

/* Metadata for a file of another name says so in core:dataset, and lies beside it as
 * NAME.sigmf-meta or NAME.ENDING.sigmf-meta. */
static void adopt_metadata(dcs_layout *layout, const char *path)
{
    const char *name = basename(path);
    const char *dot = strrchr(name, '.');
    const size_t lengths[] = {strlen(path), dot ? (size_t)(dot - path) : 0};
    for (int i = 0; i < 2 && lengths[i]; i++) {
        char meta[PATH_MAX];
        char dataset[NAME_MAX + 1];
        dcs_error ignored;
        dcs_layout found = *layout;
        found.breaks = NULL;
        if (snprintf(meta, sizeof meta, "%.*s" DCS_SIGMF_META, (int)lengths[i], path) < PATH_MAX &&
            exists(meta) && read_metadata(&found, meta, dataset, &ignored) == 0 &&
            strcmp(dataset, name) == 0) {
            *layout = found;
            return;
        }
        free(found.breaks);
    }
}

/* `stem` is the name of either file, without any ending for compression. */
static int open_pair(dcs_layout *layout, dcs_bytes *input, const char *stem, const char *meta,
                     bool (*cancelled)(void), dcs_error *error)
{
    char dataset[NAME_MAX + 1];
    int result = read_metadata(layout, meta, dataset, error);
    if (result < 0)
        return result;
    char named[PATH_MAX + NAME_MAX];
    int folder = (int)(basename(meta) - meta);
    snprintf(named, sizeof named, "%.*s%s", folder ? folder : 2, folder ? meta : "./", dataset);
    char sibling[PATH_MAX] = "";
    char data[PATH_MAX];
    /* A renamed pair often keeps its old core:dataset. */
    if (!(*dataset && find_file(named, data)) &&
        !(dcs_sigmf_sibling(stem, DCS_SIGMF_DATA, sibling) && find_file(sibling, data)))
        return dcs_fail(error, -ENOENT, "%s has no samples: %s must be beside it", meta,
                        *dataset ? named : sibling);
    return open_unpacked(input, data, cancelled, error);
}

static int read_container(dcs_layout *layout, dcs_bytes *input, const dcs_file_start *start,
                          const dcs_layout_request *request, dcs_error *error)
{
    if (dcs_is_wav(start))
        return dcs_layout_from_wav(layout, input, error);
    if (dcs_is_sound(start))
        return dcs_layout_from_sound(layout, input, error);
    if (dcs_is_npy(start))
        return dcs_layout_from_npy(layout, input, error);
    if (dcs_is_mat(start))
        return dcs_layout_from_mat(layout, input, request->variable, error);
    if (dcs_is_sdriq(start))
        return dcs_layout_from_sdriq(layout, input, error);
    if (dcs_refuse_foreign(start, input, error) == 0)
        return dcs_is_text(start) ? dcs_layout_from_text(layout, input, error) : 0;
    if (!request->raw)
        return -EINVAL;
    dcs_layout_note(layout, "%s. It is read as raw samples, since a format was given", error->text);
    return 0;
}

/* Takes off one wrapping after another. The name of each may tell something. */
static int read_contents(dcs_layout *layout, dcs_bytes *input, const char *stem,
                         const dcs_layout_request *request, dcs_error *error)
{
    char member[NAME_MAX + 1];
    dcs_file_start start = {.name = stem};
    for (int depth = 0; depth <= MAX_WRAPPINGS; depth++) {
        int result = dcs_bytes_decompress(input, error);
        if (result > 0)
            continue;
        memset(start.bytes, 0, sizeof start.bytes);
        ssize_t got = result < 0 ? result
                                 : dcs_bytes_read(input, 0, start.bytes, sizeof start.bytes,
                                                  sizeof start.bytes, error);
        if (got <= 0)
            return (int)got;
        start.count = (size_t)got;
        dcs_layout_from_name(layout, start.name);
        if (!dcs_is_archive(&start))
            return read_container(layout, input, &start, request, error);
        result = dcs_layout_from_archive(layout, input, request->variable, member, error);
        if (result < 0 || layout->described)
            return result;
        member[strlen(member) - dcs_compression_ending(member)] = '\0';
        start.name = member;
    }
    return dcs_fail(error, -EINVAL, "%s is packed more than %d times over; unpack it first",
                    input->name, MAX_WRAPPINGS);
}

int dcs_layout_open(dcs_layout *layout, dcs_bytes *input, const char *path,
                    const dcs_layout_request *request, dcs_error *error)
{
    *layout = (dcs_layout){.channels = 1, .frequency_hz = NAN, .start_utc = NAN, .end = INT64_MAX};
    *input = (dcs_bytes){.fd = -1};
    bool named = strcmp(path, "-") != 0;
    char stem[PATH_MAX];
    snprintf(stem, sizeof stem, "%.*s", (int)(strlen(path) - dcs_compression_ending(path)), path);
    if (dcs_has_ending(stem, DCS_SIGMF_META))
        return open_pair(layout, input, stem, path, request->cancelled, error);
    char sibling[PATH_MAX];
    char meta[PATH_MAX];
    if (named && (dcs_has_ending(stem, DCS_SIGMF_DATA) || !exists(path)) &&
        dcs_sigmf_sibling(stem, DCS_SIGMF_META, sibling) && find_file(sibling, meta))
        return open_pair(layout, input, stem, meta, request->cancelled, error);

    int result = dcs_bytes_open(input, path, request->cancelled, error);
    if (result == 0 && named)
        adopt_metadata(layout, stem);
    if (result < 0)
        return result;
    if (!layout->described)
        result = read_contents(layout, input, stem, request, error);
    else if (dcs_compression_ending(path))
        result = dcs_bytes_decompress(input, error);
    /* A header that cannot be unpacked looks cut to its reader. */
    if (result < 0 && input->failure)
        *error = input->why;
    return result < 0 ? result : 0;
}
