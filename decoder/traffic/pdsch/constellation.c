#include "decoder/traffic/pdsch/constellation.h"

#include <math.h>

/* I and Q are independent and symmetric, so one histogram of their sizes holds all that matters.
 * Its unit is the symbols' RMS amplitude, noise included. */
#define BINS 96
#define BIN_WIDTH 0.02F
#define MOST_MODULATIONS 3

typedef struct {
    float counts[BINS];
    float noise_sigma; /* in I or Q, as the reference signals show it */
} histogram;

typedef struct {
    float likelihood; /* over that of Gaussian noise */
    float sigma;
    float gain;
} fit;

float dcs_constellation_least_snr(int modulation)
{
    return DCS_CONSTELLATION_QPSK_SNR * powf(DCS_CONSTELLATION_SNR_STEP, (float)modulation / 2 - 1);
}

/* Between neighbouring points, at power 1. */
static float distance_of(int modulation)
{
    return sqrtf(6 / (float)((1 << modulation) - 1));
}

/* A beamformed QPSK lies on a ring, whose I and Q alone would pass for a denser constellation. */
static bool is_upright_square(const dcs_pdsch_symbols *symbols, float power)
{
    dcs_cf moment = 0;
    for (int i = 0; i < symbols->count; i++) {
        const dcs_cf square = symbols->values[i] * symbols->values[i];
        moment += square * square;
    }
    const float signal = power - symbols->noise;
    return signal > 0 &&
           crealf(moment) <
               DCS_CONSTELLATION_FOURTH_MOMENT * signal * signal * (float)symbols->count &&
           fabsf(cimagf(moment)) < -DCS_CONSTELLATION_MOST_TANGENT * crealf(moment);
}

static histogram histogram_of(const dcs_pdsch_symbols *symbols, float power)
{
    histogram out = {.noise_sigma = sqrtf(symbols->noise / power / 2)};
    const float scale = 1 / (sqrtf(power) * BIN_WIDTH);
    for (int i = 0; i < symbols->count; i++) {
        out.counts[(int)dcs_minf(fabsf(crealf(symbols->values[i])) * scale, BINS - 1)]++;
        out.counts[(int)dcs_minf(fabsf(cimagf(symbols->values[i])) * scale, BINS - 1)]++;
    }
    return out;
}

static fit fit_at(const histogram *seen, int modulation, float sigma, float gain)
{
    const int levels = 1 << modulation / 2;
    const float distance = distance_of(modulation) * gain * sqrtf(1 - 2 * sigma * sigma);
    const float middle = (float)(levels - 1) / 2, reach = 4 * sigma / distance;
    const float scale = (1 - DCS_CONSTELLATION_OUTLIERS) / ((float)levels * sigma * sqrtf(2));
    const float expected = dcs_maxf(seen->noise_sigma, DCS_CONSTELLATION_LEAST_SIGMA);
    float likelihood = -DCS_CONSTELLATION_UNSEEN_NOISE * dcs_maxf(log2f(sigma / expected), 0);
    for (int bin = 0; bin < BINS; bin++) {
        if (seen->counts[bin] == 0)
            continue;
        const float x = ((float)bin + 0.5F) * BIN_WIDTH, at = x / distance + middle;
        float sum = 0;
        for (int level = dcs_max((int)ceilf(at - reach), 0);
             level < levels && (float)level <= at + reach; level++) {
            const float error = (at - (float)level) * distance / sigma;
            sum += expf(x * x - error * error / 2);
        }
        likelihood += seen->counts[bin] * logf(scale * sum + DCS_CONSTELLATION_OUTLIERS);
    }
    return (fit){likelihood, sigma, gain};
}

static fit better(fit a, fit b)
{
    return b.likelihood > a.likelihood ? b : a;
}

/* The noise in steps of 3 dB, then the amplitude, then the noise again. */
static fit best_fit(const histogram *seen, int modulation, float most_sigma)
{
    const float least = dcs_maxf(seen->noise_sigma / sqrtf(2), DCS_CONSTELLATION_LEAST_SIGMA);
    fit best = fit_at(seen, modulation, most_sigma, 1);
    for (int step = 1; most_sigma * powf(0.5F, (float)step / 2) >= least; step++)
        best = better(best, fit_at(seen, modulation, most_sigma * powf(0.5F, (float)step / 2), 1));
    for (int step = -3; step <= 3; step++)
        if (step != 0)
            best = better(best, fit_at(seen, modulation, best.sigma,
                                       1 + DCS_CONSTELLATION_GAIN_STEP * (float)step));
    const float sigma = best.sigma, half_step = powf(2, 0.25F);
    best = better(best, fit_at(seen, modulation, sigma / half_step, best.gain));
    return better(best, fit_at(seen, modulation, sigma * half_step, best.gain));
}

/* A sparse constellation with a weaker signal on top resembles a denser one. So that must show its
 * own points, or have just the noise that the reference signals have. */
static bool is_credible(const histogram *seen, int modulation, fit dense)
{
    return dense.sigma > DCS_CONSTELLATION_LEAST_NOISE * seen->noise_sigma &&
           (dense.sigma < DCS_CONSTELLATION_SHARP * distance_of(modulation) ||
            dense.sigma < DCS_CONSTELLATION_MOST_NOISE *
                              dcs_maxf(seen->noise_sigma, DCS_CONSTELLATION_LEAST_SIGMA));
}

bool dcs_constellation_test(const dcs_pdsch_symbols *symbols, const int *modulations, int count,
                            float *likelihoods)
{
    if (symbols->count < DCS_CONSTELLATION_LEAST_SYMBOLS)
        return false;
    float power = 0;
    for (int i = 0; i < symbols->count; i++)
        power += dcs_power(symbols->values[i]) / (float)symbols->count;
    if (!is_upright_square(symbols, power))
        return false;
    const histogram seen = histogram_of(symbols, power);
    int sparsest = 0, best = 0;
    for (int i = 1; i < count; i++)
        sparsest = modulations[i] < modulations[sparsest] ? i : sparsest;
    const float distance = distance_of(modulations[sparsest]);
    const float most_sigma = dcs_minf(DCS_CONSTELLATION_BLURRED * distance, 0.5F); /* 0 dB */
    fit fits[MOST_MODULATIONS] = {{0}};
    for (int i = 0; i < count; i++) {
        fits[i] = i > 0 && modulations[i] == modulations[i - 1]
                      ? fits[i - 1]
                      : best_fit(&seen, modulations[i], most_sigma);
        best = fits[i].likelihood > fits[best].likelihood ? i : best;
    }
    for (int i = 0; i < count; i++)
        likelihoods[i] = fits[i].likelihood - fits[best].likelihood;
    if (fits[best].likelihood < DCS_CONSTELLATION_LEAST_FIT * (float)symbols->count)
        return false;
    if (modulations[best] == modulations[sparsest])
        return fits[best].sigma < DCS_CONSTELLATION_VISIBLE * distance;
    return dcs_maxf(fits[best].sigma, seen.noise_sigma) <
               DCS_CONSTELLATION_CLEARLY_VISIBLE * distance &&
           is_credible(&seen, modulations[best], fits[best]);
}
