/* A DCI as the search finds it: bits at a candidate, not yet read. */
#ifndef DCS_DECODER_DCI_DECODED_DCI_H
#define DCS_DECODER_DCI_DECODED_DCI_H

#include <dciscope/records.h>

typedef struct {
    uint64_t payload; /* first bit in bit 63 */
    int bits;
    int rnti;
    int sfn; /* or DCS_UNKNOWN */
    int subframe;
    dcs_channel channel;
    int level;
    int cce;
    bool common_space; /* the candidate is one of the six common candidates */
    /* Bit c: the candidate is in the RNTI's own search space for carrier indicator c. Bit 0 also
     * stands for a user without the field. */
    uint8_t user_space;
    int epdcch_set; /* DCS_UNKNOWN on PDCCH */
    float confidence;
    dcs_bitset epdcch_prbs;
} dcs_decoded_dci;

#endif
