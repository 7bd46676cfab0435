#include "decoder/phy/pdcch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "decoder/grid/grid_source.h"
#include "decoder/lte/bitset.h"
#include "decoder/lte/coding/convolutional.h"
#include "decoder/lte/coding/gold.h"
#include "decoder/lte/search_space.h"
#include "decoder/phy/diversity.h"
#include "decoder/phy/interference.h"
#include "dsp/simd.h"

#define MAX_SYMBOLS 4
#define REG_BITS 8
#define MAX_BITS (DCS_MAX_CCE * DCS_CCE_BITS)
#define MAPS 12 /* three sizes, three TDD factors, and some to spare */
#define POWERED 3.0F
#define BURSTY 0.15F

struct dcs_pdcch {
    dcs_cell cell;
    dcs_reg pcfich[4];
    uint8_t pcfich_bits[10][3][DCS_PCFICH_BITS];
    uint8_t scrambling[10][MAX_BITS / REG_BITS]; /* a byte for each group */
    _Alignas(32) float signs[256][REG_BITS];     /* +1 and -1 */
    struct {
        dcs_control_shape shape;
        dcs_control_map map;
    } maps[MAPS];
    int next_map;

    /* The usual amplitude of a PDCCH. And each symbol's noise over that on the pilots, which meet
     * other interference: a neighbour's pilots, or its control channels, or its data. */
    float amplitude;
    float noise[MAX_SYMBOLS];
    float
        burstiness; /* the variance of the noise power from group to group, over its mean squared */
    float learned[MAX_SYMBOLS + 1]; /* how many values each rests on; the amplitude last */

    dcs_grid *grid;
    int subframe;
    int symbols; /* equalised so far */
    const dcs_control_map *map;
    _Alignas(32) float matched[MAX_SYMBOLS][2 * DCS_MAX_SUBCARRIERS];
    float snr[MAX_SYMBOLS][2 * DCS_MAX_SUBCARRIERS];
    int8_t soft[MAX_BITS + DCS_LLR_SLACK];
    dcs_candidate places[2 * DCS_MAX_CCE];
};

dcs_pdcch *dcs_pdcch_create(const dcs_cell *cell)
{
    dcs_pdcch *pdcch = aligned_alloc(_Alignof(dcs_pdcch), sizeof *pdcch);
    if (!pdcch)
        return NULL;
    memset(pdcch, 0, sizeof *pdcch);
    pdcch->cell = *cell;
    dcs_pcfich_regs(cell, pdcch->pcfich);
    for (int subframe = 0; subframe < 10; subframe++) {
        uint8_t bits[MAX_BITS];
        dcs_gold(dcs_pdcch_c_init(cell, subframe), MAX_BITS, bits);
        for (int i = 0; i < MAX_BITS; i++)
            pdcch->scrambling[subframe][i / REG_BITS] |= (uint8_t)(bits[i] << i % REG_BITS);
        for (int cfi = 1; cfi <= 3; cfi++)
            dcs_pcfich_bits(cell, subframe, cfi, pdcch->pcfich_bits[subframe][cfi - 1]);
    }
    for (int i = 0; i < 256 * REG_BITS; i++)
        pdcch->signs[i / REG_BITS][i % REG_BITS] = (i / REG_BITS) >> i % REG_BITS & 1 ? -1 : 1;
    pdcch->amplitude = 1;
    for (int symbol = 0; symbol < MAX_SYMBOLS; symbol++)
        pdcch->noise[symbol] = 1;
    return pdcch;
}

void dcs_pdcch_destroy(dcs_pdcch *pdcch)
{
    free(pdcch);
}

/* Every third element is a pilot's, so the others come in adjacent pairs. */
static const dcs_cf *leave_out_pilots(const dcs_cell *cell, const dcs_cf *row, dcs_cf *out)
{
    const int shift = cell->pci % 3, last = 4 * cell->n_prb - 1;
    memcpy(out, row, 2 * sizeof *out);
#pragma GCC unroll 4
    for (int i = 0; i < last; i++)
        memcpy(out + shift + 2 * i, row + shift + 1 + 3 * i, 2 * sizeof *out);
    for (int i = 0; i < 2 - shift; i++)
        out[shift + 2 * last + i] = row[shift + 1 + 3 * last + i];
    return out;
}

