#include "dsp/downconverter_plan.h"

#include <math.h>
#include <stdbool.h>

#include "dsp/ofdm.h"

/* The filter falls off between one carrier's last subcarrier and the next one's first. At the
 * nominal spacing that is 11 % of the width, and aggregated carriers lie closer (TS 36.101 5.7.1A):
 * 0.3 MHz is left between two of 5 MHz. */
#define TRANSITION_SHARE 0.08
#define LEAST_TRANSITION_HZ 0.3e6
/* A block's length over its lead's, at least: a quarter of the work is then overlap. Longer blocks
 * measured slower, as they reach further beyond the symbols that are read. */
#define LEADS_IN_BLOCK 8
#define LEAST_BLOCK_S 12e-6 /* shorter ones measured slower too, by the cost of the calls */
/* The rates' ratio, in lowest terms, has at most this denominator; a lead is a multiple of it. */
#define MOST_DENOMINATOR 256
/* Where no multiple of 15 kHz is within reach: the ratio is rounded up to so many parts. */
#define FALLBACK_DENOMINATOR 64
/* A higher output rate than this many times the least costs more than the chirp-z transform. */
#define MOST_OVERSAMPLING 1.5

typedef struct {
    int output;
    int input;
} ratio;

/* FFTW is quick for sizes with only small factors. */
static bool is_smooth(int n, int largest_factor)
{
    for (int factor = 2; factor <= largest_factor; factor++)
        while (n % factor == 0)
            n /= factor;
    return n == 1;
}

static ratio choose_ratio(double rate_hz, double least_rate_hz)
{
    const int least_size = (int)ceil(least_rate_hz / DCS_SUBCARRIER_HZ);
    /* Symbol lengths that are multiples of a high power of two first: their FFTs are the quickest.
     */
    for (int step = 128; step >= 2; step /= 2) {
        for (int size = (least_size + step - 1) / step * step;
             size <= MOST_OVERSAMPLING * least_size; size += step) {
            for (int input = 1; input <= MOST_DENOMINATOR && is_smooth(size, 5); input++) {
                const double output = input * size * DCS_SUBCARRIER_HZ / rate_hz;
                if (fabs(output - round(output)) < 1e-12 * output && is_smooth(input, 7))
                    return (ratio){(int)lround(output), input};
            }
        }
    }
    int output = (int)ceil(least_rate_hz / rate_hz * FALLBACK_DENOMINATOR);
    while (!is_smooth(output, 5))
        output++;
    return (ratio){output, FALLBACK_DENOMINATOR};
}

dcs_downconverter_plan dcs_plan_downconverter(double rate_hz, double width_hz)
{
    const double transition_hz = fmax(TRANSITION_SHARE * width_hz, LEAST_TRANSITION_HZ);
    const ratio rates = choose_ratio(rate_hz, width_hz + 2 * transition_hz);
    /* Kaiser's estimate of the filter's length. */
    const double taps = (DCS_STOPBAND_DB - 7.95) / 14.36 * rate_hz / transition_hz;
    const int lead = (int)ceil(taps / 2 / rates.input);
    int size = 2;
    while (size < LEADS_IN_BLOCK * lead || size * rates.input < LEAST_BLOCK_S * rate_hz)
        size *= 2;
    return (dcs_downconverter_plan){.input_size = size * rates.input,
                                    .input_lead = lead * rates.input,
                                    .input_hop = (size - 2 * lead) * rates.input,
                                    .output_size = size * rates.output,
                                    .output_lead = lead * rates.output,
                                    .output_hop = (size - 2 * lead) * rates.output,
                                    .output_rate_hz = rate_hz * rates.output / rates.input,
                                    .cutoff = fmin((width_hz + transition_hz) / 2 / rate_hz, 0.5)};
}
