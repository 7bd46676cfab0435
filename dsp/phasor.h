/* Rotations. */
#ifndef DCS_DSP_PHASOR_H
#define DCS_DSP_PHASOR_H

#include <math.h>

#include "dsp/vector.h"

static inline double complex dcs_turn(double turns)
{
    return cos(2 * DCS_PI * turns) + I * sin(2 * DCS_PI * turns);
}

/* out[i] = in[i] first e^(2 pi j step i); `out` may be `in`. */
void dcs_rotate(const dcs_cf *in, int count, dcs_cf first, double step_turns, dcs_cf *out);

/* The same, added to `sums`. */
void dcs_rotate_add(const dcs_cf *in, int count, dcs_cf first, double step_turns, dcs_cf *sums);

/* The sum of a[i] conj(b[i]). */
dcs_cf dcs_correlate(const dcs_cf *a, const dcs_cf *b, int count);

#endif
