/* Downlink resource allocation (TS 36.213 7.1.6), and distributed VRBs (TS 36.211 6.2.3.2). */
#ifndef DCS_DECODER_DCI_RESOURCES_ALLOCATION_H
#define DCS_DECODER_DCI_RESOURCES_ALLOCATION_H

#include "decoder/lte/bitset.h"

typedef struct {
    int start;
    int length;
} dcs_rb_range;

/* The bits needed to tell `count` values apart. */
static inline int dcs_bits_for(int count)
{
    return count > 1 ? 32 - __builtin_clz((unsigned)count - 1) : 0;
}

/* P, the PRBs in a resource block group. */
static inline int dcs_rbg_size(int n_prb)
{
    return n_prb <= 10 ? 1 : n_prb <= 26 ? 2 : n_prb <= 63 ? 3 : 4;
}

/* Also the width of the field of types 0 and 1. */
static inline int dcs_rbg_count(int n_prb)
{
    return (n_prb + dcs_rbg_size(n_prb) - 1) / dcs_rbg_size(n_prb);
}

/* Type 0: a bit for each group, group 0 at the top. */
dcs_bitset dcs_type0_prbs(int n_prb, uint32_t field);

static inline int dcs_type1_bitmap_bits(int n_prb)
{
    return dcs_rbg_count(n_prb) - dcs_bits_for(dcs_rbg_size(n_prb)) - 1;
}

/* Type 1, above 10 PRBs: a subset, a shift and a bitmap. Empty if there is no such subset. */
dcs_bitset dcs_type1_prbs(int n_prb, uint32_t field);

/* The field that gives exactly these PRBs, or DCS_UNKNOWN if the type cannot. */
int dcs_type0_field(int n_prb, dcs_bitset prbs);
int dcs_type1_field(int n_prb, dcs_bitset prbs);

/* Type 2: the resource indication value of a span among n blocks. */
static inline int dcs_riv_count(int n)
{
    return n * (n + 1) / 2;
}

int dcs_riv(int n, dcs_rb_range span);

/* Length 0 for a value that names no span. */
dcs_rb_range dcs_riv_range(int n, int riv);

/* N_gap, and the number of distributed VRBs. The second gap exists from 50 PRBs up. */
int dcs_dvrb_gap(int n_prb, bool second_gap);
int dcs_dvrb_count(int n_prb, bool second_gap);

int dcs_dvrb_prb(int n_prb, bool second_gap, int vrb, int slot);
void dcs_dvrb_prbs(int n_prb, bool second_gap, dcs_rb_range vrbs, dcs_bitset prb[2]);

/* Format 1C counts distributed VRBs in steps: its RIV is of a span among dcs_dvrb_count / step. */
static inline int dcs_1c_step(int n_prb)
{
    return n_prb < 50 ? 2 : 4;
}

#endif
