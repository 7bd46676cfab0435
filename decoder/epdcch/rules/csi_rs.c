/* CSI reference signals (TS 36.211 6.10.5). */
#include "decoder/epdcch/rules/csi_rs.h"

#include <math.h>

#include "decoder/lte/coding/gold.h"

typedef struct {
    uint8_t k;
    uint8_t symbol;
} anchor;

/* Tables 6.10.5.2-1 and -2, with the symbols counted through the subframe. */
static const anchor normal[32] = {
    {9, 5}, {11, 9}, {9, 9}, {7, 9}, {9, 12}, {8, 5}, {10, 9}, {8, 9},  {6, 9},  {8, 12}, {3, 5},
    {2, 5}, {5, 9},  {4, 9}, {3, 9}, {2, 9},  {1, 9}, {0, 9},  {3, 12}, {2, 12}, {11, 8}, {9, 8},
    {7, 8}, {10, 8}, {8, 8}, {6, 8}, {5, 8},  {4, 8}, {3, 8},  {2, 8},  {1, 8},  {0, 8}};
static const anchor extended[28] = {{11, 4}, {9, 4},  {10, 10}, {9, 10}, {5, 4}, {3, 4},  {4, 10},
                                    {3, 10}, {8, 4},  {6, 4},   {2, 4},  {0, 4}, {7, 10}, {6, 10},
                                    {1, 10}, {0, 10}, {11, 7},  {10, 7}, {9, 7}, {5, 7},  {4, 7},
                                    {3, 7},  {8, 7},  {7, 7},   {6, 7},  {2, 7}, {1, 7},  {0, 7}};

static int first_tdd_resource(const dcs_cell *cell)
{
    return cell->extended_cp ? 16 : 20;
}

int dcs_csi_resource_count(const dcs_cell *cell)
{
    return first_tdd_resource(cell) + (cell->duplex == DCS_TDD ? 12 : 0);
}

dcs_csi_resource dcs_csi_resource_of(const dcs_cell *cell, int resource)
{
    anchor at = cell->extended_cp ? extended[resource] : normal[resource];
    int step = !cell->extended_cp && resource >= first_tdd_resource(cell) ? 2 : 1;
    return (dcs_csi_resource){at.k, {at.symbol, at.symbol + step}};
}

uint32_t dcs_csi_rs_resources(const dcs_cell *cell, int configuration, int ports)
{
    static const int below[2][4] = {{0, 6, 1, 7}, {0, 3, 6, 9}};
    int count = dcs_csi_resource_count(cell);
    if (configuration < 0 || configuration >= count || ports < 1 || ports > 8 ||
        (ports & (ports - 1)))
        return 0;
    /* Twice the ports leave the first half of the common and of the TDD configurations. */
    int pairs = (ports + 1) / 2;
    int tdd = first_tdd_resource(cell);
    if (configuration < tdd ? configuration >= tdd / pairs : configuration - tdd >= 12 / pairs)
        return 0;
    dcs_csi_resource first = dcs_csi_resource_of(cell, configuration);
    uint32_t resources = 0;
    for (int i = 0; i < count; i++) {
        dcs_csi_resource other = dcs_csi_resource_of(cell, i);
        for (int pair = 0; pair < pairs; pair++)
            if (other.symbols[0] == first.symbols[0] &&
                other.k == first.k - below[cell->extended_cp][pair])
                resources |= UINT32_C(1) << i;
    }
    return resources;
}

uint32_t dcs_csi_rs_zero_power(const dcs_cell *cell, unsigned bitmap)
{
    uint32_t resources = 0;
    unsigned bit = 0x8000;
    for (int i = 0; i < dcs_csi_resource_count(cell); i++) {
        uint32_t pattern = dcs_csi_rs_resources(cell, i, 4);
        if (!pattern)
            continue;
        if (bitmap & bit)
            resources |= pattern;
        bit >>= 1;
    }
    return resources;
}

unsigned dcs_csi_rs_mask(const dcs_cell *cell, uint32_t resources, int symbol)
{
    unsigned mask = 0;
    for (; resources; resources &= resources - 1) {
        dcs_csi_resource at = dcs_csi_resource_of(cell, __builtin_ctz(resources));
        if (at.symbols[0] == symbol || at.symbols[1] == symbol)
            mask |= 1U << at.k;
    }
    return mask;
}

void dcs_csi_rs_sequence(const dcs_cell *cell, int subframe, int symbol, dcs_cf *out)
{
    int per_slot = dcs_symbols_per_slot(cell);
    int slot = 2 * subframe + symbol / per_slot;
    int c_init = 1024 * (7 * (slot + 1) + symbol % per_slot + 1) * (2 * cell->pci + 1) +
                 2 * cell->pci + !cell->extended_cp;
    uint8_t bits[2 * 110];
    dcs_gold((uint32_t)c_init, 2 * 110, bits);
    const uint8_t *own = bits + 2 * ((110 - cell->n_prb) / 2);
    for (int m = 0; m < cell->n_prb; m++)
        out[m] = (float)M_SQRT1_2 * dcs_complex(1 - 2 * own[2 * m], 1 - 2 * own[2 * m + 1]);
}
