#include "dsp/sync/band/window.h"

#include <math.h>

#include "dsp/phasor.h"
#include "dsp/sync/parameters.h"

#define RUNS 256
#define RUN 64

/* The mean power, with any DC, that LOUD_PERCENT of the window's short runs exceed. */
static float loud_power(dcs_window *window)
{
    enum { KEPT = LOUD_PERCENT * RUNS / 100 + 1 };
    float loudest[KEPT] = {0};
    for (int run = 0; run < RUNS; run++) {
        float power = 0;
        for (int antenna = 0; antenna < window->stream.channels; antenna++) {
            dcs_cf samples[RUN];
            const int64_t at = window->from + (window->to - window->from - RUN) * run / RUNS;
            dcs_stream_read(&window->stream, antenna, at, RUN, samples);
            power += crealf(dcs_correlate(samples, samples, RUN)) / RUN;
        }
        for (int i = 0; i < KEPT; i++) {
            const float lesser = dcs_minf(power, loudest[i]);
            loudest[i] = dcs_maxf(power, loudest[i]);
            power = lesser;
        }
    }
    return loudest[KEPT - 1];
}

bool dcs_window_open(dcs_window *window, const dcs_stream *stream, double rate_hz, int64_t from,
                     int64_t to)
{
    *window = (dcs_window){.stream = *stream, .rate_hz = rate_hz, .from = from, .to = to};
    if (to - from < RUN)
        return false;
    if (stream->format == DCS_CF32) {
        window->stream.largest = DCS_LARGEST_VALUE;
        window->stream.largest =
            dcs_minf(WILD_AMPLITUDE * sqrtf(loud_power(window)), DCS_LARGEST_VALUE);
    }
    const dcs_level *level = &window->level;
    window->level = dcs_stream_measure(&window->stream, from, to - from, DCS_MAX_BLOCKS);
    /* Below this, what is left beside the mean is its rounding error. */
    if (!(level->power > 1e-30 + 1e-10 * (dcs_power(level->mean[0]) + dcs_power(level->mean[1]))))
        return false;
    window->gain = (float)(1 / sqrt(level->power));
    return true;
}

DCS_VECTORISED static void normalise(dcs_cf *samples, int count, dcs_cf mean, float gain)
{
    for (int i = 0; i < count; i++)
        samples[i] = (samples[i] - mean) * gain;
}

void dcs_window_read(dcs_window *window, int antenna, int64_t from, int count, dcs_cf *out)
{
    dcs_stream_read(&window->stream, antenna, from, count, out);
    normalise(out, count, window->level.mean[antenna], window->gain);
}
