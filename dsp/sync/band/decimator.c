#include "dsp/sync/band/decimator.h"

#include <liquid/liquid.h>
#include <math.h>

#include <stdlib.h>

#include "dsp/kaiser.h"
#include "dsp/phasor.h"
#include "dsp/simd.h"
#include "dsp/sync/parameters.h"

#define BLOCK 256 /* outputs */

struct dcs_decimator {
    double ratio;
    int taps;
    int phases;
    float *bank; /* [phase][tap], each tap twice: for I and for Q */
    dcs_cf *input;
};

static void design(dcs_decimator *decimator, double narrowest_hz)
{
    const int taps = decimator->taps, phases = decimator->phases;
    const dcs_kaiser filter = dcs_kaiser_design(
        narrowest_hz / (decimator->ratio * DCS_NARROW_RATE_HZ), taps, DECIMATOR_STOPBAND_DB);
    for (int phase = 0; phase < phases; phase++) {
        for (int i = 0; i < taps; i++) {
            float *tap = decimator->bank + 2 * (phase * taps + i);
            tap[0] = tap[1] =
                (float)dcs_kaiser_tap(&filter, i + 1 - 0.5 * taps - (double)phase / phases);
        }
    }
}

dcs_decimator *dcs_decimator_create(double rate_hz)
{
    dcs_decimator *decimator = calloc(1, sizeof *decimator);
    if (!decimator)
        return NULL;
    const double narrowest = fmin(rate_hz, DCS_NARROW_RATE_HZ);
    const double transition = fmax(narrowest - 2 * DECIMATOR_PASSBAND_HZ, 100e3) / rate_hz;
    const int taps =
        (int)estimate_req_filter_len((float)fmin(transition, 0.45), DECIMATOR_STOPBAND_DB);
    decimator->ratio = rate_hz / DCS_NARROW_RATE_HZ;
    decimator->taps = (taps + 15) / 16 * 16;
    decimator->phases = decimator->ratio == floor(decimator->ratio)
                            ? 1
                            : (int)ceil(DECIMATOR_PHASES_PER_OUTPUT / decimator->ratio);
    decimator->bank = malloc(2 * (size_t)(decimator->taps * decimator->phases) * sizeof(float));
    decimator->input =
        malloc((size_t)(BLOCK * decimator->ratio + decimator->taps + 2) * sizeof(dcs_cf));
    if (decimator->bank && decimator->input) {
        design(decimator, narrowest);
        return decimator;
    }
    dcs_decimator_destroy(decimator);
    return NULL;
}

void dcs_decimator_destroy(dcs_decimator *decimator)
{
    if (!decimator)
        return;
    free(decimator->bank);
    free(decimator->input);
    free(decimator);
}

/* `taps` is a multiple of 16. VOLK's dot product of this kind takes several times as long. */
DCS_VECTORISED static dcs_cf convolve(const dcs_cf *samples, const float *filter, int taps)
{
    dcs_floats sums[4] = {{0}};
    for (int at = 0; at < 2 * taps; at += 4 * DCS_WIDTH)
        for (int i = 0; i < 4; i++)
            sums[i] += DCS_LOAD((const float *)samples + at + i * DCS_WIDTH) *
                       DCS_LOAD(filter + at + i * DCS_WIDTH);
    const dcs_floats sum = sums[0] + sums[1] + sums[2] + sums[3];
    dcs_cf total = 0;
    for (int i = 0; i < DCS_WIDTH; i += 2)
        total += dcs_complex(sum[i], sum[i + 1]);
    return total;
}

/* Fills the filter's input from the position `first`, with zeros outside the window. */
static void read_block(dcs_decimator *decimator, dcs_window *window, int antenna, double offset_hz,
                       int64_t first, int length)
{
    dcs_cf *input = decimator->input;
    const int before = (int)(first < window->from ? window->from - first : 0);
    const int end =
        dcs_max((int)(window->to - first < length ? window->to - first : length), before);
    memset(input, 0, (size_t)before * sizeof *input);
    memset(input + end, 0, (size_t)(length - end) * sizeof *input);
    dcs_window_read(window, antenna, first + before, end - before, input + before);
    const double step = -offset_hz / window->rate_hz;
    if (offset_hz != 0)
        dcs_rotate(input, length, (dcs_cf)dcs_turn(step * (double)(first - window->from)), step,
                   input);
}

void dcs_decimate(dcs_decimator *decimator, dcs_window *window, int antenna, double offset_hz,
                  int count, dcs_cf *out)
{
    const int taps = decimator->taps;
    for (int at = 0; at < count; at += BLOCK) {
        const int n = dcs_min(BLOCK, count - at);
        const double base = floor(at * decimator->ratio);
        read_block(decimator, window, antenna, offset_hz,
                   window->from + (int64_t)base + 1 - taps / 2,
                   (int)(n * decimator->ratio) + taps + 1);
        for (int i = 0; i < n; i++) {
            const double position = (at + i) * decimator->ratio - base;
            const int whole = (int)position, phase = (int)((position - whole) * decimator->phases);
            out[at + i] =
                convolve(decimator->input + whole, decimator->bank + 2 * phase * taps, taps);
        }
    }
}
