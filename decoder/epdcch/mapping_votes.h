/* Which start symbol and which guess about CSI-RS have decoded lately (TS 36.213 9.1.4.1). */
#ifndef DCS_DECODER_EPDCCH_MAPPING_VOTES_H
#define DCS_DECODER_EPDCCH_MAPPING_VOTES_H

#include "decoder/epdcch/pass.h"

#define DCS_MAX_GUESSES (DCS_MAX_START_SYMBOL * DCS_CSI_GUESSES)

/* Start from zero. */
typedef struct {
    /* Votes, by the control region's length and then by the start symbol. */
    uint8_t starts[DCS_MAX_START_SYMBOL + 1][DCS_MAX_START_SYMBOL + 1];
    uint8_t csi_guesses[DCS_CSI_GUESSES];
} dcs_mapping_votes;

/* Every distinct guess for the subframe, likeliest first; returns how many. */
int dcs_mapping_votes_guesses(const dcs_mapping_votes *learned, const dcs_epdcch_pass *pass,
                              dcs_mapping_guess guesses[DCS_MAX_GUESSES]);

/* Counts a sure detection. True if the likeliest guess for such a subframe has changed. */
bool dcs_mapping_votes_learn(dcs_mapping_votes *learned, const dcs_epdcch_pass *pass,
                             const dcs_detection *detection);

/* 0: it follows the CFI, or nothing is known. */
int dcs_mapping_votes_start_symbol(const dcs_mapping_votes *learned);
int dcs_mapping_votes_csi_guess(const dcs_mapping_votes *learned);

/* Whether a start symbol has decoded with this subframe's CFI. */
bool dcs_mapping_votes_know_start(const dcs_mapping_votes *learned, const dcs_epdcch_pass *pass);

#endif
