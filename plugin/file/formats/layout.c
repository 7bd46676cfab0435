/* Tells the kinds of recording apart: by metadata beside the file, by signature, then by name. */
#include "plugin/file/formats/layout.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "plugin/file/sigmf_names.h"
#include "plugin/values.h"

static bool exists(const char *path)
{
    return access(path, F_OK) == 0;
}

static int read_metadata(dcs_layout *layout, const char *path, char dataset[NAME_MAX + 1],
                         dcs_error *error)
{
    dcs_bytes meta;
    int result = dcs_bytes_open(&meta, path, NULL, error);
    if (result == 0)
        result = dcs_layout_from_sigmf(layout, &meta, 0, meta.size, dataset, error);
    dcs_bytes_close(&meta);
    return result;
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

static int open_pair(dcs_layout *layout, dcs_bytes *input, const char *meta,
                     bool (*cancelled)(void), dcs_error *error)
{
    char dataset[NAME_MAX + 1];
    int result = read_metadata(layout, meta, dataset, error);
    if (result < 0)
        return result;
    char data[PATH_MAX + NAME_MAX];
    int folder = (int)(basename(meta) - meta);
    snprintf(data, sizeof data, "%.*s%s", folder ? folder : 2, folder ? meta : "./", dataset);
    /* A renamed pair often keeps its old core:dataset. */
    char sibling[PATH_MAX];
    if (dcs_sigmf_sibling(meta, DCS_SIGMF_DATA, sibling) &&
        (!*dataset || (!exists(data) && exists(sibling))))
        snprintf(data, sizeof data, "%s", sibling);
    if (!exists(data))
        return dcs_fail(error, -ENOENT, "%s has no samples: %s must be beside it", meta, data);
    return dcs_bytes_open(input, data, cancelled, error);
}

static int refuse_compressed(const dcs_bytes *input, const char *path, const unsigned char *start,
                             dcs_error *error)
{
    static const struct {
        const char *signature;
        const char *ending;
        const char *tool;
    } kinds[] = {{"\x1f\x8b\x08", "gz", "zcat"},
                 {"\xfd\x37zXZ", "", "xzcat"},
                 {"\x28\xb5\x2f\xfd", "", "zstdcat"},
                 {"BZh", "bz2", "bzcat"},
                 {"PK\x03\x04", "", "unzip"}};
    /* Raw samples can start with three given bytes by chance; those need the ending too. */
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (memcmp(start, kinds[i].signature, strlen(kinds[i].signature)) == 0 &&
            dcs_has_ending(path, kinds[i].ending))
            return dcs_fail(error, -EINVAL, "%s is compressed; unpack it first, with %s",
                            input->name, kinds[i].tool);
    return 0;
}

static int read_header(dcs_layout *layout, dcs_bytes *input, const char *path, dcs_error *error)
{
    enum { TAR_SIGNATURE_AT = 257 };
    unsigned char start[TAR_SIGNATURE_AT + 5] = {0};
    ssize_t got = dcs_bytes_read(input, 0, start, sizeof start, sizeof start, error);
    if (got <= 0)
        return (int)got;
    if (memcmp(start + 8, "WAVE", 4) == 0 &&
        (memcmp(start, "RIFF", 4) == 0 || memcmp(start, "RF64", 4) == 0 ||
         memcmp(start, "BW64", 4) == 0))
        return dcs_layout_from_wav(layout, input, error);
    if (memcmp(start + TAR_SIGNATURE_AT, "ustar", 5) == 0)
        return dcs_layout_from_archive(layout, input, error);
    return refuse_compressed(input, path, start, error);
}

int dcs_layout_open(dcs_layout *layout, dcs_bytes *input, const char *path, bool (*cancelled)(void),
                    dcs_error *error)
{
    *layout = (dcs_layout){.channels = 1, .frequency_hz = NAN, .start_utc = NAN, .end = INT64_MAX};
    *input = (dcs_bytes){.fd = -1};
    bool named = strcmp(path, "-") != 0;
    if (dcs_has_ending(path, DCS_SIGMF_META))
        return open_pair(layout, input, path, cancelled, error);
    char meta[PATH_MAX];
    if (named && (dcs_has_ending(path, DCS_SIGMF_DATA) || !exists(path)) &&
        dcs_sigmf_sibling(path, DCS_SIGMF_META, meta) && exists(meta))
        return open_pair(layout, input, meta, cancelled, error);

    int result = dcs_bytes_open(input, path, cancelled, error);
    if (result == 0 && named)
        adopt_metadata(layout, path);
    if (result < 0 || layout->described)
        return result;
    if (named)
        dcs_layout_from_name(layout, path);
    return read_header(layout, input, path, error);
}
