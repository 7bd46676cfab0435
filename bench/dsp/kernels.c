/* The CPU time of each Viterbi kernel, of a symbol at several rates, and of the resampler that the
 * chirp-z transform stands in for. */
#include <complex.h>
#include <liquid/liquid.h>
#include <math.h>
#include <stdio.h>
#include <time.h>

#include "decoder/lte/coding/convolutional.h"
#include "dsp/ofdm.h"
#include "dsp/viterbi/viterbi.h"
#include "sim/random.h"

enum { SAMPLES = 30720, LENGTH = 27 + DCS_CRC_BITS };

static double now_us(void)
{
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec * 1e6 + (double)time.tv_nsec / 1e3;
}

/* The least of several rounds, in microseconds a call. */
static double timed(void (*run)(void *), void *context)
{
    enum { ROUNDS = 7, CALLS = 50 };
    double least = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        const double start = now_us();
        for (int call = 0; call < CALLS; call++)
            run(context);
        least = fmin(least, (now_us() - start) / CALLS);
    }
    return least;
}

typedef struct {
    dcs_viterbi *viterbi;
    int16_t llrs[DCS_VITERBI_SOFT_ROOM];
    uint8_t inputs[LENGTH];
    dcs_ofdm *ofdm;
    msresamp_crcf resampler;
    dcs_cf in[SAMPLES];
    dcs_cf out[SAMPLES];
} bench;

static void run_decode(void *context)
{
    bench *b = context;
    dcs_viterbi_decode(b->viterbi, LENGTH, b->llrs, 3 * LENGTH, b->inputs, DCS_VITERBI_USUAL);
}

static void run_symbol(void *context)
{
    bench *b = context;
    dcs_stream stream = dcs_stream_view(b->in, SAMPLES);
    dcs_ofdm_demodulate(b->ofdm, &stream, 0, &(dcs_timing){.gain = 1, .cfo_hz = 1e3}, false, 1,
                        b->out);
}

static void run_resampler(void *context)
{
    bench *b = context;
    unsigned written = 0;
    msresamp_crcf_execute(b->resampler, b->in, 20000 / 14, b->out, &written);
}

int main(void)
{
    static bench b;
    dcs_random random = {1};
    for (int i = 0; i < SAMPLES; i++)
        b.in[i] =
            dcs_complex((float)dcs_random_uniform(&random), (float)dcs_random_uniform(&random));
    for (int i = 0; i < 3 * LENGTH; i++)
        b.llrs[i] = (int16_t)(dcs_random_below(&random, 101) - 50);
    dcs_conv_input_order(LENGTH, b.inputs);
    b.viterbi = dcs_viterbi_create();
    dcs_named_kernel kernels[DCS_MAX_KERNELS];
    for (int i = 0, count = dcs_viterbi_kernels(kernels); i < count; i++) {
        b.viterbi->kernel = kernels[i].run;
        printf("Viterbi, %s: %.3f us a payload of 27 bits\n", kernels[i].name,
               timed(run_decode, &b));
    }
    dcs_viterbi_destroy(b.viterbi);

    const double rates[] = {30.72e6, 23.04e6, 19.2e6, 20e6};
    for (int i = 0; i < DCS_COUNT(rates); i++) {
        b.ofdm = dcs_ofdm_create(rates[i], 1200);
        printf("A symbol of 100 PRBs at %.2f MS/s: %.1f us\n", rates[i] / 1e6,
               timed(run_symbol, &b));
        dcs_ofdm_destroy(b.ofdm);
    }
    b.resampler = msresamp_crcf_create(23.04F / 20, 60);
    printf("liquid-dsp's resampler, one symbol from 20 to 23.04 MS/s: %.1f us\n",
           timed(run_resampler, &b));
    msresamp_crcf_destroy(b.resampler);
    return 0;
}
