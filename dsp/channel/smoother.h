/* Channel estimation across frequency: a Wiener filter, designed from the measured delay profile
 * and noise. It gives a knot at the middle of every three subcarriers. */
#ifndef DCS_DSP_CHANNEL_SMOOTHER_H
#define DCS_DSP_CHANNEL_SMOOTHER_H

#include "dsp/channel/pilots.h"

#define DCS_MAX_KNOTS (2 * DCS_MAX_PILOTS)

typedef struct {
    float noise_gain; /* the share of a pilot's noise that reaches a knot, on average */
    float residual;   /* the share that stays in a pilot less its estimate */
    float delay_spread_s;
} dcs_smoothing;

typedef struct dcs_smoother dcs_smoother;

/* `shift`: the pilots' subcarriers modulo 3. */
dcs_smoother *dcs_smoother_create(int n_pilots, int shift);
void dcs_smoother_destroy(dcs_smoother *smoother);

/* Forgets the delay profile. */
void dcs_smoother_reset(dcs_smoother *smoother);

/* Call once a subframe, and before the first dcs_smoother_run. */
void dcs_smoother_learn(dcs_smoother *smoother, const dcs_crs_symbol *pilots);

dcs_smoothing dcs_smoother_describe(const dcs_smoother *smoother);

/* Writes two knots for each of one port's pilots. */
void dcs_smoother_run(const dcs_smoother *smoother, const dcs_cf *values, int offset,
                      dcs_cf *knots);

#endif
