/* Compressed files and archives, through libarchive. */
#ifndef DCS_PLUGIN_FILE_BYTES_UNPACK_H
#define DCS_PLUGIN_FILE_BYTES_UNPACK_H

#include "plugin/file/bytes/bytes.h"

#define DCS_MAX_MEMBERS 10000

/* If the input is gzip, xz, zstd, bzip2 or lz4, makes it what that holds, and returns 1. Else 0. */
int dcs_bytes_decompress(dcs_bytes *input, dcs_error *error);

/* How many of the name's last characters say that it is compressed: 3 for "x.cs16.gz". */
size_t dcs_compression_ending(const char *name);

/* "" and then ".gz", ".xz" and the rest; NULL after the last. */
extern const char *const dcs_compression_endings[];

/* An ordinary file in a tar, zip or 7z archive. */
typedef struct {
    char name[NAME_MAX + 1]; /* without its folder */
    int index;
    int64_t size;
    int64_t offset; /* if it lies in the archive as it is, else -1 */
} dcs_member;

typedef struct {
    dcs_member *items; /* from malloc */
    int count;
    bool cut;     /* the archive ends too early, or is damaged further on */
    bool partial; /* a stream goes on past its head */
} dcs_members;

/* Of a stream, lists only those that start in its head. The caller frees the items. */
int dcs_members_list(dcs_bytes *input, dcs_members *members, dcs_error *error);

/* Reads a member's first `count` bytes, which in a stream must lie in its head. */
bool dcs_member_peek(dcs_bytes *input, const dcs_member *member, void *bytes, size_t count);

/* Makes the input that member. */
int dcs_member_open(dcs_bytes *input, const dcs_member *member, dcs_error *error);

#endif
