/* PDCCH search spaces (TS 36.213 9.1.1). */
#include "decoder/lte/search_space.h"

#define HASH_MODULUS 65537

uint32_t dcs_search_hash(int rnti, int subframe, int set)
{
    /* A^(subframe + 1) modulo 65537, which unrolls the recurrence. */
    static const uint32_t powers[2][10] = {
        {39827, 63455, 50028, 9282, 45534, 8291, 30251, 39906, 64012, 16624},
        {39829, 26156, 56709, 61130, 47220, 10091, 41555, 22697, 46972, 28586}};
    return (uint32_t)rnti * powers[set][subframe] % HASH_MODULUS;
}

int dcs_pdcch_candidate_count(int level)
{
    return level <= 2 ? 6 : 2;
}

int dcs_pdcch_candidates(int rnti, int subframe, int n_cce, int level, int carrier,
                         int first[DCS_MAX_PDCCH_CANDIDATES])
{
    int positions = n_cce >> __builtin_ctz((unsigned)level);
    if (positions == 0)
        return 0;
    int count = dcs_pdcch_candidate_count(level);
    int position =
        (int)((dcs_search_hash(rnti, subframe, 0) + count * carrier) % (unsigned)positions);
    if (count > positions)
        count = positions;
    for (int m = 0; m < count; m++) {
        first[m] = level * position;
        position = position + 1 == positions ? 0 : position + 1;
    }
    return count;
}
