/* The lines of a text file, however it was saved: UTF-8, UTF-16 or a code page, with any line ends.
 * Nothing that a report reads is outside ASCII, so other characters become '?'. */
#ifndef DCS_APPS_REPORT_INPUT_LINES_H
#define DCS_APPS_REPORT_INPUT_LINES_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "plugin/error.h"

#define LINES_MAX_LENGTH 65536

typedef struct {
    const char *name; /* for messages */
    long number;      /* of the line in `text` */
    bool ended;       /* false: the file stopped inside it */
    char text[LINES_MAX_LENGTH + 1];

    FILE *file;
    int unit_bytes;
    bool big_endian;
    bool after_return;
    size_t at;
    size_t filled;
    uint8_t block[4096];
} lines;

/* "-" is standard input. Close it even if this fails. */
int lines_open(lines *in, const char *path, dcs_error *error);
void lines_close(lines *in);

/* 1, 0 at the end, or a negative errno. */
int lines_next(lines *in, dcs_error *error);

#endif
