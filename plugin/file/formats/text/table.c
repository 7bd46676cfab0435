#include "plugin/file/formats/text/table.h"

#include <dciscope/dciscope.h>

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "plugin/values.h"

enum { LOOK_BYTES = 1 << 20, MIN_ROWS = 16 };

typedef struct {
    double first;
    double last;
    double least;
    double most;
    bool falls;
    bool is_complex;
} column;

void dcs_row_read(dcs_scanner *scanner, dcs_row *row)
{
    row->n_numbers = row->n_words = 0;
    row->comment = row->last = false;
    while (row->n_numbers <= DCS_MAX_COLUMNS && row->n_words < DCS_SCANNER_BLOCK) {
        dcs_token token = dcs_scanner_next(scanner);
        row->last = token.kind == DCS_TOKEN_END;
        if (token.kind == DCS_TOKEN_NUMBER && !row->comment)
            row->numbers[row->n_numbers++] = token;
        else if (token.kind == DCS_TOKEN_WORD && row->n_words++ == 0 && row->n_numbers == 0)
            row->comment = strchr("#%/", token.text[0]) != NULL;
        else if (row->last || token.kind == DCS_TOKEN_LINE_END)
            return;
    }
}

/* "1,5" is two numbers unless something else shows that commas do not separate: another separator,
 * or negative numbers of which none follows a comma. */
static bool has_decimal_commas(const char *text, size_t count)
{
    bool separating = false;
    bool inner = false;
    bool spaced = false;
    for (size_t i = 1; i + 1 < count; i++) {
        bool between = isdigit((unsigned char)text[i - 1]) && isdigit((unsigned char)text[i + 1]);
        separating = separating || (text[i] == ',' && !between);
        inner = inner || (text[i] == ',' && between);
        spaced = spaced || (text[i] == ' ' && between);
    }
    if (memchr(text, '"', count) && inner && !memchr(text, '.', count))
        return true;
    if (separating)
        return false;
    return memchr(text, ';', count) ||
           (!memchr(text, '.', count) && (memchr(text, '\t', count) || memchr(text, '|', count) ||
                                          (inner && (spaced || memchr(text, '-', count)))));
}

/* Judged well past any header, and before any footer. */
static int find_decimal_mark(dcs_bytes *input, dcs_table *table, dcs_error *error)
{
    char *text = malloc(LOOK_BYTES);
    ssize_t got = text ? dcs_bytes_read(input, 0, text, LOOK_BYTES, LOOK_BYTES, error)
                       : dcs_fail(error, -ENOMEM, "out of memory");
    if (got > 0)
        table->decimal_comma = has_decimal_commas(text + got / 2, (size_t)got / 4);
    free(text);
    return got < 0 ? (int)got : 0;
}

static bool is_looking(const dcs_scanner *scanner, const dcs_row *row)
{
    return !row->last && dcs_scanner_offset(scanner) < LOOK_BYTES;
}

/* The samples are the longest run of lines of one kind. Returns its length. */
static int find_samples(dcs_scanner *scanner, dcs_table *table)
{
    dcs_row row = {0};
    dcs_table run = *table;
    int run_words = 0;
    int length = 0;
    int longest = 0;
    /* Where each kind of line was first seen, so that a bad line is reported and not passed over.
     */
    int64_t begins[DCS_MAX_COLUMNS + 2][2] = {{0}};
    while (is_looking(scanner, &row)) {
        int64_t offset = dcs_scanner_offset(scanner);
        int64_t line = scanner->line;
        dcs_row_read(scanner, &row);
        if (row.n_numbers == 0)
            continue;
        int64_t *begin = begins[row.n_numbers];
        if (row.n_words == 0 && begin[1] == 0) {
            begin[0] = offset;
            begin[1] = line;
        }
        if (row.n_numbers != run.n_columns || row.n_words != run_words) {
            run.begin = row.n_words ? offset : begin[0];
            run.line = row.n_words ? line : begin[1];
            run.n_columns = row.n_numbers;
            run_words = row.n_words;
            length = 0;
        }
        if (++length > longest) {
            longest = length;
            *table = run;
        }
    }
    return longest;
}

/* Each number is named by the words before it: "Sample rate: 7.68e6", "XDelta,1.3e-7", "fs = 7.68
 * MHz". */
static void read_header(dcs_scanner *scanner, const dcs_table *table, dcs_layout *layout)
{
    char name[64] = "";
    char before[sizeof name] = ""; /* the name of the number just read */
    double value = 0;
    while (scanner->line < table->line) {
        dcs_token token = dcs_scanner_next(scanner);
        char word[32] = "";
        if (token.kind == DCS_TOKEN_END)
            return;
        if (token.kind == DCS_TOKEN_WORD)
            snprintf(word, sizeof word, "1%.*s", token.length, token.text);
        double hz = 0;
        if (isalpha((unsigned char)word[1]) && dcs_parse_hz(word, &hz) && before[0]) {
            dcs_layout_from_value(layout, before, value * hz);
        } else if (token.kind == DCS_TOKEN_NUMBER || dcs_parse_hz(word + 1, &token.real)) {
            value = token.real;
            dcs_layout_from_value(layout, name, value);
            memcpy(before, name, sizeof name);
            name[0] = '\0';
            continue;
        } else {
            size_t length = token.kind == DCS_TOKEN_WORD ? strlen(name) : 0;
            snprintf(name + length, sizeof name - length, "%s", word + 1);
        }
        before[0] = '\0';
    }
}