static void equalise(dcs_pdcch *pdcch, int symbol)
{
    const dcs_cell *cell = &pdcch->cell;
    const int per_prb = 4 * dcs_regs_per_prb(cell, symbol), count = per_prb * cell->n_prb;
    memset(pdcch->matched[symbol], 0, 2 * (size_t)count * sizeof(float));
    memset(pdcch->snr[symbol], 0, 2 * (size_t)count * sizeof(float));
    for (int antenna = 0; antenna < dcs_grid_describe(pdcch->grid)->antennas; antenna++) {
        dcs_cf compact[1 + DCS_MAX_PORTS][8 * DCS_MAX_PRB];
        float weight[DCS_MAX_SUBCARRIERS + 4];
        const float *noise = dcs_grid_noise(pdcch->grid, antenna);
        for (int prb = 0; prb < cell->n_prb; prb++) {
            const float inverse = 1 / (noise[prb] * pdcch->noise[symbol]);
            for (int i = 0; i < 12; i++)
                weight[prb * per_prb + i] = inverse;
        }
        dcs_elements elements = {.received = dcs_grid_symbol(pdcch->grid, antenna, symbol),
                                 .weight = weight};
        for (int port = 0; port < cell->ports; port++)
            elements.channel[port] = dcs_grid_early_channel(pdcch->grid, antenna, port, symbol);
        if (per_prb < 12) {
            elements.received = leave_out_pilots(cell, elements.received, compact[0]);
            for (int port = 0; port < cell->ports; port++)
                elements.channel[port] =
                    leave_out_pilots(cell, elements.channel[port], compact[1 + port]);
        }
        dcs_combine(cell->ports, &elements, count, pdcch->matched[symbol], pdcch->snr[symbol]);
    }
}

void dcs_pdcch_open(dcs_pdcch *pdcch, dcs_grid *grid, float likelihoods[3])
{
    pdcch->grid = grid;
    pdcch->subframe = dcs_grid_describe(grid)->subframe;
    pdcch->symbols = 1;
    equalise(pdcch, 0);
    const float limit = 0.5F * DCS_LLR_LIMIT / DCS_LLR_PER_NAT;
    likelihoods[0] = likelihoods[1] = likelihoods[2] = 0;
    for (int i = 0; i < DCS_PCFICH_BITS; i++) {
        const float matched =
            pdcch->matched[0][REG_BITS * pdcch->pcfich[i / REG_BITS].index + i % REG_BITS];
        const float half_ratio = dcs_minf(dcs_maxf(matched, -limit), limit);
        for (int cfi = 0; cfi < 3; cfi++)
            likelihoods[cfi] +=
                half_ratio * (float)(1 - 2 * pdcch->pcfich_bits[pdcch->subframe][cfi][i]);
    }
}

static const dcs_control_map *map_of(dcs_pdcch *pdcch, dcs_control_shape shape)
{
    for (int i = 0; i < MAPS; i++)
        if (memcmp(&pdcch->maps[i].shape, &shape, sizeof shape) == 0)
            return &pdcch->maps[i].map;
    const int slot = pdcch->next_map;
    pdcch->next_map = (slot + 1) % MAPS;
    pdcch->maps[slot].shape = shape;
    dcs_control_map_build(&pdcch->cell, shape, &pdcch->maps[slot].map);
    return &pdcch->maps[slot].map;
}

DCS_VECTORISED static void gather(const dcs_pdcch *pdcch, int cce, float *restrict matched,
                                  float *restrict snr)
{
    const dcs_reg *regs = pdcch->map->pdcch + cce * DCS_REGS_PER_CCE;
    const uint8_t *scrambling = pdcch->scrambling[pdcch->subframe] + cce * DCS_REGS_PER_CCE;
    for (int i = 0; i < DCS_REGS_PER_CCE; i++) {
        const int symbol = regs[i].symbol, at = REG_BITS * regs[i].index;
        for (int bit = 0; bit < REG_BITS; bit += DCS_WIDTH) {
            DCS_AT(matched + REG_BITS * i + bit) = DCS_LOAD(pdcch->matched[symbol] + at + bit) *
                                                   DCS_LOAD(pdcch->signs[scrambling[i]] + bit);
            DCS_AT(snr + REG_BITS * i + bit) = DCS_LOAD(pdcch->snr[symbol] + at + bit);
        }
    }
}

static unsigned user_space(const void *context, const dcs_candidate *place, int rnti, int bits,
                           int *candidates)
{
    (void)bits;
    const dcs_pdcch *pdcch = context;
    const int shift = __builtin_ctz((unsigned)place->level);
    const int places = pdcch->map->n_cce >> shift, count = dcs_pdcch_candidate_count(place->level);
    const int first = (int)(dcs_search_hash(rnti, pdcch->subframe, 0) % (unsigned)places);
    *candidates = dcs_min(count, places);
    /* Each carrier's candidates follow those of the carrier before. */
    unsigned carriers = 0;
    const int offset = (place->cce >> shift) - first;
    for (int m = offset < 0 ? offset + places : offset; m < 8 * count; m += places)
        carriers |= 1U << (count == 2 ? m / 2 : m / 6);
    return carriers;
}

static void compute_llrs_from(dcs_pdcch *pdcch, int first, int count, dcs_weight *weights)
{
    _Alignas(32) float matched[DCS_CCES_AT_ONCE * DCS_CCE_BITS],
        snr[DCS_CCES_AT_ONCE * DCS_CCE_BITS];
    for (int i = 0, at = 0; i < count; i++, at += DCS_CCE_BITS) {
        gather(pdcch, first + i, matched + at, snr + at);
        if (pdcch->burstiness > BURSTY)
            dcs_weigh_groups(matched + at, snr + at, pdcch->amplitude, pdcch->burstiness);
    }
    dcs_compute_cce_llrs(matched, snr, count, pdcch->amplitude, pdcch->soft + first * DCS_CCE_BITS,
                         weights);
}

