/* EPDCCH search spaces (TS 36.213 9.1.4). */
#include "decoder/epdcch/rules/candidates.h"

#include "decoder/lte/search_space.h"

/* Localized and distributed sets, by their number of pairs. */
enum { L2, L4, L8, D2, D4, D8, NONE };
enum { FORMATS = 5 };

/* Tables 9.1.4-1a to 5b: [set][the user's other set][Cases 1 and 2, Case 3][EPDCCH format]. */
static const uint8_t counts[NONE][NONE + 1][2][FORMATS] = {
    [L2][L2] = {{4, 2, 1, 0, 0}, {3, 3, 1, 1, 0}},
    [L2][L4] = {{3, 2, 1, 0, 0}, {2, 2, 1, 1, 0}},
    [L2][L8] = {{2, 2, 1, 0, 0}, {2, 2, 1, 1, 0}},
    [L2][D2] = {{4, 2, 1, 0, 0}, {4, 4, 2, 0, 0}},
    [L2][D4] = {{4, 2, 0, 0, 0}, {4, 4, 2, 0, 0}},
    [L2][D8] = {{4, 2, 0, 0, 0}, {4, 4, 2, 0, 0}},
    [L2][NONE] = {{4, 2, 1, 0, 0}, {8, 4, 2, 1, 0}},
    [L4][L2] = {{4, 4, 1, 1, 0}, {4, 4, 1, 1, 0}},
    [L4][L4] = {{3, 3, 1, 1, 0}, {3, 3, 1, 1, 0}},
    [L4][L8] = {{3, 3, 1, 1, 0}, {3, 3, 1, 1, 0}},
    [L4][D2] = {{5, 4, 1, 1, 0}, {4, 4, 2, 1, 0}},
    [L4][D4] = {{4, 4, 0, 0, 0}, {4, 4, 2, 0, 0}},
    [L4][D8] = {{4, 4, 0, 0, 0}, {4, 4, 2, 0, 0}},
    [L4][NONE] = {{8, 4, 2, 1, 0}, {6, 6, 2, 2, 0}},
    [L8][L2] = {{5, 4, 1, 1, 0}, {4, 4, 1, 1, 0}},
    [L8][L4] = {{3, 3, 1, 1, 0}, {3, 3, 1, 1, 0}},
    [L8][L8] = {{3, 3, 1, 1, 0}, {3, 3, 1, 1, 0}},
    [L8][D2] = {{5, 4, 2, 1, 0}, {4, 4, 4, 0, 0}},
    [L8][D4] = {{6, 4, 0, 0, 0}, {4, 4, 2, 0, 0}},
    [L8][D8] = {{4, 4, 0, 0, 0}, {4, 4, 2, 0, 0}},
    [L8][NONE] = {{6, 6, 2, 2, 0}, {6, 6, 2, 2, 0}},
    [D2][L2] = {{4, 2, 1, 0, 0}, {1, 2, 2, 1, 0}},
    [D2][L4] = {{2, 2, 1, 0, 0}, {1, 1, 2, 1, 0}},
    [D2][L8] = {{1, 2, 1, 0, 0}, {1, 1, 1, 1, 0}},
    [D2][D2] = {{4, 2, 1, 0, 0}, {2, 3, 2, 1, 0}},
    [D2][D4] = {{3, 2, 1, 0, 0}, {1, 2, 1, 1, 0}},
    [D2][D8] = {{2, 2, 1, 0, 0}, {1, 1, 1, 1, 0}},
    [D2][NONE] = {{4, 2, 1, 0, 0}, {8, 4, 2, 1, 0}},
    [D4][L2] = {{3, 4, 2, 1, 0}, {1, 1, 2, 1, 1}},
    [D4][L4] = {{2, 3, 2, 1, 0}, {1, 1, 2, 1, 1}},
    [D4][L8] = {{1, 2, 2, 1, 0}, {1, 1, 2, 1, 1}},
    [D4][D2] = {{5, 3, 1, 1, 0}, {3, 3, 3, 1, 1}},
    [D4][D4] = {{3, 3, 1, 1, 0}, {2, 2, 2, 1, 1}},
    [D4][D8] = {{3, 2, 1, 1, 0}, {2, 2, 2, 1, 1}},
    [D4][NONE] = {{8, 4, 2, 1, 0}, {4, 5, 4, 2, 1}},
    [D8][L2] = {{1, 2, 4, 2, 1}, {1, 1, 2, 1, 1}},
    [D8][L4] = {{1, 2, 2, 2, 1}, {1, 1, 2, 1, 1}},
    [D8][L8] = {{1, 2, 2, 2, 1}, {1, 1, 2, 1, 1}},
    [D8][D2] = {{4, 4, 1, 1, 1}, {3, 4, 3, 1, 1}},
    [D8][D4] = {{3, 2, 2, 1, 1}, {2, 2, 2, 1, 1}},
    [D8][D8] = {{3, 2, 1, 1, 1}, {2, 2, 2, 1, 1}},
    [D8][NONE] = {{6, 4, 3, 2, 1}, {4, 4, 4, 2, 2}},
};

