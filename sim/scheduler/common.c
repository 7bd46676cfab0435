/* What goes in the common search space: system information, random-access responses and paging. */
#include "sim/scheduler/state.h"

#include <string.h>

#include "decoder/dci/grant.h"
#include "decoder/dci/resources/tbs.h"
#include "decoder/lte/search_space.h"
#include "sim/broadcast/blocks.h"

#define RESPONSE_DELAY_MS 3
#define MESSAGE_3_DELAY_MS 6
#define MESSAGE_3_PRBS 2
#define ELEMENTS_PER_BIT 2 /* code rate 1/4 */

static bool sib1_due(const dcs_scheduler *s)
{
    return s->settings->system_information && s->plan.subframe == 5 && s->plan.sfn % 2 == 0;
}

/* From the start of its window. With 6 PRBs the PBCH leaves subframe 0 no room for SIB2, and the
 * next subframe that every cell has free is 5 of the odd frame. */
static int sib2_offset_ms(const dcs_scheduler *s)
{
    return s->config->cell.n_prb == 6 ? 15 : 0;
}

static bool sib2_due(const dcs_scheduler *s)
{
    return s->settings->system_information &&
           s->plan.sfn % DCS_SIM_SIB2_PERIOD_FRAMES * 10 + s->plan.subframe == sib2_offset_ms(s);
}

static bool response_due(const dcs_scheduler *s)
{
    return s->n_preambles > 0 && s->plan.tti >= s->preamble_tti + RESPONSE_DELAY_MS &&
           dcs_sim_has_pdsch(s);
}

/* One PRACH occasion a frame, and one paging occasion (TS 36.304 7.2). */
int dcs_sim_common_arrivals(dcs_scheduler *s)
{
    const dcs_sim_traffic *traffic = &s->settings->traffic;
    bool tdd = s->config->cell.duplex == DCS_TDD;
    if (s->plan.subframe == (tdd ? 2 : 1)) {
        s->preamble_tti = s->plan.tti;
        s->n_preambles = s->departed > 0;
        for (int i = 1; i < DCS_SIM_MAX_ACCESSES; i++)
            s->n_preambles += dcs_random_chance(&s->random, traffic->arrivals_per_s / 100 /
                                                                (DCS_SIM_MAX_ACCESSES - 1));
    }
    s->page_waiting = s->plan.subframe == (tdd ? 0 : 9) &&
                      dcs_random_chance(&s->random, traffic->pages_per_s / 100);
    return sib1_due(s) + sib2_due(s) + response_due(s) + s->page_waiting;
}

/* The smallest block that holds the bytes. In format 1A, `wide` picks the column of 3 PRBs. */
static dcs_transport_block fit_block(bool compact, bool wide, int n_bytes)
{
    dcs_transport_block block = {.mcs = -1, .ndi = DCS_UNKNOWN};
    do {
        block.mcs++;
        block.tbs = compact ? dcs_tbs_1c(block.mcs) : dcs_tbs(block.mcs, 2 + wide, 1);
    } while (block.tbs < 8 * n_bytes);
    return block;
}

static dcs_sim_resources fit_resources(dcs_scheduler *s, dcs_format format, int tbs)
{
    const dcs_cell *cell = &s->config->cell;
    bool distributed =
        format == DCS_FORMAT_1C || ((s->settings->traffic.features & DCS_SIM_DISTRIBUTED) &&
                                    dcs_random_chance(&s->random, 0.5));
    bool second_gap = distributed && cell->n_prb >= 50 && dcs_random_chance(&s->random, 0.3);
    int per_prb = 10 * (s->plan.n_symbols - dcs_control_symbols(cell, s->plan.cfi));
    int wanted = dcs_max(2, (ELEMENTS_PER_BIT * tbs + per_prb - 1) / per_prb);
    dcs_sim_resources resources = dcs_sim_find_resources(
        s, s->taken, format, distributed ? DCS_ALLOC_DISTRIBUTED : DCS_ALLOC_LOCALIZED, second_gap,
        wanted);
    if (dcs_pdsch_element_count(s->config, s->plan.subframe, s->plan.cfi, resources.prb) < tbs)
        resources.alloc = DCS_ALLOC_NONE;
    return resources;
}

/* NULL if there is no room. */
static const dcs_dci_record *grant_block(dcs_scheduler *s, int rnti, dcs_rnti_type type,
                                         int n_bytes, int rv)
{
    bool compact = s->compact_broadcast;
    bool wide = dcs_random_chance(&s->random, 0.5);
    dcs_transport_block block = fit_block(compact, wide, n_bytes);
    dcs_sim_resources resources = {0};
    for (int attempt = 0; attempt < 4 && !resources.alloc; attempt++)
        resources = fit_resources(s, compact ? DCS_FORMAT_1C : DCS_FORMAT_1A, block.tbs);
    if (!resources.alloc)
        return NULL;
    dcs_sim_draft draft =
        dcs_sim_place_common(s, rnti, type, compact ? DCS_FORMAT_1C : DCS_FORMAT_1A);
    if (!draft.record)
        return NULL;
    dcs_sim_grant_resources(s, &draft, &resources);
    dcs_sim_put(&draft, DCS_FIELD_MCS, block.mcs);
    dcs_sim_put(&draft, DCS_FIELD_TPC, wide);
    dcs_sim_put(&draft, DCS_FIELD_RV, rv);
    /* Format 1C has no such field: system information's version follows from the time. */
    block.rv = compact && type == DCS_RNTI_SI ? DCS_UNKNOWN : rv;
    draft.record->blocks[draft.record->n_blocks++] = block;
    draft.record->layers = 1;
    return draft.record;
}

