/* OFDM modulation (TS 36.211 6.12) as one antenna's converter samples it. An element of power 1
 * becomes a tone of power 1. Subcarriers that the rate does not cover are left out, as a radio's
 * filter would. */
#ifndef DCS_SIM_CHANNEL_MODULATOR_H
#define DCS_SIM_CHANNEL_MODULATOR_H

#include "sim/sim.h"

typedef struct dcs_modulator dcs_modulator;

dcs_modulator *dcs_modulator_create(const dcs_sim_settings *settings);
void dcs_modulator_destroy(dcs_modulator *modulator);

/* How many subcarriers pass. */
int dcs_modulator_subcarriers(const dcs_modulator *modulator);

/* Writes the samples of the next symbol, the first being symbol 0 of a subframe; returns how many,
 * fewer than a tenth of a millisecond holds. */
int dcs_modulator_run(dcs_modulator *modulator, const dcs_cf *elements, dcs_cf *out);

#endif
