#include "dsp/ofdm.h"

#include <stdlib.h>
#include <string.h>
#include <volk/volk.h>

#include "dsp/fft.h"
#include "dsp/parameters.h"
#include "dsp/phasor.h"
#include "dsp/simd.h"
#include "dsp/symbol_fft/symbol_fft.h"

#define BASIC_RATE_HZ 30.72e6
#define SYMBOLS 14

struct dcs_ofdm {
    double rate_hz;
    double period; /* of a symbol's useful part, in samples */
    double taper;
    int window;
    int half; /* subcarriers on each side of DC */
    dcs_fft *forward;
    dcs_cf *shape; /* the window; for chirp-z, with its chirp */
    dcs_cf *table; /* the shape, turning against the carrier offset */
    double table_hz;
    dcs_symbol_fft *fused; /* or NULL */
    double fused_hz;
    int last_symbol;
    int follower[SYMBOLS]; /* the symbol that was asked for after each, the last time */
    /* Chirp-z only. */
    dcs_fft *inverse;
    dcs_cf *kernel;
    dcs_cf *unchirp;
};

void dcs_timing_advance(dcs_timing *timing, double seconds, double rate_hz)
{
    const double elapsed = seconds * (1 + timing->clock);
    timing->start += elapsed * rate_hz;
    timing->phase = remainder(timing->phase + timing->cfo_hz * elapsed, 1);
}

double dcs_symbol_time(bool extended_cp, int symbol)
{
    if (extended_cp)
        return (512 + 2560 * symbol) / BASIC_RATE_HZ;
    return (160 + 2192 * symbol + (symbol >= 7 ? 16 : 0)) / BASIC_RATE_HZ;
}

double dcs_prefix_s(bool extended_cp)
{
    return (extended_cp ? 512 : 144) / BASIC_RATE_HZ;
}

double dcs_window_lead_s(const dcs_timing *timing, bool extended_cp)
{
    return DCS_OFDM_EARLY * dcs_prefix_s(extended_cp) - timing->window_s;
}

/* Raised-cosine edges that overlap to 1 a period apart. */
static double window_at(const dcs_ofdm *ofdm, int n)
{
    const double edge = fmin(n + 0.5, ofdm->period + ofdm->taper - (n + 0.5));
    return edge >= ofdm->taper ? 1 : edge <= 0 ? 0 : 0.5 - 0.5 * cos(DCS_PI * edge / ofdm->taper);
}

static double complex chirp(const dcs_ofdm *ofdm, int n)
{
    return dcs_turn(-0.5 * n * n / ofdm->period);
}

/* nk = (n^2 + k^2 - (k - n)^2) / 2 turns the transform into a convolution with a chirp. */
static bool plan_chirp_z(dcs_ofdm *ofdm)
{
    const int outputs = 2 * ofdm->half + 1;
    int size = 64;
    while (size < ofdm->window + outputs)
        size *= 2;
    size = size / 4 * 3 >= ofdm->window + outputs ? size / 4 * 3 : size;
    ofdm->forward = dcs_fft_create(size, DCS_FFT_FORWARD);
    ofdm->inverse = dcs_fft_create(size, DCS_FFT_INVERSE);
    ofdm->kernel = malloc((size_t)size * sizeof(dcs_cf));
    ofdm->unchirp = malloc((size_t)outputs * sizeof(dcs_cf));
    if (!ofdm->forward || !ofdm->inverse || !ofdm->kernel || !ofdm->unchirp)
        return false;
    for (int lag = 1 - ofdm->window; lag < outputs; lag++)
        ofdm->forward->in[(lag + size) % size] =
            (dcs_cf)(conj(chirp(ofdm, lag - ofdm->half)) / size);
    dcs_fft_run(ofdm->forward);
    memcpy(ofdm->kernel, ofdm->forward->out, (size_t)size * sizeof(dcs_cf));
    memset(ofdm->forward->in, 0, (size_t)size * sizeof(dcs_cf));
    for (int i = 0; i < outputs; i++)
        ofdm->unchirp[i] = (dcs_cf)chirp(ofdm, i - ofdm->half);
    for (int n = 0; n < ofdm->window; n++)
        ofdm->shape[n] = (dcs_cf)(window_at(ofdm, n) * chirp(ofdm, n));
    return true;
}

