/* Measures the share of missed grants at a test point of TS 36.101 8. */
#ifndef DCS_BENCH_SENSITIVITY_POINT_H
#define DCS_BENCH_SENSITIVITY_POINT_H

#include "tests/receiver/score.h"

typedef struct {
    const char *name;
    trial trial;
} test_point;

/* What the points share: cell 0 at 10 MHz with two ports, Ng 1 and two control symbols; two receive
 * antennas; one user, whose RNTI the receiver is given, with a grant in every subframe; and random
 * symbols in the unused CCEs. The caller sets the user's mode and level, and the channel. */
trial point_trial(void);

/* A benchmark's main function, for the arguments [SECONDS [OFFSET_DB [POINT]]]. Prints a table, and
 * returns 0 if no point has more than 1 % missed. */
int points_main(const test_point *points, int count, int argc, char **argv);

#endif
