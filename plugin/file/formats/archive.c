/* A SigMF archive is a tar file. Its members are read where they lie, without unpacking. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "plugin/file/formats/layout.h"
#include "plugin/file/sigmf_names.h"
#include "plugin/values.h"

enum { BLOCK = 512, MAX_MEMBERS = 10000, NAME_SIZE = 1024 };
#define MAX_SIZE ((int64_t)1 << 48)

typedef struct {
    char name[NAME_SIZE];
    int64_t offset;
    int64_t size;
} member;

/* Octal, or from 8 GiB up GNU's big-endian binary. */
static int64_t header_size(const char *field)
{
    char digits[13] = "";
    memcpy(digits, field, 12);
    if (!(field[0] & 0x80))
        return strtoll(digits, NULL, 8);
    int64_t size = 0;
    for (int i = 5; i < 12; i++)
        size = size << 8 | (unsigned char)field[i];
    return size;
}

/* A long name or a large size comes in a member of its own, before the one it describes. */
static void read_extension(dcs_bytes *input, char kind, int64_t at, int64_t size, member *next)
{
    char text[4 * NAME_SIZE] = "";
    if (size >= (int64_t)sizeof text || !dcs_bytes_peek(input, at, text, (size_t)size))
        return;
    const char *name = kind == 'L' ? text : strstr(text, " path=");
    const char *length = kind == 'L' ? NULL : strstr(text, " size=");
    if (name) {
        name += kind == 'L' ? 0 : strlen(" path=");
        snprintf(next->name, sizeof next->name, "%.*s", (int)strcspn(name, "\n"), name);
    }
    if (length)
        next->size = strtoll(length + strlen(" size="), NULL, 10);
}

/* The next ordinary file, whose header is at or after *at. */
static bool next_member(dcs_bytes *input, int64_t *at, int *budget, member *found)
{
    char header[BLOCK];
    *found = (member){.size = -1};
    while ((*budget)-- > 0 && dcs_bytes_peek(input, *at, header, BLOCK) && header[0]) {
        char kind = header[156];
        bool extension = kind == 'x' || kind == 'L';
        int64_t size = extension || found->size < 0 ? header_size(header + 124) : found->size;
        if (size < 0 || size > MAX_SIZE)
            return false;
        int64_t offset = *at + BLOCK;
        *at = offset + (size + BLOCK - 1) / BLOCK * BLOCK;
        if (extension) {
            read_extension(input, kind, offset, size, found);
            continue;
        }
        const char *folder = header[262] == '\0' ? header + 345 : ""; /* POSIX has it; GNU not */
        if (!found->name[0])
            snprintf(found->name, sizeof found->name, "%.155s%s%.100s", folder, *folder ? "/" : "",
                     header);
        found->offset = offset;
        found->size = size;
        /* macOS adds a "._NAME" beside each file. */
        if ((kind == '0' || kind == '\0') && strncmp(basename(found->name), "._", 2) != 0)
            return true;
        *found = (member){.size = -1};
    }
    return false;
}

/* Counts the members with this ending, and stores the first. */
static int find_members(dcs_bytes *input, const char *ending, member *first)
{
    int64_t at = 0;
    int budget = MAX_MEMBERS;
    int count = 0;
    for (member each; next_member(input, &at, &budget, &each);)
        if (dcs_has_ending(each.name, ending) && count++ == 0)
            *first = each;
    return count;
}

int dcs_layout_from_archive(dcs_layout *layout, dcs_bytes *input, dcs_error *error)
{
    if (input->stream)
        return dcs_fail(error, -ESPIPE,
                        "a SigMF archive cannot be read from a pipe; name its file");
    member meta = {0};
    int recordings = find_members(input, DCS_SIGMF_META, &meta);
    if (recordings == 0)
        return dcs_fail(error, -EINVAL,
                        "%s is an archive without a " DCS_SIGMF_META " file, or is cut before it; "
                        "see what it holds with tar -tf",
                        input->name);
    if (recordings > 1)
        return dcs_fail(error, -EINVAL,
                        "%s holds %d recordings; unpack it with tar -xf, and name one of them",
                        input->name, recordings);
    char dataset[NAME_MAX + 1];
    int result = dcs_layout_from_sigmf(layout, input, meta.offset, meta.size, dataset, error);
    if (result < 0)
        return result;
    member data = {0};
    if (!(*dataset && find_members(input, dataset, &data)) &&
        !find_members(input, DCS_SIGMF_DATA, &data))
        return dcs_fail(error, -EINVAL, "%s holds %s, but not its samples; is the archive cut?",
                        input->name, meta.name);
    layout->begin = data.offset;
    layout->end = data.offset + data.size;
    return 0;
}
