/* PDCCH search spaces (TS 36.213 9.1.1), and the RNTIs with a fixed meaning (TS 36.321 7.1). */
#ifndef DCS_DECODER_LTE_SEARCH_SPACE_H
#define DCS_DECODER_LTE_SEARCH_SPACE_H

#include <stdbool.h>
#include <stdint.h>

enum {
    DCS_MAX_RA_RNTI = 60,
    DCS_MAX_C_RNTI = 0xfff3,
    DCS_M_RNTI = 0xfffd,
    DCS_P_RNTI = 0xfffe,
    DCS_SI_RNTI = 0xffff
};

#define DCS_MAX_PDCCH_CANDIDATES 6 /* at one level */

/* Y(subframe). `set` is 0 for PDCCH and EPDCCH set 0 (A = 39827), 1 for EPDCCH set 1 (39829). */
uint32_t dcs_search_hash(int rnti, int subframe, int set);

/* M(L): 6, 6, 2, 2. */
int dcs_pdcch_candidate_count(int level);

/* The first CCEs of a user's distinct candidates at one level; returns how many. `carrier` is the
 * carrier indicator, 0 without one. */
int dcs_pdcch_candidates(int rnti, int subframe, int n_cce, int level, int carrier,
                         int first[DCS_MAX_PDCCH_CANDIDATES]);

/* Whether an aligned position is one of the six common candidates. */
static inline bool dcs_in_common_space(int level, int cce)
{
    return level >= 4 && cce < 16;
}

#endif
