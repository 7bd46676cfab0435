#include "dsp/channel/smoother.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/channel/parameters.h"
#include "dsp/channel/solve.h"
#include "dsp/fft.h"
#include "dsp/ofdm.h"
#include "dsp/phasor.h"
#include "dsp/simd.h"

#define TAPS 12 /* all the pilots of six PRBs */
/* A filter for each place of a knot among its pilots: the middle two serve all but the edges. */
#define FILTERS (2 * TAPS + 1)
#define MIDDLE TAPS
#define MAX_LAG (DCS_PILOT_SPACING * (TAPS + 1))
#define MAX_BINS 256
#define RANGE_S (1 / (DCS_PILOT_SPACING * DCS_SUBCARRIER_HZ)) /* delays that pilots tell apart */

struct dcs_smoother {
    int n_pilots;
    int shift;
    dcs_fft *fft;
    float window[DCS_MAX_PILOTS];
    float profile[MAX_BINS];
    int calls;
    int profiles;
    /* filters[i] is for a knot 3 (i - 1) + 1 - shift subcarriers above the first of its pilots. */
    dcs_cf filters[FILTERS][TAPS];
    dcs_smoothing smoothing;
};

dcs_smoother *dcs_smoother_create(int n_pilots, int shift)
{
    dcs_smoother *smoother = calloc(1, sizeof *smoother);
    if (!smoother)
        return NULL;
    smoother->n_pilots = n_pilots;
    smoother->shift = shift;
    smoother->fft = dcs_fft_create(n_pilots > 128  ? 256
                                   : n_pilots > 50 ? 128
                                                   : 64,
                                   DCS_FFT_INVERSE);
    if (!smoother->fft) {
        free(smoother);
        return NULL;
    }
    for (int i = 0; i < n_pilots; i++)
        smoother->window[i] = (float)(0.5 - 0.5 * cos(2 * DCS_PI * (i + 1) / (n_pilots + 1)));
    return smoother;
}

void dcs_smoother_destroy(dcs_smoother *smoother)
{
    if (smoother)
        dcs_fft_destroy(smoother->fft);
    free(smoother);
}

void dcs_smoother_reset(dcs_smoother *smoother)
{
    smoother->calls = smoother->profiles = 0;
}

dcs_smoothing dcs_smoother_describe(const dcs_smoother *smoother)
{
    return smoother->smoothing;
}

static void add_profile(dcs_smoother *smoother, const dcs_crs_symbol *pilots)
{
    dcs_fft *fft = smoother->fft;
    float powers[MAX_BINS] = {0}, total = 1e-30F;
    for (int row = 0; row < pilots->antennas * pilots->ports; row++) {
        const dcs_cf *values = pilots->values[row / pilots->ports][row % pilots->ports];
        for (int i = 0; i < smoother->n_pilots; i++)
            fft->in[i] = values[i] * smoother->window[i];
        dcs_fft_run(fft);
        for (int bin = 0; bin < fft->size; bin++)
            powers[bin] += dcs_power(fft->out[bin]);
    }
    for (int bin = 0; bin < fft->size; bin++)
        total += powers[bin];
    smoother->profiles = dcs_min(smoother->profiles + 1, DCS_PROFILE_MEMORY);
    for (int bin = 0; bin < fft->size; bin++)
        smoother->profile[bin] +=
            (powers[bin] / total - smoother->profile[bin]) / (float)smoother->profiles;
}

/* From -3.7 to 7.4 microseconds: echoes trail. */
static double delay_of(int bin, int bins)
{
    return (3 * bin < 2 * bins ? bin : bin - bins) * RANGE_S / bins;
}

/* The mean of the quietest quarter of the delays holds no echo. */
static double noise_floor(const dcs_smoother *smoother)
{
    const int bins = smoother->fft->size;
    double least = INFINITY;
    for (int first = 0; first < bins; first += bins / 8) {
        double sum = 0;
        for (int i = 0; i < bins / 4; i++)
            sum += smoother->profile[(first + i) % bins];
        least = fmin(least, sum * 4 / bins);
    }
    return least;
}

/* The channel's correlation over 0 to MAX_LAG subcarriers; returns the noise on the same scale. */
static double correlation(dcs_smoother *smoother, double complex lags[MAX_LAG + 1])
{
    const int bins = smoother->fft->size;
    const double floor = noise_floor(smoother),
                 bar = floor * (DCS_ECHO_MARGIN + DCS_ECHO_SIGMAS / sqrt(smoother->profiles));
    double total = 1e-3, mean = 0, square = 0;
    for (int lag = 0; lag <= MAX_LAG; lag++)
        lags[lag] = 1e-3;
    for (int bin = 0; bin < bins; bin++) {
        const double power = smoother->profile[bin] - floor, delay = delay_of(bin, bins);
        if (smoother->profile[bin] < bar || power < 1e-5)
            continue;
        const double complex step = dcs_turn(-delay * DCS_SUBCARRIER_HZ);
        double complex term = power;
        for (int lag = 0; lag <= MAX_LAG; lag++, term *= step)
            lags[lag] += term;
        total += power;
        mean += power * delay;
        square += power * delay * delay;
    }
    /* The window widens the profile by a known amount. */
    const double blur = RANGE_S / (smoother->n_pilots + 1);
    const double variance = square / total - mean * mean / (total * total) - blur * blur / 3;
    smoother->smoothing.delay_spread_s = (float)sqrt(fmax(variance, 0));
    for (int lag = 0; lag <= MAX_LAG; lag++) {
        const double hz = lag * DCS_SUBCARRIER_HZ,
                     x = DCS_PI * hz * (DCS_LATEST_ECHO_S - DCS_EARLIEST_ECHO_S);
        lags[lag] =
            lags[lag] / total + DCS_SURPRISE_POWER * (lag ? sin(x) / x : 1) *
                                    dcs_turn(-hz * (DCS_LATEST_ECHO_S + DCS_EARLIEST_ECHO_S) / 2);
    }
    return floor * bins / total;
}

