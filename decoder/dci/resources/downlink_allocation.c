/* Downlink resource allocation of types 0, 1 and 2 (TS 36.213 7.1.6). */
#include "decoder/dci/resources/allocation.h"

dcs_bitset dcs_type0_prbs(int n_prb, uint32_t field)
{
    int size = dcs_rbg_size(n_prb);
    dcs_bitset prbs = {{0, 0}};
    /* A run of groups at a time: most grants are one or two runs. */
    uint32_t rest = field << (32 - dcs_rbg_count(n_prb));
    while (rest) {
        int first = __builtin_clz(rest);
        int count = __builtin_clz(~(rest << first));
        prbs = dcs_bitset_union(prbs, dcs_bitset_range(first * size, count * size));
        rest &= UINT32_MAX >> (first + count);
    }
    return dcs_bitset_minus(prbs, dcs_bitset_range(n_prb, size));
}

int dcs_type0_field(int n_prb, dcs_bitset prbs)
{
    int field = 0;
    for (int prb = 0; prb < n_prb; prb += dcs_rbg_size(n_prb))
        field = field << 1 | dcs_bitset_has(prbs, prb);
    return dcs_bitset_equal(dcs_type0_prbs(n_prb, field), prbs) ? field : DCS_UNKNOWN;
}

/* The PRB of a type 1 bitmap's bit i. The header is the subset, followed by the shift bit. */
static int type1_prb(int n_prb, int header, int i)
{
    int size = dcs_rbg_size(n_prb);
    int subset = header >> 1;
    if (header & 1) {
        int in_last_round = n_prb % (size * size) - subset * size;
        int members = n_prb / (size * size) * size + (in_last_round < 0      ? 0
                                                      : in_last_round > size ? size
                                                                             : in_last_round);
        i += members - dcs_type1_bitmap_bits(n_prb);
    }
    return i / size * size * size + subset * size + i % size;
}

dcs_bitset dcs_type1_prbs(int n_prb, uint32_t field)
{
    int width = dcs_type1_bitmap_bits(n_prb);
    int header = (int)(field >> width);
    dcs_bitset prbs = {{0, 0}};
    if (header >> 1 >= dcs_rbg_size(n_prb))
        return prbs;
    for (uint32_t rest = field & ((1U << width) - 1); rest; rest &= rest - 1)
        dcs_bitset_add(&prbs, type1_prb(n_prb, header, width - 1 - __builtin_ctz(rest)));
    return prbs;
}

int dcs_type1_field(int n_prb, dcs_bitset prbs)
{
    for (int header = 0; n_prb > 10 && header < 2 * dcs_rbg_size(n_prb); header++) {
        int field = header;
        for (int i = 0; i < dcs_type1_bitmap_bits(n_prb); i++)
            field = field << 1 | dcs_bitset_has(prbs, type1_prb(n_prb, header, i));
        if (dcs_bitset_equal(dcs_type1_prbs(n_prb, field), prbs))
            return field;
    }
    return DCS_UNKNOWN;
}

int dcs_riv(int n, dcs_rb_range span)
{
    if (span.length - 1 <= n / 2)
        return n * (span.length - 1) + span.start;
    return n * (n - span.length + 1) + n - 1 - span.start;
}

dcs_rb_range dcs_riv_range(int n, int riv)
{
    if (riv >= dcs_riv_count(n))
        return (dcs_rb_range){0, 0};
    dcs_rb_range span = {riv % n, riv / n + 1};
    if (span.start + span.length > n)
        return (dcs_rb_range){n - 1 - span.start, n + 2 - span.length};
    return span;
}
