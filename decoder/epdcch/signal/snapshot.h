/* The PRB pairs of a subframe that may carry EPDCCH, copied from the grid. Those of subframes that
 * are not yet understood are kept, so that they can be decoded again when more is known. */
#ifndef DCS_DECODER_EPDCCH_SIGNAL_SNAPSHOT_H
#define DCS_DECODER_EPDCCH_SIGNAL_SNAPSHOT_H

#include <dciscope/samples.h>

#include "decoder/epdcch/rules/layout.h"
#include "decoder/grid/grid.h"

/* The search has 128 ECCEs, and a pair takes four. */
#define DCS_MAX_SLOTS 32
#define DCS_GRID_ELEMENTS (12 * DCS_MAX_SYMBOLS)

typedef struct {
    dcs_cf y[DCS_GRID_ELEMENTS]; /* 12 symbol + k */
    float noise;
} dcs_pair;

typedef struct {
    dcs_grid_info info;
    dcs_pair_shape shape;
    int control_symbols;
    /* The kept PRBs have the first slots. Others are given one when a candidate needs their ECCEs.
     */
    int n_kept;
    int n_slots;
    uint8_t prbs[DCS_MAX_SLOTS];
    dcs_pair *pairs;  /* [slot][antenna] */
    int64_t position; /* of those in the history */
    /* What was known when it was decoded. */
    unsigned version;
    uint32_t csi_rs;
    bool provisional; /* it has detections without a set */
} dcs_snapshot;

/* DCS_UNKNOWN if the PRB has no slot and none is free. */
int dcs_snapshot_slot(dcs_snapshot *snapshot, int prb);

/* Where the subframe lies in the cycle of CSI-RS. */
int dcs_snapshot_phase(const dcs_snapshot *snapshot);

typedef struct dcs_history dcs_history;

dcs_history *dcs_history_create(int hold_ms, int antennas);
void dcs_history_destroy(dcs_history *history);

/* Copies the lowest DCS_MAX_SLOTS of `prbs`. Valid until the next call, unless it is kept. */
dcs_snapshot *dcs_history_take(dcs_history *history, dcs_grid *grid, const dcs_pair_shape *shape,
                               dcs_bitset prbs);

/* Keeps the latest snapshot for the hold time, as far as there is room. */
void dcs_history_keep(dcs_history *history);

/* NULL if that subframe's was not kept. */
dcs_snapshot *dcs_history_find(dcs_history *history, int64_t tti);

#endif
