#include "decoder/phy/equaliser.h"

#include <math.h>

#include "decoder/grid/grid_source.h"
#include "decoder/phy/diversity.h"
#include "dsp/simd.h"

#define ROWS (1 + DCS_MAX_PORTS) /* of an antenna: what it received, then each port's channel */

/* The elements of the symbol's REGs. Transmit diversity needs each pair to have one weight. */
typedef struct {
    const dcs_cell *cell;
    int count;
    bool has_pilots;
    float noise[DCS_MAX_CHANNELS][DCS_MAX_SUBCARRIERS / 2 + 2]; /* by pair */
    dcs_cf cross[DCS_MAX_SUBCARRIERS / 2];
} pairs;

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

static void set_noise(pairs *self, const dcs_estimator *estimator, int antennas)
{
    const int n_prb = self->cell->n_prb, per_prb = self->count / 2 / n_prb;
    for (int antenna = 0; antenna < antennas; antenna++) {
        const float *noise = dcs_estimator_noise(estimator, antenna);
        for (int prb = 0; prb < n_prb; prb++)
            for (int i = 0; i < 6; i++)
                self->noise[antenna][prb * per_prb + i] = noise[prb];
    }
    const dcs_cf *correlation = dcs_estimator_noise_correlation(estimator);
    for (int prb = 0; prb < n_prb && antennas == 2; prb++) {
        const int at = prb * per_prb;
        const dcs_cf cross =
            correlation ? correlation[prb] * sqrtf(self->noise[0][at]) * sqrtf(self->noise[1][at])
                        : 0;
        for (int i = 0; i < per_prb; i++)
            self->cross[at + i] = cross;
    }
}

/* NOLINTBEGIN(clang-analyzer-core.u*,clang-analyzer-core.U*): set_noise has filled `count` */
DCS_VECTORISED static void
add_interference(pairs *restrict self, const dcs_covariance *restrict interference, int antennas)
{
    const int shift = self->cell->pci % 3, stride = self->has_pilots ? 3 : 2;
    const int a = self->has_pilots && shift == 0, b = self->has_pilots && shift < 2 ? 2 : 1;
    const size_t count = (size_t)self->count / 2;
    for (int antenna = 0; antenna < antennas; antenna++) {
        const float *power = interference->power[antenna];
        float *noise = self->noise[antenna];
        if (self->has_pilots)
            for (size_t i = 0; i < count; i++)
                noise[i] += 0.5F * (power[3 * i + a] + power[3 * i + b]);
        else
            for (size_t i = 0; i < count; i++)
                noise[i] += 0.5F * (power[2 * i] + power[2 * i + 1]);
    }
    for (int i = 0; i < self->count / 2 && antennas == 2; i++)
        self->cross[i] +=
            0.5F * (interference->cross[stride * i + a] + interference->cross[stride * i + b]);
}

/* Turns `cross` into the factor by which the first antenna's noise predicts the second one's, and
 * leaves the second the noise that is not predicted. */
static void factorise(pairs *self)
{
    for (int i = 0; i < self->count / 2; i++) {
        const dcs_cf factor = self->cross[i] / self->noise[0][i];
        const float own = self->noise[1][i];
        self->noise[1][i] = dcs_maxf(own - dcs_power(factor) * self->noise[0][i], 1e-4F * own);
        self->cross[i] = factor;
    }
}

/* `out` may be `second`. */
static const dcs_cf *whiten(const pairs *self, const dcs_cf *first, const dcs_cf *second,
                            dcs_cf *out)
{
    for (int i = 0; i < self->count; i += 2) {
        out[i] = second[i] - self->cross[i / 2] * first[i];
        out[i + 1] = second[i + 1] - self->cross[i / 2] * first[i + 1];
    }
    return out;
}

DCS_VECTORISED static void invert(const float *restrict noise, float ratio, size_t count,
                                  float *restrict weights)
{
    for (size_t i = 0; i < count; i++)
        weights[2 * i] = weights[2 * i + 1] = 1 / (noise[i] * ratio);
}
/* NOLINTEND(clang-analyzer-core.u*,clang-analyzer-core.U*) */

void dcs_equalise(dcs_grid *grid, int symbol, float noise_ratio, dcs_equalised *out)
{
    const dcs_cell *cell = &dcs_grid_describe(grid)->config->cell;
    const int antennas = dcs_grid_describe(grid)->antennas;
    const dcs_covariance *interference = dcs_grid_interference(grid, symbol);
    const bool correlated =
        antennas == 2 &&
        (interference || dcs_estimator_noise_correlation(dcs_grid_estimator(grid)));
    pairs self;
    self.cell = cell;
    self.has_pilots = dcs_regs_per_prb(cell, symbol) == 2;
    self.count = (self.has_pilots ? 8 : 12) * cell->n_prb;
    set_noise(&self, dcs_grid_estimator(grid), antennas);
    if (interference)
        add_interference(&self, interference, antennas);
    if (correlated)
        factorise(&self);

    _Alignas(32) dcs_cf copies[DCS_MAX_CHANNELS][ROWS][DCS_MAX_SUBCARRIERS];
    const dcs_cf *rows[DCS_MAX_CHANNELS][ROWS] = {{0}};
    for (int antenna = 0; antenna < antennas; antenna++) {
        const dcs_cf **own = rows[antenna];
        for (int i = 0; i <= cell->ports; i++) {
            own[i] = i ? dcs_grid_early_channel(grid, antenna, i - 1, symbol)
                       : dcs_grid_symbol(grid, antenna, symbol);
            if (self.has_pilots)
                own[i] = leave_out_pilots(cell, own[i], copies[antenna][i]);
            if (antenna == 1 && correlated)
                own[i] = whiten(&self, rows[0][i], own[i], copies[1][i]);
        }
        _Alignas(32) float weights[DCS_MAX_SUBCARRIERS];
        invert(self.noise[antenna], noise_ratio, (size_t)self.count / 2, weights);
        const dcs_elements elements = {own[0], {own[1], own[2], own[3], own[4]}, weights};
        (antenna ? dcs_combine : dcs_combine_first)(cell->ports, &elements, self.count,
                                                    out->matched, out->snr);
    }
}
