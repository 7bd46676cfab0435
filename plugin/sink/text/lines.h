/* What the sinks that write lines of text share: a buffer in front of a descriptor. */
#ifndef DCS_PLUGIN_SINK_TEXT_LINES_H
#define DCS_PLUGIN_SINK_TEXT_LINES_H

#include "plugin/sink/sink.h"

#define DCS_LINES_CAPACITY 65536 /* as much as an empty pipe takes at once */

typedef struct {
    dcs_sink sink;
    int fd;
    const char *name;
    bool may_stall; /* a pipe or a socket */
    bool (*cancelled)(void);
    size_t used;
    char text[DCS_LINES_CAPACITY];
} dcs_lines;

/* Zeroed memory for a struct of `size` that starts with a dcs_lines, whose `flush` and `close` are
 * the two below. NULL on failure. */
void *dcs_lines_create(size_t size, int fd, const char *name, dcs_error *error);

int dcs_lines_flush(dcs_sink *sink, dcs_error *error);
int dcs_lines_close(dcs_sink *sink, dcs_error *error);

/* Makes room for `count` characters at text + used. */
static inline int dcs_lines_reserve(dcs_lines *lines, size_t count, dcs_error *error)
{
    return lines->used + count > DCS_LINES_CAPACITY ? dcs_lines_flush(&lines->sink, error) : 0;
}

#endif
