/* Users under carrier aggregation: a C-RNTI that one eNodeB serves on several carriers at the same
 * time, within the last second. The carriers may be heard by different receivers. */
#ifndef DCS_APPS_DASHBOARD_MODEL_AGGREGATION_H
#define DCS_APPS_DASHBOARD_MODEL_AGGREGATION_H

#include "apps/dashboard/model/store.h"

/* What one carrier gives such a user. */
typedef struct {
    int enodeb; /* the id of the eNodeB's first cell in the store */
    int rnti;
    int cell_id;
    double dl_bps;
    double ul_bps;
} dash_share;

/* The id of the first cell of this one's eNodeB; its own before SIB1. */
int dash_enodeb_of(const dash_store *store, const dash_cell *cell);

/* With the store locked. Stores up to `room` shares, each user's together, and returns how many. */
int dash_find_aggregation(const dash_store *store, dash_share *shares, int room);

#endif
