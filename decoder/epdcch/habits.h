/* Which start symbol and which guess about CSI-RS have decoded lately (TS 36.213 9.1.4.1). */
#ifndef DCS_DECODER_EPDCCH_HABITS_H
#define DCS_DECODER_EPDCCH_HABITS_H

#include "decoder/epdcch/work.h"

#define DCS_MAX_GUESSES (DCS_MAX_START_SYMBOL * DCS_CSI_GUESSES)

/* Start from zero. */
typedef struct {
    /* Votes, by the control region's length and then by the start symbol. */
    uint8_t starts[DCS_MAX_START_SYMBOL + 1][DCS_MAX_START_SYMBOL + 1];
    uint8_t csi_guesses[DCS_CSI_GUESSES];
} dcs_set_habits;

/* Every distinct guess for the subframe, likeliest first; returns how many. */
int dcs_set_habits_guesses(const dcs_set_habits *habits, const dcs_work *work,
                           dcs_guess guesses[DCS_MAX_GUESSES]);

/* Counts a sure finding. True if the likeliest guess for such a subframe has changed. */
bool dcs_set_habits_learn(dcs_set_habits *habits, const dcs_work *work,
                          const dcs_detection *detection);

/* 0: it follows the CFI, or nothing is known. */
int dcs_set_habits_start_symbol(const dcs_set_habits *habits);
int dcs_set_habits_csi_guess(const dcs_set_habits *habits);

/* Whether a start symbol has decoded with this subframe's CFI. */
bool dcs_set_habits_formed(const dcs_set_habits *habits, const dcs_work *work);

#endif
