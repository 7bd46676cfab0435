/* What a radio adds: a carrier offset, noise, gain, a DC offset, and I and Q swapped. */
#ifndef DCS_SIM_CHANNEL_FRONT_END_H
#define DCS_SIM_CHANNEL_FRONT_END_H

#include "sim/sim.h"

typedef struct dcs_front_end dcs_front_end;

/* `subcarriers` is how many of power 1 reach it, which sets the level of a fully loaded cell. */
dcs_front_end *dcs_front_end_create(const dcs_sim_settings *settings, double subcarriers);
void dcs_front_end_destroy(dcs_front_end *front_end);

/* Takes the next `count` samples of each antenna, which it overwrites, and interleaves them. */
void dcs_front_end_run(dcs_front_end *front_end, dcs_cf *const antennas[], int count, dcs_cf *out);

#endif
