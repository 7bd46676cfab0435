/* What the end-to-end tests ask of a trial. Each prints the faults before it fails. */
#ifndef DCS_TESTS_RECEIVER_EXPECT_H
#define DCS_TESTS_RECEIVER_EXPECT_H

#include "tests/test.h"

#include "tests/receiver/score.h"

/* The first cell record describes the simulated cell. */
bool has_the_cell(const trial *t);

/* Nothing invented, misplaced or misread, and at most this share missed, rounded up. */
bool is_clean(const trial *t, score_filter filter, double missed);

/* Every downlink subframe from that time on has one record, with its CFI and CCE count. */
bool has_every_subframe(const trial *t, double from_s);

/* Runs the trial, and asks all three of it from its first whole subframe. On a strong signal only
 * a user's lone, barely coded DCI can be in doubt, so 1 % may be missed. */
bool runs_cleanly(trial *t);

#endif
