/* Where PCFICH, PHICH and PDCCH lie (TS 36.211 6.2.4 and 6.7 to 6.9). */
#include "decoder/lte/control_region.h"

#include "decoder/lte/coding/convolutional.h"
#include "decoder/lte/coding/gold.h"

#define MAX_REGS_PER_SYMBOL (3 * DCS_MAX_PRB)
#define PCFICH_REGS 4

typedef struct {
    bool taken[DCS_MAX_CONTROL_SYMBOLS][MAX_REGS_PER_SYMBOL];
} reg_plan;

/* Such a subframe has at most two control symbols. */
static bool is_short(const dcs_cell *cell, int subframe, bool mbsfn)
{
    return mbsfn || (cell->duplex == DCS_TDD && subframe % 5 == 1);
}

dcs_control_shape dcs_control_shape_of(const dcs_cell_config *config, int subframe, bool mbsfn,
                                       int cfi)
{
    static const uint8_t sixths[] = {1, 3, 6, 12};
    static const uint8_t tdd_factors[DCS_TDD_CONFIGS][10] = {
        {2, 1, 0, 0, 0, 2, 1, 0, 0, 0}, {0, 1, 0, 0, 1, 0, 1, 0, 0, 1},
        {0, 0, 0, 1, 0, 0, 0, 0, 1, 0}, {1, 0, 0, 0, 0, 0, 0, 0, 1, 1},
        {0, 0, 0, 0, 0, 0, 0, 0, 1, 1}, {0, 0, 0, 0, 0, 0, 0, 0, 1, 0},
        {1, 1, 0, 0, 0, 1, 1, 0, 0, 1}};
    const dcs_cell *cell = &config->cell;
    /* The extended prefix doubles the groups, but puts two in each unit. */
    int units = (sixths[cell->phich_ng] * cell->n_prb + 47) / 48;
    if (cell->duplex == DCS_TDD)
        units *= tdd_factors[config->tdd_config][subframe];
    int symbols = 1;
    if (cell->extended_phich && units > 0)
        symbols = is_short(cell, subframe, mbsfn) ? 2 : 3;
    return (dcs_control_shape){.cfi = cfi, .phich_units = units, .phich_symbols = symbols};
}

bool dcs_cfi_allowed(const dcs_cell_config *config, int subframe, bool mbsfn, int cfi)
{
    const dcs_cell *cell = &config->cell;
    int symbols = dcs_control_symbols(cell, cfi);
    if (cfi < 1 || cfi > 3 || (symbols > 2 && is_short(cell, subframe, mbsfn)))
        return false;
    if (mbsfn && cell->ports == 4 && symbols < 2)
        return false;
    return symbols >= dcs_control_shape_of(config, subframe, mbsfn, cfi).phich_symbols;
}

void dcs_pcfich_regs(const dcs_cell *cell, dcs_reg out[4])
{
    for (int i = 0; i < PCFICH_REGS; i++)
        out[i] = (dcs_reg){0, (uint16_t)((cell->pci + i * cell->n_prb / 2) % (2 * cell->n_prb))};
}

void dcs_pcfich_bits(const dcs_cell *cell, int subframe, int cfi, uint8_t out[DCS_PCFICH_BITS])
{
    dcs_gold((uint32_t)((subframe + 1) * (2 * cell->pci + 1) * 512 + cell->pci), DCS_PCFICH_BITS,
             out);
    for (int i = 0; i < DCS_PCFICH_BITS; i++)
        out[i] ^= i % 3 != cfi - 1;
}

static void place_phich(const dcs_cell *cell, dcs_control_shape shape, reg_plan *plan,
                        dcs_control_map *map)
{
    uint16_t spare[3][MAX_REGS_PER_SYMBOL] = {{0}};
    int n[3];
    for (int l = 0; l < 3; l++) {
        int regs = dcs_regs_per_prb(cell, l) * cell->n_prb;
        n[l] = l ? regs : regs - PCFICH_REGS;
        for (int index = 0, count = 0; index < regs; index++)
            if (!plan->taken[l][index])
                spare[l][count++] = (uint16_t)index;
    }
    int scale = n[shape.phich_symbols == 2];
    for (int m = 0; m < shape.phich_units; m++)
        for (int i = 0; i < 3; i++) {
            int l = shape.phich_symbols == 2   ? (m / 2 + i + 1) % 2
                    : shape.phich_symbols == 3 ? i
                                               : 0;
            uint16_t index = spare[l][(cell->pci * n[l] / scale + m + i * n[l] / 3) % n[l]];
            plan->taken[l][index] = true;
            map->phich[map->n_phich++] = (dcs_reg){(uint16_t)l, index};
        }
}

/* The groups left for PDCCH, time first and then frequency. */
static int list_free(const dcs_cell *cell, int symbols, const reg_plan *plan, dcs_reg *out)
{
    int count = 0;
    for (int k = 0; k < 12 * cell->n_prb; k += 2)
        for (int l = 0; l < symbols; l++) {
            int width = dcs_regs_per_prb(cell, l) == 2 ? 6 : 4;
            if (k % width == 0 && !plan->taken[l][k / width])
                out[count++] = (dcs_reg){(uint16_t)l, (uint16_t)(k / width)};
        }
    return count;
}

void dcs_control_map_build(const dcs_cell *cell, dcs_control_shape shape, dcs_control_map *map)
{
    int symbols = dcs_control_symbols(cell, shape.cfi);
    map->n_cce = 0;
    map->n_phich = 0;
    if (shape.phich_symbols > symbols)
        return;

    reg_plan plan = {0};
    dcs_reg pcfich[PCFICH_REGS];
    dcs_pcfich_regs(cell, pcfich);
    for (int i = 0; i < PCFICH_REGS; i++)
        plan.taken[0][pcfich[i].index] = true;
    place_phich(cell, shape, &plan, map);

    dcs_reg regs[3 * MAX_REGS_PER_SYMBOL];
    uint16_t order[3 * MAX_REGS_PER_SYMBOL];
    int count = list_free(cell, symbols, &plan, regs);
    dcs_conv_interleaver(count, order);
    map->n_cce = count / DCS_REGS_PER_CCE;
    for (int i = 0; i < count; i++) {
        int quadruplet = order[(i + cell->pci) % count];
        if (quadruplet < map->n_cce * DCS_REGS_PER_CCE)
            map->pdcch[quadruplet] = regs[i];
    }
}
