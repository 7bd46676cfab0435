/* Noise and interference in each PRB, from what the channel estimate leaves of the pilots. */
#ifndef DCS_DSP_CHANNEL_NOISE_H
#define DCS_DSP_CHANNEL_NOISE_H

#include <stdbool.h>

#include "dsp/channel/pilots.h"

/* Of one antenna. Starts zeroed. */
typedef struct {
    int updates;
    float mean;
    float step;      /* by which the last update rescaled the earlier measurements */
    float own_share; /* of a PRB's own measurement in `by_prb` */
    float measured[DCS_MAX_PILOTS / 2];
    float by_prb[DCS_MAX_PILOTS / 2]; /* the measurements, drawn towards their mean */
} dcs_noise;

/* Adds one port's squared residuals to `sums`, a value for each PRB. */
void dcs_noise_residuals(const dcs_cf *values, int offset, const dcs_cf *knots, int n_prb,
                         float *sums);

/* `powers`: this subframe's estimate for each PRB, from `samples` pilots each. */
void dcs_noise_update(dcs_noise *noise, const float *powers, int n_prb, int samples, float least);

/* Of two antennas: the second one's noise times the conjugate of the first one's. Starts zeroed. */
typedef struct {
    dcs_cf products[DCS_MAX_PILOTS / 2];
    dcs_cf coefficients[DCS_MAX_PILOTS / 2];
    bool significant;
} dcs_noise_correlation;

/* Adds one port's products of the two antennas' residuals to `sums`, a value for each PRB. */
void dcs_noise_products(const dcs_cf *const values[2], int offset, const dcs_cf *const knots[2],
                        int n_prb, dcs_cf *sums);

/* Call after both antennas' dcs_noise_update, with products on the scale of those powers. */
void dcs_noise_correlate(dcs_noise_correlation *correlation, const dcs_noise noise[2],
                         const dcs_cf *products, int n_prb);

#endif
