/* PHICH (TS 36.211 6.9), and the resource and time of each acknowledgement (TS 36.213 9.1.2). */
#include "decoder/phy/phich.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "decoder/grid/grid_source.h"
#include "decoder/lte/coding/gold.h"
#include "decoder/phy/diversity.h"
#include "decoder/phy/mapping.h"
#include "decoder/phy/phich_parameters.h"

#define REPETITIONS 3
#define UNIT_ELEMENTS (4 * REPETITIONS)

struct dcs_phich {
    dcs_cell cell;
    float scrambling[10][UNIT_ELEMENTS]; /* +1 and -1, as they fall on a mapping unit */
    float amplitude;
    float learned; /* how many indicators that rests on */
};

int dcs_phich_resource(const dcs_cell *cell, int lowest_prb, int n_dmrs, int i_phich)
{
    static const uint8_t sixths[] = {1, 3, 6, 12};
    const int units = (sixths[cell->phich_ng] * cell->n_prb + 47) / 48;
    const int groups = cell->extended_cp ? 2 * units : units;
    const int sequences = cell->extended_cp ? 4 : 8;
    const int group = (lowest_prb + n_dmrs) % groups + i_phich * groups;
    return group * sequences + (lowest_prb / groups + n_dmrs) % sequences;
}

int dcs_phich_delay(const dcs_cell_config *config, int subframe)
{
    static const uint8_t table_9_1_2_1[DCS_TDD_CONFIGS][10] = {
        {0, 0, 4, 7, 6, 0, 0, 4, 7, 6}, {0, 0, 4, 6, 0, 0, 0, 4, 6, 0},
        {0, 0, 6, 0, 0, 0, 0, 6, 0, 0}, {0, 0, 6, 6, 6, 0, 0, 0, 0, 0},
        {0, 0, 6, 6, 0, 0, 0, 0, 0, 0}, {0, 0, 6, 0, 0, 0, 0, 0, 0, 0},
        {0, 0, 4, 6, 6, 0, 0, 4, 7, 0}};
    return config->cell.duplex == DCS_FDD ? 4 : table_9_1_2_1[config->tdd_config][subframe];
}

dcs_phich *dcs_phich_create(const dcs_cell *cell)
{
    dcs_phich *phich = calloc(1, sizeof *phich);
    if (!phich)
        return NULL;
    phich->cell = *cell;
    phich->amplitude = 1;
    for (int subframe = 0; subframe < 10; subframe++) {
        uint8_t c[UNIT_ELEMENTS];
        dcs_gold((uint32_t)((subframe + 1) * (2 * cell->pci + 1) * 512 + cell->pci), UNIT_ELEMENTS,
                 c);
        /* With the extended prefix, two groups each take half of every quadruplet. */
        for (int i = 0; i < UNIT_ELEMENTS; i++)
            phich->scrambling[subframe][i] = c[cell->extended_cp ? i / 4 * 2 + i % 2 : i] ? -1 : 1;
    }
    return phich;
}

void dcs_phich_destroy(dcs_phich *phich)
{
    free(phich);
}

/* The real sequences of Table 6.9.1-2 are the rows of a Hadamard matrix, so this both spreads and
 * despreads: four of length 4, or twice two of length 2. */
static void hadamard(bool extended_cp, dcs_cf x[4])
{
    const dcs_cf a = x[0] + x[1], b = x[0] - x[1], c = x[2] + x[3], d = x[2] - x[3];
    x[0] = extended_cp ? a : a + c;
    x[1] = extended_cp ? b : b + d;
    x[2] = extended_cp ? c : a - c;
    x[3] = extended_cp ? d : b - d;
}

/* The resource, within its mapping unit, of a row of that matrix or of j times that row. */
static int resource_of_row(bool extended_cp, int row, int imaginary)
{
    return extended_cp ? row / 2 * 4 + row % 2 + 2 * imaginary : row + 4 * imaginary;
}

/* Of four ports, a quadruplet is sent from ports 0 and 2 or from 1 and 3 (6.9.2). */
static int first_port(const dcs_cell *cell, int reg)
{
    return cell->ports == 4 ? (reg / REPETITIONS + reg % REPETITIONS) % 2 : 0;
}

