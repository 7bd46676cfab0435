/* The bytes of a file or of a stream, by offset. A stream keeps its head, so that headers can be
 * parsed and rates tried on it; past the head it only goes forward. */
#ifndef DCS_PLUGIN_FILE_BYTES_BYTES_H
#define DCS_PLUGIN_FILE_BYTES_BYTES_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include "plugin/error.h"

#define DCS_BYTES_HEAD (10 << 20) /* 40 ms of a 20 MHz cell as cf32 */

typedef struct {
    char name[PATH_MAX]; /* for messages */
    int fd;
    bool stream;
    int64_t base;     /* where standard input stood in its file */
    int64_t size;     /* a file's; a stream's bytes so far */
    int64_t expected; /* how far the disk has been asked to read ahead */
    bool ended;
    unsigned char *head;
    bool (*cancelled)(void);
} dcs_bytes;

/* "-" is standard input. Close it even if this fails. */
int dcs_bytes_open(dcs_bytes *input, const char *path, bool (*cancelled)(void), dcs_error *error);
void dcs_bytes_close(dcs_bytes *input);

/* Reads `count` bytes, or fewer at the end. A stream also returns early, at a multiple of `unit`,
 * rather than wait for more. Returns how many, or a negative errno. */
ssize_t dcs_bytes_read(dcs_bytes *input, int64_t offset, void *bytes, size_t count, size_t unit,
                       dcs_error *error);

/* For headers: true if all `count` bytes were there. */
bool dcs_bytes_peek(dcs_bytes *input, int64_t offset, void *bytes, size_t count);

/* Scattered reads up to `offset` are coming, which the kernel would not take for a stream. */
void dcs_bytes_expect(dcs_bytes *input, int64_t offset);

/* Looks again, for a file that grows or was cut. */
int64_t dcs_bytes_file_size(dcs_bytes *input);

#endif
