/* From sightings to sets. A DCI lies at one of its RNTI's candidates, which depend on the set's
 * size, its number, and each pair's position in it: the sets are those that make the sightings
 * likeliest. */
#ifndef DCS_DECODER_EPDCCH_DISCOVERY_FIT_H
#define DCS_DECODER_EPDCCH_DISCOVERY_FIT_H

#include "decoder/epdcch/discovery/sighting.h"

#define DCS_MAX_FITTED 6

typedef struct {
    dcs_epdcch_set set; /* a localized one can have members that are DCS_UNKNOWN */
    int number;         /* 0 while it is in doubt */
    bool either_hash;
    int strays; /* that it explains */
    int64_t first_tti;
} dcs_fitted;

/* Only sets that are clearly better than any other reading; returns how many. */
int dcs_fit_sets(const dcs_sightings *sightings, dcs_fitted out[DCS_MAX_FITTED]);

#endif
