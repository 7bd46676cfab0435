/* What the receiver's files share. Every decision rests on sample positions alone, never on how the
 * samples were split into pushes. */
#ifndef DCS_DECODER_CARRIER_STATE_H
#define DCS_DECODER_CARRIER_STATE_H

#include "decoder/carrier/carrier.h"
#include "decoder/cell/subframe.h"
#include "decoder/cell/tracker.h"
#include "decoder/phy/pbch.h"
#include "decoder/sync/acquire.h"

#define DCS_STATUSES_EACH_SECOND 10

/* While there is no lock. */
typedef struct {
    int64_t earliest; /* the first position that a lock may still decode */
    int64_t window;   /* where the next window starts */
    int attempts;     /* since the lock was lost */
    /* An outage is reported when it ends, or second by second, and its status records after it. */
    bool outage;
    dcs_gap_reason reason;
    double outage_time;
    int64_t first_missed_tti; /* or DCS_UNKNOWN */
    int n_statuses;
    dcs_record statuses[DCS_STATUSES_EACH_SECOND];
} dcs_cell_search;

struct dcs_carrier {
    dcs_settings settings;
    dcs_record_fn *emit;
    void *context;
    dcs_stats stats;
    dcs_effort effort;
    int error;
    int64_t samples_lost;
    int64_t next_status; /* in tenths of a second */
    int64_t needed;      /* nothing can be done before the stream reaches this */
    double latest_time;  /* of a record */

    dcs_stream *stream;
    dcs_acquirer *acquirer;
    dcs_pbch *pbch;
    dcs_cell_search cell_search;

    /* Of the cell last locked, if any. */
    int pci;
    dcs_cell_decoder *decoder;
    dcs_tracker tracker;
    uint64_t mib;
    int64_t confirmed_tti; /* the frame number was right up to here */
    int absent_frames;
    int64_t next_cell_tti; /* when the cell record is due */
    int64_t next_mib_tti;
    bool repeats; /* the next cell record is not this cell's first */
};

static inline int64_t dcs_samples_in(const dcs_carrier *carrier, double seconds)
{
    return (int64_t)(seconds * carrier->settings.rate_hz + 0.5);
}

/* A dcs_record_fn that completes a record and hands it to the user. */
void dcs_carrier_emit(void *carrier, const dcs_record *record);

/* Adds the receiver's own figures, and keeps the level for the statistics. */
dcs_record dcs_carrier_status(dcs_carrier *carrier, const dcs_status_record *status);

/* Each does one step, and returns false if that needs more samples. `ending`: none will follow. */
bool dcs_cell_search_step(dcs_carrier *carrier, bool ending);
bool dcs_locked_step(dcs_carrier *carrier, bool ending);

/* Starts looking at this position. */
void dcs_cell_search_begin(dcs_carrier *carrier, int64_t from);

/* Reports the outage up to `time`; `subframes` as in the gap record. */
void dcs_cell_search_report(dcs_carrier *carrier, double time, int subframes);

/* Takes up a cell found between two positions; false if it cannot be followed after all. */
bool dcs_lock(dcs_carrier *carrier, const dcs_acquired *cell, int64_t from, int64_t to);

/* Releases the held subframes, and starts an outage at the tracker's subframe. */
void dcs_unlock(dcs_carrier *carrier, dcs_gap_reason reason);

#endif
