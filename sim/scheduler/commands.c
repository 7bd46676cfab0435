/* DCIs that carry no ordinary grant: group power control, PDCCH orders, and the start and end of
 * semi-persistent scheduling (TS 36.213 9.2). */
#include "sim/scheduler/state.h"

#include "decoder/dci/resources/tbs.h"

#define ORDERS_PER_MS 0.0005 /* for each user */
#define SPS_PERIOD_MS 20
#define SPS_PRBS 2
#define ALL_ONES (-1)

void dcs_sim_schedule_tpc(dcs_scheduler *s)
{
    /* The two groups take turns, in a subframe that every cell has. */
    if (!(s->settings->traffic.features & DCS_SIM_TPC) || s->plan.subframe != 5)
        return;
    bool single_bits = s->plan.sfn % 2;
    dcs_sim_draft draft = dcs_sim_place_common(s, s->tpc_rntis[single_bits], DCS_RNTI_TPC,
                                               single_bits ? DCS_FORMAT_3A : DCS_FORMAT_3);
    if (!draft.record)
        return;
    uint64_t commands = 0;
    for (int i = 0; i < 32; i++)
        commands = commands << 2 | (uint64_t)dcs_sim_pick_tpc(s);
    if (single_bits)
        commands = dcs_random_bits(&s->random);
    dcs_dci_put(&draft.layout, &draft.record->payload, DCS_FIELD_COMMANDS, commands);
    draft.record->link = DCS_LINK_TPC;
}

void dcs_sim_schedule_order(dcs_scheduler *s, const dcs_sim_user *user)
{
    if (!dcs_sim_uses(s, user, DCS_SIM_ORDERS) || !dcs_random_chance(&s->random, ORDERS_PER_MS))
        return;
    dcs_sim_draft draft = dcs_sim_place_user(s, user, DCS_FORMAT_1A, 0, false);
    if (!draft.record)
        return;
    dcs_sim_put(&draft, DCS_FIELD_ALLOC, ALL_ONES);
    draft.record->ack_offset = DCS_UNKNOWN;
    draft.record->preamble =
        dcs_sim_put(&draft, DCS_FIELD_PREAMBLE, dcs_random_between(&s->random, 52, 63));
}

/* The DCI has the SPS RNTI, but lies in the common space or in that of the user's C-RNTI. The
 * fields that validate it are zero unless written. */
static dcs_sim_draft place_sps(dcs_scheduler *s, const dcs_sim_user *user, dcs_sps action,
                               int index)
{
    dcs_format format = user->sps.uplink ? DCS_FORMAT_0 : DCS_FORMAT_1A;
    dcs_sim_draft draft = dcs_random_chance(&s->random, 0.5)
                              ? dcs_sim_place_fallback(s, user, format)
                              : dcs_sim_place_user(s, user, format, 0, false);
    dcs_dci_record *record = draft.record;
    if (!record)
        return draft;
    record->rnti = user->sps.rnti;
    record->sps = action;
    dcs_sim_put(&draft, DCS_FIELD_DAI, index);
    return draft;
}

static void write_voice_block(dcs_sim_draft *draft, int mcs, int tbs_index, int n_prbs)
{
    dcs_dci_record *record = draft->record;
    dcs_sim_put(draft, DCS_FIELD_MCS, mcs);
    record->layers = 1;
    record->harq = dcs_sim_put(draft, DCS_FIELD_HARQ, 0);
    record->tpc = dcs_sim_put(draft, DCS_FIELD_TPC, 0);
    record->csi_request = dcs_sim_put(draft, DCS_FIELD_CSI, 0);
    record->srs_request = dcs_sim_put(draft, DCS_FIELD_SRS, 0);
    record->blocks[record->n_blocks++] =
        (dcs_transport_block){.mcs = mcs, .tbs = dcs_tbs(tbs_index, n_prbs, 1)};
}

static bool activate_downlink(dcs_scheduler *s, dcs_sim_user *user, int mcs)
{
    dcs_sim_resources resources =
        dcs_sim_find_resources(s, s->taken, DCS_FORMAT_1A, DCS_ALLOC_LOCALIZED, false, SPS_PRBS);
    if (!dcs_sim_has_pdsch(s) || !resources.alloc)
        return false;
    dcs_sim_draft draft = place_sps(s, user, DCS_SPS_ACTIVATE, 0);
    if (!draft.record)
        return false;
    dcs_sim_grant_resources(s, &draft, &resources);
    draft.record->dai = dcs_sim_put(&draft, DCS_FIELD_DAI, 0);
    write_voice_block(
        &draft, mcs, dcs_dl_tbs_index(mcs, DCS_MCS_64QAM),
        dcs_tbs_prbs(s->config, s->plan.subframe, dcs_bitset_count(resources.prb[0])));
    user->sps.first = dcs_pusch_of_grant(s->config, &draft.layout, s->plan.tti, draft.record, 0);
    return true;
}

