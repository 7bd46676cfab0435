/* Users' PDSCH. Their data and paging records do not exist here, so the elements carry random
 * symbols of the grant's modulation. */
#ifndef DCS_SIM_PDSCH_H
#define DCS_SIM_PDSCH_H

#include "sim/plan.h"
#include "sim/random.h"

/* Fills the plan's `data` PRBs, at this amplitude over all ports together. */
void dcs_sim_send_data(const dcs_cell_config *config, const dcs_sim_plan *plan, float amplitude,
                       dcs_random *random, dcs_sim_grid *grid);

#endif
