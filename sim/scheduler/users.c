/* Who is in the cell, how each is set up, and when each has something to send. */
#include "sim/scheduler/state.h"

#include <math.h>

#include "decoder/lte/search_space.h"
#include "sim/epdcch/schedule.h"

#define FIRST_RNTI 0x100
#define MEAN_STAY_MS 20000
#define MEAN_BURST_MS 300.0
#define SETUP_MS 8 /* from a random-access response to the first grant */

static bool rnti_in_use(const dcs_scheduler *s, int rnti)
{
    for (int i = 0; i < DCS_SIM_USER_SLOTS; i++)
        if (s->users[i].rnti && (s->users[i].rnti == rnti || s->users[i].sps.rnti == rnti))
            return true;
    return rnti == s->tpc_rntis[0] || rnti == s->tpc_rntis[1] || rnti == s->settings->traffic.rnti;
}

/* Base stations count upwards, so neighbouring RNTIs are often active together. */
int dcs_sim_new_rnti(dcs_scheduler *s)
{
    do {
        s->next_rnti += dcs_random_between(&s->random, 1, 40);
        if (s->next_rnti > DCS_MAX_C_RNTI)
            s->next_rnti = FIRST_RNTI;
    } while (rnti_in_use(s, s->next_rnti));
    return s->next_rnti;
}

dcs_format dcs_sim_own_format(const dcs_sim_user *user)
{
    static const dcs_format by_mode[] = {
        [1] = DCS_FORMAT_1,  [2] = DCS_FORMAT_1,  [3] = DCS_FORMAT_2A, [4] = DCS_FORMAT_2,
        [5] = DCS_FORMAT_1D, [6] = DCS_FORMAT_1B, [7] = DCS_FORMAT_1,  [8] = DCS_FORMAT_2B,
        [9] = DCS_FORMAT_2C, [10] = DCS_FORMAT_2D};
    return by_mode[user->mode];
}

int dcs_sim_pick_mcs(dcs_scheduler *s, const dcs_sim_user *user, int highest)
{
    int mcs = (int)(highest * (0.1 + 0.9 * user->quality)) + dcs_random_between(&s->random, -3, 3);
    return dcs_max(1, dcs_min(mcs, highest));
}

static unsigned add_long_fields(dcs_scheduler *s, const dcs_sim_user *user, unsigned options)
{
    static const unsigned csi_requests[] = {DCS_OPTION_CSI_3, DCS_OPTION_CSI_4, DCS_OPTION_CSI_5};
    if (dcs_random_chance(&s->random, 0.5))
        options |= csi_requests[dcs_random_below(&s->random, 3)];
    if (user->mode >= 9 && dcs_random_chance(&s->random, 0.5))
        options |= DCS_OPTION_LONG_PORTS;
    dcs_dci_layout longest = dcs_dci_layout_of(s->config, dcs_sim_own_format(user), user->channel,
                                               options | DCS_OPTION_LONG_DAI);
    if (longest.bits < DCS_DCI_BITS_LIMIT && dcs_random_chance(&s->random, 0.5))
        options |= DCS_OPTION_LONG_DAI;
    return options;
}

static void choose_tables(dcs_scheduler *s, dcs_sim_user *user)
{
    if (!(user->features & DCS_SIM_QAM256))
        return;
    user->downlink_tables.mcs = DCS_MCS_256QAM;
    if (!(user->features & DCS_SIM_LATER_TABLES))
        return;
    if (user->quality > 0.75)
        user->downlink_tables.mcs = DCS_MCS_1024QAM;
    user->downlink_tables.alternative = dcs_random_chance(&s->random, 0.5);
    if (s->config->pusch.enable_64qam && dcs_random_chance(&s->random, 0.5))
        user->uplink_table = DCS_MCS_256QAM;
}

static unsigned choose_options(dcs_scheduler *s, const dcs_sim_user *user)
{
    unsigned options = user->features & DCS_SIM_CARRIER ? DCS_OPTION_CARRIER : 0;
    if (user->features & DCS_SIM_REQUESTS) {
        int which = dcs_random_between(&s->random, 1, 3);
        options |= (which & 1 ? DCS_OPTION_SRS : 0) | (which & 2 ? DCS_OPTION_CSI : 0);
    }
    if (user->features & DCS_SIM_OTHER_PRIMARY)
        options |= DCS_OPTION_OTHER_PRIMARY;
    if (user->features & DCS_SIM_LONG_FIELDS)
        options = add_long_fields(s, user, options);
    if (!(user->features & DCS_SIM_UPLINK_MIMO))
        return options;
    if (dcs_random_chance(&s->random, 0.25))
        options |= DCS_OPTION_UL_PORTS;
    if (dcs_dci_layout_of(s->config, DCS_FORMAT_4, user->channel, options).bits ==
        dcs_dci_layout_of(s->config, dcs_sim_own_format(user), user->channel, options).bits)
        options |= DCS_OPTION_PAD_4;
    return options;
}