static dcs_sib1_record describe_cell(const dcs_sim_settings *settings)
{
    const dcs_cell_config *config = &settings->config;
    /* 001-01 is the network code set aside for tests. */
    dcs_sib1_record sib1 = {.n_plmns = 1,
                            .plmns = {"001-01"},
                            .tac = 1,
                            .eci = 0x19b00U + (uint32_t)config->cell.pci % 3,
                            .band = config->cell.duplex == DCS_TDD ? 40 : 3,
                            .tdd_config = config->tdd_config,
                            .special_config = config->special_config};
    if (settings->identity.plmn[0])
        memcpy(sib1.plmns[0], settings->identity.plmn, sizeof sib1.plmns[0]);
    if (settings->identity.eci)
        sib1.eci = settings->identity.eci;
    if (settings->identity.band)
        sib1.band = settings->identity.band;
    return sib1;
}

static void schedule_information(dcs_scheduler *s)
{
    dcs_sim_block *block = &s->plan.blocks[s->plan.n_blocks];
    dcs_sib1_record sib1 = describe_cell(s->settings);
    int n_bytes = sib1_due(s) ? dcs_pack_sib1(&sib1, 0, block->bytes)
                              : dcs_pack_sib2(s->config, block->bytes);
    block->rv = sib1_due(s) ? dcs_sib1_rv(s->plan.sfn) : dcs_si_rv(sib2_offset_ms(s));
    block->grant = grant_block(s, DCS_SI_RNTI, DCS_RNTI_SI, n_bytes, block->rv);
    s->plan.n_blocks += block->grant != NULL;
}

/* Admits a user, with a grant for its first message (TS 36.213 6.1.1 and 6.2). */
static bool answer_preamble(dcs_scheduler *s, dcs_random_access *access)
{
    int delay = MESSAGE_3_DELAY_MS;
    while (s->config->cell.duplex == DCS_TDD &&
           dcs_subframe_kind_of(s->config, (s->plan.subframe + delay) % 10) != DCS_SUBFRAME_UPLINK)
        delay++;
    int n = s->config->n_prb_ul;
    dcs_rb_range span =
        dcs_sim_free_range(&s->random, dcs_sim_uplink_taken(s, delay), n, MESSAGE_3_PRBS);
    const dcs_sim_user *user = span.length ? dcs_sim_admit(s) : NULL;
    if (!user)
        return false;
    dcs_bitset prbs = dcs_bitset_range(span.start, span.length);
    dcs_sim_take_uplink(s, delay, prbs);
    int mcs = dcs_random_between(&s->random, 2, 6);
    *access = (dcs_random_access){.rnti = user->rnti,
                                  .timing_advance = (int)(60 * (1 - user->quality)),
                                  .grant = dcs_grant_pack_rar(dcs_riv(n, span), mcs, 3)};
    s->plan.accesses[s->plan.n_accesses++] = (dcs_user_record){
        .rnti = user->rnti,
        .event = DCS_USER_RANDOM_ACCESS,
        .timing_advance = access->timing_advance,
        .grant_prb = {prbs, prbs},
        .grant_mcs = mcs,
        .grant_tbs = dcs_tbs(dcs_ul_tbs_index(mcs, DCS_MCS_64QAM), span.length, 1)};
    return true;
}

static void schedule_response(dcs_scheduler *s)
{
    dcs_sim_block *block = &s->plan.blocks[s->plan.n_blocks];
    dcs_random_access accesses[DCS_SIM_MAX_ACCESSES] = {{0}};
    int n_bytes = dcs_pack_random_accesses(accesses, s->n_preambles, block->bytes);
    int ra_rnti = 1 + (int)(s->preamble_tti % 10);
    block->rv = 0;
    block->grant = grant_block(s, ra_rnti, DCS_RNTI_RA, n_bytes, 0);
    if (!block->grant)
        return;
    int count = 0;
    for (; s->n_preambles > 0; s->n_preambles--)
        count += answer_preamble(s, &accesses[count]);
    dcs_pack_random_accesses(accesses, count, block->bytes);
    s->plan.n_blocks++;
}

void dcs_sim_schedule_common(dcs_scheduler *s)
{
    if (sib1_due(s) || sib2_due(s))
        schedule_information(s);
    if (s->page_waiting)
        grant_block(s, DCS_P_RNTI, DCS_RNTI_P, 1 + 6 * dcs_random_between(&s->random, 1, 3), 0);
    if (response_due(s))
        schedule_response(s);
    dcs_sim_schedule_tpc(s);
}
