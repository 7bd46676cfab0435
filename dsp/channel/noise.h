/* Noise and interference in each PRB, from what the channel estimate leaves of the pilots. */
#ifndef DCS_DSP_CHANNEL_NOISE_H
#define DCS_DSP_CHANNEL_NOISE_H

#include "dsp/channel/pilots.h"

/* Of one antenna. Starts zeroed. */
typedef struct {
    int updates;
    float mean;
    float measured[DCS_MAX_PILOTS / 2];
    float by_prb[DCS_MAX_PILOTS / 2]; /* the measurements, drawn towards their mean */
} dcs_noise;

/* Adds one port's squared residuals to `sums`, a value for each PRB. */
void dcs_noise_residuals(const dcs_cf *values, int offset, const dcs_cf *knots, int n_prb,
                         float *sums);

/* `powers`: this subframe's estimate for each PRB, from `samples` pilots each. */
void dcs_noise_update(dcs_noise *noise, const float *powers, int n_prb, int samples, float least);

#endif
