/* The scheduler's part in EPDCCH (TS 36.213 9.1.4). */
#ifndef DCS_SIM_EPDCCH_SCHEDULE_H
#define DCS_SIM_EPDCCH_SCHEDULE_H

#include "sim/scheduler/state.h"

/* Which channel a new user's DCIs will go by. */
dcs_channel dcs_sim_epdcch_channel(dcs_scheduler *s, const dcs_sim_user *user);

/* After the CFI and the broadcast grants: sets plan.epdcch, and takes the sets' free pairs if some
 * user needs them. */
void dcs_sim_epdcch_prepare(dcs_scheduler *s);

/* Whether the user looks for its DCIs on EPDCCH in this subframe. */
bool dcs_sim_on_epdcch(const dcs_scheduler *s, const dcs_sim_user *user);

typedef struct {
    int level; /* 0: no candidate is free */
    int ecce;
    int set;
    dcs_bitset prbs;
} dcs_sim_epdcch_place;

/* Takes one of the user's candidates. */
dcs_sim_epdcch_place dcs_sim_epdcch_take(dcs_scheduler *s, const dcs_sim_user *user,
                                         const dcs_dci_layout *dci, int carrier);

#endif
