/* Operations on sets of PRBs or CCEs. */
#ifndef DCS_DECODER_LTE_BITSET_H
#define DCS_DECODER_LTE_BITSET_H

#include <dciscope/records.h>

static inline void dcs_bitset_add(dcs_bitset *set, int i)
{
    set->words[i / 64] |= UINT64_C(1) << (i % 64);
}

/* Members 0 to count - 1, for a count up to 128. */
static inline dcs_bitset dcs_bitset_below(int count)
{
    if (count < 64)
        return (dcs_bitset){{(UINT64_C(1) << count) - 1, 0}};
    return (dcs_bitset){{UINT64_MAX, count < 128 ? (UINT64_C(1) << (count - 64)) - 1 : UINT64_MAX}};
}

static inline dcs_bitset dcs_bitset_union(dcs_bitset a, dcs_bitset b)
{
    return (dcs_bitset){{a.words[0] | b.words[0], a.words[1] | b.words[1]}};
}

static inline dcs_bitset dcs_bitset_minus(dcs_bitset a, dcs_bitset b)
{
    return (dcs_bitset){{a.words[0] & ~b.words[0], a.words[1] & ~b.words[1]}};
}

static inline dcs_bitset dcs_bitset_range(int first, int count)
{
    return dcs_bitset_minus(dcs_bitset_below(first + count), dcs_bitset_below(first));
}

static inline bool dcs_bitset_overlaps(dcs_bitset a, dcs_bitset b)
{
    return ((a.words[0] & b.words[0]) | (a.words[1] & b.words[1])) != 0;
}

static inline bool dcs_bitset_equal(dcs_bitset a, dcs_bitset b)
{
    return a.words[0] == b.words[0] && a.words[1] == b.words[1];
}

static inline int dcs_bitset_count(dcs_bitset set)
{
    return __builtin_popcountll(set.words[0]) + __builtin_popcountll(set.words[1]);
}

#endif
