/* The CPU time to take a control region's four symbols of one carrier out of 61.44 MS/s: by the
 * overlap-save downconverter, and by VOLK's rotator and liquid-dsp's decimator with the same filter
 * length. */
#include <complex.h>
#include <liquid/liquid.h>
#include <math.h>
#include <stdio.h>
#include <time.h>
#include <volk/volk.h>
#include <volk/volk_version.h>

#include "dsp/downconverter.h"
#include "dsp/downconverter_plan.h"

#define RATE_HZ 61.44e6
#define OFFSET_HZ 17.5e6

enum { SUBFRAME = 61440, SUBFRAMES = 20, REGION = 4 * SUBFRAME / 14, ROUNDS = 7 };

static dcs_cf samples[SUBFRAMES * SUBFRAME], turned[REGION], out[REGION];

static double cpu_us(void)
{
    return (double)clock() * 1e6 / CLOCKS_PER_SEC;
}

static double by_fft(double width_hz)
{
    dcs_stream input = dcs_stream_view(samples, DCS_COUNT(samples));
    dcs_downconverter *converter = dcs_downconverter_create(&input, RATE_HZ, OFFSET_HZ, width_hz);
    dcs_downconverter_extend(converter, true);
    const int count = (int)dcs_downconverter_position(converter, REGION);
    const double start = cpu_us();
    for (int i = 0; i < SUBFRAMES; i++)
        dcs_stream_read(dcs_downconverter_stream(converter), 0,
                        dcs_downconverter_position(converter, i * SUBFRAME), count, out);
    const double used = cpu_us() - start;
    dcs_downconverter_destroy(converter);
    return used / SUBFRAMES;
}

static double by_fir(double width_hz)
{
    const dcs_downconverter_plan plan = dcs_plan_downconverter(RATE_HZ, width_hz);
    const unsigned factor = (unsigned)(plan.input_size / plan.output_size);
    firdecim_crcf decimator = firdecim_crcf_create_kaiser(
        factor, ((unsigned)plan.input_lead + factor - 1) / factor, DCS_STOPBAND_DB);
    const dcs_cf step = cexpf(-2 * I * (float)(DCS_PI * OFFSET_HZ / RATE_HZ));
    dcs_cf phase = 1;
    const double start = cpu_us();
    for (int i = 0; i < SUBFRAMES; i++) {
#if VOLK_VERSION >= 030100
        volk_32fc_s32fc_x2_rotator2_32fc(turned, samples + i * SUBFRAME, &step, &phase, REGION);
#else
        volk_32fc_s32fc_x2_rotator_32fc(turned, samples + i * SUBFRAME, step, &phase, REGION);
#endif
        firdecim_crcf_execute_block(decimator, turned, REGION / factor, out);
    }
    const double used = cpu_us() - start;
    firdecim_crcf_destroy(decimator);
    return used / SUBFRAMES;
}

int main(void)
{
    for (int i = 0; i < DCS_COUNT(samples); i++)
        samples[i] = dcs_complex(randnf(), randnf());
    printf("PRBs  overlap-save  rotator and FIR  (microseconds a subframe)\n");
    for (int n_prb = 25; n_prb <= 100; n_prb *= 2) {
        double fft_us = INFINITY, fir_us = INFINITY;
        for (int round = 0; round < ROUNDS; round++) {
            fft_us = fmin(fft_us, by_fft(180e3 * n_prb));
            fir_us = fmin(fir_us, by_fir(180e3 * n_prb));
        }
        printf("%4d  %12.1f  %15.1f\n", n_prb, fft_us, fir_us);
    }
    return 0;
}
