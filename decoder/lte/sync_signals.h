/* Which synchronisation signal lies where (TS 36.211 6.11). */
#ifndef DCS_DECODER_LTE_SYNC_SIGNALS_H
#define DCS_DECODER_LTE_SYNC_SIGNALS_H

#include "decoder/lte/frame.h"
#include "dsp/sync/signals.h"

static inline int dcs_sync_first_subcarrier(const dcs_cell *cell)
{
    return 6 * cell->n_prb - DCS_SYNC_LENGTH / 2;
}

/* Writes the PSS or SSS that the symbol carries; false if it has neither. */
bool dcs_sync_signal(const dcs_cell *cell, int subframe, int symbol, dcs_cf out[DCS_SYNC_LENGTH]);

#endif
