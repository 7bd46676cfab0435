/* A grant's LLRs, a symbol at a time: each symbol costs a transform and channel estimates, and
 * at a broadcast block's low code rate the first few are often enough. */
#ifndef DCS_DECODER_BROADCAST_DEMODULATOR_H
#define DCS_DECODER_BROADCAST_DEMODULATOR_H

#include "decoder/broadcast/pdsch.h"
#include "decoder/grid/grid.h"

typedef struct {
    int count;
    float llrs[2 * DCS_MAX_PDSCH_ELEMENTS]; /* descrambled; half the log-likelihood ratio of a 0 */

    dcs_grid *grid;
    dcs_bitset prb[2];
    int next_symbol;
    float information; /* that the LLRs can carry, in bits */
    uint8_t scrambling[2 * DCS_MAX_PDSCH_ELEMENTS];
    /* One symbol's. */
    uint16_t subcarriers[DCS_MAX_SUBCARRIERS];
    dcs_cf received[DCS_MAX_SUBCARRIERS];
    dcs_cf channel[DCS_MAX_PORTS][DCS_MAX_SUBCARRIERS];
    float weight[DCS_MAX_SUBCARRIERS];
    float snr[2 * DCS_MAX_SUBCARRIERS];
} dcs_demodulator;

void dcs_demodulator_start(dcs_demodulator *demodulator, dcs_grid *grid,
                           const dcs_dci_record *grant);

/* Goes on until the LLRs can carry `information` bits. True if symbols are then left. */
bool dcs_demodulator_gather(dcs_demodulator *demodulator, float information);

#endif
