#include "dsp/sync/band/tones.h"

#include <string.h>

#include "dsp/phasor.h"
#include "dsp/sync/parameters.h"

#define N TONE_BLOCK
#define MAX_TRANSFORMS 32
#define NEAREST_BIN 4 /* of those around a tone: beyond the window's main lobe */
#define FARTHEST_BIN 15

/* With a Hann window, applied to the bins. */
static void measure_spectrum(dcs_fft *fft, const dcs_cf *samples, int count, float power[N])
{
    const int transforms = dcs_min(count / N, MAX_TRANSFORMS);
    memset(power, 0, N * sizeof *power);
    for (int i = 0; i < transforms; i++) {
        memcpy(fft->in, samples + (count / N) * i / transforms * N, N * sizeof *samples);
        dcs_fft_run(fft);
        const dcs_cf *bins = fft->out;
        for (unsigned k = 0; k < N; k++)
            power[k] += dcs_power(2 * bins[k] - bins[(k + 1) % N] - bins[(k - 1) % N]);
    }
}

/* The strongest bin that stands out from those on both of its sides, or -1. */
static int find_tone(const float power[N])
{
    float mean = 0;
    for (int k = 0; k < N; k++)
        mean += power[k] / N;
    int best = -1;
    for (int k = 0; k < N; k++) {
        if (!(power[k] > (best < 0 ? mean : power[best])))
            continue;
        float below = 0, above = 0;
        for (int i = NEAREST_BIN; i <= FARTHEST_BIN; i++) {
            below += power[(k + N - i) % N];
            above += power[(k + i) % N];
        }
        if (power[k] * (FARTHEST_BIN - NEAREST_BIN + 1) > TONE_RATIO * dcs_maxf(below, above))
            best = k;
    }
    return best;
}

static void make_tone(double step, dcs_cf tone[N])
{
    for (int i = 0; i < N; i++)
        tone[i] = 1;
    dcs_rotate(tone, N, 1, step, tone);
}

/* In turns a sample, from how the bin's phase moves from block to block. */
static double refine_frequency(const dcs_cf *samples, int count, int bin)
{
    enum { HOP = N / 2 };
    dcs_cf tone[N], last = 0, turn = 0;
    const double step = (double)bin / N;
    make_tone(step, tone);
    for (int at = 0; at + N <= count; at += HOP) {
        const dcs_cf amplitude = dcs_correlate(samples + at, tone, N);
        turn += amplitude * conjf(last);
        last = amplitude;
    }
    return step + remainder(cargf(turn) / (2 * DCS_PI) - step * HOP, 1) / HOP;
}

static void subtract_tone(dcs_cf *samples, int count, double step)
{
    dcs_cf tone[N];
    make_tone(step, tone);
    for (int at = 0; at < count; at += N) {
        const int n = dcs_min(N, count - at);
        const dcs_cf amplitude = dcs_correlate(samples + at, tone, n) / (float)n;
        for (int i = 0; i < n; i++)
            samples[at + i] -= amplitude * tone[i];
    }
}

int dcs_remove_tones(dcs_fft *fft, dcs_cf *samples, int count)
{
    int tones = 0;
    for (; tones < MAX_TONES; tones++) {
        float power[N];
        measure_spectrum(fft, samples, count, power);
        const int bin = find_tone(power);
        if (bin < 0)
            break;
        subtract_tone(samples, count, refine_frequency(samples, count, bin));
    }
    return tones;
}