static void add_antenna(const dcs_cell *cell, dcs_grid *grid, const dcs_control_map *map,
                        int antenna, float *matched, float *snr)
{
    dcs_cf received[DCS_MAX_PHICH_ELEMENTS], channel[2][DCS_MAX_PHICH_ELEMENTS];
    float weight[DCS_MAX_PHICH_ELEMENTS];
    const float *noise = dcs_grid_noise(grid, antenna);
    for (int symbol = 0, left = map->n_phich; left > 0; symbol++) {
        const dcs_cf *row = dcs_grid_symbol(grid, antenna, symbol), *rows[DCS_MAX_PORTS];
        for (int port = 0; port < DCS_MAX_PORTS; port++)
            rows[port] =
                port < cell->ports ? dcs_grid_early_channel(grid, antenna, port, symbol) : row;
        for (int reg = 0; reg < map->n_phich; reg++) {
            if (map->phich[reg].symbol != symbol)
                continue;
            left--;
            int k[4];
            dcs_reg_subcarriers(cell, map->phich[reg], k);
            const int port = first_port(cell, reg);
            const float inverse = 1 / noise[k[0] / 12];
            for (int i = 0; i < 4; i++) {
                received[4 * reg + i] = row[k[i]];
                channel[0][4 * reg + i] = rows[port][k[i]];
                channel[1][4 * reg + i] = rows[port + cell->ports / 2][k[i]];
                weight[4 * reg + i] = inverse;
            }
        }
    }
    dcs_combine(dcs_min(cell->ports, 2),
                &(dcs_elements){
                    .received = received, .channel = {channel[0], channel[1]}, .weight = weight},
                4 * map->n_phich, matched, snr);
}

static void despread(const dcs_phich *phich, int subframe, const float *matched, const float *snr,
                     float out[DCS_PHICH_PER_UNIT], float out_snr[2])
{
    const bool extended_cp = phich->cell.extended_cp;
    dcs_cf x[4] = {0};
    float halves[2] = {0, 0};
    for (int i = 0; i < UNIT_ELEMENTS; i++) {
        x[i % 4] +=
            phich->scrambling[subframe][i] * dcs_complex(matched[2 * i], matched[2 * i + 1]);
        halves[i / 2 % 2] += snr[2 * i] + snr[2 * i + 1];
    }
    hadamard(extended_cp, x);
    /* BPSK sends an ACK along -(1 + j). */
    for (int row = 0; row < 4; row++) {
        out[resource_of_row(extended_cp, row, 0)] = -crealf(x[row]) - cimagf(x[row]);
        out[resource_of_row(extended_cp, row, 1)] = crealf(x[row]) - cimagf(x[row]);
    }
    for (int half = 0; half < 2; half++)
        out_snr[half] = (extended_cp ? halves[half] : halves[0] + halves[1]) + 1e-9F;
}

static void learn_amplitude(dcs_phich *phich, const dcs_phich_llrs *llrs)
{
    for (int i = 0; i < llrs->count; i++) {
        const float size = fabsf(llrs->matched[i]), snr = llrs->snr[i / 4];
        if (size < DCS_PHICH_LEAST_AMPLITUDE * snr || size > DCS_PHICH_MOST_AMPLITUDE * snr ||
            size * size < DCS_PHICH_CLEAR_SIGMAS * DCS_PHICH_CLEAR_SIGMAS * snr)
            continue;
        phich->learned = dcs_minf(phich->learned + 1, DCS_PHICH_AMPLITUDE_MEMORY);
        phich->amplitude += (size / snr - phich->amplitude) / (phich->learned + 1);
    }
}

void dcs_phich_demap(dcs_phich *phich, dcs_grid *grid, const dcs_control_map *map,
                     dcs_phich_llrs *out)
{
    const dcs_grid_info *info = dcs_grid_describe(grid);
    const int units = map->n_phich / REPETITIONS;
    float matched[2 * DCS_MAX_PHICH_ELEMENTS], snr[2 * DCS_MAX_PHICH_ELEMENTS];
    memset(matched, 0, 2 * sizeof(float) * UNIT_ELEMENTS * (size_t)units);
    memset(snr, 0, 2 * sizeof(float) * UNIT_ELEMENTS * (size_t)units);
    for (int antenna = 0; antenna < info->antennas && units > 0; antenna++)
        add_antenna(&phich->cell, grid, map, antenna, matched, snr);
    for (int unit = 0; unit < units; unit++)
        despread(phich, info->subframe, matched + 2 * UNIT_ELEMENTS * unit,
                 snr + 2 * UNIT_ELEMENTS * unit, out->matched + DCS_PHICH_PER_UNIT * unit,
                 out->snr + 2 * unit);
    out->count = DCS_PHICH_PER_UNIT * units;
    learn_amplitude(phich, out);
    out->amplitude = phich->amplitude;
}

