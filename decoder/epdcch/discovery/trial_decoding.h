/* Decodes pairs that no known set accounts for, by guessing how they belong together. */
#ifndef DCS_DECODER_EPDCCH_DISCOVERY_TRIAL_DECODING_H
#define DCS_DECODER_EPDCCH_DISCOVERY_TRIAL_DECODING_H

#include "decoder/epdcch/discovery/observation.h"
#include "decoder/epdcch/mapping_votes.h"

/* What is kept from subframe to subframe for one identity. Start from zero. */
typedef struct {
    int n_id;
    float recent_dmrs[DCS_MAX_PRB]; /* how much of its DM-RS each pair has shown lately */
    dcs_mapping_votes votes;
    dcs_observations observations;
    float own_cell; /* nats for "this cell's" against "a neighbour's" */
    float allowance;
    uint32_t random;
} dcs_trial_decoder;

/* Tries the unexplained ports of these PRBs while the allowance lasts. What decodes beyond doubt
 * becomes an observation, and a detection without a set. Returns how many did. */
int dcs_trial_decoder_run(dcs_trial_decoder *trials, dcs_epdcch_pass *pass, dcs_bitset prbs);

#endif