static int kind_of(const dcs_epdcch_set *set)
{
    return (set->distributed ? D2 : L2) + set->n_prbs / 4;
}

int dcs_epdcch_case(const dcs_epdcch_layout *layout, int n_prb, bool large_format)
{
    if (layout->shape.ecces_per_pair == 2)
        return 2;
    return layout->n_elements < 104 || (large_format && n_prb >= 25) ? 1 : 3;
}

int dcs_epdcch_candidate_count(const dcs_epdcch_space *space, int level)
{
    if (level <= 0 || (level & (level - 1)))
        return 0;
    const int other = space->other ? kind_of(space->other) : NONE;
    const uint8_t *row = counts[kind_of(space->set)][other][space->search_case == 3];
    const int format = __builtin_ctz((unsigned)level) - (space->search_case == 1);
    return format >= 0 && format < FORMATS ? row[format] : 0;
}

static int ecce_count(const dcs_epdcch_space *space)
{
    return space->set->n_prbs * (space->search_case == 2 ? 2 : 4);
}

int dcs_epdcch_candidates(const dcs_epdcch_space *space, int rnti, int subframe, int level,
                          int carrier, int first[DCS_MAX_EPDCCH_CANDIDATES])
{
    int count = dcs_epdcch_candidate_count(space, level);
    int n_ecce = ecce_count(space);
    int hash = (int)dcs_search_hash(rnti, subframe, space->number);
    for (int m = 0; m < count; m++)
        first[m] = level * ((hash + m * n_ecce / (level * count) + carrier) % (n_ecce / level));
    return count;
}

uint32_t dcs_epdcch_steps(const dcs_epdcch_space *space, int level)
{
    int count = dcs_epdcch_candidate_count(space, level);
    uint32_t steps = 0;
    for (int m = 0; m < count; m++)
        steps |= UINT32_C(1) << (m * ecce_count(space) / (level * count));
    return steps;
}

const dcs_epdcch_set *dcs_epdcch_partner(int index)
{
    static const dcs_epdcch_set kinds[NONE] = {{.n_prbs = 2},
                                               {.n_prbs = 4},
                                               {.n_prbs = 8},
                                               {.distributed = true, .n_prbs = 2},
                                               {.distributed = true, .n_prbs = 4},
                                               {.distributed = true, .n_prbs = 8}};
    return index ? &kinds[index - 1] : NULL;
}

static uint64_t binomial(int n, int k)
{
    if (n < k)
        return 0;
    uint64_t value = 1;
    for (int i = 1; i <= k; i++)
        value = value * (uint64_t)(n - k + i) / (uint64_t)i;
    return value;
}

uint64_t dcs_epdcch_set_index(const dcs_epdcch_set *set, int n_prb)
{
    uint64_t index = 0;
    for (int i = 0; i < set->n_prbs; i++)
        index += binomial(n_prb - 1 - set->prbs[i], set->n_prbs - i);
    return index;
}