/* The measured amplitude, and the variances of its error and of the amplitude that is sent. */
typedef struct {
    float value;
    float noise;
    float spread;
} measurement;

static measurement measure(const dcs_phich_llrs *llrs, int resource)
{
    const float power = llrs->amplitude * llrs->amplitude, noise = 1 / llrs->snr[resource / 4];
    return (measurement){llrs->matched[resource] * noise, noise + DCS_PHICH_LEAKAGE * power,
                         DCS_PHICH_SPREAD * DCS_PHICH_SPREAD * power};
}

dcs_phich_llr dcs_phich_llr_of(const dcs_phich_llrs *llrs, int resource)
{
    const measurement m = measure(llrs, resource);
    const float total = m.noise + m.spread;
    const float base = 0.5F * (m.value * m.value / m.noise - logf(total / m.noise));
    const float above = m.value - llrs->amplitude, below = m.value + llrs->amplitude;
    return (dcs_phich_llr){base - 0.5F * above * above / total,
                           base - 0.5F * below * below / total};
}

float dcs_phich_expected(const dcs_phich_llrs *llrs, float amplitudes[DCS_MAX_PHICHS])
{
    float left = 0;
    for (int i = 0; i < llrs->count; i++) {
        const measurement m = measure(llrs, i);
        amplitudes[i] = 0;
        if (m.value * m.value < m.noise)
            continue;
        /* The opposite sign is too unlikely to count. */
        const dcs_phich_llr llr = dcs_phich_llr_of(llrs, i);
        const float against = -dcs_maxf(llr.ack, llr.nack) - DCS_PHICH_SENT_LOG_ODDS;
        const float sent = 1 / (1 + expf(dcs_minf(against, 30)));
        const float usual = copysignf(llrs->amplitude, m.value);
        const float gain = m.spread / (m.spread + m.noise);
        const float mean = usual + gain * (m.value - usual);
        amplitudes[i] = sent * mean;
        left += sent * ((1 - sent) * mean * mean + gain * m.noise);
    }
    return llrs->count ? left * DCS_PHICH_PER_UNIT / (float)llrs->count : 0;
}

/* False if the unit sends nothing. */
static bool spread(bool extended_cp, const float amplitudes[DCS_PHICH_PER_UNIT], dcs_cf x[4])
{
    bool any = false;
    for (int row = 0; row < 4; row++) {
        const float real = amplitudes[resource_of_row(extended_cp, row, 0)];
        const float imaginary = amplitudes[resource_of_row(extended_cp, row, 1)];
        x[row] = -DCS_HALF_POWER * dcs_complex(real - imaginary, real + imaginary);
        any |= real != 0 || imaginary != 0;
    }
    hadamard(extended_cp, x);
    return any;
}

static void precode(const dcs_cell *cell, int port, const dcs_cf d[4], dcs_phich_element out[4])
{
    for (int i = 0; i < 4; i++) {
        out[i].sent[port] = cell->ports == 1 ? d[i] : DCS_HALF_POWER * d[i];
        if (cell->ports > 1)
            out[i].sent[port + cell->ports / 2] =
                (i % 2 ? DCS_HALF_POWER : -DCS_HALF_POWER) * conjf(d[i ^ 1]);
    }
}

int dcs_phich_map(const dcs_phich *phich, const dcs_control_map *map, int subframe,
                  const float *amplitudes, dcs_phich_element out[DCS_MAX_PHICH_ELEMENTS])
{
    const dcs_cell *cell = &phich->cell;
    int count = 0;
    for (int unit = 0; unit < map->n_phich / REPETITIONS; unit++) {
        dcs_cf x[4];
        if (!spread(cell->extended_cp, amplitudes + DCS_PHICH_PER_UNIT * unit, x))
            continue;
        for (int repetition = 0; repetition < REPETITIONS; repetition++, count += 4) {
            const int reg = REPETITIONS * unit + repetition;
            int k[4];
            dcs_cf d[4];
            dcs_reg_subcarriers(cell, map->phich[reg], k);
            for (int i = 0; i < 4; i++) {
                out[count + i] = (dcs_phich_element){map->phich[reg].symbol, (uint16_t)k[i], {0}};
                d[i] = phich->scrambling[subframe][4 * repetition + i] * x[i];
            }
            precode(cell, first_port(cell, reg), d, out + count);
        }
    }
    return count;
}
