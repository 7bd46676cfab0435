/* The channel from end to end, with the sets given and with the sets to be found. */
#include "tests/epdcch/cells.h"

static const dcs_epdcch_set localized = {false, 4, {1, 2, 17, 23}, 411};
static const dcs_epdcch_set distributed = {true, 4, {0, 7, 16, 24}, 37};

static void check(trial *t, double from_s)
{
    trial_run(t);
    const bool good = hears_epdcch(t, from_s, 0.03) & names_the_sets(t);
    trial_free(t);
    assert_true(good);
}

static void check_both_ways(trial t, double from_s)
{
    check(&t, from_s);
    give_the_sets(&t);
    check(&t, from_s);
}

TEST(every_type_and_size)
{
    for (int i = 0; i < 6; i++) {
        dcs_epdcch_set set = {i % 2, 2 << i / 2, {0, 3, 4, 8, 17, 20, 21, 24}, 100 * i + 3};
        trial t = epdcch_trial(set, NULL);
        t.sim.seed = (uint32_t)i + 1;
        t.sim.config.cell.ports = 1 << i % 3;
        t.sim.traffic.modes = 1 << 1 | 1 << 9;
        check_both_ways(t, 0.01);
    }
}

TEST(the_highest_levels)
{
    for (int is_distributed = 0; is_distributed < 2; is_distributed++) {
        trial t = epdcch_trial((dcs_epdcch_set){is_distributed, 8, {0, 3, 4, 8, 17, 20, 21, 24}, 9},
                               NULL);
        t.sim.traffic.level = 32;
        give_the_sets(&t);
        trial_run(&t);
        int highest = 0;
        for (int i = 0; i < t.heard.count; i++)
            if (t.heard.records[i].type == DCS_RECORD_DCI)
                highest = dcs_max(highest, t.heard.records[i].dci.level);
        assert_int_equal(highest, is_distributed ? 32 : 16);
        assert_true(hears_epdcch(&t, 0, 0));
        trial_free(&t);
    }
}

TEST(extended_prefix)
{
    trial t = epdcch_trial(localized, &distributed);
    t.sim.config.cell.extended_cp = true;
    check_both_ways(t, 0.02);
}

TEST(narrowest_cell)
{
    trial t = epdcch_trial((dcs_epdcch_set){true, 2, {0, 5}, 503}, NULL);
    t.sim.config.cell.n_prb = 6;
    t.sim.epdcch.start_symbol = 4;
    t.sim.traffic.cfi = 2;
    check_both_ways(t, 0.02);
}

static bool in_special_subframe(const dcs_dci_record *sent)
{
    return on_epdcch(sent) && sent->subframe % 5 == 1;
}

/* DwPTS's exact length comes with SIB1. */
TEST(special_subframes)
{
    static const int configs[][2] = {{0, 1}, {0, 3}, {0, 4}, {0, 7},
                                     {0, 9}, {1, 1}, {1, 2}, {1, 3}};
    for (int i = 0; i < DCS_COUNT(configs); i++) {
        trial t = epdcch_trial(distributed, &localized);
        t.sim.config.cell.duplex = DCS_TDD;
        t.sim.config.cell.extended_cp = configs[i][0];
        t.sim.config.special_config = configs[i][1];
        t.sim.seed = (uint32_t)i + 1;
        if (i % 2)
            give_the_sets(&t);
        trial_run(&t);
        assert_true(
            is_clean(&t, (score_filter){.from_s = 0.03, .wanted = in_special_subframe}, 0.05));
        assert_true(names_the_sets(&t));
        trial_free(&t);
    }
}

TEST(mbsfn_subframes)
{
    trial t = epdcch_trial(localized, &distributed);
    for (int frame = 0; frame < DCS_COUNT(t.sim.config.mbsfn); frame++)
        t.sim.config.mbsfn[frame] = 1 << 2 | 1 << 7;
    t.duration_s = 0.3;
    check(&t, 0.15);
}

TEST(a_fixed_start_symbol)
{
    trial t = epdcch_trial(localized, &distributed);
    t.sim.epdcch.start_symbol = 3;
    check_both_ways(t, 0.02);
}

static void check_csi_rs(trial t, int period, int elements)
{
    t.duration_s = 0.25;
    trial_run(&t);
    assert_true(hears_epdcch(&t, 0.02, 0.02));
    assert_true(names_the_sets(&t));
    const dcs_epdcch_set_record *record = &record_of(&t, &localized)->epdcch_set;
    assert_int_equal(record->csi_rs_period, period);
    assert_int_equal(record->csi_rs_offset, period ? t.sim.epdcch.csi_rs_offset : 0);
    assert_int_equal(record->csi_rs_elements, elements);
    trial_free(&t);
}

