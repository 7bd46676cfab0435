/* Broadcast blocks, and what users are set up with in ciphered signalling. */
#include "tests/receiver/expect.h"

#include <string.h>

#define LEARNT_S 0.3 /* a user's settings are read from its grants, which takes some */

static trial cell_with(unsigned features, unsigned modes)
{
    trial t = trial_default();
    t.duration_s = 0.6;
    t.sim.config.cell.n_prb = 25;
    t.sim.traffic.users = 8;
    t.sim.traffic.load = 0.7;
    t.sim.traffic.features = features;
    t.sim.traffic.modes = modes;
    return t;
}

/* Every DCI is found from the start, and none is misread without saying that it is a guess. Later,
 * nine tenths of the `telling` ones must be right even so. */
static void expect_learnt(trial t, bool (*telling)(const dcs_dci_record *))
{
    trial_run(&t);
    bool clean = is_clean(&t, (score_filter){0}, 0.01);
    score late = trial_score(&t, (score_filter){.from_s = LEARNT_S, .wanted = telling});
    trial_free(&t);
    assert_true(clean && late.sent > 0);
    assert_in_range(late.found - late.misguessed - late.taken_for_2a, late.sent - late.sent / 10,
                    late.sent);
}

#define TELLING(name, condition)                                                                   \
    static bool name(const dcs_dci_record *dci)                                                    \
    {                                                                                              \
        return condition;                                                                          \
    }

TELLING(own_format,
        dci->link == DCS_LINK_DL && dci->format != DCS_FORMAT_1A && dci->format != DCS_FORMAT_1C)
TELLING(many_layers, dci->layers > 2)
TELLING(distributed, dci->alloc == DCS_ALLOC_DISTRIBUTED)
TELLING(order, dci->preamble != DCS_UNKNOWN)
TELLING(hopping, dci->alloc == DCS_ALLOC_HOPPING)
TELLING(clusters, dci->alloc == DCS_ALLOC_CLUSTERS)
TELLING(group_command, dci->link == DCS_LINK_TPC)
TELLING(persistent, dci->sps != DCS_SPS_NONE)
TELLING(carrier, dci->carrier != DCS_UNKNOWN)
TELLING(request, dci->srs_request > 0 || dci->csi_request > 1)
TELLING(format_4, dci->format == DCS_FORMAT_4)
TELLING(qam256, dci->qam256)

TEST(every_transmission_mode)
{
    for (int mode = 1; mode <= 10; mode++) {
        trial t = cell_with(0, 1U << mode);
        t.duration_s = 0.4;
        t.sim.seed = (uint32_t)mode;
        t.sim.config.cell.ports = mode == 1 ? 1 : mode % 2 ? 4 : 2;
        expect_learnt(t, own_format);
    }
}

TEST(three_and_four_layers)
{
    trial t = cell_with(0, 1 << 3 | 1 << 4 | 1 << 9);
    t.sim.config.cell.ports = 4;
    expect_learnt(t, many_layers);
}

TEST(distributed_blocks_with_both_gaps)
{
    trial t = cell_with(DCS_SIM_DISTRIBUTED, 1 << 2 | 1 << 5 | 1 << 6);
    t.sim.config.cell.n_prb = 50;
    expect_learnt(t, distributed);
}

TEST(pdcch_orders)
{
    trial t = cell_with(DCS_SIM_ORDERS, 0);
    t.sim.traffic.users = 60;
    t.sim.traffic.load = 0.1;
    expect_learnt(t, order);
}

TEST(uplink_hopping_by_sib2s_settings)
{
    for (int i = 0; i < 2; i++) {
        trial t = cell_with(DCS_SIM_HOPPING, 0);
        t.sim.config.pusch =
            (dcs_pusch_config){.known = true, .n_sb = 1 + i, .intra_subframe = i, .offset = 4};
        expect_learnt(t, hopping);
    }
}

TEST(two_clusters)
{
    expect_learnt(cell_with(DCS_SIM_CLUSTERS, 0), clusters);
}

TEST(group_power_control)
{
    expect_learnt(cell_with(DCS_SIM_TPC, 0), group_command);
}

TEST(semi_persistent_activation_and_release)
{
    trial t = cell_with(DCS_SIM_SPS, 0);
    t.duration_s = 1;
    expect_learnt(t, persistent);
}

TEST(the_carrier_indicator)
{
    expect_learnt(cell_with(DCS_SIM_CARRIER, 0), carrier);
}

TEST(srs_and_csi_requests)
{
    expect_learnt(cell_with(DCS_SIM_REQUESTS, 0), request);
}

