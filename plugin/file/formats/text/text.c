/* Samples as text, as a stream of cf32. */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "plugin/encoding.h"
#include "plugin/file/bytes/spool.h"
#include "plugin/file/bytes/transcode.h"
#include "plugin/file/formats/readers.h"
#include "plugin/file/formats/text/table.h"
#include "plugin/values.h"

enum { BLOCK_VALUES = 1 << 14, MIN_TEXT = 8 };

typedef struct {
    dcs_filter filter;
    dcs_table table;
    int n_scanners; /* 2 if a long line of I is followed by one of Q */
    dcs_scanner scanners[2];
    int64_t odd_line; /* one that does not fit the table, and may be its footer; or 0 */
    int odd_numbers;
    bool ended;
    size_t count;
    float block[BLOCK_VALUES];
} text_reader;

/* Samples have control characters within a few bytes, unless they are weak and lie beside zero.
 * Then they have no line ends either, and are not all digits. */
bool dcs_is_text(const dcs_file_start *start)
{
    bool wide = strcmp(dcs_text_encoding(start->bytes, start->count), "UTF-8") != 0;
    char *text = dcs_text_to_utf8(start->bytes, start->count - start->count % 4);
    size_t length = text ? strlen(text) : 0;
    bool plain = length >= MIN_TEXT && length + MIN_TEXT >= start->count / (wide ? 4 : 1);
    for (size_t i = 0; i < length; i++) {
        unsigned char c = (unsigned char)text[i];
        plain = plain && (c >= ' ' || isspace(c)) && c != 0x7f;
    }
    bool numbers =
        plain && strspn(text, "0123456789+-.,;eEij ()[]\t\"") == length && strpbrk(text, ",; \t");
    bool lines = plain && strpbrk(text, "\r\n");
    free(text);
    return numbers || lines ||
           (plain && (dcs_has_ending(start->name, ".txt") || dcs_has_ending(start->name, ".csv")));
}

static void add(text_reader *self, const dcs_token *number)
{
    self->block[self->count++] = (float)number->real;
    if (self->table.is_complex)
        self->block[self->count++] = (float)number->imaginary;
}

static int read_row(text_reader *self, dcs_error *error)
{
    const dcs_table *table = &self->table;
    int64_t line = self->scanners[0].line;
    dcs_row row;
    dcs_row_read(&self->scanners[0], &row);
    self->ended = row.last;
    if (row.n_numbers != table->n_columns) {
        if (row.n_numbers && !self->odd_line) {
            self->odd_line = line;
            self->odd_numbers = row.n_numbers;
        }
        return 0;
    }
    if (self->odd_line)
        return dcs_fail(error, -EBADMSG, "%s: line %lld has %d number%s, but the others have %d",
                        self->filter.source.name, (long long)self->odd_line, self->odd_numbers,
                        self->odd_numbers == 1 ? "" : "s", table->n_columns);
    for (int i = 0; i < table->n_chosen; i++)
        add(self, &row.numbers[table->chosen[i]]);
    return 0;
}

static void read_from_long_lines(text_reader *self)
{
    for (int i = 0; i < self->n_scanners && !self->ended; i++) {
        dcs_token token = dcs_scanner_next(&self->scanners[i]);
        if (token.kind == DCS_TOKEN_NUMBER)
            add(self, &token);
        else
            self->ended = token.kind == DCS_TOKEN_END || self->n_scanners == 2;
    }
}

static ssize_t next_block(dcs_filter *filter, const void **block, dcs_error *error)
{
    text_reader *self = (text_reader *)filter;
    *block = self->block;
    self->count = 0;
    while (!self->ended && self->count + DCS_MAX_CHOSEN <= BLOCK_VALUES &&
           !(filter->source.cancelled && filter->source.cancelled())) {
        if (self->table.n_columns == 0)
            read_from_long_lines(self);
        else if (read_row(self, error) < 0)
            return -EBADMSG;
    }
    if (self->count == 0 && self->scanners[0].failure) {
        *error = self->scanners[0].why;
        return self->scanners[0].failure;
    }
    return (ssize_t)(self->count * sizeof(float));
}

/* Where the second line starts if there are just two, as when a 2 x N matrix is saved. Else 0. */
static int64_t second_of_two_lines(dcs_bytes *input, int64_t begin)
{
    int64_t second = 0;
    int lines = 0;
    bool has_digits = false;
    char block[1 << 14];
    dcs_error ignored;
    for (ssize_t got;
         lines <= 2 && (got = dcs_bytes_read(input, begin, block, sizeof block, 1, &ignored)) > 0;
         begin += got)
        for (ssize_t i = 0; i < got; i++) {
            bool digit = block[i] >= '0' && block[i] <= '9';
            lines += digit && !has_digits;
            if (block[i] == '\n' && lines == 1)
                second = begin + i + 1;
            has_digits = (has_digits || digit) && block[i] != '\n';
        }
    return lines == 2 ? second : 0;
}

int dcs_layout_from_text(dcs_layout *layout, dcs_bytes *input, dcs_error *error)
{
    dcs_table table = {0};
    int result = dcs_bytes_transcode(input, error);
    if (result == 0)
        result = dcs_table_find(input, &table, layout, error);
    bool may_be_two_lines = result == 0 && table.n_columns == 0 && !table.is_complex;
    if (may_be_two_lines && input->stream)
        result = dcs_bytes_spool(input, 0, error);
    if (result < 0)
        return result;
    int64_t second = may_be_two_lines ? second_of_two_lines(input, table.begin) : 0;
    text_reader *self = dcs_bytes_add_filter(input, sizeof *self);
    if (!self)
        return dcs_fail(error, -ENOMEM, "out of memory");
    self->filter.next = next_block;
    self->table = table;
    self->n_scanners = second ? 2 : 1;
    for (int i = 0; i < self->n_scanners; i++)
        dcs_scanner_start(&self->scanners[i], &self->filter.source, i ? second : table.begin,
                          table.line + i, table.decimal_comma);
    layout->type = dcs_sample_type_of(DCS_CF32);
    layout->described = layout->typed = layout->unscaled = true;
    return 0;
}
