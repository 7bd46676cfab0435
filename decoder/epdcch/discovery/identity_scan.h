/* Which of the 504 scrambling identities fits a pair's pilots best. */
#ifndef DCS_DECODER_EPDCCH_DISCOVERY_IDENTITY_SCAN_H
#define DCS_DECODER_EPDCCH_DISCOVERY_IDENTITY_SCAN_H

#include "decoder/epdcch/signal/dmrs_match.h"

typedef struct {
    int n_id;
    uint32_t sequence;
    dcs_match match;
} dcs_best_identity;

/* On the band's first antenna. `scid` is DCS_EPDCCH_SCID, or 0 or 1 for the DM-RS of data. */
dcs_best_identity dcs_scan_identities(const dcs_sequences *sequences, const dcs_dmrs_band *band,
                                      int prb, int subframe, int scid);

#endif
