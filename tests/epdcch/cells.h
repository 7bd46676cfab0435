/* Simulated EPDCCH cells, and what the tests ask of the records about them. */
#ifndef DCS_TESTS_EPDCCH_CELLS_H
#define DCS_TESTS_EPDCCH_CELLS_H

#include "tests/receiver/expect.h"

/* A busy 5 MHz cell in mild fading, most of whose users are on the sets. `second` can be NULL. */
trial epdcch_trial(dcs_epdcch_set first, const dcs_epdcch_set *second);

void give_the_sets(trial *t);

bool on_epdcch(const dcs_dci_record *sent);

/* From that time on there are EPDCCH DCIs, all but this share are found, and no DCI is invented,
 * misplaced or misread. */
bool hears_epdcch(const trial *t, double from_s, double missed);

/* The last record of this set, or NULL. */
const dcs_record *record_of(const trial *t, const dcs_epdcch_set *set);

/* Each simulated set ends up active, with its number and start symbol, and no other is named. */
bool names_the_sets(const trial *t);

#endif
