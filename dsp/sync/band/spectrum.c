#include "dsp/sync/band/spectrum.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <volk/volk.h>

#include "dsp/sync/parameters.h"

#define PERIOD_S 5e-3
#define PSS_WIDTH_HZ 945e3
#define GOLDEN_RATIO 0.6180339887498949
/* The sine window correlates neighbouring bins, and transforms that overlap by half, which makes
 * a sum of lag products vary this much more than independent ones would. */
#define VARIANCE_FACTOR 1.65F

/* Each array has an entry for each bin. */
typedef struct dcs_spectrum_work {
    dcs_fft *fft;
    float *taper;
    float *weights; /* 1 / power, so that a strong carrier does not drown its neighbour */
    float *power;
    dcs_cf *before; /* the bins of one period ago */
    /* Lag products and their powers, at this time within the period and at the one before it. */
    dcs_cf *sums[2];
    float *variances[2];
} work;

dcs_spectrum *dcs_spectrum_create(double rate_hz)
{
    dcs_spectrum *spectrum = calloc(1, sizeof *spectrum);
    work *w = spectrum ? spectrum->work = calloc(1, sizeof *w) : NULL;
    if (!w) {
        free(spectrum);
        return NULL;
    }
    int bins = 64;
    while (rate_hz / bins > SPECTRUM_BIN_HZ)
        bins *= 2;
    spectrum->bins = bins;
    spectrum->bin_hz = rate_hz / bins;
    spectrum->power = calloc(7 * (size_t)bins, sizeof(float));
    w->before = calloc(3 * (size_t)bins, sizeof(dcs_cf));
    w->fft = dcs_fft_create(bins, DCS_FFT_FORWARD);
    if (!spectrum->power || !w->before || !w->fft) {
        dcs_spectrum_destroy(spectrum);
        return NULL;
    }
    spectrum->repetition = spectrum->power + bins;
    w->taper = spectrum->repetition + bins;
    w->weights = w->taper + bins;
    w->power = w->weights + bins;
    for (int i = 0; i < 2; i++) {
        w->variances[i] = w->power + (1 + i) * bins;
        w->sums[i] = w->before + (1 + i) * bins;
    }
    /* Alternating signs put the lowest frequency in the first bin. */
    for (int n = 0; n < bins; n++)
        w->taper[n] = (float)((n % 2 ? -1 : 1) * sin(DCS_PI * (n + 0.5) / bins) / bins);
    return spectrum;
}

void dcs_spectrum_destroy(dcs_spectrum *spectrum)
{
    if (!spectrum)
        return;
    dcs_fft_destroy(spectrum->work->fft);
    free(spectrum->work->before);
    free(spectrum->work);
    free(spectrum->power);
    free(spectrum);
}

DCS_VECTORISED static void add_power(const dcs_cf *bins, int count, float *restrict power)
{
    for (int k = 0; k < count; k++)
        power[k] += dcs_power(bins[k]);
}

static const dcs_cf *transform(dcs_spectrum *spectrum, dcs_window *window, int antenna, int64_t at)
{
    work *w = spectrum->work;
    dcs_window_read(window, antenna, at, spectrum->bins, w->fft->in);
    volk_32fc_32f_multiply_32fc(w->fft->in, w->fft->in, w->taper, (unsigned)spectrum->bins);
    dcs_fft_run(w->fft);
    add_power(w->fft->out, spectrum->bins, w->power);
    spectrum->averaged++;
    return w->fft->out;
}

static void begin_power(dcs_spectrum *spectrum)
{
    memset(spectrum->work->power, 0, (size_t)spectrum->bins * sizeof(float));
    spectrum->averaged = 0;
}

static void end_power(dcs_spectrum *spectrum)
{
    /* The floor, 120 dB below the whole, is above the arithmetic's own noise. */
    for (int k = 0; k < spectrum->bins; k++)
        spectrum->power[k] = spectrum->work->power[k] / (float)spectrum->averaged + 1e-12F;
}

