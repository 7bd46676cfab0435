/* One user's HARQ processes (TS 36.321 5.3.2 and 5.4.2), followed in order to size retransmissions.
 */
#ifndef DCS_DECODER_TRAFFIC_HARQ_H
#define DCS_DECODER_TRAFFIC_HARQ_H

#include "decoder/dci/layout.h"

typedef struct {
    uint32_t tti;        /* of its latest grant */
    uint16_t bytes;      /* 0: not known */
    uint8_t first_round; /* uplink: dcs_ul_round of the first transmission */
    bool used : 1;
    bool any_ndi : 1; /* a random-access response's grant has none */
    bool ndi : 1;
    unsigned carrier : 3;
} dcs_harq_block;

/* All zeros is a user of which nothing was seen. By carrier (this one, any other), process, block.
 */
typedef struct {
    dcs_harq_block downlink[2][16][2];
    dcs_harq_block uplink[2][8][2];
    uint16_t persistent_bytes[2]; /* of the latest activation: downlink, uplink */
} dcs_harq;

/* Marks a user's grant's retransmissions, and gives them their sizes and their hopping. */
void dcs_harq_follow(dcs_harq *harq, const dcs_cell_config *config, const dcs_dci_layout *layout,
                     int64_t tti, dcs_dci_record *grant);

/* The same for an SPS C-RNTI, whose first transmissions have no DCI. */
void dcs_harq_follow_persistent(dcs_harq *harq, dcs_dci_record *grant);

void dcs_harq_forget(dcs_harq *harq);

/* Starts afresh, with the uplink block that a random-access response has granted. */
void dcs_harq_restart(dcs_harq *harq, const dcs_cell_config *config, int subframe, int64_t tti,
                      int delay, int tbs);

#endif
