#include "dsp/phasor.h"

#include <volk/volk.h>

enum { BLOCK = 32 };

/* Each block takes one table of fine steps and one coarse phasor kept in double precision, so that
 * no error builds up and no element waits for the one before it. */
DCS_VECTORISED static void rotate(const float *in, int count, double complex start,
                                  double complex step, float *out)
{
    float along[2 * BLOCK], across[2 * BLOCK];
    double complex stride = 1;
    for (int i = 0; i < BLOCK; i++, stride *= step) {
        along[2 * i] = across[2 * i + 1] = (float)creal(stride);
        along[2 * i + 1] = (float)cimag(stride);
        across[2 * i] = -along[2 * i + 1];
    }
    for (int at = 0; at < count; at += BLOCK, start *= stride, in += 2 * BLOCK, out += 2 * BLOCK) {
        const float re = (float)creal(start), im = (float)cimag(start);
        const size_t n = (size_t)dcs_min(BLOCK, count - at);
#pragma omp simd
        for (size_t i = 0; i < n; i++) {
            const float c = re * along[2 * i] + im * across[2 * i];
            const float s = re * along[2 * i + 1] + im * across[2 * i + 1];
            const float x = in[2 * i], y = in[2 * i + 1];
            out[2 * i] = x * c - y * s;
            out[2 * i + 1] = x * s + y * c;
        }
    }
}

void dcs_rotate(const dcs_cf *in, int count, dcs_cf first, double step_turns, dcs_cf *out)
{
    rotate((const float *)in, count, first, dcs_turn(step_turns), (float *)out);
}

dcs_cf dcs_correlate(const dcs_cf *a, const dcs_cf *b, int count)
{
    dcs_cf sum = 0;
    volk_32fc_x2_conjugate_dot_prod_32fc_u(&sum, a, b, (unsigned)count);
    return sum;
}