/* Returns the number of rows. */
static int measure_columns(dcs_scanner *scanner, const dcs_table *table, column *columns)
{
    int rows = 0;
    for (dcs_row row = {0}; is_looking(scanner, &row);) {
        dcs_row_read(scanner, &row);
        if (row.n_numbers != table->n_columns || row.last)
            continue;
        for (int i = 0; i < row.n_numbers; i++) {
            column *c = &columns[i];
            double x = row.numbers[i].real;
            if (rows == 0)
                *c = (column){x, x, x, x, false, false};
            c->falls = c->falls || x < c->last;
            c->is_complex = c->is_complex || row.numbers[i].is_complex;
            c->least = fmin(c->least, x);
            c->most = fmax(c->most, x);
            c->last = x;
        }
        rows++;
    }
    return rows;
}

/* How much a column looks like samples: 0 for a time or an index, and most if it is complex. */
static int merit(const column *c)
{
    if (c->is_complex)
        return 4;
    if (!c->falls)
        return c->last > c->first ? 0 : 1;
    return c->least < 0 && c->most > 0 ? 3 : 2;
}

/* Its unit may be seconds, or any thousandth of them down to nanoseconds. */
static void read_time_axis(const column *c, int rows, dcs_layout *layout)
{
    double step = (c->last - c->first) / (rows - 1);
    for (int i = 0; i < 4 && step != 1; i++) {
        double period_s = step * pow(1e-3, i);
        if (period_s * DCS_MIN_RATE_HZ <= 1 && period_s * DCS_MAX_RATE_HZ >= 1)
            layout->likely_rate_hz = dcs_rate_of_period(period_s);
    }
}

static void choose_columns(const column *columns, int rows, dcs_table *table, dcs_layout *layout)
{
    int least = 4;
    for (;; least--) {
        table->n_chosen = 0;
        for (int i = 0; i < table->n_columns; i++)
            if (merit(&columns[i]) >= least && table->n_chosen++ < DCS_MAX_CHOSEN)
                table->chosen[table->n_chosen - 1] = i;
        if (table->n_chosen >= (least == 4 || least == 1 ? 1 : 2) || least == 0)
            break;
    }
    table->is_complex = least == 4;
    bool two = table->is_complex ? table->n_chosen >= 2 : table->n_chosen == 4 && least != 2;
    layout->channels = two ? 2 : 1;
    int wanted = layout->channels * (table->is_complex ? 1 : 2);
    if (table->n_chosen > wanted) {
        table->n_chosen = wanted;
        dcs_layout_note(layout, "of the %d columns of numbers, %d and %d are read",
                        table->n_columns, table->chosen[0] + 1, table->chosen[1] + 1);
    }
    for (int i = 0; i < table->n_columns; i++)
        if (merit(&columns[i]) == 0)
            read_time_axis(&columns[i], rows, layout);
}

static int find_table(dcs_scanner *scanner, dcs_bytes *input, dcs_table *table, dcs_layout *layout,
                      dcs_error *error)
{
    dcs_scanner_start(scanner, input, 0, 1, table->decimal_comma);
    int rows = find_samples(scanner, table);
    if (rows < MIN_ROWS)
        return dcs_fail(error, -ENODATA,
                        "%s is text, but not a table of samples: it needs lines with I and Q, or "
                        "with complex numbers",
                        input->name);
    dcs_scanner_start(scanner, input, 0, 1, table->decimal_comma);
    read_header(scanner, table, layout);
    dcs_scanner_start(scanner, input, table->begin, table->line, table->decimal_comma);
    column columns[DCS_MAX_COLUMNS + 1] = {{0}};
    rows = measure_columns(scanner, table, columns);
    if (table->n_columns <= DCS_MAX_COLUMNS) {
        choose_columns(columns, rows, table, layout);
        return 0;
    }
    table->n_columns = 0;
    table->is_complex = columns[1].is_complex;
    return 0;
}

int dcs_table_find(dcs_bytes *input, dcs_table *table, dcs_layout *layout, dcs_error *error)
{
    *table = (dcs_table){0};
    dcs_scanner *scanner = malloc(sizeof *scanner);
    int result = scanner ? find_decimal_mark(input, table, error)
                         : dcs_fail(error, -ENOMEM, "out of memory");
    if (result == 0)
        result = find_table(scanner, input, table, layout, error);
    free(scanner);
    return result;
}
