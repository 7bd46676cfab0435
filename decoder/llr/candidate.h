/* What a control channel gives the blind search in one subframe: the candidates (TS 36.213 9.1),
 * each with its LLRs. PDCCH and EPDCCH differ only in how they fill this. */
#ifndef DCS_DECODER_LLR_CANDIDATE_H
#define DCS_DECODER_LLR_CANDIDATE_H

#include <dciscope/records.h>

#include "decoder/llr/llr.h"

#define DCS_MAX_CANDIDATES 512

typedef struct {
    const int8_t *llrs; /* in the order sent */
    int n_bits;
    dcs_llr_summary summary;
    int level;
    int cce;
    /* Candidates that share a member cannot both hold a DCI. On PDCCH these are its CCEs. */
    dcs_bitset cces;
    bool common_space;
    int epdcch_set; /* DCS_UNKNOWN on PDCCH */
    dcs_bitset epdcch_prbs;
    int tag; /* the physical channel's own, such as the antenna port */
} dcs_candidate;

/* For which carrier indicators (as dcs_decoded_dci's user_space) the candidate is in this RNTI's
 * search space at this payload size. Sets how many candidates the RNTI has at that level. */
typedef unsigned dcs_user_space_fn(const void *context, const dcs_candidate *candidate, int rnti,
                                   int bits, int *n_candidates);

typedef struct {
    dcs_channel channel;
    const dcs_candidate *items; /* highest level first */
    int n_candidates;           /* at most DCS_MAX_CANDIDATES */
    dcs_user_space_fn *user_space;
    const void *context;
} dcs_candidate_list;

#endif