static void design(dcs_smoother *smoother)
{
    double complex lags[MAX_LAG + 1];
    const double noise =
        fmin(fmax(DCS_DESIGN_NOISE_SHARE * correlation(smoother, lags), DCS_LEAST_DESIGN_NOISE),
             DCS_MOST_DESIGN_NOISE);
    dcs_matrix matrix = {.size = TAPS};
    for (int row = 0; row < TAPS; row++)
        for (int column = 0; column <= row; column++)
            matrix.at[row][column] =
                lags[DCS_PILOT_SPACING * (row - column)] + (row == column) * noise;
    dcs_matrix_factor(&matrix);

    double gains[FILTERS] = {0}, all = 0;
    for (int i = 0; i < FILTERS; i++) {
        double complex x[TAPS];
        for (int tap = 0; tap < TAPS; tap++) {
            const int lag = DCS_PILOT_SPACING * tap - (3 * (i - 1) + 1 - smoother->shift);
            x[tap] = lag >= 0 ? lags[lag] : conj(lags[-lag]);
        }
        dcs_matrix_solve(&matrix, x);
        for (int tap = 0; tap < TAPS; tap++) {
            smoother->filters[i][tap] = (dcs_cf)conj(x[tap]);
            gains[i] += dcs_power(smoother->filters[i][tap]);
        }
        all += gains[i];
    }
    const int knots = 2 * smoother->n_pilots;
    smoother->smoothing.noise_gain = (float)((all + (knots - FILTERS) * gains[MIDDLE]) / knots);
    const double own = crealf(smoother->filters[MIDDLE + 1][TAPS / 2]);
    smoother->smoothing.residual = (float)fmax(1 - 2 * own + gains[MIDDLE + 1], DCS_LEAST_RESIDUAL);
}

void dcs_smoother_learn(dcs_smoother *smoother, const dcs_crs_symbol *pilots)
{
    /* At first every subframe counts. Later the profile changes slowly. */
    const int calls = smoother->calls = smoother->calls == 127 ? 64 : smoother->calls + 1;
    if (calls <= DCS_EAGER_PROFILES || calls % DCS_PROFILE_PERIOD == 0)
        add_profile(smoother, pilots);
    if ((calls & (calls - 1)) == 0)
        design(smoother);
}

/* The knots between the edges: two for each of `count` runs of pilots. */
DCS_VECTORISED static void filter(const dcs_cf *values, const dcs_cf (*filters)[TAPS], int count,
                                  dcs_cf *knots)
{
    enum { STEP = DCS_WIDTH / 2 };
    for (int next = 0; next < count; next += STEP) {
        const int at = dcs_min(next, count - STEP); /* the last step overlaps the one before */
        dcs_floats along[2] = {{0}}, across[2] = {{0}};
#pragma GCC unroll 12
        for (int tap = 0; tap < TAPS; tap++) {
            const dcs_floats x = DCS_LOAD(values + at + tap);
            for (int phase = 0; phase < 2; phase++) {
                along[phase] += crealf(filters[phase][tap]) * x;
                across[phase] += cimagf(filters[phase][tap]) * x;
            }
        }
        dcs_cf phases[2][STEP];
        DCS_AT(phases[0]) = along[0] + DCS_TIMES_J(across[0]);
        DCS_AT(phases[1]) = along[1] + DCS_TIMES_J(across[1]);
        for (int i = 0; i < 2 * STEP; i++)
            memcpy(knots + 2 * at + i, &phases[i % 2][i / 2], sizeof *knots);
    }
}

DCS_VECTORISED static void filter_edge(const dcs_cf *values, const dcs_cf (*filters)[TAPS],
                                       int count, dcs_cf *knots)
{
    float flipped[2 * TAPS], swapped[2 * TAPS];
    for (int tap = 0; tap < TAPS; tap++) {
        flipped[2 * tap] = swapped[2 * tap + 1] = crealf(values[tap]);
        swapped[2 * tap] = cimagf(values[tap]);
        flipped[2 * tap + 1] = -cimagf(values[tap]);
    }
    for (int knot = 0; knot < count; knot++) {
        const float *taps = (const float *)filters[knot];
        float re = 0, im = 0;
#pragma omp simd reduction(+ : re, im)
        for (int i = 0; i < 2 * TAPS; i++) {
            re += taps[i] * flipped[i];
            im += taps[i] * swapped[i];
        }
        knots[knot] = dcs_complex(re, im);
    }
}

void dcs_smoother_run(const dcs_smoother *smoother, const dcs_cf *values, int offset, dcs_cf *knots)
{
    const int inner = smoother->n_pilots - TAPS;
    const int first = offset < 3; /* the filter of knot 0 */
    const int below = MIDDLE - first, above = 2 * TAPS - below;
    filter_edge(values, smoother->filters + first, below, knots);
    filter(values, smoother->filters + MIDDLE, inner, knots + below);
    filter_edge(values + inner, smoother->filters + MIDDLE, above, knots + below + 2 * inner);
}
