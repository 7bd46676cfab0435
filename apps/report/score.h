/* Holds the DCIs of a log against the truth. */
#ifndef DCS_APPS_REPORT_SCORE_H
#define DCS_APPS_REPORT_SCORE_H

#include "apps/report/table.h"
#include "apps/report/timeline.h"

typedef struct {
    int64_t found;
    int64_t missed;
    int64_t invented; /* false: not in the truth, or reported twice */
    int64_t wrong;    /* found, but on other CCEs or read differently */
    int64_t outside;  /* of either log, beyond the time that both cover */
} score;

/* With `overlap`, only the time that both cover counts. Each DCI that is missed, false or wrong
 * goes to `faults`, unless that is NULL. Returns 0 or -ENOMEM. */
int score_logs(timeline *records, timeline *truth, bool overlap, table *faults, score *out);

#endif
