/* The channel of every port at every antenna: each symbol's pilots are smoothed across frequency,
 * and those symbols are combined across time by the measured Doppler spread and noise. */
#ifndef DCS_DSP_CHANNEL_ESTIMATOR_H
#define DCS_DSP_CHANNEL_ESTIMATOR_H

#include <stdbool.h>

#include "dsp/channel/pilots.h"

typedef struct {
    float power; /* of a reference element, lately */
    float snr;   /* against the noise, and what was left of known neighbours */
    float doppler_hz;
    float delay_spread_s;
    float noise; /* without known neighbours */
} dcs_channel_state;

/* How the channel has moved since the same symbol a millisecond before. */
typedef struct {
    bool known;
    bool broken; /* it has jumped, as when samples are lost or the gain steps */
    double cfo_hz;
    double clock;
    float steadiness; /* from 0 to 1: how little of the drift can be fading */
} dcs_drift;

typedef struct dcs_estimator dcs_estimator;

/* `shift`: the pilots' subcarriers modulo 3. */
dcs_estimator *dcs_estimator_create(int n_prb, int shift, int antennas);
void dcs_estimator_destroy(dcs_estimator *estimator);

/* Forgets earlier symbols; with `statistics`, also what was learned from them. */
void dcs_estimator_reset(dcs_estimator *estimator, bool statistics);

/* Takes a subframe's first pilots, from which everything is learned. If they are not
 * `trusted`, they serve this subframe alone. */
dcs_drift dcs_estimator_lead(dcs_estimator *estimator, const dcs_crs_symbol *pilots, bool trusted);

/* Takes pilots without learning from them. Those of a symbol that it has had replace the old. */
void dcs_estimator_add(dcs_estimator *estimator, const dcs_crs_symbol *pilots);

/* Whether pilots of ports 0 and 1 were really sent, as they are not in an MBSFN region. */
bool dcs_estimator_recognises(const dcs_estimator *estimator, const dcs_crs_symbol *pilots);

/* The FFT window is to open this much later from now on. */
void dcs_estimator_shift(dcs_estimator *estimator, double seconds);

/* Writes every subcarrier's channel; returns the expected power of its error. */
float dcs_estimator_get(dcs_estimator *estimator, int antenna, int port, double time, dcs_cf *out);

/* For each PRB, without the interference that the pilots named. */
const float *dcs_estimator_noise(const dcs_estimator *estimator, int antenna);

/* For each PRB, the coefficient of correlation of the second antenna's noise with the first one's;
 * NULL if they are not correlated. */
const dcs_cf *dcs_estimator_noise_correlation(const dcs_estimator *estimator);

dcs_channel_state dcs_estimator_state(const dcs_estimator *estimator);

#endif
