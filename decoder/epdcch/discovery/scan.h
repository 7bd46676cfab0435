/* Which of the 504 scrambling identities fits a pair's pilots best. */
#ifndef DCS_DECODER_EPDCCH_DISCOVERY_SCAN_H
#define DCS_DECODER_EPDCCH_DISCOVERY_SCAN_H

#include "decoder/epdcch/signal/pilots.h"

typedef struct {
    int n_id;
    uint32_t word;
    dcs_match match;
} dcs_best_identity;

/* On the band's first antenna. `scid` is DCS_EPDCCH_SCID, or 0 or 1 for the DM-RS of data. */
dcs_best_identity dcs_scan_identities(const dcs_sequences *sequences, const dcs_pilot_band *band,
                                      int prb, int subframe, int scid);

#endif