static bool activate_uplink(dcs_scheduler *s, dcs_sim_user *user, int mcs, int delay, int index)
{
    int n = s->config->n_prb_ul;
    dcs_rb_range span = dcs_sim_free_range(&s->random, dcs_sim_uplink_taken(s, delay), n, SPS_PRBS);
    if (span.length == 0)
        return false;
    dcs_sim_draft draft = place_sps(s, user, DCS_SPS_ACTIVATE, index);
    dcs_dci_record *record = draft.record;
    if (!record)
        return false;
    dcs_sim_put(&draft, DCS_FIELD_ALLOC, dcs_riv(n, span));
    record->alloc = DCS_ALLOC_LOCALIZED;
    record->prb[0] = record->prb[1] = dcs_bitset_range(span.start, span.length);
    record->ul_delay_ms = delay;
    dcs_sim_put_uplink_index(s, &draft, index);
    write_voice_block(&draft, mcs, dcs_ul_tbs_index(mcs, DCS_MCS_64QAM), span.length);
    user->sps.first = dcs_pusch_of_grant(s->config, &draft.layout, s->plan.tti, record, 0);
    dcs_sim_send_pusch(s, user->sps.first, NULL, NULL);
    return true;
}

static bool release(dcs_scheduler *s, const dcs_sim_user *user, int index)
{
    dcs_sim_draft draft = place_sps(s, user, DCS_SPS_RELEASE, index);
    if (!draft.record)
        return false;
    dcs_sim_put(&draft, DCS_FIELD_ALLOC, ALL_ONES);
    dcs_sim_put(&draft, DCS_FIELD_MCS, ALL_ONES);
    return true;
}

static bool switch_over(dcs_scheduler *s, dcs_sim_user *user)
{
    int index = 0;
    int delay = user->sps.uplink ? dcs_sim_uplink_delay(s, &index) : 0;
    if (delay == DCS_UNKNOWN)
        return false;
    if (user->sps.active)
        return release(s, user, index);
    int mcs = dcs_sim_pick_mcs(s, user, 15);
    return user->sps.uplink ? activate_uplink(s, user, mcs, delay, index)
                            : activate_downlink(s, user, mcs);
}

/* An occasion is left unused if its PRBs have gone to someone else. */
static void use_occasion(dcs_scheduler *s, const dcs_sim_sps *sps)
{
    dcs_pusch sent = sps->first;
    sent.record.cause = DCS_CAUSE_SPS;
    dcs_pusch_move(s->config, &sent, sent.tti + s->plan.tti - sps->since, 0);
    if (sps->uplink) {
        if (dcs_sim_pusch_fits(s, sent))
            dcs_sim_send_pusch(s, sent, NULL, NULL);
        return;
    }
    const dcs_bitset prbs = sent.record.prb[0];
    if (!dcs_sim_has_pdsch(s) ||
        dcs_bitset_overlaps(prbs, dcs_bitset_union(s->taken[0], s->taken[1])))
        return;
    for (int slot = 0; slot < 2; slot++) {
        s->taken[slot] = dcs_bitset_union(s->taken[slot], prbs);
        s->plan.data[slot] = dcs_bitset_union(s->plan.data[slot], prbs);
    }
    dcs_sim_note_implicit(s, &sent.record);
}

void dcs_sim_schedule_sps(dcs_scheduler *s, dcs_sim_user *user)
{
    dcs_sim_sps *sps = &user->sps;
    if (!dcs_sim_uses(s, user, DCS_SIM_SPS))
        return;
    if (s->plan.tti >= sps->change_at && switch_over(s, user)) {
        /* The two directions talk in turn. */
        sps->uplink ^= sps->active;
        sps->active = !sps->active;
        sps->since = s->plan.tti;
        sps->change_at = s->plan.tti + dcs_random_between(&s->random, 100, 400);
        return;
    }
    if (sps->active && (s->plan.tti - sps->since) % SPS_PERIOD_MS == 0)
        use_occasion(s, sps);
}
