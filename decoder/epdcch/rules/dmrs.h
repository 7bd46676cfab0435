/* Demodulation reference signals: EPDCCH's on ports 107 to 110 (TS 36.211 6.10.3A), and those of
 * data on ports 7 to 10 (6.10.3), which differ in the seed alone. Ports are numbered 0 to 3.
 *
 * A pilot is the m-th of a port in the d-th DM-RS symbol of a pair. */
#ifndef DCS_DECODER_EPDCCH_RULES_DMRS_H
#define DCS_DECODER_EPDCCH_RULES_DMRS_H

#include <math.h>

#include "decoder/epdcch/rules/layout.h"
#include "dsp/vector.h"

#define DCS_IDENTITIES 504
/* Data uses 0 and 1. */
#define DCS_EPDCCH_SCID 2

static inline uint32_t dcs_dmrs_c_init(int n_id, int scid, int subframe)
{
    return (uint32_t)((subframe + 1) * (2 * n_id + 1)) << 16 | (uint32_t)scid;
}

/* One sequence for each of the DCS_MAX_PRB pairs. A pilot's I and Q signs are the two bits from
 * dcs_dmrs_bit on. */
void dcs_dmrs_sequences(bool extended_cp, uint32_t c_init, uint32_t *by_prb);

static inline int dcs_dmrs_bit(int d, int m)
{
    return 8 * d + 2 * m;
}

static inline int dcs_dmrs_per_symbol(const dcs_pair_shape *shape)
{
    return shape->extended_cp ? 4 : 3;
}

/* Ports 2 g and 2 g + 1 share the elements of group g. */
static inline int dcs_dmrs_groups(const dcs_pair_shape *shape)
{
    return shape->extended_cp ? 1 : 2;
}

static inline int dcs_dmrs_subcarrier(const dcs_pair_shape *shape, int group, int d, int m)
{
    return shape->extended_cp ? 3 * m + 1 + d / 2 : 5 * m + 1 - group;
}

/* The pilot without a cover code, as the even ports send it. Its power is 1. */
static inline dcs_cf dcs_dmrs_value(uint32_t sequence, int d, int m)
{
    int bits = (int)(sequence >> dcs_dmrs_bit(d, m) & 3U);
    return (float)M_SQRT1_2 * dcs_complex(1 - 2 * (bits & 1), 1 - (bits & 2));
}

/* The sign that the odd ports give it. */
static inline int dcs_dmrs_cover(const dcs_pair_shape *shape, int prb, int d, int m)
{
    return (d + m + (shape->extended_cp ? 1 : prb)) % 2 ? -1 : 1;
}

#endif