void dcs_spectrum_sample(dcs_spectrum *spectrum, dcs_window *window)
{
    const int64_t room = window->to - window->from - spectrum->bins;
    const int count =
        (int)fmax(fmin(SPECTRUM_SAMPLED_TRANSFORMS, (double)room / spectrum->bins), 1);
    begin_power(spectrum);
    /* Even steps could fall in time with the slots. */
    for (int i = 0; i < count; i++) {
        const double share = (i + fmod(i * GOLDEN_RATIO, 1)) / count;
        for (int antenna = 0; antenna < window->stream.channels; antenna++)
            transform(spectrum, window, antenna, window->from + (int64_t)(share * (double)room));
    }
    end_power(spectrum);
    memset(spectrum->repetition, 0, (size_t)spectrum->bins * sizeof(float));
}

DCS_VECTORISED static void add_lag_products(const dcs_cf *now, const dcs_cf *before,
                                            const float *weights, int count, dcs_cf *restrict sums,
                                            float *restrict variances)
{
    for (int k = 0; k < count; k++) {
        const dcs_cf a = now[k], b = before[k];
        const float re = (crealf(a) * crealf(b) + cimagf(a) * cimagf(b)) * weights[k],
                    im = (cimagf(a) * crealf(b) - crealf(a) * cimagf(b)) * weights[k];
        sums[k] += dcs_complex(re, im);
        variances[k] += re * re + im * im;
    }
}

/* Sums the lag products at one time within the period. */
static void correlate_periods(dcs_spectrum *spectrum, dcs_window *window, int64_t start, int parity)
{
    work *w = spectrum->work;
    const size_t bins = (size_t)spectrum->bins;
    const int64_t period = llround(PERIOD_S * window->rate_hz);
    memset(w->sums[parity], 0, bins * sizeof(dcs_cf));
    memset(w->variances[parity], 0, bins * sizeof(float));
    for (int antenna = 0; antenna < window->stream.channels; antenna++) {
        for (int64_t at = start; at + spectrum->bins <= window->to; at += period) {
            const dcs_cf *now = transform(spectrum, window, antenna, at);
            if (at > start)
                add_lag_products(now, w->before, w->weights, spectrum->bins, w->sums[parity],
                                 w->variances[parity]);
            memcpy(w->before, now, bins * sizeof *now);
        }
    }
}

/* Slides a band as wide as the PSS across the last two times' sums. */
static void score_bands(dcs_spectrum *spectrum)
{
    const work *w = spectrum->work;
    const int width = dcs_min((int)(PSS_WIDTH_HZ / spectrum->bin_hz), spectrum->bins);
    double complex sum = 0;
    double variance = 1e-6;
    for (int k = 0; k < spectrum->bins; k++) {
        sum += w->sums[0][k] + w->sums[1][k];
        variance += w->variances[0][k] + w->variances[1][k];
        const int first = k + 1 - width;
        if (first < 0)
            continue;
        float *best = &spectrum->repetition[first + width / 2];
        const float strength = dcs_power((dcs_cf)sum), scale = VARIANCE_FACTOR * (float)variance;
        if (strength > *best * scale && scale > 0)
            *best = strength / scale;
        sum -= w->sums[0][first] + w->sums[1][first];
        variance -= w->variances[0][first] + w->variances[1][first];
    }
}

void dcs_spectrum_measure(dcs_spectrum *spectrum, dcs_window *window)
{
    work *w = spectrum->work;
    dcs_spectrum_sample(spectrum, window);
    if (dcs_window_seconds(window) < 1.5 * PERIOD_S)
        return;
    for (int k = 0; k < spectrum->bins; k++)
        w->weights[k] = 1 / spectrum->power[k];
    begin_power(spectrum);
    const int hop = spectrum->bins / 2;
    for (int i = 0; (i - 1) * hop < PERIOD_S * window->rate_hz; i++) {
        correlate_periods(spectrum, window, window->from + (int64_t)i * hop, i % 2);
        if (i > 0)
            score_bands(spectrum);
    }
    end_power(spectrum);
}

double dcs_spectrum_level_db(const dcs_spectrum *spectrum, double centre_hz, double half_width_hz)
{
    const int bins = spectrum->bins, half = (int)(half_width_hz / spectrum->bin_hz);
    const int centre = (int)lround(centre_hz / spectrum->bin_hz) + bins / 2;
    double sum = 0;
    for (int k = centre - half; k <= centre + half; k++)
        sum += log10f(spectrum->power[(k % bins + bins) % bins]);
    return 10 * sum / (2 * half + 1);
}
