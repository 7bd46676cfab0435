/* EPDCCH search spaces (TS 36.213 9.1.4), and the index that signals a set's PRBs (9.1.4.4). */
#ifndef DCS_DECODER_EPDCCH_RULES_CANDIDATES_H
#define DCS_DECODER_EPDCCH_RULES_CANDIDATES_H

#include "decoder/dci/layout.h"
#include "decoder/epdcch/rules/layout.h"

#define DCS_MAX_EPDCCH_CANDIDATES 8 /* in one set, at one level */

/* The specification's Case 1, 2 or 3. `layout` is set 0's, and `n_prb` the scheduled cell's.
 * The large formats are those of dcs_format_has_two_blocks. */
int dcs_epdcch_case(const dcs_epdcch_layout *layout, int n_prb, bool large_format);

/* One set as a user sees it in one subframe. Only the sets' types and sizes matter. */
typedef struct {
    const dcs_epdcch_set *set;
    const dcs_epdcch_set *other; /* the user's other set, or NULL */
    int number;                  /* 0 or 1 */
    int search_case;
} dcs_epdcch_space;

/* M(L) of Tables 9.1.4-1a to 5b; 0 for a level that the case does not have. */
int dcs_epdcch_candidate_count(const dcs_epdcch_space *space, int level);

/* The first ECCE of each candidate at one level, in the order of m; returns how many. `carrier` is
 * the carrier indicator, 0 without one. Those that touch dcs_epdcch_blocked_prbs are included. */
int dcs_epdcch_candidates(const dcs_epdcch_space *space, int rnti, int subframe, int level,
                          int carrier, int first[DCS_MAX_EPDCCH_CANDIDATES]);

/* The same for every RNTI at once. Bit i: the candidate i steps on from the one that the hash names
 * is a candidate, counting cyclically through the candidates of this level. */
uint32_t dcs_epdcch_steps(const dcs_epdcch_space *space, int level);

/* What a user's other set can be, as far as the counts go: NULL for 0, then each type and size. */
#define DCS_EPDCCH_PARTNERS 7
const dcs_epdcch_set *dcs_epdcch_partner(int index);

/* resourceBlockAssignment-r11 of a set, in a cell of `n_prb` PRBs. */
uint64_t dcs_epdcch_set_index(const dcs_epdcch_set *set, int n_prb);

#endif
