#include "apps/report/input/csv.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <strings.h>

enum { MAX_LINES_IN_CELL = 100 };

typedef struct {
    char text[CSV_MAX_CELL + 1]; /* the start of a longer one, which no column that is read has */
    size_t length;
    bool in_quotes;
} cell;

/* Reads up to the separator or the line's end, and returns where that is. Spaces around the value
 * go, as do the = and ' with which spreadsheets are told that it is text. */
static const char *scan(const char *at, char separator, cell *c)
{
    for (; *at && (c->in_quotes || *at != separator); at++) {
        if (*at == '"' && c->in_quotes && at[1] == '"') {
            at++;
        } else if (*at == '"' && (c->in_quotes || c->length == 0)) {
            c->in_quotes = !c->in_quotes;
            continue;
        }
        if (c->length < CSV_MAX_CELL && (c->length > 0 || !strchr(" \t='", *at)))
            c->text[c->length++] = *at;
    }
    while (c->length > 0 && isspace((unsigned char)c->text[c->length - 1]))
        c->length--;
    c->text[c->length] = '\0';
    return at;
}

static json_t *split_names(const char *at, char separator)
{
    json_t *names = json_array();
    do {
        cell c = {0};
        at = scan(at, separator, &c);
        for (char *letter = c.text; *letter; letter++)
            *letter = strchr(" -", *letter) ? '_' : (char)tolower((unsigned char)*letter);
        json_array_append_new(names, json_string(c.text));
    } while (*at++);
    return names;
}

static const char *name_at(const json_t *names, size_t i)
{
    return json_string_value(json_array_get(names, i));
}

static int count_of(const json_t *names, const char *name)
{
    int count = 0;
    for (size_t i = 0; i < json_array_size(names); i++)
        count += strcmp(name_at(names, i), name) == 0;
    return count;
}

static int check_names(const json_t *names, const lines *in, dcs_error *error)
{
    static const char *const needed[] = {"sfn", "subframe", "rnti"};
    for (size_t i = 0; i < sizeof needed / sizeof *needed; i++)
        if (count_of(names, needed[i]) != 1)
            return dcs_fail(error, -EINVAL, "%s, line %ld: the header needs one column named %s",
                            in->name, in->number, needed[i]);
    return 1;
}

int csv_read_header(csv_header *header, const lines *in, dcs_error *error)
{
    for (const char *separator = ",;\t|"; *separator; separator++) {
        json_t *names = split_names(in->text + strspn(in->text, "#"), *separator);
        if (json_array_size(names) > 1 && count_of(names, "rnti") > 0) {
            header->separator = *separator;
            header->names = names;
            return check_names(names, in, error);
        }
        json_decref(names);
    }
    return 0;
}

static int read_cell(const char **at, char separator, lines *in, cell *c, dcs_error *error)
{
    long first = in->number;
    *at = scan(*at, separator, c);
    while (c->in_quotes && in->ended) {
        int status = lines_next(in, error);
        if (status < 0)
            return status;
        if (status == 0 || in->number - first > MAX_LINES_IN_CELL)
            return dcs_fail(error, -EINVAL, "%s, line %ld: a quotation mark is never closed",
                            in->name, first);
        *at = scan(in->text, separator, c);
    }
    return 0;
}

int csv_read_row(csv_header *header, lines *in, dcs_document *row, int *n_cells, dcs_error *error)
{
    dcs_document_clear(row);
    *n_cells = 0;
    const char *at = in->text;
    size_t column = 0;
    cell c;
    do {
        c = (cell){0};
        int status = read_cell(&at, header->separator, in, &c, error);
        if (status < 0)
            return status;
        const char *name = name_at(header->names, column++);
        if (c.length > 0 && !name)
            return dcs_fail(error, -EINVAL,
                            "%s, line %ld: more cells than the header; quote those that hold '%c'",
                            in->name, in->number, header->separator);
        /* Joined files repeat the header. A log's own `time` is in units that are not known, and
         * every row is a DCI, whatever its own `type` says. */
        const dcs_key key = c.length > 0 ? dcs_key_named(name) : DCS_KEY_OTHER;
        if (c.length == 0 || strcasecmp(c.text, name) == 0 || key == DCS_KEY_TIME ||
            key == DCS_KEY_TYPE)
            continue;
        dcs_document_set(row, key, memcpy(header->cells[key], c.text, c.length + 1));
        ++*n_cells;
    } while (*at++);
    return in->ended || (column >= json_array_size(header->names) && !c.in_quotes);
}
