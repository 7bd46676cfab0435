/* A log's cells, and the rows for each cell and each interval of time. */
#ifndef DCS_APPS_REPORT_SUMMARY_H
#define DCS_APPS_REPORT_SUMMARY_H

#include "apps/report/cell.h"
#include "apps/report/input/entry.h"

#define SUMMARY_MAX_CELLS 4096

/* Starts as zeros, but for the first two. */
typedef struct {
    table *intervals; /* or NULL. A row goes there for each `interval_s` of a cell's signal */
    double interval_s;
    /* The log has what release 0.1.0 did not write, and so gets the further columns. */
    bool extended;
    int n_cells;
    log_cell *cells[SUMMARY_MAX_CELLS]; /* by carrier and PCI. Records without a PCI make a cell */
} summary;

void summary_free(summary *s);

/* Returns 0 or a negative errno. */
int log_summary_add(summary *s, const entry *e, dcs_error *error);

/* Prints the last intervals. */
void summary_finish(summary *s);

/* Adds the cell's totals to the row. False if it has none. A `list` has the carrier at its head. */
bool summary_cell_row(const summary *s, const log_cell *c, bool list, table_row *row);

/* The further columns, if the log has them. They come last, so that no column ever moves. */
void summary_extend_row(const summary *s, const log_cell *c, bool list, table_row *row);

#endif
