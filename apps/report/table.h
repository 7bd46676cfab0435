/* Rows of named values on standard output, aligned for people or as CSV. */
#ifndef DCS_APPS_REPORT_TABLE_H
#define DCS_APPS_REPORT_TABLE_H

#include <stdbool.h>

#define TABLE_MAX_COLUMNS 56
#define TABLE_MAX_TEXT 160

typedef struct {
    int count;
    struct {
        const char *name;          /* the column's */
        const char *label;         /* in a list; NULL: left out there */
        char text[TABLE_MAX_TEXT]; /* empty: not known. Never holds a comma or a quotation mark */
    } cells[TABLE_MAX_COLUMNS];
} table_row;

/* NaN and infinity are not known. */
void table_add(table_row *row, const char *name, const char *label, double value, int decimals);
/* A negative value is not known. */
void table_add_known(table_row *row, const char *name, const char *label, int value);
void table_add_text(table_row *row, const char *name, const char *label, const char *text);

typedef struct {
    bool csv;
    bool started;
} table;

/* Prints the header alone, unless it has been. */
void table_start(table *t, const table_row *row);
void table_print(table *t, const table_row *row);

/* For a wide row: a line for each known value. CSV is as from table_print. */
void table_print_list(table *t, const table_row *row);

#endif
