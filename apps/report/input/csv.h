/* Rows of a table of DCIs, as documents of strings, so that one reader serves both forms. */
#ifndef DCS_APPS_REPORT_INPUT_CSV_H
#define DCS_APPS_REPORT_INPUT_CSV_H

#include <jansson.h>

#include "apps/report/input/lines.h"

#define CSV_MAX_CELL 255

typedef struct {
    char separator;
    json_t *names; /* an array, in lower case; NULL until a header is found. The caller frees it */
    char cells[DCS_KEY_LAST + 1][CSV_MAX_CELL + 1]; /* of the latest row */
} csv_header;

/* 1 if the line names an RNTI column, with commas, semicolons, tabs or bars; 0 if it is no header;
 * or a negative errno if it lacks or repeats a column. */
int csv_read_header(csv_header *header, const lines *in, dcs_error *error);

/* The row that starts on the current line; a quoted cell can run on into the next ones. Empty cells
 * are left out. Counts the others in `n_cells`. Returns 1, 0 for a row that the file's end cut
 * short, or a negative errno. */
int csv_read_row(csv_header *header, lines *in, dcs_document *row, int *n_cells, dcs_error *error);

#endif
