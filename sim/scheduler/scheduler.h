/* The base station's scheduler: who gets which grant, and where its DCI goes. */
#ifndef DCS_SIM_SCHEDULER_SCHEDULER_H
#define DCS_SIM_SCHEDULER_SCHEDULER_H

#include "sim/plan.h"
#include "sim/sim.h"

typedef struct dcs_scheduler dcs_scheduler;

/* Borrows the settings, in which nothing may be left to a default. */
dcs_scheduler *dcs_scheduler_create(const dcs_sim_settings *settings);
void dcs_scheduler_destroy(dcs_scheduler *scheduler);

/* Valid until the next call. */
const dcs_sim_plan *dcs_scheduler_next(dcs_scheduler *scheduler);

#endif
