/* Turns a subframe's plan into each antenna port's resource grid (TS 36.211 6). */
#ifndef DCS_SIM_TRANSMITTER_H
#define DCS_SIM_TRANSMITTER_H

#include "sim/plan.h"
#include "sim/sim.h"

typedef struct dcs_transmitter dcs_transmitter;

/* Borrows the settings. */
dcs_transmitter *dcs_transmitter_create(const dcs_sim_settings *settings);
void dcs_transmitter_destroy(dcs_transmitter *transmitter);

void dcs_transmitter_run(dcs_transmitter *transmitter, const dcs_sim_plan *plan,
                         dcs_sim_grid *grid);

#endif