static int list_places(const dcs_pdcch *pdcch, const dcs_weight *weights, dcs_bitset silent,
                       int level, dcs_candidate *places)
{
    int count = 0;
    for (int cce = 0; cce + level <= pdcch->map->n_cce; cce += level) {
        const uint64_t run = ((UINT64_C(1) << level) - 1)
                             << (cce & 63); /* aligned, so within a word */
        if (silent.words[cce >> 6] & run)
            continue;
        dcs_weight sum = weights[cce];
        for (int i = cce + 1; i < cce + level; i++)
            dcs_weight_add(&sum, weights[i]);
        places[count++] = (dcs_candidate){.soft = pdcch->soft + cce * DCS_CCE_BITS,
                                          .count = level * DCS_CCE_BITS,
                                          .weight = sum,
                                          .level = level,
                                          .cce = cce,
                                          .units = {{cce < 64 ? run : 0, cce < 64 ? 0 : run}},
                                          .common_space = dcs_in_common_space(level, cce),
                                          .epdcch_set = DCS_UNKNOWN};
    }
    return count;
}

dcs_control_region dcs_pdcch_read(dcs_pdcch *pdcch, dcs_control_shape shape)
{
    for (; pdcch->symbols < dcs_control_symbols(&pdcch->cell, shape.cfi); pdcch->symbols++)
        equalise(pdcch, pdcch->symbols);
    pdcch->map = map_of(pdcch, shape);
    dcs_control_region region = {
        {DCS_PDCCH, pdcch->places, 0, user_space, pdcch}, pdcch->map->n_cce, {{0}}};

    dcs_weight weights[DCS_MAX_CCE];
    dcs_bitset silent = {{0}};
    for (int cce = 0; cce < region.n_cce; cce++) {
        if (cce % DCS_CCES_AT_ONCE == 0)
            compute_llrs_from(pdcch, cce, dcs_min(region.n_cce - cce, DCS_CCES_AT_ONCE),
                              weights + cce);
        if (weights[cce].presence > POWERED)
            dcs_bitset_add(&region.powered, cce);
        if (weights[cce].presence < -15)
            dcs_bitset_add(&silent, cce);
    }
    for (int level = 8; level >= 1; level /= 2)
        region.places.n_candidates +=
            list_places(pdcch, weights, silent, level, pdcch->places + region.places.n_candidates);
    return region;
}

/* A running mean that rests on at most `memory` values, and starts with a fifth as many. */
static void average_in(float *mean, float *count, float value, float values, float memory)
{
    *count = dcs_minf(*count + values, memory);
    *mean += (value - *mean) * values / (*count + memory / 5);
}

void dcs_pdcch_learn(dcs_pdcch *pdcch, const dcs_decoded_dci *word)
{
    enum { MOST = 2 * DCS_CCE_BITS };
    const int count = dcs_min(word->level * DCS_CCE_BITS, MOST);
    uint8_t bits[MOST];
    float matched[MOST] = {0}, snr[MOST] = {0}, along = 0, total = 1e-9F;
    dcs_conv_encode(word->payload, word->bits, (uint16_t)word->rnti, count, bits);
    for (int at = 0; at < count; at += DCS_CCE_BITS)
        gather(pdcch, word->cce + at / DCS_CCE_BITS, matched + at, snr + at);
    for (int i = 0; i < count; i++) {
        matched[i] *= (float)(1 - 2 * bits[i]);
        along += matched[i];
        total += snr[i];
    }
    const float amplitude = along / total;
    average_in(&pdcch->amplitude, &pdcch->learned[MAX_SYMBOLS],
               dcs_minf(dcs_maxf(amplitude, 0.2F), 3), 1, 30);

    const dcs_reg *regs = pdcch->map->pdcch + word->cce * DCS_REGS_PER_CCE;
    for (int reg = 0; reg < count / REG_BITS; reg++) {
        float error = 0;
        for (int i = reg * REG_BITS; i < (reg + 1) * REG_BITS; i++)
            error += (matched[i] - amplitude * snr[i]) * (matched[i] - amplitude * snr[i]) /
                     (snr[i] + 1e-9F);
        /* Even steady noise varies by 2 / REG_BITS in a group's few values. */
        const float relative = dcs_minf(error / REG_BITS, 6);
        pdcch->burstiness +=
            ((relative * relative) / (1 + 2.0F / REG_BITS) - 2 * relative + 1 - pdcch->burstiness) /
            400;
        float *noise = &pdcch->noise[regs[reg].symbol];
        const float seen = dcs_minf(dcs_maxf(*noise * dcs_minf(error / REG_BITS, 8), 0.05F), 100);
        average_in(noise, &pdcch->learned[regs[reg].symbol], seen, 1, 120);
    }
}
