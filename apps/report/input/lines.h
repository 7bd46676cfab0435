/* The lines of a text file, however it was saved: compressed or not, as UTF-8, UTF-16 or a code
 * page, with any line ends. Nothing that a report reads is outside ASCII, so other characters
 * become '?'. */
#ifndef DCS_APPS_REPORT_INPUT_LINES_H
#define DCS_APPS_REPORT_INPUT_LINES_H

#include "plugin/file/bytes/bytes.h"
#include "plugin/records/reader/document.h"

#define LINES_MAX_LENGTH DCS_DOCUMENT_MAX_LENGTH
#define LINES_BLOCK 65536

typedef struct {
    const char *name; /* for messages */
    long number;      /* of the line in `text` */
    bool ended;       /* false: the file stopped inside it */
    const char *text; /* terminated and padded, as a document needs */
    size_t length;

    dcs_bytes source;
    int64_t offset;
    bool after_return;
    bool plain; /* the block has nothing to drop or replace */
    bool has_return;
    size_t at;
    size_t filled;
    char block[LINES_BLOCK + DCS_DOCUMENT_PADDING];
    char gathered[LINES_MAX_LENGTH + DCS_DOCUMENT_PADDING];
} lines;

/* `in` starts as zeros. "-" is standard input. Close it even if this fails. */
int lines_open(lines *in, const char *path, dcs_error *error);
void lines_close(lines *in);

/* 1, 0 at the end, or a negative errno. */
int lines_next(lines *in, dcs_error *error);

#endif
