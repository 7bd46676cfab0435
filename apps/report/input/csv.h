/* Rows of a table of DCIs, as JSON objects of strings, so that one reader serves both forms. */
#ifndef DCS_APPS_REPORT_INPUT_CSV_H
#define DCS_APPS_REPORT_INPUT_CSV_H

#include <jansson.h>

#include "apps/report/input/lines.h"

typedef struct {
    char separator;
    json_t *names; /* an array, in lower case; NULL until a header is found. The caller frees it */
} csv_header;

/* 1 if the line names an RNTI column, with commas, semicolons, tabs or bars; 0 if it is no header;
 * or a negative errno if it lacks or repeats a column. */
int csv_read_header(csv_header *header, const lines *in, dcs_error *error);

/* The row that starts on the current line; a quoted cell can run on into the next ones. Empty cells
 * are left out. Returns 1, 0 for a row that the file's end cut short, or a negative errno. */
int csv_read_row(const csv_header *header, lines *in, json_t *row, dcs_error *error);

#endif
