/* Which of the 504 scrambling identities fits a pair's pilots best. */
#ifndef DCS_DECODER_EPDCCH_DISCOVERY_SCAN_H
#define DCS_DECODER_EPDCCH_DISCOVERY_SCAN_H

#include "decoder/epdcch/signal/pilots.h"

#define DCS_IDENTITIES 504

int dcs_scan_identities(const dcs_sequences *sequences, const dcs_pair_shape *shape,
                        const dcs_pilots *pilots, int prb, int subframe);

#endif
