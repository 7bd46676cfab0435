/* One cell as one receiver hears it: its identity, its totals and its recent history. */
#ifndef DCS_APPS_DASHBOARD_MODEL_CELL_H
#define DCS_APPS_DASHBOARD_MODEL_CELL_H

#include "apps/dashboard/model/entries.h"
#include "apps/dashboard/model/ring.h"

#define DASH_MAX_SUBFRAME_DCIS 255
#define DASH_BINS_PER_SECOND (1000 / DASH_BIN_TICKS)

typedef enum {
    DASH_SUBFRAMES,
    DASH_BINS,
    DASH_READINGS,
    DASH_EVENTS,
    DASH_DCIS, /* last, as it is read through the subframes */
    DASH_N_RINGS
} dash_series;

/* Since the dashboard first heard of the cell. */
typedef struct {
    int64_t subframes;
    int64_t dcis;
    int64_t dl_prbs;
    int64_t ul_prbs;
    int64_t dl_bits;
    int64_t ul_bits;
    int64_t grants;
    int64_t retransmissions;
    int64_t cces;
    int64_t cces_unexplained;
    int64_t random_accesses;
    int64_t gaps;
    double gap_seconds;
} dash_totals;

/* Counts the distinct RNTIs of the last second without keeping a list of them. */
typedef struct {
    uint32_t epoch;                      /* counts bins */
    uint32_t last_epoch[UINT16_MAX + 1]; /* by RNTI */
    int counts[DASH_BINS_PER_SECOND];    /* RNTIs last seen in each recent epoch */
} dash_activity;

typedef struct {
    int id; /* never used again for another cell */
    int source;
    int pci;
    double heard_at; /* dcs_clock_steady() of the latest record */

    bool has_identity;
    bool has_sib1;
    bool has_status;
    dcs_cell_record identity;
    dcs_sib1_record sib1;
    dcs_status_record status;
    dcs_epdcch_set_record epdcch_sets[DCS_MAX_EPDCCH_SETS];
    dash_totals totals;

    dash_ring rings[DASH_N_RINGS];
    double tick; /* of the latest subframe, */
    double time; /* and its record's time; NaN before the first record */
    dash_bin bin;
    dash_activity activity;

    /* DCIs wait here for their subframe's record. */
    double pending_time;
    int n_pending;
    dash_dci pending[DASH_MAX_SUBFRAME_DCIS];
} dash_cell;

/* Rates over a stretch of bins; NaN where they hold no signal. */
typedef struct {
    double dl_load;
    double ul_load;
    double dl_bps;
    double ul_bps;
    double users;
} dash_rates;

dash_cell *dash_cell_create(int id, int source, int pci);
void dash_cell_destroy(dash_cell *cell);

void dash_cell_add(dash_cell *cell, const dcs_record *record);

/* Over the latest second of signal. */
dash_rates dash_cell_rates(const dash_cell *cell);

/* The uplink subframes to each downlink or special one, and the time that each of the latter stands
 * for. Both are 1 for FDD. */
double dash_cell_uplink_ratio(const dash_cell *cell);
double dash_cell_subframe_ms(const dash_cell *cell);

#endif
