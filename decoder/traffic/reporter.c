#include "decoder/traffic/reporter.h"

#include <stdlib.h>

#include "decoder/dci/grant.h"
#include "decoder/dci/parse.h"
#include "decoder/lte/bitset.h"
#include "decoder/traffic/accounts.h"
#include "decoder/traffic/harq/sps.h"
#include "decoder/traffic/parameters.h"
#include "decoder/traffic/sizes.h"

#define MOST_UPLINK_SUBFRAMES 3 /* in a row, in TDD */

/* The subframe being reported. PRBs are those of slot 0. */
typedef struct {
    dcs_subframe_record record;
    dcs_bitset downlink;
    dcs_bitset uplink[2]; /* TDD configuration 0 grants two subframes at once */
    dcs_bitset explained; /* with EPDCCH and semi-persistent occasions */
} subframe_totals;

struct dcs_reporter {
    dcs_reader *reader;
    const dcs_cell_config *config;
    dcs_accounts accounts;
    uint32_t gaps;
    subframe_totals totals;
    dcs_table_tests tests;
    dcs_sizer sizer;
    dcs_uplink *uplink;
    dcs_sps_grants sps;
    dcs_occupancy occupancy;
};

static void emit_now(const dcs_reporter *reporter, dcs_record *record)
{
    record->time = reporter->accounts.time;
    reporter->accounts.emit(reporter->accounts.context, record);
}

static void report_implicit(void *context, const dcs_implicit_record *implicit)
{
    dcs_reporter *reporter = context;
    dcs_subframe_record *subframe = &reporter->totals.record;
    const bool uplink = implicit->link == DCS_LINK_UL;
    *(uplink ? &subframe->implicit_ul_prbs : &subframe->implicit_dl_prbs) +=
        dcs_bitset_count(implicit->prb[0]);
    *(uplink ? &subframe->implicit_ul_bits : &subframe->implicit_dl_bits) +=
        dcs_block_bits(implicit->blocks, implicit->n_blocks);
    if (!uplink)
        reporter->totals.explained = dcs_bitset_union(reporter->totals.explained, implicit->prb[0]);
    dcs_accounts_add_implicit(&reporter->accounts, implicit);
    emit_now(reporter, &(dcs_record){.type = DCS_RECORD_IMPLICIT, .implicit = *implicit});
}

dcs_reporter *dcs_reporter_create(dcs_reader *reader, dcs_record_fn *emit, void *context)
{
    dcs_reporter *reporter = calloc(1, sizeof *reporter);
    if (!reporter)
        return NULL;
    dcs_users *users = dcs_reader_users(reader);
    reporter->reader = reader;
    reporter->config = dcs_reader_config(reader);
    reporter->accounts = (dcs_accounts){.users = users, .emit = emit, .context = context};
    reporter->sizer = (dcs_sizer){.config = reporter->config, .census = &reporter->tests.census};
    reporter->uplink = dcs_uplink_create(reporter->config, users, report_implicit, reporter);
    if (reporter->uplink &&
        dcs_users_attach(users, DCS_USER_PART_TRAFFIC, sizeof(dcs_user_traffic)))
        return reporter;
    dcs_reporter_destroy(reporter);
    return NULL;
}

void dcs_reporter_destroy(dcs_reporter *reporter)
{
    if (reporter)
        dcs_uplink_destroy(reporter->uplink);
    free(reporter);
}

/* In the common space, only the silence that follows shows a new RNTI's activation. */
static void watch_for_sps(dcs_reporter *reporter, int64_t tti, const dcs_decoded_dci *dci,
                          const dcs_dci_layout *layout, const dcs_dci_record *grant)
{
    if (grant->sps == DCS_SPS_ACTIVATE)
        dcs_sps_watch(&reporter->occupancy, reporter->config, tti, DCS_SPS_LONGEST_SILENCE_MS);
    else if (dci->common_space &&
             !dcs_users_has(reporter->accounts.users, DCS_USER_PART_TRAFFIC, dci->rnti) &&
             dcs_grant_sps_pattern(layout, dci->payload) == DCS_SPS_ACTIVATE)
        dcs_sps_watch(&reporter->occupancy, reporter->config, tti, DCS_SPS_FIRST_WATCH_MS);
}

