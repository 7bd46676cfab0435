/* Works out from its start how a text file is laid out: its header, and which columns are I and Q.
 */
#ifndef DCS_PLUGIN_FILE_FORMATS_TEXT_TABLE_H
#define DCS_PLUGIN_FILE_FORMATS_TEXT_TABLE_H

#include "plugin/file/formats/layout.h"
#include "plugin/file/formats/text/scanner.h"

enum { DCS_MAX_COLUMNS = 16, DCS_MAX_CHOSEN = 4 };

/* A line, or as much of a long one as shows that it is long. */
typedef struct {
    int n_numbers; /* DCS_MAX_COLUMNS + 1 stands for any more */
    int n_words;
    bool comment; /* it starts with #, % or / */
    bool last;    /* no line end follows it */
    dcs_token numbers[DCS_MAX_COLUMNS + 1];
} dcs_row;

typedef struct {
    int64_t begin; /* the offset and number of the first line of samples */
    int64_t line;
    bool decimal_comma;
    bool is_complex;
    int n_columns; /* of numbers. 0: the lines are long, and every number in them counts */
    int n_chosen;
    int chosen[DCS_MAX_CHOSEN];
} dcs_table;

void dcs_row_read(dcs_scanner *scanner, dcs_row *row);

/* Also gives the layout its channels, and any rate or frequency that the text states. */
int dcs_table_find(dcs_bytes *input, dcs_table *table, dcs_layout *layout, dcs_error *error);

#endif
