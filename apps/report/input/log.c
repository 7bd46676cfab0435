#include "apps/report/input/log.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "apps/common/process.h"
#include "apps/report/input/csv.h"

/* A file with no record or header this far in is something else, and may be huge. */
enum { MAX_PREAMBLE_LINES = 1000 };

typedef struct {
    lines in;
    csv_header csv;
    dcs_document *document;
    bool strict;
    long entries;
    long skipped;
    long first_skipped;
} reader;

static void note_cut(const reader *r)
{
    say("%s ends inside line %ld, which is left out", r->in.name, r->in.number);
}

/* These three return 1 if the document holds an entry, 0 if not, or a negative errno. */
static int parse_json(reader *r, dcs_error *error)
{
    const dcs_value *object = dcs_document_parse(r->document, r->in.text, r->in.length);
    if (object)
        return object->count > 0;
    if (!r->in.ended && r->entries > 0)
        note_cut(r);
    else if (r->strict)
        return dcs_fail(error, -EINVAL, "%s, line %ld: expected one whole JSON object a line",
                        r->in.name, r->in.number);
    else if (r->skipped++ == 0)
        r->first_skipped = r->in.number;
    return 0;
}

static int parse_csv(reader *r, dcs_error *error)
{
    int n_cells = 0;
    int status = csv_read_row(&r->csv, &r->in, r->document, &n_cells, error);
    if (status == 0)
        note_cut(r);
    return status <= 0 ? status : n_cells > 0;
}

static int parse_line(reader *r, dcs_error *error)
{
    if (r->in.text[0] == '{' && !r->csv.names)
        return parse_json(r, error);
    const char *text = r->in.text + strspn(r->in.text, " \t");
    if (!*text)
        return 0;
    if (r->csv.names) /* a spreadsheet's #N/A or #VALUE! starts no comment */
        return *text == '#' && !isupper((unsigned char)text[1]) ? 0 : parse_csv(r, error);
    if (*text == '[' && r->entries == 0 && strchr("{", text[1 + strspn(text + 1, " ")]))
        return dcs_fail(error, -EINVAL, "%s is a JSON array; make it JSON Lines with: jq -c '.[]'",
                        r->in.name);
    if (*text != '{' && r->entries == 0) {
        int status = csv_read_header(&r->csv, &r->in, error);
        return status < 0 ? status : 0;
    }
    /* The receiver's messages are in a log that was saved with 2>&1. */
    if (*text == '#' || strncmp(text, "dciscope: ", strlen("dciscope: ")) == 0)
        return 0;
    return parse_json(r, error);
}

static int take_line(reader *r, log_entry_fn *take, void *context, dcs_error *error)
{
    int status = parse_line(r, error);
    if (status <= 0)
        return status;
    r->entries++;
    entry e;
    e.document = r->document;
    int64_t seq = 0;
    dcs_error cause;
    status = dcs_record_read(r->document, DCS_READ_LOG, &e.record, &seq, &cause);
    if (status > 0)
        status = take(context, &e, &cause);
    if (status < 0)
        dcs_error_set(error, "%s, line %ld: %s", r->in.name, r->in.number, cause.text);
    return status;
}

static int read_all(reader *r, log_entry_fn *take, void *context, dcs_error *error)
{
    while (r->entries > 0 || r->in.number < MAX_PREAMBLE_LINES) {
        int status = lines_next(&r->in, error);
        if (status == 0)
            break;
        if (status < 0 || (status = take_line(r, take, context, error)) < 0)
            return status;
    }
    if (r->entries == 0)
        return dcs_fail(error, -EINVAL,
                        "%s holds no records: expected JSON Lines, as from 'dciscope decode "
                        "--output jsonl', or CSV with columns named sfn, subframe and rnti",
                        r->in.name);
    if (r->skipped > 0)
        say("%s: left out %ld broken line%s, from line %ld on", r->in.name, r->skipped,
            r->skipped > 1 ? "s" : "", r->first_skipped);
    return 0;
}

int log_read(const char *path, bool strict, log_entry_fn *take, void *context, dcs_error *error)
{
    reader *r = calloc(1, sizeof *r);
    if (!r)
        return dcs_fail_system(error, ENOMEM, "read", path);
    r->strict = strict;
    r->document = dcs_document_create();
    int status = lines_open(&r->in, path, error);
    if (status == 0 && !r->document)
        status = dcs_fail_system(error, ENOMEM, "read", path);
    if (status == 0)
        status = read_all(r, take, context, error);
    lines_close(&r->in);
    json_decref(r->csv.names);
    dcs_document_destroy(r->document);
    free(r);
    return status;
}
