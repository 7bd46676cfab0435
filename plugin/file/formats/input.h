/* The bytes of a file or of a stream, by offset. A stream keeps its head, so that headers can be
 * parsed and rates tried on it; past the head it only goes forward. */
#ifndef DCS_PLUGIN_FILE_FORMATS_INPUT_H
#define DCS_PLUGIN_FILE_FORMATS_INPUT_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include "plugin/error.h"

#define DCS_INPUT_HEAD (10 << 20) /* 40 ms of a 20 MHz cell as cf32 */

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
} dcs_input;

/* "-" is standard input. Close it even if this fails. */
int dcs_input_open(dcs_input *input, const char *path, bool (*cancelled)(void), dcs_error *error);
void dcs_input_close(dcs_input *input);

/* Reads `count` bytes, or fewer at the end. A stream also returns early, at a multiple of `unit`,
 * rather than wait for more. Returns how many, or a negative errno. */
ssize_t dcs_input_read(dcs_input *input, int64_t offset, void *bytes, size_t count, size_t unit,
                       dcs_error *error);

/* For headers: true if all `count` bytes were there. */
bool dcs_input_peek(dcs_input *input, int64_t offset, void *bytes, size_t count);

/* Scattered reads up to `offset` are coming, which the kernel would not take for a stream. */
void dcs_input_expect(dcs_input *input, int64_t offset);

/* Looks again, for a file that grows or was cut. */
int64_t dcs_input_file_size(dcs_input *input);

#endif
