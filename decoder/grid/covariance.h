/* Interference on each subcarrier of one symbol, as one or two antennas receive it. */
#ifndef DCS_DECODER_GRID_COVARIANCE_H
#define DCS_DECODER_GRID_COVARIANCE_H

#include <dciscope/samples.h>
#include <string.h>

#include "decoder/lte/frame.h"
#include "dsp/vector.h"

typedef struct {
    float power[DCS_MAX_CHANNELS][DCS_MAX_SUBCARRIERS];
    dcs_cf cross[DCS_MAX_SUBCARRIERS]; /* the second antenna's times the conjugate of the first's */
} dcs_covariance;

static inline void dcs_covariance_clear(dcs_covariance *covariance, int antennas, int count)
{
    for (int antenna = 0; antenna < antennas; antenna++)
        memset(covariance->power[antenna], 0, (size_t)count * sizeof(float));
    if (antennas == 2)
        memset(covariance->cross, 0, (size_t)count * sizeof(dcs_cf));
}

#endif
