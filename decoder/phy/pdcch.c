#include "decoder/phy/pdcch.h"

#include <math.h>
#include <string.h>

#include "decoder/lte/bitset.h"
#include "decoder/lte/coding/convolutional.h"
#include "decoder/lte/coding/gold.h"
#include "decoder/phy/interference.h"
#include "decoder/phy/mapping.h"
#include "decoder/phy/parameters.h"
#include "dsp/aligned.h"
#include "dsp/simd.h"

#define MAX_BITS (DCS_MAX_CCE * DCS_CCE_BITS)
#define MAX_DCI_BITS (8 * DCS_CCE_BITS)
#define MAPS 12 /* three sizes, three TDD factors, and some to spare */

/* A running mean, and how many values it rests on. */
typedef struct {
    float value;
    float count;
} average;

/* The noise that DCIs show, over what the grid expects. The pilots meet other interference than
 * they do: a neighbour's pilots, or its control channels, or its data. */
typedef struct {
    average ratios[DCS_MAX_CONTROL_SYMBOLS];
    float burstiness;
} noise_model;

struct dcs_pdcch {
    _Alignas(32) float signs[256][DCS_REG_BITS]; /* +1 and -1 */
    dcs_equalised symbols[DCS_MAX_CONTROL_SYMBOLS];
    dcs_cell cell;
    uint8_t scrambling[10][MAX_BITS / DCS_REG_BITS]; /* a byte for each group */
    struct {
        dcs_control_shape shape;
        dcs_control_map map;
    } maps[MAPS];
    int next_map;

    average amplitude;
    noise_model noises[2]; /* of a subframe's first reading, and of later ones */

    dcs_grid *grid;
    noise_model *noise;
    int subframe;
    int n_symbols; /* equalised so far */
    const dcs_control_map *map;
};

dcs_pdcch *dcs_pdcch_create(const dcs_cell *cell)
{
    dcs_pdcch *pdcch = dcs_calloc_aligned(sizeof *pdcch);
    if (!pdcch)
        return NULL;
    pdcch->cell = *cell;
    for (int subframe = 0; subframe < 10; subframe++) {
        uint8_t bits[MAX_BITS];
        dcs_gold(dcs_pdcch_c_init(cell, subframe), MAX_BITS, bits);
        for (int i = 0; i < MAX_BITS; i++)
            pdcch->scrambling[subframe][i / DCS_REG_BITS] |= (uint8_t)(bits[i] << i % DCS_REG_BITS);
    }
    for (int i = 0; i < 256 * DCS_REG_BITS; i++)
        pdcch->signs[i / DCS_REG_BITS][i % DCS_REG_BITS] =
            (i / DCS_REG_BITS) >> i % DCS_REG_BITS & 1 ? -1 : 1;
    pdcch->amplitude.value = 1;
    for (int symbol = 0; symbol < DCS_MAX_CONTROL_SYMBOLS; symbol++)
        pdcch->noises[0].ratios[symbol].value = pdcch->noises[1].ratios[symbol].value = 1;
    return pdcch;
}

void dcs_pdcch_destroy(dcs_pdcch *pdcch)
{
    dcs_free_aligned(pdcch);
}

static void equalise_up_to(dcs_pdcch *pdcch, int n_symbols)
{
    for (; pdcch->n_symbols < n_symbols; pdcch->n_symbols++)
        dcs_equalise(pdcch->grid, pdcch->n_symbols, pdcch->noise->ratios[pdcch->n_symbols].value,
                     &pdcch->symbols[pdcch->n_symbols]);
}

const dcs_equalised *dcs_pdcch_open(dcs_pdcch *pdcch, dcs_grid *grid, bool again)
{
    pdcch->grid = grid;
    pdcch->noise = &pdcch->noises[again];
    pdcch->subframe = dcs_grid_describe(grid)->subframe;
    pdcch->n_symbols = 0;
    equalise_up_to(pdcch, 1);
    return pdcch->symbols;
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
        const int symbol = regs[i].symbol, at = DCS_REG_BITS * regs[i].index;
        for (int bit = 0; bit < DCS_REG_BITS; bit += DCS_WIDTH) {
            DCS_AT(matched + DCS_REG_BITS * i + bit) =
                DCS_LOAD(pdcch->symbols[symbol].matched + at + bit) *
                DCS_LOAD(pdcch->signs[scrambling[i]] + bit);
            DCS_AT(snr + DCS_REG_BITS * i + bit) = DCS_LOAD(pdcch->symbols[symbol].snr + at + bit);
        }
    }
}

