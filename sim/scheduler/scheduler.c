/* One subframe's decisions, in a base station's order: the control region's size, what everybody
 * must hear, and then the users in turn. */
#include "sim/scheduler/state.h"

#include <stdlib.h>
#include <string.h>

#include "sim/epdcch/schedule.h"

dcs_scheduler *dcs_scheduler_create(const dcs_sim_settings *settings)
{
    dcs_scheduler *s = calloc(1, sizeof *s);
    if (!s)
        return NULL;
    s->settings = settings;
    s->config = &settings->config;
    s->random = dcs_random_seeded(settings->seed, DCS_STREAM_SCHEDULER);
    s->plan.tti = -1;
    for (int subframe = 0; subframe < 10; subframe++)
        for (int mbsfn = 0; mbsfn < 2; mbsfn++)
            for (int cfi = 1; cfi <= 3; cfi++)
                if (dcs_cfi_allowed(s->config, subframe, mbsfn, cfi))
                    dcs_control_map_build(&s->config->cell,
                                          dcs_control_shape_of(s->config, subframe, mbsfn, cfi),
                                          &s->maps[subframe][mbsfn][cfi - 1]);
    s->compact_broadcast =
        dcs_random_chance(&s->random, 0.5) && (settings->traffic.features & DCS_SIM_DISTRIBUTED);
    dcs_sim_populate(s);
    return s;
}

void dcs_scheduler_destroy(dcs_scheduler *scheduler)
{
    free(scheduler);
}

static void begin_subframe(dcs_scheduler *s)
{
    dcs_sim_plan *plan = &s->plan;
    const dcs_bitset none = {{0}};
    plan->tti++;
    plan->sfn = (int)((s->settings->first_sfn + plan->tti / 10) % 1024);
    plan->subframe = (int)(plan->tti % 10);
    plan->n_symbols = dcs_downlink_symbols(s->config, plan->subframe);
    plan->mbsfn = dcs_is_mbsfn(s->config, plan->sfn, plan->subframe);
    plan->n_dcis = plan->n_blocks = plan->n_accesses = plan->n_implicit = 0;
    memset(plan->phich, 0, sizeof plan->phich);
    plan->cces = plan->data[0] = plan->data[1] = s->taken[0] = s->taken[1] = none;
    s->uplink[plan->tti % DCS_SIM_UPLINK_AHEAD] = none;
}

/* The smallest control region with room to spare: hashed places block each other. */
static void choose_cfi(dcs_scheduler *s, int cces)
{
    dcs_sim_plan *plan = &s->plan;
    int fixed = s->settings->traffic.cfi;
    for (int cfi = 1; cfi <= 3; cfi++) {
        if (!dcs_cfi_allowed(s->config, plan->subframe, plan->mbsfn, cfi))
            continue;
        plan->cfi = cfi;
        plan->map = &s->maps[plan->subframe][plan->mbsfn][cfi - 1];
        if (fixed ? cfi >= fixed : 3 * plan->map->n_cce >= 4 * cces)
            return;
    }
}

static void serve(dcs_scheduler *s, dcs_sim_user *user, int heavy_users)
{
    int sharers = dcs_max(heavy_users, 1);
    if (user->wants_downlink)
        dcs_sim_schedule_downlink(s, user, s->config->cell.n_prb / sharers);
    else
        dcs_sim_schedule_order(s, user);
    dcs_sim_schedule_uplink(s, user, s->config->n_prb_ul / (sharers + 1));
}

static void fill_subframe(dcs_scheduler *s, int common_dcis)
{
    dcs_sim_user *present[DCS_SIM_USER_SLOTS];
    int n_present = 0;
    int heavy_users = 0;
    int cces = 4 * common_dcis;
    for (dcs_sim_user *user = s->users; user < s->users + DCS_SIM_USER_SLOTS; user++) {
        if (!user->rnti || s->plan.tti < user->starts_at)
            continue;
        present[n_present++] = user;
        heavy_users += user->in_burst && user->wants_downlink;
        if (user->channel == DCS_PDCCH)
            cces += (user->wants_downlink + user->wants_uplink) * dcs_sim_level(s, user);
    }
    choose_cfi(s, cces);
    dcs_sim_answer_uplink(s);
    dcs_sim_schedule_common(s);
    for (int i = 0; i < s->plan.n_accesses; i++)
        dcs_sim_expect_msg3(s, &s->plan.accesses[i]);
    dcs_sim_epdcch_prepare(s);

    for (int i = 0; i < n_present; i++)
        dcs_sim_schedule_sps(s, present[i]);

    /* A steady user, who is the first, stays first. */
    int fixed = s->settings->traffic.steady;
    for (int i = 0; i < n_present; i++) {
        int pick = i < fixed ? i : dcs_random_between(&s->random, i, n_present - 1);
        dcs_sim_user *user = present[pick];
        present[pick] = present[i];
        serve(s, user, heavy_users);
    }
}

const dcs_sim_plan *dcs_scheduler_next(dcs_scheduler *scheduler)
{
    begin_subframe(scheduler);
    dcs_sim_live(scheduler);
    int common_dcis = dcs_sim_common_arrivals(scheduler);
    if (scheduler->plan.n_symbols > 0)
        fill_subframe(scheduler, common_dcis);
    return &scheduler->plan;
}
