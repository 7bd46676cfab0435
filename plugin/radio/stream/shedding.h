/* Decides what to give up when samples arrive faster than they are decoded: first the receiver's
 * least useful work, then the weakest cells, then the samples themselves. */
#ifndef DCS_PLUGIN_RADIO_SHEDDING_H
#define DCS_PLUGIN_RADIO_SHEDDING_H

#include <dciscope/dciscope.h>

#include "plugin/radio/notice.h"
#include "plugin/radio/stream/ring.h"

#define DCS_DEFAULT_BUFFER_MS 1000
#define DCS_MAX_BUFFER_MS 60000

/* Set the first three fields, and leave the rest zero. */
typedef struct {
    dcs_listener listener;
    double rate_hz;
    size_t buffer; /* the samples that may wait */

    dcs_effort effort;
    int cells;          /* being decoded, as of dcs_shedder_apply */
    int all_cells;      /* before any was given up; 0 while none is */
    int cells_at_rise;  /* when the backlog last rose; 0 once it has gone */
    int cell_limit;     /* in force while `all_cells` is not 0 */
    double cell_wait_s; /* the calm after which a cell is taken up again */
    bool skipping;
    dcs_gap pending;     /* grows while skipping */
    double calm_s;       /* signal decoded since the backlog was last high */
    double skipped_s;    /* since the last notice */
    double skip_quiet_s; /* signal until the next notice of skipping may be given */
} dcs_shedder;

/* Sets the effort and the limit on cells for a block just taken. Empties one that must be skipped;
 * the next that is kept then starts with the gap. */
void dcs_shedder_judge(dcs_shedder *shedder, dcs_sample_block *block);

/* Tells the receiver, before it gets that block. */
void dcs_shedder_apply(dcs_shedder *shedder, dcs_receiver *receiver);

/* The ring's batch: small when records are wanted at once, else large, which is cheaper. */
size_t dcs_batch_samples(double rate_hz, int hold_ms);

/* The most to take at once, so that the backlog is looked at often enough. */
size_t dcs_block_limit(double rate_hz);

#endif
