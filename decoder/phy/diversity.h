/* Undoes transmit diversity (TS 36.211 6.3.4.3), for PBCH, the control channels and PDSCH. */
#ifndef DCS_DECODER_PHY_DIVERSITY_H
#define DCS_DECODER_PHY_DIVERSITY_H

#include "decoder/lte/frame.h"
#include "dsp/vector.h"

/* Elements of one receive antenna, in the order they were mapped. */
typedef struct {
    const dcs_cf *received;
    const dcs_cf *channel[DCS_MAX_PORTS];
    const float *weight; /* 1 / noise power */
} dcs_elements;

/* Adds the antenna's share to `matched` and `snr`, which hold two values (I, Q) for each of `count`
 * symbols: matched = snr b + sqrt(snr) n, so a bit's log-likelihood ratio is 2 matched. `count` is
 * even unless there is one port. */
void dcs_combine(int ports, const dcs_elements *elements, int count, float *matched, float *snr);

/* The same for the first antenna, and a multiple of 4 symbols: it sets the values. */
void dcs_combine_first(int ports, const dcs_elements *elements, int count, float *matched,
                       float *snr);

#endif
