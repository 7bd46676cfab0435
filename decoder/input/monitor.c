#include "decoder/input/monitor.h"

#include <math.h>

#include "decoder/input/parameters.h"

#define QUIETEST_POWER 1e-20 /* -200 dBFS stands for silence */

static double decibels(double power)
{
    return 10 * log10(fmax(power, QUIETEST_POWER));
}

void dcs_monitor_free(dcs_monitor *monitor)
{
    dcs_fft_destroy(monitor->fft);
}

void dcs_monitor_level(dcs_monitor *monitor, dcs_stream *stream, int64_t from, int64_t to)
{
    const bool first = monitor->measurements++ == 0;
    const dcs_level level =
        dcs_stream_measure(stream, from, to - from, first ? DCS_MAX_BLOCKS : DCS_LEVEL_RUNS);
    monitor->level_dbfs = decibels(level.power);
    monitor->clipping = level.clipping;
    monitor->silent = !(level.power > QUIETEST_POWER);
    for (int i = 0; i < stream->channels; i++)
        monitor->dc[i] += (level.mean[i] - monitor->dc[i]) / (first ? 1.0F : DCS_DC_MEMORY);
}

bool dcs_monitor_spectrum(dcs_monitor *monitor, dcs_stream *stream, int64_t from, int64_t to,
                          dcs_spectrum_record *spectrum)
{
    enum { BINS = DCS_SPECTRUM_BINS };
    if (!monitor->fft)
        monitor->fft = dcs_fft_create(BINS, DCS_FFT_FORWARD);
    dcs_fft *fft = monitor->fft;
    if (!fft)
        return false;
    /* The window also shifts by half a bin, so that the bins' edges fall on those of the input. */
    dcs_cf window[BINS];
    double powers[BINS] = {0}, energy = 0;
    for (int i = 0; i < BINS; i++) {
        const float hann = sinf((float)DCS_PI * ((float)i + 0.5F) / BINS);
        window[i] = hann * hann * cexpf(-I * (float)DCS_PI * (float)i / BINS);
        energy += dcs_power(window[i]);
    }
    for (int run = 0; run < DCS_SPECTRUM_AVERAGES; run++) {
        dcs_stream_read(stream, 0, from + (to - from - BINS) * run / DCS_SPECTRUM_AVERAGES, BINS,
                        fft->in);
        for (int i = 0; i < BINS; i++)
            fft->in[i] *= window[i];
        dcs_fft_run(fft);
        for (int i = 0; i < BINS; i++) {
            const double complex bin = fft->out[(i + BINS / 2) % BINS];
            powers[i] += creal(bin) * creal(bin) + cimag(bin) * cimag(bin);
        }
    }
    for (int i = 0; i < BINS; i++)
        spectrum->power[i] =
            (int16_t)lround(10 * decibels(powers[i] / (DCS_SPECTRUM_AVERAGES * BINS * energy)));
    return true;
}
