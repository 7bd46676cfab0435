/* JSON Lines: one record a line. */
#include <errno.h>

#include "plugin/sink/json.h"
#include "plugin/sink/text/lines.h"

static int write_line(dcs_sink *sink, const dcs_record *record, dcs_error *error)
{
    dcs_lines *lines = (dcs_lines *)sink;
    int result = dcs_lines_reserve(lines, DCS_JSON_MAX + 1, error);
    if (result < 0)
        return result;
    size_t length = dcs_record_json(record, DCS_UNKNOWN, lines->text + lines->used);
    lines->used += length;
    if (length)
        lines->text[lines->used++] = '\n';
    return 0;
}

int dcs_jsonl_sink_create(dcs_sink **sink, int fd, const char *name, dcs_error *error)
{
    *sink = dcs_lines_create(sizeof(dcs_lines), fd, name, error);
    if (!*sink)
        return -ENOMEM;
    (*sink)->write = write_line;
    return 0;
}