/* Returns the downlink PRBs that it explains. */
static dcs_bitset observe_dci(dcs_reporter *reporter, dcs_grid *grid, int64_t tti, int cfi,
                              const dcs_decoded_dci *dci)
{
    dcs_dci_record grant;
    const dcs_interpretation read = dcs_reader_interpret(reporter->reader, dci, tti, &grant);
    /* Each carrier has its own table. */
    if (grant.link != DCS_LINK_DL || !grant.n_blocks || grant.carrier > 0)
        return grant.epdcch_prbs;
    const bool learn =
        grant.rnti_type == DCS_RNTI_C && dci->confidence >= DCS_TRAFFIC_LEAST_CONFIDENCE;
    if (learn)
        watch_for_sps(reporter, tti, dci, read.layout, &grant);
    if (learn && !read.persistent) {
        grant.cfi = cfi;
        dcs_user_traffic *user =
            dcs_users_touch(reporter->accounts.users, DCS_USER_PART_TRAFFIC, dci->rnti, tti);
        dcs_mcs_observe(&user->table, &reporter->tests.census, reporter->config, read.layout, tti,
                        &grant);
        if (grid)
            dcs_table_test(&reporter->tests, &user->pause, &user->table, grid, read.layout, &grant);
    }
    return dcs_bitset_union(grant.prb[0], grant.epdcch_prbs);
}

void dcs_reporter_observe(dcs_reporter *reporter, dcs_grid *grid, int64_t tti, int cfi,
                          const dcs_decoded_dci *dcis, int n_dcis)
{
    dcs_bitset granted = {{0}};
    for (int i = 0; i < n_dcis; i++)
        granted = dcs_bitset_union(granted, observe_dci(reporter, grid, tti, cfi, &dcis[i]));
    if (grid)
        dcs_occupancy_measure(&reporter->occupancy, grid, granted);
}

double dcs_reporter_prb_explained(const dcs_reporter *reporter)
{
    return dcs_occupancy_explained(&reporter->occupancy);
}

static void add_to_subframe(subframe_totals *totals, const dcs_dci_record *dci)
{
    totals->explained = dcs_bitset_union(totals->explained, dci->epdcch_prbs);
    /* A grant for another carrier is no load on this one. */
    if (dci->carrier > 0)
        return;
    const bool uplink = dci->link == DCS_LINK_UL;
    dcs_bitset *prbs = uplink ? &totals->uplink[dci->ul_delay_ms == 7] : &totals->downlink;
    *prbs = dcs_bitset_union(*prbs, dci->prb[0]);
    *(uplink ? &totals->record.ul_bits : &totals->record.dl_bits) +=
        dcs_block_bits(dci->blocks, dci->n_blocks);
}

/* Sizes a user's grant. Returns an uplink one's CURRENT_TX_NB, or DCS_UNKNOWN. */
static int size_grant(dcs_reporter *reporter, dcs_user_traffic *user, dcs_interpretation read,
                      const dcs_decoded_dci *decoded, dcs_dci_record *grant)
{
    if (user->gaps != reporter->gaps)
        dcs_harq_flush(&user->harq);
    user->gaps = reporter->gaps;
    if (read.persistent)
        return dcs_harq_follow_sps(&user->harq, grant);
    return dcs_size_grant(&reporter->sizer, user, read.layout,
                          decoded->common_space && !decoded->user_space, reporter->accounts.tti,
                          grant);
}

/* Waits for what a grant can lead to: its PHICH, and semi-persistent occasions. `second`: it is the
 * later of two subframes, and so has no dci record. */
static void follow_grant(dcs_reporter *reporter, const dcs_dci_layout *layout,
                         const dcs_dci_record *grant, int tx_count, bool second)
{
    const bool uplink = grant->ul_delay_ms != DCS_UNKNOWN;
    const bool activation = grant->sps == DCS_SPS_ACTIVATE && !second;
    if (grant->carrier > 0 || !(uplink || activation))
        return;
    dcs_pusch sent =
        dcs_pusch_of_grant(reporter->config, layout, reporter->accounts.tti, grant, tx_count);
    sent.record.cause = DCS_CAUSE_UL_INDEX;
    if (second && grant->blocks[0].tbs != 0)
        report_implicit(reporter, &sent.record);
    if (activation)
        dcs_sps_activate(&reporter->sps, &sent);
    if (uplink)
        dcs_uplink_expect(reporter->uplink, &sent);
    else
        dcs_sps_watch(&reporter->occupancy, reporter->config, sent.tti, DCS_SPS_LONGEST_SILENCE_MS);
}

