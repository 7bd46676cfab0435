/* Answers each uplink transmission on PHICH, and makes the non-adaptive retransmissions and the TTI
 * bundles that need no DCI (TS 36.321 5.4.2). */
#include "sim/scheduler/state.h"

#define NON_ADAPTIVE_SHARE 0.6 /* of the retransmissions whose PRBs are still free */

void dcs_sim_note_implicit(dcs_scheduler *s, const dcs_implicit_record *record)
{
    if (s->plan.n_implicit < DCS_SIM_MAX_IMPLICIT)
        s->plan.implicit[s->plan.n_implicit++] = *record;
}

static dcs_bitset both_slots(const dcs_pusch *pusch)
{
    return dcs_bitset_union(pusch->record.prb[0], pusch->record.prb[1]);
}

static int subframes_of(const dcs_pusch *pusch)
{
    return pusch->bundled ? DCS_BUNDLE_SIZE : 1;
}

bool dcs_sim_pusch_fits(const dcs_scheduler *s, dcs_pusch pusch)
{
    for (int left = subframes_of(&pusch); left > 0; left--) {
        if (dcs_bitset_overlaps(dcs_sim_uplink_taken(s, (int)(pusch.tti - s->plan.tti)),
                                both_slots(&pusch)))
            return false;
        dcs_pusch_step_bundle(s->config, &pusch);
    }
    return true;
}

void dcs_sim_send_pusch(dcs_scheduler *s, dcs_pusch pusch, dcs_sim_user *user,
                        dcs_sim_process *process)
{
    if (s->n_unanswered < DCS_SIM_MAX_UNANSWERED)
        s->unanswered[s->n_unanswered++] =
            (dcs_sim_unanswered){pusch, dcs_pusch_phich(s->config, &pusch), user, process};
    for (int left = subframes_of(&pusch); left > 0; left--) {
        dcs_sim_take_uplink(s, (int)(pusch.tti - s->plan.tti), both_slots(&pusch));
        if (!pusch.has_dci)
            dcs_sim_note_implicit(s, &pusch.record);
        dcs_pusch_step_bundle(s->config, &pusch);
    }
}

/* False if the user is to get a grant for it instead, or to give it up. */
static bool retransmit(dcs_scheduler *s, const dcs_sim_unanswered *sent)
{
    dcs_sim_process *process = sent->process;
    if (!process || sent->user->rnti != sent->pusch.record.rnti || !process->failed[0] ||
        process->tti != sent->pusch.tti)
        return false;
    const dcs_pusch next = dcs_pusch_repeat(s->config, &sent->pusch, 3);
    process->failed[0] = !next.bundled;
    if (!dcs_sim_pusch_fits(s, next) ||
        !(next.bundled || dcs_random_chance(&s->random, NON_ADAPTIVE_SHARE)))
        return false;
    process->tti = next.tti;
    dcs_sim_count_try(s, process);
    dcs_sim_send_pusch(s, next, sent->user, process);
    return true;
}

void dcs_sim_answer_uplink(dcs_scheduler *s)
{
    for (int i = s->n_unanswered - 1; i >= 0; i--) {
        const dcs_sim_unanswered sent = s->unanswered[i];
        if (sent.address.tti != s->plan.tti)
            continue;
        s->unanswered[i] = s->unanswered[--s->n_unanswered];
        const float amplitude = retransmit(s, &sent) ? -1 : 1;
        for (int block = 0; block < sent.pusch.record.n_blocks; block++)
            s->plan.phich[sent.address.resources[block]] += amplitude;
    }
}

void dcs_sim_expect_msg3(dcs_scheduler *s, const dcs_user_record *access)
{
    dcs_pusch msg3 = {.record = {.cause = DCS_CAUSE_RAR,
                                 .sfn = s->plan.sfn,
                                 .rnti = access->rnti,
                                 .link = DCS_LINK_UL,
                                 .prb = {access->grant_prb[0], access->grant_prb[1]},
                                 .n_blocks = 1,
                                 .blocks = {{.mcs = access->grant_mcs,
                                             .tbs = access->grant_tbs,
                                             .ndi = DCS_UNKNOWN}}},
                      .tti = s->plan.tti,
                      .granted_blocks = 1};
    dcs_pusch_move(s->config, &msg3,
                   s->plan.tti + dcs_rar_delay(s->config, s->plan.subframe, false), 0);
    dcs_sim_send_pusch(s, msg3, NULL, NULL);
}
