#include "plugin/file/bytes/unpack.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "plugin/values.h"

enum { BLOCK = 1 << 16 };

/* libarchive's view of a dcs_bytes. */
typedef struct {
    struct archive *archive;
    dcs_bytes *input;
    int64_t offset;
    int64_t limit;
    int failure;
    dcs_error why;
    unsigned char block[BLOCK];
} reader;

typedef struct {
    dcs_filter filter;
    reader reader;
    unsigned char block[BLOCK];
} unpacker;

const char *const dcs_compression_endings[] = {"",      ".gz",  ".xz",  ".zst",
                                               ".zstd", ".bz2", ".lz4", NULL};

size_t dcs_compression_ending(const char *name)
{
    for (const char *const *ending = dcs_compression_endings + 1; *ending; ending++)
        if (dcs_has_ending(name, *ending))
            return strlen(*ending);
    return 0;
}

static la_ssize_t read_block(struct archive *archive, void *context, const void **block)
{
    (void)archive;
    reader *r = context;
    *block = r->block;
    if (r->offset >= r->limit)
        return 0;
    size_t count = r->limit - r->offset < BLOCK ? (size_t)(r->limit - r->offset) : BLOCK;
    ssize_t got = dcs_bytes_read(r->input, r->offset, r->block, count, 1, &r->why);
    if (got < 0) {
        r->failure = (int)got;
        return ARCHIVE_FATAL;
    }
    r->offset += got;
    return got;
}

static la_int64_t seek_file(struct archive *archive, void *context, la_int64_t offset, int whence)
{
    (void)archive;
    reader *r = context;
    int64_t from = whence == SEEK_END ? r->input->size : whence == SEEK_CUR ? r->offset : 0;
    if (offset < -from || offset > r->input->size - from)
        return ARCHIVE_FATAL;
    return r->offset = from + offset;
}

static la_int64_t skip_in_file(struct archive *archive, void *context, la_int64_t count)
{
    (void)archive;
    reader *r = context;
    count = count < r->input->size - r->offset ? count : r->input->size - r->offset;
    r->offset += count;
    return count;
}

/* Whatever happens, the caller frees r->archive. */
static bool start(reader *r, dcs_bytes *input, int64_t limit, bool compressed)
{
    r->input = input;
    r->limit = limit;
    r->archive = archive_read_new();
    if (!r->archive)
        return false;
    if (compressed) {
        archive_read_support_filter_gzip(r->archive);
        archive_read_support_filter_xz(r->archive);
        archive_read_support_filter_zstd(r->archive);
        archive_read_support_filter_bzip2(r->archive);
        archive_read_support_filter_lz4(r->archive);
        archive_read_support_format_raw(r->archive);
        archive_read_support_format_empty(r->archive);
    } else {
        archive_read_support_format_tar(r->archive);
        archive_read_support_format_zip(r->archive);
        archive_read_support_format_7zip(r->archive);
    }
    if (!compressed && !input->stream) {
        archive_read_set_seek_callback(r->archive, seek_file);
        archive_read_set_skip_callback(r->archive, skip_in_file);
    }
    archive_read_set_read_callback(r->archive, read_block);
    archive_read_set_callback_data(r->archive, r);
    return archive_read_open1(r->archive) == ARCHIVE_OK;
}

static int fail(const reader *r, dcs_error *error)
{
    if (r->failure) {
        *error = r->why;
        return r->failure;
    }
    const char *reason = r->archive ? archive_error_string(r->archive) : "out of memory";
    return dcs_fail(error, -EBADMSG, "%s is cut short or damaged, and cannot be unpacked: %s",
                    r->input->name, reason ? reason : "it ends too early");
}

/* A warning, as of a name that the locale cannot show, does no harm. */
static int next_header(reader *r, struct archive_entry **entry)
{
    int status = archive_read_next_header(r->archive, entry);
    return status == ARCHIVE_WARN ? ARCHIVE_OK : status;
}

static ssize_t next_block(dcs_filter *filter, const void **block, dcs_error *error)
{
    unpacker *self = (unpacker *)filter;
    *block = self->block;
    la_ssize_t got = archive_read_data(self->reader.archive, self->block, sizeof self->block);
    return got < 0 ? fail(&self->reader, error) : got;
}

static ssize_t no_block(dcs_filter *filter, const void **block, dcs_error *error)
{
    (void)filter, (void)block, (void)error;
    return 0;
}

static void release(dcs_filter *filter)
{
    archive_read_free(((unpacker *)filter)->reader.archive);
}

static int add_unpacker(dcs_bytes *input, bool compressed, int index, dcs_error *error)
{
    unpacker *self = dcs_bytes_add_filter(input, sizeof *self);
    if (!self)
        return dcs_fail(error, -ENOMEM, "out of memory");
    self->filter.next = no_block;
    self->filter.release = release;
    int status = start(&self->reader, &self->filter.source, INT64_MAX, compressed) ? ARCHIVE_OK
                                                                                   : ARCHIVE_FATAL;
    struct archive_entry *entry;
    for (int i = 0; i <= index && status == ARCHIVE_OK; i++)
        status = next_header(&self->reader, &entry);
    if (status == ARCHIVE_OK)
        self->filter.next = next_block;
    return status < 0 ? fail(&self->reader, error) : 0;
}