static void report_dci(dcs_reporter *reporter, const dcs_decoded_dci *decoded)
{
    dcs_record record = {.type = DCS_RECORD_DCI};
    dcs_dci_record *dci = &record.dci, second;
    const dcs_interpretation read =
        dcs_reader_interpret(reporter->reader, decoded, reporter->accounts.tti, dci);
    dcs_user_traffic *user = dcs_accounts_touch(&reporter->accounts, decoded->rnti);
    dci->cfi = reporter->totals.record.cfi;
    const bool granted = dci->rnti_type == DCS_RNTI_C && dci->n_blocks > 0;
    const bool twice =
        granted && dcs_grant_second_subframe(reporter->config, read.layout, dci, &second);
    if (granted)
        follow_grant(reporter, read.layout, dci, size_grant(reporter, user, read, decoded, dci),
                     false);
    if (dci->sps == DCS_SPS_RELEASE)
        dcs_sps_release(&reporter->sps, dci->rnti, dci->link);
    dcs_accounts_add_dci(&reporter->accounts, user, dci);
    add_to_subframe(&reporter->totals, dci);
    emit_now(reporter, &record);
    if (twice)
        follow_grant(reporter, read.layout, &second,
                     size_grant(reporter, user, read, decoded, &second), true);
}

static void report_access(dcs_reporter *reporter, const dcs_random_access *access)
{
    const dcs_subframe_record *subframe = &reporter->totals.record;
    const int64_t tti = reporter->accounts.tti;
    dcs_reader_note_access(reporter->reader, access->rnti, tti);
    dcs_user_traffic *user = dcs_accounts_touch(&reporter->accounts, access->rnti);
    dcs_user_record record = dcs_accounts_add_access(&reporter->accounts, user, access->rnti);
    record.timing_advance = access->timing_advance;
    dcs_grant_read_rar(reporter->config, access->grant, subframe->sfn, subframe->subframe, &record);
    dcs_accounts_emit(&reporter->accounts, &record, DCS_USER_RANDOM_ACCESS);

    user->pause = (dcs_test_pause){0}; /* the RNTI may be someone else's now */

    dcs_pusch msg3;
    if (!dcs_pusch_of_rar(reporter->config, access->grant, access->rnti, subframe->sfn, tti, &msg3))
        return;
    user->gaps = reporter->gaps;
    dcs_harq_start_msg3(&user->harq, reporter->config, msg3.tti, record.grant_tbs);
    report_implicit(reporter, &msg3.record);
    dcs_uplink_expect(reporter->uplink, &msg3);
}

void dcs_reporter_report(dcs_reporter *reporter, const dcs_settled_subframe *settled,
                         const dcs_phich_llrs *phich)
{
    /* A HARQ process could turn twice in a longer silence. */
    if (settled->tti - reporter->accounts.tti > MOST_UPLINK_SUBFRAMES + 1) {
        reporter->gaps++;
        dcs_uplink_flush(reporter->uplink);
    }
    dcs_accounts_advance(&reporter->accounts, settled->tti, settled->time);
    subframe_totals *totals = &reporter->totals;
    *totals = (subframe_totals){.record = settled->subframe};
    /* SIB2 may have arrived while the subframe was held. */
    totals->record.mbsfn |=
        dcs_is_mbsfn(reporter->config, settled->subframe.sfn, settled->subframe.subframe);
    for (int i = 0; i < settled->n_dcis; i++)
        report_dci(reporter, &settled->dcis[i]);
    for (int i = 0; i < settled->n_accesses; i++)
        report_access(reporter, &settled->accesses[i]);
    totals->explained = dcs_bitset_union(totals->explained, totals->downlink);
    dcs_sps_follow(&reporter->sps,
                   &(dcs_sps_subframe){reporter->config, settled->tti, settled->subframe.sfn, phich,
                                       totals->explained, reporter->uplink, &reporter->occupancy,
                                       report_implicit, reporter});
    dcs_uplink_answer(reporter->uplink, settled->tti, phich);
    if (!totals->record.mbsfn)
        dcs_occupancy_explain(&reporter->occupancy, settled->tti, totals->explained);

    dcs_record record = {.type = DCS_RECORD_SUBFRAME, .subframe = totals->record};
    record.subframe.n_dci = settled->n_dcis;
    record.subframe.dl_prbs = dcs_bitset_count(totals->downlink);
    record.subframe.ul_prbs =
        dcs_bitset_count(totals->uplink[0]) + dcs_bitset_count(totals->uplink[1]);
    record.subframe.cce_unexplained = dcs_bitset_count(record.subframe.unexplained);
    emit_now(reporter, &record);
}

void dcs_reporter_finish(dcs_reporter *reporter, double time)
{
    dcs_accounts_finish(&reporter->accounts, time);
}
