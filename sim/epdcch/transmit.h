/* The precoded signals: EPDCCH with its DM-RS, the DM-RS of data in transmission modes 8 to 10, and
 * CSI-RS (TS 36.211 6.8A, 6.10.3, 6.10.3A and 6.10.5). */
#ifndef DCS_SIM_EPDCCH_TRANSMIT_H
#define DCS_SIM_EPDCCH_TRANSMIT_H

#include "sim/plan.h"
#include "sim/random.h"

/* Writes them over the rest of the subframe. Each CRS port is one antenna. */
void dcs_sim_send_precoded(const dcs_sim_settings *settings, const dcs_sim_plan *plan,
                           dcs_random *random, dcs_sim_grid *grid);

#endif
