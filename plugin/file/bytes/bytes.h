/* The bytes of a file or of a stream, by offset. A stream keeps its head, so that headers can be
 * parsed and rates tried on it; past the head it only goes forward. A filter, such as a
 * decompressor or a parser of text, turns either into another stream. */
#ifndef DCS_PLUGIN_FILE_BYTES_BYTES_H
#define DCS_PLUGIN_FILE_BYTES_BYTES_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include "plugin/error.h"

#define DCS_BYTES_HEAD (10 << 20) /* 40 ms of a 20 MHz cell as cf32 */

typedef struct dcs_filter dcs_filter;

typedef struct {
    char name[PATH_MAX]; /* for messages */
    int fd;
    dcs_filter *filter; /* in place of fd, or NULL */
    bool stream;
    bool piped;       /* a pipe or a device lies beneath any filters */
    int64_t limit;    /* of a file: it ends here at the latest */
    int64_t base;     /* where standard input stood in its file */
    int64_t size;     /* a file's; a stream's bytes so far */
    int64_t expected; /* how far the disk has been asked to read ahead */
    bool ended;
    unsigned char *head;
    int64_t head_size; /* how much of a stream is kept */
    bool (*cancelled)(void);
    int failure; /* a filter's first, as a negative errno: every later read repeats it */
    dcs_error why;
} dcs_bytes;

/* The first member of a filter's state. */
struct dcs_filter {
    /* Points at the next block, and returns its size: 0 at the end, or a negative errno. */
    ssize_t (*next)(dcs_filter *filter, const void **block, dcs_error *error);
    void (*release)(dcs_filter *filter); /* may be NULL */
    dcs_bytes source;
    const unsigned char *pending;
    size_t n_pending;
};

/* "-" is standard input. Close it even if this fails. */
int dcs_bytes_open(dcs_bytes *input, const char *path, bool (*cancelled)(void), dcs_error *error);
void dcs_bytes_close(dcs_bytes *input);

/* Moves `input` to the source of a zeroed state of `size` bytes, and makes it that filter's output.
 * The caller sets the functions. Closing the input frees the state. NULL if memory runs out. */
void *dcs_bytes_add_filter(dcs_bytes *input, size_t size);

/* Narrows a file to `size` bytes from `offset`. */
void dcs_bytes_narrow(dcs_bytes *input, int64_t offset, int64_t size);

/* Reads `count` bytes, or fewer at the end. A stream also returns early, at a multiple of `unit`,
 * rather than wait for more. Returns how many, or a negative errno. */
ssize_t dcs_bytes_read(dcs_bytes *input, int64_t offset, void *bytes, size_t count, size_t unit,
                       dcs_error *error);

/* For headers: true if all `count` bytes were there. */
bool dcs_bytes_peek(dcs_bytes *input, int64_t offset, void *bytes, size_t count);

/* An unsigned integer of up to 8 bytes. */
uint64_t dcs_bytes_integer(const void *bytes, int count, bool big_endian);

/* Scattered reads up to `offset` are coming, which the kernel would not take for a stream. */
void dcs_bytes_expect(dcs_bytes *input, int64_t offset);

/* Looks again, for a file that grows or was cut. */
int64_t dcs_bytes_file_size(dcs_bytes *input);

#endif
