/* Decodes pairs that no known set accounts for, by guessing how they belong together. */
#ifndef DCS_DECODER_EPDCCH_DISCOVERY_SURVEY_H
#define DCS_DECODER_EPDCCH_DISCOVERY_SURVEY_H

#include "decoder/epdcch/discovery/sighting.h"
#include "decoder/epdcch/habits.h"

/* What is kept from subframe to subframe for one identity. Start from zero. */
typedef struct {
    int n_id;
    float warmth[DCS_MAX_PRB]; /* how much of its DM-RS each pair has shown lately */
    dcs_set_habits habits;
    dcs_sightings sightings;
    float home; /* nats for "this cell's" against "a neighbour's" */
    float allowance;
    uint32_t random;
} dcs_pair_survey;

/* Tries the loose ports of these PRBs while the allowance lasts. What decodes beyond doubt becomes
 * a sighting, and a finding without a set. Returns how many did. */
int dcs_pair_survey_run(dcs_pair_survey *survey, dcs_work *work, dcs_bitset prbs);

#endif
