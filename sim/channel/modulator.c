#include "sim/channel/modulator.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/fft.h"

/* After <complex.h>, so that it takes C's complex type. */
#include <liquid/liquid.h>

#define SPACING_HZ 15e3
#define BODY_TS 2048 /* a symbol without its prefix, in the specification's unit of time */
#define RESAMPLER_DELAY 8
#define RESAMPLER_PHASES 1024

struct dcs_modulator {
    dcs_cell cell;
    int half; /* subcarriers that pass on each side of DC */
    dcs_fft *fft;
    double samples_per_ts;
    int symbol;   /* the next, within its slot */
    double start; /* where that begins, in samples after the next sample: from -1 to 0 */
    /* Only for a rate that is no multiple of the spacing. */
    resamp_crcf resampler;
    dcs_cf *synthesised;
    int late; /* input samples still to be dropped, to make up for the resampler's delay */
};

static bool create_resampler(dcs_modulator *modulator, double rate_hz)
{
    /* The subcarriers fill at most three quarters of the transform, so the filter has only images
     * to stop, and room to do it in. */
    int size = 128;
    while (3 * size < 8 * modulator->half)
        size *= 2;
    modulator->fft = dcs_fft_create(size, DCS_FFT_INVERSE);
    modulator->samples_per_ts = (double)size / BODY_TS;
    modulator->synthesised = calloc(2 * (size_t)size, sizeof(dcs_cf));
    modulator->resampler = resamp_crcf_create((float)(rate_hz / (size * SPACING_HZ)),
                                              RESAMPLER_DELAY, 0.499F, 60, RESAMPLER_PHASES);
    modulator->late = RESAMPLER_DELAY;
    return modulator->fft && modulator->synthesised && modulator->resampler;
}

dcs_modulator *dcs_modulator_create(const dcs_sim_settings *settings)
{
    dcs_modulator *modulator = calloc(1, sizeof *modulator);
    if (!modulator)
        return NULL;
    double rate_hz = dcs_sim_rate_hz(settings);
    double clock = 1 + 1e-6 * settings->channel.clock_ppm;
    int size = (int)(rate_hz / SPACING_HZ);
    modulator->cell = settings->config.cell;
    modulator->half = dcs_min(6 * modulator->cell.n_prb, (size - 1) / 2);
    bool made;
    if (size * SPACING_HZ == rate_hz) {
        modulator->fft = dcs_fft_create(size, DCS_FFT_INVERSE);
        modulator->samples_per_ts = clock * size / BODY_TS;
        made = modulator->fft;
    } else {
        made = create_resampler(modulator, clock * rate_hz);
    }
    if (!made) {
        dcs_modulator_destroy(modulator);
        return NULL;
    }
    return modulator;
}

void dcs_modulator_destroy(dcs_modulator *modulator)
{
    if (!modulator)
        return;
    if (modulator->resampler)
        resamp_crcf_destroy(modulator->resampler);
    dcs_fft_destroy(modulator->fft);
    free(modulator->synthesised);
    free(modulator);
}

int dcs_modulator_subcarriers(const dcs_modulator *modulator)
{
    return 2 * modulator->half;
}

/* Fills the transform's input, delayed by a fraction of a sample. */
static void load(dcs_modulator *modulator, const dcs_cf *elements, double delay)
{
    int size = modulator->fft->size;
    int half = modulator->half;
    dcs_cf *bins = modulator->fft->in;
    const dcs_cf *centre = elements + 6 * modulator->cell.n_prb;
    memcpy(bins + 1, centre, half * sizeof *bins);
    memcpy(bins + size - half, centre - half, half * sizeof *bins);
    if (delay == 0)
        return;
    dcs_cf turn = (dcs_cf)cexp(-2 * DCS_PI * I * delay / size);
    dcs_cf phasor = turn;
    for (int k = 1; k <= half; k++) {
        bins[k] *= phasor;
        bins[size - k] *= conjf(phasor);
        phasor *= turn;
    }
}

/* A clock error moves each symbol to its exact place, but does not stretch it. */
static int synthesise(dcs_modulator *modulator, const dcs_cf *elements, dcs_cf *out)
{
    int prefix_ts = modulator->cell.extended_cp ? 512 : modulator->symbol ? 144 : 160;
    double body = modulator->start + prefix_ts * modulator->samples_per_ts;
    double end = body + BODY_TS * modulator->samples_per_ts;
    int prefix = (int)floor(body);
    int count = (int)ceil(end);
    load(modulator, elements, body - prefix);
    dcs_fft_run(modulator->fft);

    int size = modulator->fft->size;
    for (int done = 0; done < count;) {
        int from = (done - prefix + size) % size;
        int run = dcs_min(size - from, count - done);
        memcpy(out + done, modulator->fft->out + from, run * sizeof *out);
        done += run;
    }
    modulator->start = end - count;
    modulator->symbol = (modulator->symbol + 1) % dcs_symbols_per_slot(&modulator->cell);
    return count;
}

int dcs_modulator_run(dcs_modulator *modulator, const dcs_cf *elements, dcs_cf *out)
{
    if (!modulator->resampler)
        return synthesise(modulator, elements, out);
    int count = synthesise(modulator, elements, modulator->synthesised);
    int late = modulator->late;
    unsigned written = 0;
    resamp_crcf_execute_block(modulator->resampler, modulator->synthesised + late, count - late,
                              out, &written);
    modulator->late = 0;
    return (int)written;
}