const dcs_control_map *dcs_pdcch_demap(dcs_pdcch *pdcch, dcs_control_shape shape,
                                       dcs_pdcch_llrs *out)
{
    equalise_up_to(pdcch, dcs_control_symbols(&pdcch->cell, shape.cfi));
    pdcch->map = map_of(pdcch, shape);
    out->subframe = pdcch->subframe;
    out->n_cce = pdcch->map->n_cce;
    const float amplitude = pdcch->amplitude.value, burstiness = pdcch->noise->burstiness;
    for (int first = 0; first < out->n_cce; first += DCS_CCES_AT_ONCE) {
        _Alignas(32) float matched[DCS_CCES_AT_ONCE * DCS_CCE_BITS],
            snr[DCS_CCES_AT_ONCE * DCS_CCE_BITS];
        const int count = dcs_min(out->n_cce - first, DCS_CCES_AT_ONCE);
        for (int i = 0, at = 0; i < count; i++, at += DCS_CCE_BITS)
            gather(pdcch, first + i, matched + at, snr + at);
        if (burstiness > DCS_BURSTY)
            dcs_weigh_regs(matched, snr, count, amplitude, burstiness);
        dcs_compute_cce_llrs(matched, snr, count, amplitude, out->llrs + first * DCS_CCE_BITS,
                             out->summaries + first);
    }
    return pdcch->map;
}

/* Rests on at most `memory` values, and starts with a fifth as many. */
static void average_in(average *mean, float value, float memory)
{
    mean->count = dcs_minf(mean->count + 1, memory);
    mean->value += (value - mean->value) / (mean->count + memory / 5);
}

/* A DCI's first `count` bits, and their values with those bits taken off. */
typedef struct {
    uint8_t bits[MAX_DCI_BITS];
    _Alignas(32) float matched[MAX_DCI_BITS];
    float snr[MAX_DCI_BITS];
    float along; /* the sums of those two */
    float total;
} dci_values;

DCS_VECTORISED static void measure(const dcs_pdcch *pdcch, const dcs_decoded_dci *dci, int count,
                                   dci_values *out)
{
    dcs_conv_encode(dci->payload, dci->bits, (uint16_t)dci->rnti, count, out->bits);
    for (int at = 0; at < count; at += DCS_CCE_BITS)
        gather(pdcch, dci->cce + at / DCS_CCE_BITS, out->matched + at, out->snr + at);
    float along = 0, total = 1e-9F;
    for (int i = 0; i < count; i++) {
        out->matched[i] *= (float)(1 - 2 * out->bits[i]);
        along += out->matched[i];
        total += out->snr[i];
    }
    out->along = along;
    out->total = total;
}

void dcs_pdcch_learn(dcs_pdcch *pdcch, const dcs_decoded_dci *dci)
{
    const int count = dcs_min(dci->level, 2) * DCS_CCE_BITS;
    dci_values values;
    measure(pdcch, dci, count, &values);
    const float amplitude = values.along / values.total;
    average_in(&pdcch->amplitude,
               dcs_minf(dcs_maxf(amplitude, DCS_LEAST_PDCCH_AMPLITUDE), DCS_MOST_PDCCH_AMPLITUDE),
               DCS_AMPLITUDE_MEMORY);

    noise_model *noise = pdcch->noise;
    const dcs_reg *regs = pdcch->map->pdcch + dci->cce * DCS_REGS_PER_CCE;
    for (int reg = 0; reg < count / DCS_REG_BITS; reg++) {
        float error = 0;
        for (int i = reg * DCS_REG_BITS; i < (reg + 1) * DCS_REG_BITS; i++) {
            const float off = values.matched[i] - amplitude * values.snr[i];
            error += off * off / (values.snr[i] + 1e-9F) / DCS_REG_BITS;
        }
        /* Even steady noise varies by 2 / DCS_REG_BITS in a group's few values. */
        const float burst = dcs_minf(error, DCS_MOST_BURST);
        noise->burstiness +=
            (burst * burst / (1 + 2.0F / DCS_REG_BITS) - 2 * burst + 1 - noise->burstiness) /
            DCS_BURSTINESS_MEMORY;
        average *ratio = &noise->ratios[regs[reg].symbol];
        const float seen = ratio->value * dcs_minf(error, DCS_MOST_REG_NOISE);
        average_in(ratio, dcs_minf(dcs_maxf(seen, DCS_LEAST_NOISE_RATIO), DCS_MOST_NOISE_RATIO),
                   DCS_NOISE_RATIO_MEMORY);
    }
}

/* One CCE's values, and what their energy shows. */
typedef struct {
    _Alignas(32) float matched[DCS_CCE_BITS];
    float snr[DCS_CCE_BITS];
    float mean_snr;
    float power;
} cce_values;

DCS_VECTORISED static void measure_cce(const dcs_pdcch *pdcch, int cce, cce_values *out)
{
    gather(pdcch, cce, out->matched, out->snr);
    float total = 0, energy = 0, squares = 1e-9F;
#pragma omp simd reduction(+ : total, energy, squares)
    for (int i = 0; i < DCS_CCE_BITS; i++) {
        total += out->snr[i];
        energy += out->matched[i] * out->matched[i];
        squares += out->snr[i] * out->snr[i];
    }
    out->mean_snr = total / DCS_CCE_BITS;
    out->power = dcs_maxf((energy - total) / squares, 0);
}

float dcs_pdcch_power(const dcs_pdcch *pdcch, int cce)
{
    cce_values values;
    measure_cce(pdcch, cce, &values);
    return values.power / (pdcch->amplitude.value * pdcch->amplitude.value);
}

