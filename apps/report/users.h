/* The rows of a cell's users. One that aggregates carriers has a single row, with its totals, under
 * the cell that gives it most uplink grants: its primary cell. */
#ifndef DCS_APPS_REPORT_USERS_H
#define DCS_APPS_REPORT_USERS_H

#include "apps/report/cell.h"

typedef enum {
    USER_COLUMNS_GRANTED,  /* only what DCIs grant */
    USER_COLUMNS_CARRIERS, /* also its share on each carrier, where the cell has siblings */
    USER_COLUMNS_ALL
} user_columns;

/* Up to `limit` of them, those with the most bits first. Returns 0 or -ENOMEM. */
int users_print(const log_cell *c, int limit, user_columns columns, table *out);

#endif
