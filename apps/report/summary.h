/* A log's totals: for each cell, each of its users, and each interval of time. */
#ifndef DCS_APPS_REPORT_SUMMARY_H
#define DCS_APPS_REPORT_SUMMARY_H

#include "apps/report/input/entry.h"
#include "apps/report/table.h"

typedef struct summary summary;

/* With `intervals`, a row goes there whenever `interval_s` of a cell's signal has been added. */
summary *summary_create(table *intervals, double interval_s);
void summary_destroy(summary *s);

/* Returns 0 or -ENOMEM. */
int log_summary_add(summary *s, const entry *e);

/* Prints the last intervals. */
void summary_finish(summary *s);

/* Adds the cell's totals to the row. False if it has none. Records without a PCI count as the cell
 * DCS_UNKNOWN. */
bool summary_cell_row(const summary *s, int pci, table_row *row);

/* Up to `limit` of the cell's users, those with the most bits first. Returns 0 or -ENOMEM. */
int summary_print_users(const summary *s, int pci, int limit, table *out);

#endif
