/* A subframe's PDCCH candidates (TS 36.213 9.1.1), made from the LLRs of its CCEs. */
#ifndef DCS_DECODER_PHY_PDCCH_CANDIDATES_H
#define DCS_DECODER_PHY_PDCCH_CANDIDATES_H

#include "decoder/llr/candidate.h"
#include "decoder/lte/control_region.h"

#define DCS_MAX_PDCCH_LIST (2 * DCS_MAX_CCE)

typedef struct {
    int subframe;
    int n_cce;
    dcs_llr_summary summaries[DCS_MAX_CCE];
    int8_t llrs[DCS_MAX_CCE * DCS_CCE_BITS + DCS_LLR_SLACK];
} dcs_pdcch_llrs;

/* The CCEs whose presence is above this many nats. */
dcs_bitset dcs_pdcch_present(const dcs_pdcch_llrs *llrs, float nats);

/* Every aligned run of 8, 4, 2 or 1 CCEs that may all have power. The list borrows both. */
dcs_candidate_list dcs_pdcch_list(const dcs_pdcch_llrs *llrs,
                                  dcs_candidate room[DCS_MAX_PDCCH_LIST]);

#endif
