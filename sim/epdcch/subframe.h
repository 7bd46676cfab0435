/* EPDCCH and CSI-RS in one simulated subframe: what the scheduler and the transmitter share. */
#ifndef DCS_SIM_EPDCCH_SUBFRAME_H
#define DCS_SIM_EPDCCH_SUBFRAME_H

#include "decoder/epdcch/rules/layout.h"
#include "sim/sim.h"

typedef struct {
    uint32_t csi_rs;     /* the resources that carry CSI-RS */
    uint32_t zero_power; /* and those that are left empty */
    int n_sets;          /* 0: the subframe has no EPDCCH */
    const dcs_epdcch_set *sets;
    dcs_epdcch_layout layout;
    dcs_bitset reserved; /* PRBs that are kept free of data */
    /* What the DCIs so far have taken, by PRB. */
    uint16_t eregs[DCS_MAX_PRB];
    int16_t n_ids[DCS_MAX_PRB];
} dcs_sim_epdcch_subframe;

/* NULL if the settings are usable, else a sentence that says what is wrong. */
const char *dcs_sim_epdcch_check(const dcs_sim_settings *settings);

#endif
