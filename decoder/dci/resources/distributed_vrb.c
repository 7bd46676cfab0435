/* The map from distributed VRBs to PRBs (TS 36.211 6.2.3.2). */
#include "decoder/dci/resources/allocation.h"

/* Table 6.2.3.2-1, at the six bandwidths. */
int dcs_dvrb_gap(int n_prb, bool second_gap)
{
    if (second_gap)
        return n_prb < 64 ? 9 : 16;
    if (n_prb <= 10)
        return (n_prb + 1) / 2;
    return n_prb < 20 ? 8 : n_prb < 27 ? 12 : n_prb < 64 ? 27 : n_prb < 80 ? 32 : 48;
}

int dcs_dvrb_count(int n_prb, bool second_gap)
{
    int gap = dcs_dvrb_gap(n_prb, second_gap);
    if (second_gap)
        return n_prb / (2 * gap) * 2 * gap;
    return 2 * (gap < n_prb - gap ? gap : n_prb - gap);
}

/* A unit is written into rows of four and read by columns. The last rows lack their second and
 * fourth columns. */
static int interleave(int unit, int rbg_size, int vrb)
{
    int rows = (unit + 4 * rbg_size - 1) / (4 * rbg_size) * rbg_size;
    int nulls = 4 * rows - unit;
    int in_full_rows = unit - nulls;
    int row = vrb / 4;
    int column = vrb % 4;
    if (vrb >= in_full_rows) {
        row = in_full_rows / 4 + (vrb - in_full_rows) / 2;
        column = vrb % 2 * 2;
    }
    return column * rows - column / 2 * nulls / 2 + row;
}

int dcs_dvrb_prb(int n_prb, bool second_gap, int vrb, int slot)
{
    int gap = dcs_dvrb_gap(n_prb, second_gap);
    int unit = second_gap ? 2 * gap : dcs_dvrb_count(n_prb, false);
    int prb = (interleave(unit, dcs_rbg_size(n_prb), vrb % unit) + slot * unit / 2) % unit;
    return vrb / unit * unit + (prb < unit / 2 ? prb : prb + gap - unit / 2);
}

void dcs_dvrb_prbs(int n_prb, bool second_gap, dcs_rb_range vrbs, dcs_bitset prb[2])
{
    prb[0] = prb[1] = (dcs_bitset){{0, 0}};
    for (int vrb = vrbs.start; vrb < vrbs.start + vrbs.length; vrb++)
        for (int slot = 0; slot < 2; slot++)
            dcs_bitset_add(&prb[slot], dcs_dvrb_prb(n_prb, second_gap, vrb, slot));
}
