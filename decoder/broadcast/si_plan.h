/* Tells which system information message a grant is for (TS 36.331 5.2.1.2 and 5.2.3), and whether
 * it is worth reading now. All zeros is the plan for a new cell. */
#ifndef DCS_DECODER_BROADCAST_SI_PLAN_H
#define DCS_DECODER_BROADCAST_SI_PLAN_H

#include "decoder/broadcast/messages/messages.h"

/* Messages are numbered as SIB1 lists them, and then: */
enum {
    DCS_SI_UNSCHEDULED = DCS_MAX_SI_MESSAGES, /* before SIB1, or in none of its windows */
    DCS_SI_SIB1,
    DCS_SI_MESSAGE_COUNT
};

typedef struct {
    int message;
    int rv; /* for a grant that names none; DCS_UNKNOWN if the timing does not tell */
} dcs_si_window;

typedef struct {
    int64_t next_tti; /* left alone until then */
    int tries;        /* since it was last read or rested */
    int rests;
} dcs_si_progress;

typedef struct {
    dcs_si_schedule schedule;
    dcs_si_progress progress[DCS_SI_MESSAGE_COUNT];
} dcs_si_plan;

dcs_si_window dcs_si_plan_window(const dcs_si_plan *plan, int sfn, int subframe);

static inline bool dcs_si_plan_wants(const dcs_si_plan *plan, int message, int64_t tti)
{
    return tti >= plan->progress[message].next_tti;
}

/* Notes a try. False if nothing kept from it can help the next one. */
bool dcs_si_plan_note(dcs_si_plan *plan, int message, int64_t tti, bool decoded);

/* SIB1 was read. If its schedule or value tag is new, every other message is wanted again, and
 * this returns true. */
bool dcs_si_plan_follow(dcs_si_plan *plan, const dcs_si_schedule *schedule);

#endif
