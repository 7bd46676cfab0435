/* Follows one scrambling identity in every subframe: where its DM-RS are, and which sets they make.
 * It goes on after the sets are known, to notice changes. */
#ifndef DCS_DECODER_EPDCCH_DISCOVERY_INQUIRY_H
#define DCS_DECODER_EPDCCH_DISCOVERY_INQUIRY_H

#include "decoder/epdcch/discovery/clashes.h"
#include "decoder/epdcch/discovery/lookout.h"
#include "decoder/epdcch/discovery/survey.h"
#include "decoder/epdcch/registry.h"

typedef struct {
    dcs_pair_survey survey;
    float clashes;   /* as dcs_count_clash counts them */
    int64_t began;   /* its first tti */
    bool proven;     /* a DCI has decoded */
    bool doubts;     /* a set lacks members or its number */
    int unheard;     /* subframes since its DM-RS were seen */
    int no_stray;    /* and since a DCI outside the known sets */
    dcs_bitset prbs; /* what it wants of this subframe */
} dcs_inquiry;

void dcs_inquiry_begin(dcs_inquiry *inquiry, dcs_suspect suspect, int64_t tti);

/* Once a subframe. Sets `prbs`, from among those allowed. */
void dcs_inquiry_listen(dcs_inquiry *inquiry, const dcs_pilot_band *band, const uint32_t *words,
                        dcs_bitset allowed, int n_prb);

/* After the known sets have been decoded. `all_users`: they were searched for every RNTI, so what
 * they leave is news. Returns whether the subframe should be decoded again on its release. */
bool dcs_inquiry_pursue(dcs_inquiry *inquiry, dcs_work *work, dcs_registry *registry,
                        bool all_users);

/* Anything but DCS_OUTCOME_OPEN ends it. */
dcs_outcome dcs_inquiry_outcome(const dcs_inquiry *inquiry, const dcs_registry *registry);

#endif
