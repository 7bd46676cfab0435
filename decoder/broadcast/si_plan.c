#include "decoder/broadcast/si_plan.h"

#include <string.h>

#include "decoder/broadcast/parameters.h"

dcs_si_window dcs_si_plan_window(const dcs_si_plan *plan, int sfn, int subframe)
{
    if (sfn == DCS_UNKNOWN)
        return (dcs_si_window){subframe == 5 ? DCS_SI_SIB1 : DCS_SI_UNSCHEDULED, DCS_UNKNOWN};
    if (subframe == 5 && sfn % 2 == 0)
        return (dcs_si_window){DCS_SI_SIB1, dcs_sib1_rv(sfn)};

    const dcs_si_schedule *schedule = &plan->schedule;
    for (int n = 0; n < schedule->n_messages; n++) {
        int since_start = (10 * (sfn + 1024) + subframe - n * schedule->window_ms) %
                          (10 * schedule->period_frames[n]);
        if (since_start < schedule->window_ms)
            return (dcs_si_window){n, dcs_si_rv(since_start)};
    }
    return (dcs_si_window){DCS_SI_UNSCHEDULED, DCS_UNKNOWN};
}

bool dcs_si_plan_note(dcs_si_plan *plan, int message, int64_t tti, bool decoded)
{
    dcs_si_progress *progress = &plan->progress[message];
    /* An unscheduled block could be any message, so reading one does not finish with them. */
    if (decoded && message != DCS_SI_UNSCHEDULED) {
        int64_t next_tti = message == DCS_SI_SIB1 ? tti + DCS_SIB1_RECHECK_MS : INT64_MAX;
        *progress = (dcs_si_progress){.next_tti = next_tti};
        return false;
    }
    if (++progress->tries < DCS_SI_TRIES_BEFORE_REST)
        return !decoded;

    progress->tries = 0;
    progress->next_tti = tti + (DCS_SI_FIRST_REST_MS << progress->rests);
    if (message != DCS_SI_SIB1) /* everything else waits on it */
        progress->rests = dcs_min(progress->rests + 1, DCS_SI_MAX_DOUBLINGS);
    return false;
}

bool dcs_si_plan_follow(dcs_si_plan *plan, const dcs_si_schedule *schedule)
{
    if (memcmp(&plan->schedule, schedule, sizeof *schedule) == 0)
        return false;
    plan->schedule = *schedule;
    memset(plan->progress, 0, DCS_SI_SIB1 * sizeof *plan->progress);
    return true;
}