static bool plan_fft(dcs_ofdm *ofdm)
{
    for (int n = 0; n < ofdm->window; n++)
        ofdm->shape[n] = 1;
    ofdm->fused = dcs_symbol_fft_create(ofdm->window, ofdm->half);
    ofdm->forward = dcs_fft_create(ofdm->window, DCS_FFT_FORWARD);
    return ofdm->forward;
}

dcs_ofdm *dcs_ofdm_create(double rate_hz, int subcarriers)
{
    dcs_ofdm *ofdm = calloc(1, sizeof *ofdm);
    if (!ofdm)
        return NULL;
    ofdm->rate_hz = rate_hz;
    ofdm->period = rate_hz / DCS_SUBCARRIER_HZ;
    ofdm->half = subcarriers / 2;
    ofdm->table_hz = ofdm->fused_hz = INFINITY;
    const bool whole = fabs(ofdm->period - round(ofdm->period)) < 0.005;
    ofdm->taper = whole ? 0 : fmax(DCS_OFDM_TAPER_S * rate_hz, 3);
    ofdm->window = (int)(whole ? round(ofdm->period) : ceil(ofdm->period + ofdm->taper));
    ofdm->shape = malloc((size_t)ofdm->window * sizeof(dcs_cf));
    ofdm->table = volk_malloc((size_t)ofdm->window * sizeof(dcs_cf), volk_get_alignment());
    if (ofdm->shape && ofdm->table && (whole ? plan_fft(ofdm) : plan_chirp_z(ofdm)))
        return ofdm;
    dcs_ofdm_destroy(ofdm);
    return NULL;
}

void dcs_ofdm_destroy(dcs_ofdm *ofdm)
{
    if (!ofdm)
        return;
    dcs_fft_destroy(ofdm->forward);
    dcs_fft_destroy(ofdm->inverse);
    dcs_symbol_fft_destroy(ofdm->fused);
    free(ofdm->shape);
    volk_free(ofdm->table);
    free(ofdm->kernel);
    free(ofdm->unchirp);
    free(ofdm);
}

/* Takes out DC, level and mirroring, and multiplies by the table; returns the sum without the DC,
 * and sets the energy that is left.
 * One pass of our own takes half the time of this followed by VOLK's product. */
DCS_VECTORISED static dcs_cf condition(dcs_cf *samples, const dcs_cf *table, int count, dcs_cf dc,
                                       float gain, bool mirrored, float *energy)
{
    enum { STEP = DCS_WIDTH / 2 };
    const float re = crealf(dc), im = cimagf(dc), across = mirrored ? -gain : gain;
    const dcs_floats offset = {DCS_EACH_FOUR(re, im, re, im)},
                     scale = {DCS_EACH_FOUR(gain, across, gain, across)};
    dcs_floats sums[2] = {{0}}, squares[2] = {{0}};
    dcs_cf sum = 0;
    *energy = 0;
    int at = 0;
    while (at + 2 * STEP <= count) {
        for (int i = 0; i < 2; i++, at += STEP) {
            const dcs_floats value = DCS_LOAD(samples + at) - offset, scaled = value * scale,
                             turn = DCS_LOAD(table + at);
            DCS_AT(samples + at) = DCS_PRODUCT(turn, scaled);
            sums[i] += value;
            squares[i] += scaled * scaled;
        }
    }
    for (; at < count; at++) {
        const dcs_cf value = samples[at] - dc;
        samples[at] = dcs_complex(crealf(value) * gain, cimagf(value) * across) * table[at];
        sum += value;
        *energy += dcs_power(value * gain);
    }
    for (int i = 0; i < DCS_WIDTH; i++)
        *energy += squares[0][i] + squares[1][i];
    for (int i = 0; i < DCS_WIDTH; i += 2)
        sum += dcs_complex(sums[0][i] + sums[1][i], sums[0][i + 1] + sums[1][i + 1]);
    return sum;
}