/* Sets up a user who has an RNTI. */
static void configure(dcs_scheduler *s, dcs_sim_user *user)
{
    const dcs_sim_traffic *traffic = &s->settings->traffic;
    dcs_random *random = &s->random;
    do
        user->mode = dcs_random_between(random, 1, 10);
    while (!(traffic->modes >> user->mode & 1));
    user->channel = dcs_sim_epdcch_channel(s, user);
    user->quality = dcs_random_uniform(random);
    user->amplitude =
        (float)pow(10, traffic->power_spread_db * (2 * dcs_random_uniform(random) - 1) / 20);
    user->features = traffic->features & (unsigned)dcs_random_bits(random);
    if (user->quality < 0.5)
        user->features &= ~(unsigned)DCS_SIM_QAM256;
    /* Semi-persistent scheduling is on the primary cell. */
    if (user->features & DCS_SIM_OTHER_PRIMARY)
        user->features &= ~(unsigned)DCS_SIM_SPS;
    user->options = choose_options(s, user);
    choose_tables(s, user);
    user->second_gap = s->config->cell.n_prb >= 50 && dcs_random_chance(random, 0.3);
    if (user->features & DCS_SIM_SPS) {
        user->sps.rnti = dcs_sim_new_rnti(s);
        user->sps.change_at = s->plan.tti + dcs_random_between(random, 20, 200);
    }
}

static void settle_in(dcs_scheduler *s, dcs_sim_user *user, bool heavy)
{
    /* Without random access nobody could come back. */
    bool leaves = s->settings->traffic.arrivals_per_s > 0;
    double stay_ms = -MEAN_STAY_MS * log(1 - dcs_random_uniform(&s->random));
    user->resident = true;
    user->heavy = user->in_burst = heavy;
    user->leaves_at = leaves ? s->plan.tti + 500 + (int64_t)stay_ms : INT64_MAX;
}

void dcs_sim_populate(dcs_scheduler *s)
{
    const dcs_sim_traffic *traffic = &s->settings->traffic;
    s->next_rnti = dcs_random_between(&s->random, FIRST_RNTI, DCS_MAX_C_RNTI);
    for (int i = 0; i < 2; i++)
        s->tpc_rntis[i] = dcs_sim_new_rnti(s);
    for (int i = 0; i < traffic->users; i++) {
        dcs_sim_user *user = &s->users[i];
        /* Those who are here at the start came at different times. */
        s->next_rnti = dcs_random_between(&s->random, FIRST_RNTI, DCS_MAX_C_RNTI);
        user->rnti = i == 0 && traffic->rnti ? traffic->rnti : dcs_sim_new_rnti(s);
        configure(s, user);
        settle_in(s, user, i % 4 == 0);
    }
    if (traffic->rnti)
        s->users[0].leaves_at = INT64_MAX;
    if (traffic->steady) {
        s->users[0].features = s->users[0].options = 0;
        s->users[0].downlink_tables = (dcs_size_tables){DCS_MCS_64QAM, false};
        s->users[0].uplink_table = DCS_MCS_64QAM;
    }
}

dcs_sim_user *dcs_sim_admit(dcs_scheduler *s)
{
    for (dcs_sim_user *user = s->users; user < s->users + DCS_SIM_USER_SLOTS; user++) {
        if (user->rnti)
            continue;
        *user = (dcs_sim_user){.rnti = dcs_sim_new_rnti(s), .wants_downlink = true};
        configure(s, user);
        user->starts_at = s->plan.tti + SETUP_MS;
        user->configured_at = user->starts_at + dcs_random_between(&s->random, 20, 60);
        user->leaves_at = user->starts_at + dcs_random_between(&s->random, 10, 300);
        if (s->departed > 0) {
            s->departed--;
            settle_in(s, user, dcs_random_chance(&s->random, 0.25));
        }
        return user;
    }
    return NULL;
}

/* A heavy user alternates between downloads and pauses; the others send a packet now and then. A
 * want stays until it is served. */
static void make_traffic(dcs_scheduler *s, dcs_sim_user *user)
{
    dcs_random *random = &s->random;
    double load = s->settings->traffic.load;
    if (user->heavy &&
        dcs_random_chance(random, 2 * (user->in_burst ? 1 - load : load) / MEAN_BURST_MS))
        user->in_burst = !user->in_burst;
    double downlink = user->resident ? 0.15 * load : 0.15;
    double uplink = user->resident ? 0.1 * load : 0.1;
    if (user->in_burst && load > 0) {
        downlink = 0.5 + load / 2;
        uplink = 0.25;
    }
    user->wants_downlink |= dcs_random_chance(random, downlink);
    user->wants_uplink |= dcs_random_chance(random, uplink);
}

void dcs_sim_live(dcs_scheduler *s)
{
    for (dcs_sim_user *user = s->users; user < s->users + DCS_SIM_USER_SLOTS; user++) {
        if (!user->rnti || s->plan.tti < user->starts_at)
            continue;
        if (s->plan.tti >= user->leaves_at) {
            s->departed += user->resident;
            user->rnti = 0;
        } else if (user == s->users && s->settings->traffic.steady) {
            user->wants_downlink = true;
        } else {
            make_traffic(s, user);
        }
    }
}
