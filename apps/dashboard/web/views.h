/* The bodies that the server makes from the store. Each takes the store's lock only while it reads,
 * and returns memory for the caller to free, or NULL. */
#ifndef DCS_APPS_DASHBOARD_WEB_VIEWS_H
#define DCS_APPS_DASHBOARD_WEB_VIEWS_H

#include "apps/dashboard/model/store.h"

/* JSON: the receivers, and each cell's identity, totals and latest rates. */
char *dash_view_state(dash_store *store);

/* Prometheus's text format. */
char *dash_view_metrics(dash_store *store);

/* Leads a feed; the entries of each series follow, in the order of dash_series. */
typedef struct {
    double first[DASH_N_RINGS]; /* past the reader's cursor if it has fallen behind */
    double count[DASH_N_RINGS];
    double waiting; /* subframes that did not fit */
} dash_feed_header;

/* A cell's entries from `cursors` on, in at most about 1.5 MB. -ENOENT: no such cell. */
int dash_view_feed(dash_store *store, int cell_id, const uint64_t cursors[DASH_DCIS],
                   uint8_t **body, size_t *size);

#endif
