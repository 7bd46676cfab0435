/* The scheduler obeys the rules that a receiver may rely on, and uses all that it is asked to. */
#include "tests/test.h"

#include <string.h>

#include "decoder/dci/grant.h"
#include "decoder/dci/variants.h"
#include "decoder/lte/bitset.h"
#include "decoder/lte/search_space.h"
#include "sim/scheduler/scheduler.h"
#include "tests/receiver/score.h"

#define EVERY_MODE 0x7fe
#define ONE_PORT_MODES (1 << 1 | 1 << 7 | 1 << 8 | 1 << 9 | 1 << 10)

typedef struct {
    unsigned formats, allocs, rnti_types, levels, layers, sps, cfis;
    int orders, retransmissions, qam256, other_carrier, accesses, mbsfn;
    dcs_bitset uplink[32][2];
} survey;

static dcs_sim_settings busy_cell(int i)
{
    static const int bandwidths[] = {6, 15, 25, 50, 75, 100};
    dcs_sim_settings s = dcs_sim_settings_default();
    bool tdd = i % 8 < 7;
    s.seed = (uint32_t)i;
    s.config =
        (dcs_cell_config){.cell = {.pci = 7 * i,
                                   .n_prb = bandwidths[i / 8 % 6],
                                   .ports = 1 << i % 3,
                                   .duplex = tdd ? DCS_TDD : DCS_FDD},
                          .tdd_config = tdd ? i % 8 : DCS_UNKNOWN,
                          .special_config = tdd ? i % 11 : DCS_UNKNOWN,
                          .n_prb_ul = bandwidths[i / 8 % 6],
                          .pusch = {.known = true, .n_sb = 1 + i % 2, .intra_subframe = i % 5}};
    for (int frame = 0; frame < 32 && !tdd; frame++)
        s.config.mbsfn[frame] = 1 << 3;
    s.traffic.modes = s.config.cell.ports == 1 ? ONE_PORT_MODES : EVERY_MODE;
    s.traffic.features = DCS_SIM_ALL_FEATURES;
    s.traffic.arrivals_per_s = 20;
    assert_null(dcs_sim_settings_check(&s));
    return s;
}

static void check_place(const dcs_sim_plan *plan, const dcs_sim_dci *dci, dcs_bitset *cces)
{
    const dcs_dci_record *r = &dci->record;
    assert_true(r->cce % r->level == 0 && r->cce + r->level <= plan->map->n_cce);
    assert_false(dcs_bitset_overlaps(*cces, dcs_bitset_range(r->cce, r->level)));
    *cces = dcs_bitset_union(*cces, dcs_bitset_range(r->cce, r->level));
    bool found =
        dcs_in_common_space(r->level, r->cce) &&
        (r->rnti_type != DCS_RNTI_C || r->format == DCS_FORMAT_0 || r->format == DCS_FORMAT_1A);
    int first[DCS_MAX_PDCCH_CANDIDATES];
    int count = dcs_pdcch_candidates(dci->c_rnti, plan->subframe, plan->map->n_cce, r->level,
                                     dcs_max(r->carrier, 0), first);
    for (int m = 0; m < count && dci->c_rnti; m++)
        found |= first[m] == r->cce;
    assert_true(found);
}

static void take(dcs_bitset taken[2], const dcs_bitset prb[2], int n_prb)
{
    for (int slot = 0; slot < 2; slot++) {
        assert_false(dcs_bitset_overlaps(taken[slot], prb[slot]));
        assert_false(dcs_bitset_overlaps(dcs_bitset_range(n_prb, 128 - n_prb), prb[slot]));
        taken[slot] = dcs_bitset_union(taken[slot], prb[slot]);
    }
}

/* The receiver's parser, told the format and trying each set of options, must be able to agree. It
 * has no memory, so it cannot know what earlier subframes would tell. */
static void check_reading(const dcs_cell_config *config, const dcs_dci_record *meant)
{
    static dcs_cell_config built_for;
    static dcs_variants variants;
    if (!dcs_variants_same(&built_for, config))
        dcs_variants_build(&variants, config, DCS_PDCCH);
    built_for = *config;
    const char *difference = NULL;
    dcs_decoded_dci decoded = {.payload = meant->payload,
                               .bits = meant->bits,
                               .rnti = meant->rnti,
                               .sfn = meant->sfn,
                               .subframe = meant->subframe};
    for (int i = -1; i < variants.of_size[meant->bits].count; i++) {
        const dcs_dci_layout layout =
            i < 0 ? dcs_dci_layout_of(config, meant->format, DCS_PDCCH, 0)
                  : variants.list[variants.of_size[meant->bits].members[i]].layout;
        dcs_dci_record read;
        dcs_grant_blank(&decoded, meant->rnti_type, &read);
        if (layout.format != meant->format ||
            !dcs_grant_read(config, &layout, dcs_grant_table(meant), &read))
            continue;
        if (dci_difference(meant, &read))
            dcs_grant_set_tables(config, &layout, (dcs_size_tables){dcs_grant_table(meant), true},
                                 &read);
        if (meant->sps != DCS_SPS_NONE) {
            read.sps = dcs_grant_sps_pattern(&layout, meant->payload);
            read.preamble = DCS_UNKNOWN; /* a release has the bits of an order */
        }
        if (meant->alloc == DCS_ALLOC_HOPPING && meant->blocks[0].retransmission)
            memcpy(read.prb, meant->prb, sizeof read.prb);
        if (!dci_difference(meant, &read))
            return;
        if (!difference)
            difference = dci_difference(meant, &read);
    }
    fail_msg("%d PRBs, TDD %d, format %s: %s differs", config->cell.n_prb, config->tdd_config,
             dcs_dci_format_name(meant->format), difference ? difference : "the size");
}