TEST(uplink_mimo)
{
    expect_learnt(cell_with(DCS_SIM_UPLINK_MIMO, 0), format_4);
}

TEST(the_256qam_table)
{
    trial t = cell_with(DCS_SIM_QAM256, 0);
    t.duration_s = 1;
    t.sim.traffic.users = 12;
    expect_learnt(t, qam256);
}

TEST(filled_cces_and_unequal_powers)
{
    trial t = cell_with(0, 0);
    t.duration_s = 0.3;
    t.sim.traffic.fill_cces = true;
    t.sim.traffic.power_spread_db = 6;
    assert_true(runs_cleanly(&t));
    assert_int_equal(log_last(&t.heard, DCS_RECORD_SUBFRAME)->subframe.cce_unexplained,
                     log_last(&t.truth, DCS_RECORD_SUBFRAME)->subframe.cce_unexplained);
    trial_free(&t);
}

TEST(sib2_gives_the_mbsfn_subframes_and_the_uplinks_width)
{
    for (int i = 0; i < 2; i++) {
        trial t = cell_with(0, 0);
        t.duration_s = 0.209; /* ends with subframe 8 */
        t.sim.config.n_prb_ul = i ? 15 : 25;
        t.sim.config.cell.extended_phich = i == 0;
        for (int frame = 0; frame < 32; frame++)
            t.sim.config.mbsfn[frame] = 1 << 2 | 1 << 8;
        trial_run(&t);
        assert_true(is_clean(&t, (score_filter){.from_s = 0.1}, 0.01) &&
                    has_every_subframe(&t, 0.1));
        assert_true(log_last(&t.heard, DCS_RECORD_SUBFRAME)->subframe.mbsfn);
        trial_free(&t);
    }
}

static void expect_access(const trial *t, const dcs_record *sent)
{
    int matches = 0;
    for (const dcs_record *r = t->heard.records; r < t->heard.records + t->heard.count; r++)
        matches += r->type == DCS_RECORD_USER && r->user.event == DCS_USER_RANDOM_ACCESS &&
                   r->user.rnti == sent->user.rnti &&
                   r->user.timing_advance == sent->user.timing_advance &&
                   r->user.grant_tbs == sent->user.grant_tbs &&
                   memcmp(r->user.grant_prb, sent->user.grant_prb, sizeof r->user.grant_prb) == 0;
    assert_int_equal(matches, 1);
}

TEST(sib1_and_random_accesses_on_every_port_count)
{
    for (int i = 0; i < 6; i++) {
        trial t = cell_with(DCS_SIM_DISTRIBUTED, 0);
        t.duration_s = 0.15;
        t.sim.seed = (uint32_t)i;
        t.sim.config.cell.ports = 1 << i % 3;
        t.sim.config.cell.duplex = i / 3 ? DCS_TDD : DCS_FDD;
        t.sim.traffic.arrivals_per_s = 60;
        assert_true(runs_cleanly(&t));
        assert_int_equal(log_count(&t.heard, DCS_RECORD_SIB1), 1);
        const dcs_sib1_record *sib1 = &log_first(&t.heard, DCS_RECORD_SIB1)->sib1;
        assert_string_equal(sib1->plmns[0], "001-01");
        assert_int_equal(sib1->special_config, i / 3 ? t.sim.config.special_config : DCS_UNKNOWN);
        assert_true(log_count(&t.truth, DCS_RECORD_USER) > 0);
        for (int r = 0; r < t.truth.count; r++)
            if (t.truth.records[r].type == DCS_RECORD_USER)
                expect_access(&t, &t.truth.records[r]);
        trial_free(&t);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_transmission_mode),
        cmocka_unit_test(three_and_four_layers),
        cmocka_unit_test(distributed_blocks_with_both_gaps),
        cmocka_unit_test(pdcch_orders),
        cmocka_unit_test(uplink_hopping_by_sib2s_settings),
        cmocka_unit_test(two_clusters),
        cmocka_unit_test(group_power_control),
        cmocka_unit_test(semi_persistent_activation_and_release),
        cmocka_unit_test(the_carrier_indicator),
        cmocka_unit_test(srs_and_csi_requests),
        cmocka_unit_test(uplink_mimo),
        cmocka_unit_test(the_256qam_table),
        cmocka_unit_test(filled_cces_and_unequal_powers),
        cmocka_unit_test(sib2_gives_the_mbsfn_subframes_and_the_uplinks_width),
        cmocka_unit_test(sib1_and_random_accesses_on_every_port_count),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
