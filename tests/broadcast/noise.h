#ifndef DCS_TESTS_BROADCAST_NOISE_H
#define DCS_TESTS_BROADCAST_NOISE_H

#include <math.h>

#include "dsp/vector.h"
#include "sim/random.h"

static inline float gaussian(dcs_random *random)
{
    double radius = sqrt(-2 * log(1 - dcs_random_uniform(random)));
    return (float)(radius * cos(2 * DCS_PI * dcs_random_uniform(random)));
}

#endif
