/* Follows one scrambling identity in every subframe: where its DM-RS are, and which sets they make.
 * It goes on after the sets are known, to notice changes. */
#ifndef DCS_DECODER_EPDCCH_DISCOVERY_IDENTITY_TRACKER_H
#define DCS_DECODER_EPDCCH_DISCOVERY_IDENTITY_TRACKER_H

#include "decoder/epdcch/discovery/dmrs_detector.h"
#include "decoder/epdcch/discovery/ownership.h"
#include "decoder/epdcch/discovery/trial_decoding.h"
#include "decoder/epdcch/registry.h"

typedef struct {
    dcs_trial_decoder trials;
    dcs_ownership ownership;
    bool withheld;        /* its DCIs, since they may be a neighbour's */
    int64_t began;        /* its first tti */
    bool proven;          /* a DCI has decoded */
    bool doubts;          /* a set lacks members or its number */
    int since_dmrs;       /* subframes since its DM-RS were seen */
    int since_unassigned; /* and since a DCI outside the known sets */
    dcs_bitset prbs;      /* the pairs of this subframe that it will decode */
} dcs_identity_tracker;

void dcs_identity_tracker_begin(dcs_identity_tracker *tracker, dcs_detected_identity detected,
                                int64_t tti);

/* Once a subframe. Sets `prbs`, from among those allowed. */
void dcs_identity_tracker_measure(dcs_identity_tracker *tracker, const dcs_dmrs_band *band,
                                  const uint32_t *by_prb, dcs_bitset allowed, int n_prb);

/* After the known sets have been decoded. `all_users`: they were searched for every RNTI, so what
 * they leave may be of a new set. Returns whether the subframe should be decoded again on its
 * release. */
bool dcs_identity_tracker_decode(dcs_identity_tracker *tracker, dcs_epdcch_pass *pass,
                                 dcs_registry *registry, bool all_users);

/* Anything but DCS_OUTCOME_OPEN ends it. */
dcs_outcome dcs_identity_tracker_outcome(const dcs_identity_tracker *tracker,
                                         const dcs_registry *registry);

#endif
