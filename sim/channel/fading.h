/* The paths from each antenna port to each receive antenna (TS 36.101 B.2). They are applied to the
 * resource grid, a symbol at a time, so they cause no interference between symbols or carriers. */
#ifndef DCS_SIM_CHANNEL_FADING_H
#define DCS_SIM_CHANNEL_FADING_H

#include "sim/plan.h"
#include "sim/sim.h"

typedef struct dcs_fading dcs_fading;

dcs_fading *dcs_fading_create(const dcs_sim_settings *settings);
void dcs_fading_destroy(dcs_fading *fading);

/* Moves on by one symbol. Every path's mean power gain is 1. */
void dcs_fading_advance(dcs_fading *fading);

/* What one antenna receives of a symbol: 12 n_prb elements. */
void dcs_fading_apply(const dcs_fading *fading, const dcs_sim_grid *grid, int symbol, int antenna,
                      dcs_cf *out);

#endif
