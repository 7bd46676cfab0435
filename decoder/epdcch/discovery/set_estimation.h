/* From observations to sets. A DCI lies at one of its RNTI's candidates, which depend on the set's
 * size, its number, and each pair's position in it: the sets are those that make the observations
 * likeliest. */
#ifndef DCS_DECODER_EPDCCH_DISCOVERY_SET_ESTIMATION_H
#define DCS_DECODER_EPDCCH_DISCOVERY_SET_ESTIMATION_H

#include "decoder/epdcch/discovery/observation.h"

#define DCS_MAX_SET_ESTIMATES 6

typedef struct {
    dcs_epdcch_set set; /* a localized one can have members that are DCS_UNKNOWN */
    int number;         /* 0 while it is in doubt */
    bool either_hash;
    int n_unassigned; /* that it explains */
    int64_t first_tti;
} dcs_set_estimate;

/* Only sets that are clearly better than any other reading; returns how many. */
int dcs_estimate_sets(const dcs_observations *observations,
                      dcs_set_estimate out[DCS_MAX_SET_ESTIMATES]);

#endif