/* Scrambles the I and Q values of `level` CCEs in place, and maps them. */
static void map_cces(const dcs_pdcch *pdcch, const dcs_control_map *map, int subframe, int cce,
                     int level, dcs_cf *symbols, dcs_port_grid *ports)
{
    const int first = cce * DCS_REGS_PER_CCE, count = level * DCS_REGS_PER_CCE;
    float *values = (float *)symbols;
    for (int reg = 0; reg < count; reg++) {
        const float *signs = pdcch->signs[pdcch->scrambling[subframe][first + reg]];
        for (int bit = 0; bit < DCS_REG_BITS; bit += DCS_WIDTH)
            DCS_AT(values + DCS_REG_BITS * reg + bit) *= DCS_LOAD(signs + bit);
    }
    dcs_map_regs(&pdcch->cell, symbols, map->pdcch + first, count, ports);
}

void dcs_pdcch_map(const dcs_pdcch *pdcch, const dcs_control_map *map, int subframe,
                   const dcs_decoded_dci *dci, float amplitude, dcs_port_grid *ports)
{
    uint8_t bits[MAX_DCI_BITS];
    dcs_cf symbols[MAX_DCI_BITS / 2];
    dcs_conv_encode(dci->payload, dci->bits, (uint16_t)dci->rnti, dci->level * DCS_CCE_BITS, bits);
    dcs_qpsk(bits, dci->level * DCS_CCE_BITS / 2, amplitude, symbols);
    map_cces(pdcch, map, subframe, dci->cce, dci->level, symbols, ports);
}

/* Returns the power that was sent, summed over the CCEs. */
static float rebuild_dci(const dcs_pdcch *pdcch, const dcs_decoded_dci *dci, dcs_sent *sent)
{
    dci_values values;
    dcs_cf symbols[MAX_DCI_BITS / 2];
    measure(pdcch, dci, dci->level * DCS_CCE_BITS, &values);
    const float usual = pdcch->amplitude.value, spread = DCS_AMPLITUDE_SPREAD * usual;
    const float variance = 1 / (values.total + 1 / (spread * spread));
    const float amplitude = usual + (values.along - usual * values.total) * variance;
    const float sure = (float)dci->confidence, power = amplitude * amplitude;
    dcs_qpsk(values.bits, dci->level * DCS_CCE_BITS / 2, sure * amplitude, symbols);
    map_cces(pdcch, pdcch->map, pdcch->subframe, dci->cce, dci->level, symbols, sent->ports);
    dcs_mark_unknown(&pdcch->cell, pdcch->map->pdcch + dci->cce * DCS_REGS_PER_CCE,
                     dci->level * DCS_REGS_PER_CCE, variance + (1 - sure * sure) * power, sent);
    return power * (float)dci->level;
}

/* A CCE without a DCI may hold one that was missed, or filling. Returns its expected power. */
static float rebuild_cce(const dcs_pdcch *pdcch, int cce, float presence, dcs_sent *sent)
{
    cce_values seen;
    measure_cce(pdcch, cce, &seen);
    float known = 0;
    const float chance = 1 / (1 + expf(-presence)), usual = pdcch->amplitude.value;
    const bool clear = seen.mean_snr > DCS_CLEAR_CCE_SNR && presence > DCS_POWERED_NATS;
    const float power = clear ? seen.power : chance * usual * usual;
    if (clear) {
        dcs_cf symbols[DCS_CCE_BITS / 2];
        float *values = (float *)symbols;
        const float amplitude = sqrtf(power);
        for (int i = 0; i < DCS_CCE_BITS; i++) {
            /* tanh, by a Pade approximant that reaches 1 at 3. */
            const float x = dcs_minf(dcs_maxf(amplitude * seen.matched[i], -3), 3);
            values[i] = DCS_HALF_POWER * amplitude * x * (27 + x * x) / (27 + 9 * x * x);
            known += values[i] * values[i] * (2.0F / DCS_CCE_BITS);
        }
        map_cces(pdcch, pdcch->map, pdcch->subframe, cce, 1, symbols, sent->ports);
    }
    dcs_mark_unknown(&pdcch->cell, pdcch->map->pdcch + cce * DCS_REGS_PER_CCE, DCS_REGS_PER_CCE,
                     dcs_maxf(power - known, 0), sent);
    return power;
}

float dcs_pdcch_rebuild(const dcs_pdcch *pdcch, const dcs_pdcch_llrs *llrs,
                        const dcs_decoded_dci *dcis, int n_dcis, dcs_sent *sent)
{
    dcs_bitset left = dcs_pdcch_present(llrs, DCS_NEGLIGIBLE_NATS);
    float power = 0;
    for (int i = 0; i < n_dcis; i++) {
        if (dcis[i].channel != DCS_PDCCH)
            continue;
        power += rebuild_dci(pdcch, &dcis[i], sent);
        left = dcs_bitset_minus(left, dcs_bitset_range(dcis[i].cce, dcis[i].level));
    }
    for (int cce = 0; cce < llrs->n_cce; cce++)
        if (dcs_bitset_has(left, cce))
            power += rebuild_cce(pdcch, cce, llrs->summaries[cce].presence, sent);
    return power / (float)dcs_max(llrs->n_cce, 1);
}
