/* Seeded Gaussian noise. */
#ifndef DCS_TESTS_GAUSSIAN_H
#define DCS_TESTS_GAUSSIAN_H

#include "dsp/phasor.h"
#include "sim/random.h"

/* Of power 1. */
static inline dcs_cf complex_gaussian(dcs_random *random)
{
    const double radius = sqrt(-log(1 - dcs_random_uniform(random)));
    return (dcs_cf)(radius * dcs_turn(dcs_random_uniform(random)));
}

/* Of variance 1. */
static inline float gaussian(dcs_random *random)
{
    return sqrtf(2) * crealf(complex_gaussian(random));
}

#endif