TEST(csi_rs)
{
    trial t = epdcch_trial(localized, &distributed);
    check_csi_rs(t, 0, 0);
    t.sim.epdcch.csi_rs_period = 5;
    t.sim.epdcch.csi_rs_offset = 2;
    t.sim.epdcch.csi_rs_ports = 8;
    check_csi_rs(t, 5, 8);
    t.sim.epdcch.punctured = true;
    check_csi_rs(t, 0, 0);
    t.sim.epdcch.punctured = false;
    t.sim.epdcch.csi_rs_id = 77;
    check_csi_rs(t, 5, 8);
    t.sim.epdcch = (dcs_sim_epdcch_settings){.n_sets = 2,
                                             .sets = {localized, distributed},
                                             .share = 0.8,
                                             .csi_rs_period = 10,
                                             .csi_rs_offset = 8,
                                             .csi_rs_ports = 4,
                                             .csi_rs_config = 1,
                                             .csi_rs_id = DCS_UNKNOWN,
                                             .zero_power = 0x8840};
    give_the_sets(&t);
    check_csi_rs(t, 10, 16);
    t.sim.config.cell.duplex = DCS_TDD;
    t.sim.epdcch.csi_rs_offset = 9;
    t.sim.epdcch.zero_power = 0x2004;
    check_csi_rs(t, 10, 12);
}

TEST(two_antennas_and_a_weak_signal)
{
    trial t = epdcch_trial(distributed, NULL);
    t.sim.channel.antennas = 2;
    t.sim.channel.snr_db = 1;
    t.sim.traffic.level = 8;
    t.duration_s = 0.3;
    trial_run(&t);
    const score s = trial_score(&t, (score_filter){.from_s = 0.1, .wanted = on_epdcch});
    assert_true(s.sent > 100 && s.found >= 0.97 * s.sent && s.invented + s.misplaced == 0);
    assert_true(names_the_sets(&t));
    trial_free(&t);
}

TEST(every_optional_feature)
{
    trial t = epdcch_trial(localized, &distributed);
    t.sim.traffic.features = DCS_SIM_ALL_FEATURES;
    t.sim.traffic.modes = 0x7fe;
    t.duration_s = 0.4;
    trial_run(&t);
    const score s = trial_score(&t, (score_filter){.from_s = 0.05, .wanted = on_epdcch});
    assert_true(s.found >= 0.97 * s.sent && s.invented + s.misplaced == 0);
    assert_true(names_the_sets(&t));
    trial_free(&t);
}

TEST(only_the_given_rnti)
{
    trial t = epdcch_trial(localized, &distributed);
    t.sim.traffic.rnti = t.receiver.rntis[t.receiver.n_rntis++] = 0x2345;
    for (int given = 0; given < 2; given++) {
        trial_run(&t);
        assert_true(is_clean(&t, (score_filter){.from_s = 0.02, .rnti = 0x2345}, 0.03));
        for (const dcs_record *r = t.heard.records; r < t.heard.records + t.heard.count; r++)
            if (r->type == DCS_RECORD_DCI && r->dci.channel == DCS_EPDCCH)
                assert_int_equal(r->dci.rnti, 0x2345);
        give_the_sets(&t);
    }
    trial_free(&t);
}

TEST(sets_outlast_a_gap)
{
    trial t = epdcch_trial(localized, &distributed);
    t.duration_s = 0.3;
    t.loss_at_s = 0.13;
    t.loss_s = 0.0234;
    check(&t, 0.2);
}

TEST(a_given_set_that_does_not_fit_is_reported)
{
    trial t = epdcch_trial(distributed, NULL);
    give_the_sets(&t);
    const dcs_epdcch_set wide = {false, 2, {3, 25}, 1};
    t.receiver.epdcch_sets[t.receiver.n_epdcch_sets++] = wide;
    trial_run(&t);
    assert_non_null(record_of(&t, &wide));
    assert_false(record_of(&t, &wide)->epdcch_set.active);
    assert_int_equal(record_of(&t, &wide)->epdcch_set.number, 1);
    assert_true(hears_epdcch(&t, 0, 0.03));
    trial_free(&t);
}

TEST(off_means_off)
{
    trial t = epdcch_trial(distributed, NULL);
    t.receiver.epdcch = DCS_EPDCCH_OFF;
    trial_run(&t);
    assert_int_equal(trial_score(&t, (score_filter){.wanted = on_epdcch}).found, 0);
    assert_int_equal(log_count(&t.heard, DCS_RECORD_EPDCCH_SET), 0);
    trial_free(&t);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_type_and_size),
                                       cmocka_unit_test(the_highest_levels),
                                       cmocka_unit_test(extended_prefix),
                                       cmocka_unit_test(narrowest_cell),
                                       cmocka_unit_test(special_subframes),
                                       cmocka_unit_test(mbsfn_subframes),
                                       cmocka_unit_test(a_fixed_start_symbol),
                                       cmocka_unit_test(csi_rs),
                                       cmocka_unit_test(two_antennas_and_a_weak_signal),
                                       cmocka_unit_test(every_optional_feature),
                                       cmocka_unit_test(only_the_given_rnti),
                                       cmocka_unit_test(sets_outlast_a_gap),
                                       cmocka_unit_test(a_given_set_that_does_not_fit_is_reported),
                                       cmocka_unit_test(off_means_off)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