static void note(survey *seen, const dcs_dci_record *r)
{
    seen->formats |= 1U << r->format;
    seen->allocs |= 1U << r->alloc;
    seen->rnti_types |= 1U << r->rnti_type;
    seen->levels |= (unsigned)r->level;
    seen->layers |= r->layers > 0 ? 1U << r->layers : 0;
    seen->sps |= 1U << r->sps;
    seen->cfis |= 1U << r->cfi;
    seen->orders += r->preamble >= 0;
    seen->retransmissions += r->blocks[0].retransmission;
    seen->qam256 += r->qam256;
    seen->other_carrier += r->carrier > 0;
}

static void check_subframe(const dcs_cell_config *config, const dcs_sim_plan *plan, survey *seen)
{
    dcs_bitset cces = {{0}};
    dcs_bitset downlink[2] = {{{0}}};
    memset(seen->uplink[plan->tti % 32], 0, sizeof seen->uplink[0]);
    assert_true(plan->n_symbols ? dcs_cfi_allowed(config, plan->subframe, plan->mbsfn, plan->cfi)
                                : plan->n_dcis == 0);
    for (int i = 0; i < plan->n_dcis; i++) {
        const dcs_dci_record *r = &plan->dcis[i].record;
        check_place(plan, &plan->dcis[i], &cces);
        check_reading(config, r);
        note(seen, r);
        if (r->n_blocks == 0 || r->carrier > 0)
            continue;
        if (r->link == DCS_LINK_DL) {
            assert_true(!plan->mbsfn && plan->n_symbols > 3);
            take(downlink, r->prb, config->cell.n_prb);
            continue;
        }
        int64_t tti = plan->tti + r->ul_delay_ms;
        assert_true(config->cell.duplex == DCS_FDD || dcs_downlink_symbols(config, tti % 10) == 0);
        take(seen->uplink[tti % 32], r->prb, config->n_prb_ul);
    }
    seen->accesses += plan->n_accesses;
    seen->mbsfn += plan->mbsfn;
}

TEST(every_grant_is_legal_and_reads_as_it_was_meant)
{
    survey seen = {0};
    for (int i = 0; i < 48; i++) {
        dcs_sim_settings settings = busy_cell(i);
        dcs_scheduler *scheduler = dcs_scheduler_create(&settings);
        memset(seen.uplink, 0, sizeof seen.uplink);
        for (int tti = 0; tti < 600; tti++)
            check_subframe(&settings.config, dcs_scheduler_next(scheduler), &seen);
        dcs_scheduler_destroy(scheduler);
    }
    assert_int_equal(seen.formats, (2U << DCS_FORMAT_4) - 2);
    assert_int_equal(seen.allocs, (2U << DCS_ALLOC_CLUSTERS) - 1);
    assert_int_equal(seen.rnti_types, (2U << DCS_RNTI_TPC) - 1);
    assert_int_equal(seen.levels, 15);
    assert_int_equal(seen.layers, 0x1e);
    assert_int_equal(seen.sps, 7);
    assert_int_equal(seen.cfis, 0xe);
    assert_true(seen.orders && seen.retransmissions && seen.qam256 && seen.other_carrier &&
                seen.accesses && seen.mbsfn);
}

TEST(a_steady_user_has_one_grant_in_every_subframe)
{
    dcs_sim_settings settings = busy_cell(31);
    memset(settings.config.mbsfn, 0, sizeof settings.config.mbsfn);
    settings.system_information = false;
    settings.traffic = (dcs_sim_traffic){
        .users = 1, .modes = 1 << 4, .cfi = 2, .level = 4, .rnti = 0x1234, .steady = true};
    dcs_scheduler *scheduler = dcs_scheduler_create(&settings);
    for (int tti = 0; tti < 1000; tti++) {
        const dcs_sim_plan *plan = dcs_scheduler_next(scheduler);
        const dcs_dci_record *dci = &plan->dcis[0].record;
        assert_int_equal(plan->n_dcis, 1);
        assert_true(dci->rnti == 0x1234 && dci->level == 4 && dci->cfi == 2);
        assert_true(dci->format == DCS_FORMAT_2 && dci->bits == 43);
    }
    dcs_scheduler_destroy(scheduler);
}

TEST(a_cell_stays_lively_for_minutes)
{
    dcs_sim_settings settings = busy_cell(31);
    settings.traffic.arrivals_per_s = 0.1;
    dcs_scheduler *scheduler = dcs_scheduler_create(&settings);
    int late_dcis = 0;
    for (int tti = 0; tti < 120000; tti++) {
        const dcs_sim_plan *plan = dcs_scheduler_next(scheduler);
        late_dcis += tti >= 110000 ? plan->n_dcis : 0;
    }
    assert_in_range(late_dcis, 15000, 60000);
    dcs_scheduler_destroy(scheduler);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_grant_is_legal_and_reads_as_it_was_meant),
        cmocka_unit_test(a_steady_user_has_one_grant_in_every_subframe),
        cmocka_unit_test(a_cell_stays_lively_for_minutes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
