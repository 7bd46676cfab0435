/* One user's HARQ processes (TS 36.321 5.3.2 and 5.4.2), followed in order to tell retransmissions
 * and to size them. */
#ifndef DCS_DECODER_TRAFFIC_HARQ_PROCESSES_H
#define DCS_DECODER_TRAFFIC_HARQ_PROCESSES_H

#include "decoder/dci/layout.h"

/* The least and the most that each of a grant's blocks can hold, whatever the MCS table. */
typedef struct {
    int low;
    int high;
} dcs_size_range;

typedef struct {
    uint32_t tti;   /* of its latest grant */
    uint16_t bytes; /* 0: not known */
    uint16_t low_bytes;
    uint16_t high_bytes;
    uint8_t first_round; /* uplink: dcs_ul_round of the first transmission */
    bool used : 1;
    bool any_ndi : 1; /* a random-access response's grant has none */
    bool ndi : 1;
    bool first_rv : 1; /* the latest grant had RV 0 */
    unsigned carrier : 3;
} dcs_harq_buffer;

/* All zeros is a user of which nothing was seen. By carrier (this one, any other), process, block.
 */
typedef struct {
    dcs_harq_buffer downlink[2][16][2];
    /* TTI bundles take twice as long to return, so a process's even and odd turns are kept apart.
     */
    dcs_harq_buffer uplink[2][16][2];
    uint16_t persistent_bytes[2]; /* of the latest activation: downlink, uplink */
    bool bundling;
} dcs_harq_processes;

/* How the cell uses the downlink's redundancy version. All zeros is as most do. */
typedef struct {
    float on_new;      /* the share above 0, of the blocks whose NDI has toggled */
    float on_repeated; /* the same of the others, less 1 */
} dcs_rv_usage;

/* Marks a grant's retransmissions, and gives them their sizes and the ranges of those. */
void dcs_harq_follow_downlink(dcs_harq_processes *harq, dcs_rv_usage *usage, dcs_duplex duplex,
                              int64_t tti, dcs_dci_record *grant, dcs_size_range ranges[2]);

/* The same, and their hopping. Returns CURRENT_TX_NB, or DCS_UNKNOWN. */
int dcs_harq_follow_uplink(dcs_harq_processes *harq, const dcs_cell_config *config,
                           const dcs_dci_layout *layout, int64_t tti, dcs_dci_record *grant,
                           dcs_size_range ranges[2]);

/* The same for an SPS C-RNTI, whose first transmissions have no DCI. */
int dcs_harq_follow_sps(dcs_harq_processes *harq, dcs_dci_record *grant);

/* Subframes were lost, in which any process may have turned. */
void dcs_harq_flush(dcs_harq_processes *harq);

/* Starts afresh, with the Msg3 that is sent in the subframe `tti`. */
void dcs_harq_start_msg3(dcs_harq_processes *harq, const dcs_cell_config *config, int64_t tti,
                         int tbs);

#endif
