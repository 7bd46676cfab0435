/* What a carrier's files share. Each uses only those after it: carrier.c, cell_search.c,
 * joint_decoding.c, cell_list.c, outage.c. */
#ifndef DCS_DECODER_CARRIER_STATE_H
#define DCS_DECODER_CARRIER_STATE_H

#include "decoder/carrier/carrier.h"
#include "decoder/cell/decoder.h"
#include "decoder/sync/acquire.h"

/* Time without subframes, for which a gap record is owed. */
typedef struct {
    bool active;
    dcs_gap_reason reason;
    double time;
    int64_t first_missed_tti; /* or DCS_UNKNOWN */
} dcs_outage;

typedef struct {
    dcs_cell_decoder *decoder;
    bool locked;
    float level; /* a reference element's mean power, in the stream's scale */
    /* While it is locked. */
    float presence; /* lately */
    int64_t heard_tti;
    /* The share of its requests for a neighbour's DCIs that found a DCI: without a strong CCE, and
     * with.
     */
    float success_rate[2];
    /* While it is not. */
    double lost_time;
    dcs_outage outage;
} dcs_tracked_cell;

/* While no cell is locked. */
typedef struct {
    int64_t earliest; /* the first position that a lock may still decode */
    int64_t window;   /* where the next window starts */
    int attempts;     /* since the lock was lost */
    dcs_gap_reason reason;
    dcs_outage outage; /* while there is no cell to give it to */
    /* An outage is reported when it ends, or piece by piece, and its status records after it. */
    int64_t next_status; /* in tenths of a second */
    int n_statuses;
    dcs_record statuses[DCS_STATUSES_EACH_SECOND];
} dcs_cell_search;

struct dcs_carrier {
    dcs_carrier_settings given;
    dcs_stream *stream;
    dcs_record_fn *emit;
    void *context;
    dcs_stats stats;
    dcs_effort effort;
    int most_reported;
    int most_decoded;
    int error;
    int64_t samples_lost;
    int64_t needed; /* nothing can be done before the stream reaches this */

    dcs_acquirer *acquirer;
    dcs_cell_search search;
    int64_t next_neighbour_search; /* where its window ends */
    double neighbour_interval_s;
    float peak_noise; /* that has been searched for a neighbour; it halves with each search */

    int n_cells;
    int n_locked;
    dcs_tracked_cell
        cells[DCS_MAX_CARRIER_CELLS]; /* the locked ones first, from the strongest down */
};

static inline int64_t dcs_samples_in(const dcs_carrier *carrier, double seconds)
{
    return (int64_t)(seconds * carrier->given.settings.rate_hz + 0.5);
}

static inline double dcs_time_at(const dcs_carrier *carrier, int64_t position)
{
    return (double)position / carrier->given.settings.rate_hz;
}

#endif