static float median_power(const dcs_cf *samples, int count)
{
    enum { PICKS = 15 };
    float sorted[PICKS];
    for (int i = 0; i < PICKS; i++) {
        const float power = dcs_power(samples[(2 * i + 1) * count / (2 * PICKS)]);
        int at = i;
        for (; at > 0 && sorted[at - 1] > power; at--)
            sorted[at] = sorted[at - 1];
        sorted[at] = power;
    }
    return sorted[PICKS / 2];
}

/* Returns whether there were any. */
DCS_VECTORISED static bool blank_impulses(dcs_cf *samples, int count)
{
    float limit = dcs_minf(DCS_IMPULSE_POWER * median_power(samples, count), DCS_DAMAGE_POWER);
    int above = 0, blanked = 0;
    for (int i = 0; i < count; i++)
        above += !(dcs_power(samples[i]) <= limit);
    if (above * DCS_IMPULSE_RARITY > count)
        limit = DCS_DAMAGE_POWER;
    for (int i = 0; i < count && above; i++) {
        if (!(dcs_power(samples[i]) <= limit)) {
            samples[i] = 0;
            blanked++;
        }
    }
    return blanked;
}

/* Points at the subcarriers below DC and above it. */
static void transform(dcs_ofdm *ofdm, const dcs_cf **lower, const dcs_cf **upper)
{
    dcs_fft_run(ofdm->forward);
    if (!ofdm->inverse) {
        *lower = ofdm->forward->out + ofdm->window - ofdm->half;
        *upper = ofdm->forward->out + 1;
        return;
    }
    dcs_cf *bins = ofdm->inverse->out;
    volk_32fc_x2_multiply_32fc(ofdm->inverse->in, ofdm->forward->out, ofdm->kernel,
                               (unsigned)ofdm->inverse->size);
    dcs_fft_run(ofdm->inverse);
    volk_32fc_x2_multiply_32fc(bins, bins, ofdm->unchirp, 2 * (unsigned)ofdm->half + 1);
    *lower = bins;
    *upper = bins + ofdm->half + 1;
}

/* Where a symbol's FFT window lies. */
typedef struct {
    int64_t first;
    double slope; /* in turns a subcarrier: what opening early causes */
} fft_window;

static fft_window window_of(const dcs_ofdm *ofdm, const dcs_timing *timing, bool extended_cp,
                            int symbol, int subframes_on)
{
    const double rate = ofdm->rate_hz;
    const double body =
        timing->start +
        (dcs_symbol_time(extended_cp, symbol) + 1e-3 * subframes_on) * rate * (1 + timing->clock);
    const double first =
        round(body - dcs_window_lead_s(timing, extended_cp) * rate - ofdm->taper / 2);
    return (fft_window){(int64_t)first, (body - first) / ofdm->period};
}

/* The carrier's phase at the window's middle, in turns, less what a table for `table_hz` takes. */
static double phase_of(const dcs_ofdm *ofdm, const dcs_timing *timing, fft_window window,
                       double table_hz)
{
    const double middle = (ofdm->window - 1) / 2.0;
    return timing->phase +
           (timing->cfo_hz * ((double)window.first + middle - timing->start) - table_hz * middle) /
               ofdm->rate_hz;
}

