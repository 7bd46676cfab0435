/* Cheap forms of ln(1 + e^x), within 0.0005, that vectorise. */
#ifndef DCS_DECODER_LLR_SOFTPLUS_H
#define DCS_DECODER_LLR_SOFTPLUS_H

#include <math.h>

#include "dsp/vector.h"

#define DCS_LN2 0.69314718F

#define DCS_SOFTPLUS_REACH 8

/* ln(1 + e^-x) for x = value / unit, from 0 to the reach: a least-squares fit that is 0 there. */
static inline float dcs_softplus_near_tail(float value, float unit)
{
    const float root = 1 - value * (1 / (DCS_SOFTPLUS_REACH * unit)), t = root * root;
    return t * (0.02475317F +
                t * (0.17678021F + t * (-0.20092016F + t * (1.22769725F - t * 0.53516272F))));
}

/* The same for any x from 0 up. */
static inline float dcs_softplus_tail(float x)
{
    return dcs_softplus_near_tail(dcs_min_positive(x, DCS_SOFTPLUS_REACH), 1);
}

static inline float dcs_softplus(float x)
{
    return dcs_maxf(x, 0) + dcs_softplus_tail(fabsf(x));
}

/* ln of how much likelier a bit with this log-likelihood ratio is under a codeword that agrees with
 * it than under a random one. A codeword that disagrees gets the ratio less. */
static inline float dcs_bit_capacity(float ratio)
{
    return DCS_LN2 - dcs_softplus_tail(ratio);
}

#endif
