#include "dsp/phasor.h"

#include <stdbool.h>
#include <volk/volk.h>

#include "dsp/simd.h"

#define STEP (DCS_WIDTH / 2)
#define VECTORS 4
#define BLOCK (VECTORS * STEP)

/* Each block takes one table of fine steps and one coarse phasor kept in double precision, so that
 * no error builds up and no element waits for the one before it. */
DCS_VECTORISED static void rotate(const dcs_cf *in, int count, double complex start,
                                  double complex step, bool add, dcs_cf *out)
{
    dcs_cf fine[BLOCK], turned[BLOCK];
    double complex stride = 1;
    for (int i = 0; i < BLOCK; i++, stride *= step) {
        fine[i] = (dcs_cf)stride;
        turned[i] = dcs_complex(-cimagf(fine[i]), crealf(fine[i]));
    }
    int at = 0;
    for (; at + BLOCK <= count; at += BLOCK, start *= stride) {
        const float re = (float)creal(start), im = (float)cimag(start);
        for (int i = 0; i < BLOCK; i += STEP) {
            const dcs_floats phasor = re * DCS_LOAD(fine + i) + im * DCS_LOAD(turned + i);
            const dcs_floats x = DCS_LOAD(in + at + i);
            dcs_floats y = DCS_PRODUCT(x, phasor);
            if (add)
                y += DCS_LOAD(out + at + i);
            DCS_AT(out + at + i) = y;
        }
    }
    for (int i = at; i < count; i++)
        out[i] = (add ? out[i] : 0) + in[i] * fine[i - at] * (dcs_cf)start;
}

void dcs_rotate(const dcs_cf *in, int count, dcs_cf first, double step_turns, dcs_cf *out)
{
    rotate(in, count, first, dcs_turn(step_turns), false, out);
}

void dcs_rotate_add(const dcs_cf *in, int count, dcs_cf first, double step_turns, dcs_cf *sums)
{
    rotate(in, count, first, dcs_turn(step_turns), true, sums);
}

dcs_cf dcs_correlate(const dcs_cf *a, const dcs_cf *b, int count)
{
    dcs_cf sum = 0;
    volk_32fc_x2_conjugate_dot_prod_32fc_u(&sum, a, b, (unsigned)count);
    return sum;
}
