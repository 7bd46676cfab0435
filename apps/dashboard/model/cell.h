/* One cell as one receiver hears it: its identity, its totals and its recent history. */
#ifndef DCS_APPS_DASHBOARD_MODEL_CELL_H
#define DCS_APPS_DASHBOARD_MODEL_CELL_H

#include "apps/dashboard/model/entries.h"
#include "apps/dashboard/model/ring.h"
#include "plugin/records/profile.h"
#include "plugin/records/reader/reader.h"
#include "plugin/records/rnti_count.h"

#define DASH_MAX_SUBFRAME_DCIS 255

typedef enum {
    DASH_SUBFRAMES,
    DASH_BINS,
    DASH_READINGS,
    DASH_EVENTS,
    DASH_DCIS, /* last, as it is read through the subframes */
    DASH_N_RINGS
} dash_series;

typedef struct {
    int64_t implicit; /* transmissions without a DCI */
    int64_t implicit_prbs;
    int64_t implicit_bits;
    int64_t bits_below; /* how far the granted bits can be out, where the MCS table is a guess */
    int64_t bits_above;
} dash_link_totals;

/* Since the dashboard first heard of the cell. */
typedef struct {
    int64_t subframes;
    int64_t dcis;
    int64_t dl_prbs;
    int64_t ul_prbs;
    int64_t dl_bits;
    int64_t ul_bits;
    int64_t unicast_subframes;
    dash_link_totals dl;
    dash_link_totals ul;
    int64_t implicit_retransmissions;
    int64_t grants;
    int64_t retransmissions;
    int64_t cces;
    int64_t cces_unexplained;
    int64_t random_accesses;
    int64_t gaps;
    double gap_seconds;
} dash_totals;

typedef struct {
    int id; /* never used again for another cell */
    int source;
    dcs_profile profile;
    double heard_at; /* dcs_clock_steady() of the latest record */

    dcs_epdcch_set_record epdcch_sets[DCS_READ_EPDCCH_SETS];
    dcs_neighbour_list neighbours; /* from SIB4 */
    int n_frequencies;             /* from SIB5; one that has not come has a count of 0 */
    dcs_sib5_record frequencies[DCS_MAX_NEIGHBOUR_FREQUENCIES];
    dash_totals totals;

    dash_ring rings[DASH_N_RINGS];
    double tick; /* of the latest subframe, */
    double time; /* and its record's time; NaN before the first record */
    dash_bin bin;
    dcs_rnti_count rntis;

    /* Transmissions wait here for their subframe's record. */
    double pending_time;
    int n_pending;
    dash_dci pending[DASH_MAX_SUBFRAME_DCIS];
    int pending_ttis[DASH_MAX_SUBFRAME_DCIS]; /* of the implicit ones: 10 SFN + subframe */
} dash_cell;

/* Rates over a stretch of bins; NaN where they hold no signal. */
typedef struct {
    double dl_load;
    double ul_load;
    double dl_bps;
    double ul_bps;
    double users;
    /* With the transmissions that have no DCI. */
    double dl_total_load;
    double dl_unicast_load;
    double ul_total_load;
    double dl_total_bps;
    double ul_total_bps;
} dash_rates;

/* For the cell that the record is of. */
dash_cell *dash_cell_create(int id, int source, const dcs_record *record, bool long_history);
void dash_cell_destroy(dash_cell *cell);

void dash_cell_add(dash_cell *cell, const dcs_record *record);

/* Over the latest second of signal. */
dash_rates dash_cell_rates(const dash_cell *cell);

#endif
