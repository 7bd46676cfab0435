/* Uplink resource allocation, hopping and timing (TS 36.213 8.0, 8.1, 8.4; TS 36.211 5.3.4). */
#ifndef DCS_DECODER_DCI_RESOURCES_UPLINK_H
#define DCS_DECODER_DCI_RESOURCES_UPLINK_H

#include "decoder/dci/resources/allocation.h"
#include "decoder/lte/frame.h"

/* The DFT takes only products of 2, 3 and 5. */
bool dcs_ul_length_valid(int n_prbs);

/* Type 1: two clusters of resource block groups, in order and at least a group apart. In format 0
 * the index's top bit is the hopping flag. */
int dcs_clusters_count(int n_prb_ul);
int dcs_clusters_index(int n_prb_ul, dcs_rb_range first, dcs_rb_range second);

/* Empty for an index that names no clusters. */
dcs_bitset dcs_clusters_prbs(int n_prb_ul, int index);

/* With hopping, this many of the allocation field's top bits choose the pattern. */
static inline int dcs_hopping_bits(int n_prb_ul)
{
    return n_prb_ul < 50 ? 1 : 2;
}

typedef struct {
    int pattern;       /* the hopping bits; all ones is type 2 */
    dcs_rb_range span; /* from the rest of the field */
    int sfn;           /* of the PUSCH, or DCS_UNKNOWN */
    int subframe;      /* of the PUSCH */
    int tx_count;      /* CURRENT_TX_NB: 0 for a first transmission, or DCS_UNKNOWN */
} dcs_hopping;

typedef enum { DCS_HOP_ILLEGAL, DCS_HOP_GUESSED, DCS_HOP_EXACT } dcs_hop_result;

/* The PRBs of each slot. They are a guess without SIB2's settings, or without the SFN or the
 * transmission count where the pattern needs them; their number is right even so. */
dcs_hop_result dcs_hopping_prbs(const dcs_cell_config *config, const dcs_hopping *hopping,
                                dcs_bitset prb[2]);

/* How many subframes later the PUSCH of a grant in this subframe is, or DCS_UNKNOWN if the
 * subframe carries no uplink grants. `ul_index` counts in TDD configuration 0 alone; if it names
 * two subframes, this is the first. */
int dcs_ul_delay(const dcs_cell_config *config, int subframe, int ul_index);

/* Uplink HARQ is synchronous: the process that owns an uplink subframe, counted from any frame's
 * subframe 0. Below 8. */
int dcs_ul_process(const dcs_cell_config *config, int64_t subframes);

/* How many turns that process has had before. */
int64_t dcs_ul_round(const dcs_cell_config *config, int64_t subframes);

/* How many subframes after a random-access response its PUSCH is (TS 36.213 6.1.1). */
int dcs_rar_delay(const dcs_cell_config *config, int subframe, bool postponed);

#endif
