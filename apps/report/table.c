#include "apps/report/table.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "dsp/vector.h"

enum { MIN_WIDTH = 7, LABEL_WIDTH = 40 };

void table_add_text(table_row *row, const char *name, const char *label, const char *text)
{
    assert(row->count < TABLE_MAX_COLUMNS);
    row->cells[row->count].name = name;
    row->cells[row->count].label = label;
    snprintf(row->cells[row->count].text, sizeof row->cells[0].text, "%s", text);
    row->count++;
}

void table_add(table_row *row, const char *name, const char *label, double value, int decimals)
{
    char text[32] = "";
    if (isfinite(value))
        snprintf(text, sizeof text, "%.*f", decimals, value);
    table_add_text(row, name, label, text);
}

void table_add_known(table_row *row, const char *name, const char *label, int value)
{
    table_add(row, name, label, value < 0 ? NAN : (double)value, 0);
}

static void print_line(const table *t, const table_row *row, bool header)
{
    for (int i = 0; i < row->count; i++) {
        const char *name = row->cells[i].name, *text = header ? name : row->cells[i].text;
        if (t->csv)
            printf("%s%s", i ? "," : "", text);
        else
            printf("%s%*s", i ? "  " : "", dcs_max((int)strlen(name), MIN_WIDTH),
                   *text ? text : "-");
    }
    putchar('\n');
}

void table_start(table *t, const table_row *row)
{
    if (!t->started)
        print_line(t, row, true);
    t->started = true;
}

void table_print(table *t, const table_row *row)
{
    table_start(t, row);
    print_line(t, row, false);
}

void table_print_list(table *t, const table_row *row)
{
    if (t->csv) {
        table_print(t, row);
        return;
    }
    if (t->started)
        putchar('\n');
    t->started = true;
    for (int i = 0; i < row->count; i++)
        if (row->cells[i].label && *row->cells[i].text)
            printf("%-*s%10s\n", LABEL_WIDTH, row->cells[i].label, row->cells[i].text);
}