static dcs_cf demodulate_in_passes(dcs_ofdm *ofdm, dcs_stream *stream, int channel,
                                   const dcs_timing *timing, fft_window window, dcs_cf *out)
{
    if (!(fabs(timing->cfo_hz - ofdm->table_hz) < DCS_OFDM_STALE_HZ)) {
        ofdm->table_hz = timing->cfo_hz;
        dcs_rotate(ofdm->shape, ofdm->window, 1, -ofdm->table_hz / ofdm->rate_hz, ofdm->table);
    }
    dcs_cf *in = ofdm->forward->in;
    dcs_stream_read(stream, channel, window.first, ofdm->window, in);
    float energy;
    dcs_cf sum = condition(in, ofdm->table, ofdm->window, timing->dc[channel], timing->gain,
                           timing->mirrored, &energy);
    if (!(energy < DCS_IMPULSE_SUSPECT_POWER * (float)ofdm->window) &&
        blank_impulses(in, ofdm->window))
        sum = 0;
    const dcs_cf *lower, *upper;
    transform(ofdm, &lower, &upper);
    const double phase = phase_of(ofdm, timing, window, ofdm->table_hz), slope = window.slope;
    dcs_rotate(lower, ofdm->half, (dcs_cf)(dcs_turn(-phase - slope * ofdm->half) / ofdm->period),
               slope, out);
    dcs_rotate(upper, ofdm->half, (dcs_cf)(dcs_turn(slope - phase) / ofdm->period), slope,
               out + ofdm->half);
    return sum / (float)ofdm->window;
}

/* The samples of the symbol that followed this one last time, or NULL. */
static const void *likely_next(dcs_ofdm *ofdm, const dcs_stream *stream, const dcs_timing *timing,
                               bool extended_cp, int symbol)
{
    const int own = (int)((unsigned)symbol % SYMBOLS);
    ofdm->follower[ofdm->last_symbol] = own;
    ofdm->last_symbol = own;
    const int next = ofdm->follower[own];
    return dcs_stream_lent(stream, window_of(ofdm, timing, extended_cp, next, next <= own).first,
                           ofdm->window);
}

/* False if the samples may hold an impulse or damage. */
static bool run_fused(dcs_ofdm *ofdm, const dcs_symbol_job *job, float gain, dcs_cf *out,
                      dcs_cf *mean)
{
    const dcs_symbol_sums sums = dcs_symbol_fft_run(ofdm->fused, job, out);
    *mean = sums.sum / (float)ofdm->window;
    return sums.energy * gain * gain < DCS_IMPULSE_SUSPECT_POWER * (float)ofdm->window;
}

dcs_cf dcs_ofdm_demodulate(dcs_ofdm *ofdm, dcs_stream *stream, int channel,
                           const dcs_timing *timing, bool extended_cp, int symbol, dcs_cf *out)
{
    const fft_window window = window_of(ofdm, timing, extended_cp, symbol, 0);
    if (!ofdm->fused)
        return demodulate_in_passes(ofdm, stream, channel, timing, window, out);
    if (!(fabs(timing->cfo_hz - ofdm->fused_hz) < DCS_OFDM_STALE_HZ)) {
        ofdm->fused_hz = timing->cfo_hz;
        dcs_symbol_fft_tune(ofdm->fused, -ofdm->fused_hz / ofdm->rate_hz);
    }
    const void *next = likely_next(ofdm, stream, timing, extended_cp, symbol);
    dcs_symbol_job job = {
        .samples = dcs_stream_unchecked(stream, window.first, ofdm->window, ofdm->forward->in),
        .dc = timing->dc[channel],
        .mirrored = timing->mirrored,
        .factor = (dcs_cf)(dcs_turn(-phase_of(ofdm, timing, window, ofdm->fused_hz)) *
                           timing->gain / ofdm->period),
        .slope_turns = window.slope,
        .ahead = next ? next : out,
        .ahead_bytes = next ? (size_t)ofdm->window * stream->stride : 1};
    dcs_cf mean;
    if (job.samples && run_fused(ofdm, &job, timing->gain, out, &mean))
        return mean;
    const int64_t invalid = stream->invalid;
    dcs_stream_read(stream, channel, window.first, ofdm->window, ofdm->forward->in);
    job.samples = ofdm->forward->in;
    if (run_fused(ofdm, &job, timing->gain, out, &mean))
        return mean;
    stream->invalid = invalid; /* they are read and counted again */
    return demodulate_in_passes(ofdm, stream, channel, timing, window, out);
}