/* Raw samples start with three given bytes now and then, so gzip's and bzip2's further fixed
 * fields are checked too. */
static bool is_compressed(const unsigned char b[10])
{
    return (memcmp(b, "\x1f\x8b\x08", 3) == 0 && b[3] < 0x20 && b[8] < 8) ||
           memcmp(b, "\xfd\x37zXZ", 5) == 0 || memcmp(b, "\x28\xb5\x2f\xfd", 4) == 0 ||
           memcmp(b, "\x50\x2a\x4d\x18", 4) == 0 /* the frame that pzstd starts with */ ||
           memcmp(b, "\x04\x22\x4d\x18", 4) == 0 ||
           (memcmp(b, "BZh", 3) == 0 && memcmp(b + 4, "1AY&SY", 6) == 0);
}

int dcs_bytes_decompress(dcs_bytes *input, dcs_error *error)
{
    unsigned char signature[10];
    if (!dcs_bytes_peek(input, 0, signature, sizeof signature) || !is_compressed(signature))
        return 0;
    int result = add_unpacker(input, true, 0, error);
    if (result < 0)
        return result;
    const reader *r = &((unpacker *)input->filter)->reader;
    return archive_filter_count(r->archive) > 1 ? 1 : fail(r, error);
}

static int add_member(const reader *r, struct archive_entry *entry, int index, dcs_members *members,
                      dcs_error *error)
{
    const char *path = archive_entry_pathname(entry);
    const char *name = path ? basename(path) : "";
    /* macOS adds a "._NAME" beside each file. */
    if (archive_entry_filetype(entry) != AE_IFREG || archive_entry_hardlink(entry) ||
        strncmp(name, "._", 2) == 0)
        return 0;
    if (archive_entry_is_encrypted(entry))
        return dcs_fail(error, -EINVAL, "%s is encrypted; unpack it first", r->input->name);
    dcs_member *items = realloc(members->items, (size_t)(members->count + 1) * sizeof *items);
    if (!items)
        return dcs_fail(error, -ENOMEM, "out of memory");
    members->items = items;
    bool in_place = (archive_format(r->archive) & ARCHIVE_FORMAT_BASE_MASK) == ARCHIVE_FORMAT_TAR &&
                    archive_entry_sparse_count(entry) == 0;
    dcs_member *added = &items[members->count++];
    *added = (dcs_member){.index = index,
                          .size = archive_entry_size(entry),
                          .offset = in_place ? archive_filter_bytes(r->archive, 0) : -1};
    snprintf(added->name, sizeof added->name, "%s", name);
    return 0;
}

static int64_t readable_again(const dcs_bytes *input)
{
    return input->stream ? input->head_size : INT64_MAX;
}

int dcs_members_list(dcs_bytes *input, dcs_members *members, dcs_error *error)
{
    *members = (dcs_members){0};
    reader *r = calloc(1, sizeof *r);
    if (!r)
        return dcs_fail(error, -ENOMEM, "out of memory");
    int result = 0;
    int status = start(r, input, readable_again(input), false) ? ARCHIVE_OK : ARCHIVE_FATAL;
    for (int index = 0; result == 0 && status == ARCHIVE_OK; index++) {
        struct archive_entry *entry;
        status = next_header(r, &entry);
        if (status == ARCHIVE_OK && index == DCS_MAX_MEMBERS)
            result = dcs_fail(error, -EINVAL, "%s holds over %d files; unpack it, and name one",
                              input->name, DCS_MAX_MEMBERS);
        else if (status == ARCHIVE_OK)
            result = add_member(r, entry, index, members, error);
    }
    members->partial = r->offset >= r->limit;
    members->cut = status < 0 && !members->partial;
    if (result == 0 && (r->failure || (members->cut && members->count == 0)))
        result = fail(r, error);
    archive_read_free(r->archive);
    free(r);
    return result;
}

bool dcs_member_peek(dcs_bytes *input, const dcs_member *member, void *bytes, size_t count)
{
    if (member->offset >= 0)
        return dcs_bytes_peek(input, member->offset, bytes, count);
    reader *r = calloc(1, sizeof *r);
    if (!r)
        return false;
    bool good = start(r, input, readable_again(input), false);
    struct archive_entry *entry;
    for (int i = 0; i <= member->index && good; i++)
        good = next_header(r, &entry) == ARCHIVE_OK;
    good = good && archive_read_data(r->archive, bytes, count) == (la_ssize_t)count;
    archive_read_free(r->archive);
    free(r);
    return good;
}

int dcs_member_open(dcs_bytes *input, const dcs_member *member, dcs_error *error)
{
    if (input->stream || member->offset < 0)
        return add_unpacker(input, false, member->index, error);
    dcs_bytes_narrow(input, member->offset, member->size);
    return 0;
}
