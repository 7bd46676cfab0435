/* The receiver's settings, and how it is fed. */
#include "tests/receiver/expect.h"

#include <string.h>

#include "plugin/sink/json.h"

#define USER 0x1a68

static bool is_broadcast(const dcs_dci_record *dci)
{
    return dci->rnti_type != DCS_RNTI_C;
}

static trial following_one_user(double duration_s)
{
    trial t = trial_default();
    t.duration_s = duration_s;
    t.sim.traffic.rnti = USER;
    t.sim.traffic.cfi = 3;
    t.receiver.n_rntis = 1;
    t.receiver.rntis[0] = USER;
    return t;
}

TEST(a_given_rnti_yields_that_user_and_the_broadcasts)
{
    trial t = following_one_user(0.3);
    trial_run(&t);
    assert_true(is_clean(&t, (score_filter){.rnti = USER}, 0));
    assert_true(is_clean(&t, (score_filter){.wanted = is_broadcast}, 0));
    for (int i = 0; i < t.heard.count; i++) {
        const dcs_record *record = &t.heard.records[i];
        assert_true(record->type != DCS_RECORD_DCI || record->dci.rnti == USER ||
                    is_broadcast(&record->dci));
    }
    trial_free(&t);
}

TEST(a_given_rnti_whose_sizes_are_known_takes_at_most_44_decodes)
{
    /* Every CCE has power, so none can be skipped. The shorter run is the longer one's start, and
     * holds the learning of the sizes. */
    dcs_stats stats[2];
    for (int i = 0; i < 2; i++) {
        trial t = following_one_user(0.2 + 0.2 * i);
        t.sim.traffic.fill_cces = true;
        trial_run(&t);
        assert_true(is_clean(&t, (score_filter){.rnti = USER}, 0));
        stats[i] = t.stats;
        trial_free(&t);
    }
    int64_t subframes = stats[1].subframes - stats[0].subframes;
    assert_int_equal(subframes, 200);
    assert_in_range(stats[1].decodes - stats[0].decodes, subframes, 44 * subframes);
}

static score weak_signal(int antennas, double snr_db)
{
    trial t = trial_default();
    t.duration_s = 0.3;
    t.sim.config.cell.n_prb = 25;
    t.sim.traffic.level = 2;
    t.sim.channel.antennas = antennas;
    t.sim.channel.snr_db = snr_db;
    trial_run(&t);
    score s = trial_score(&t, (score_filter){0});
    trial_free(&t);
    return s;
}

TEST(a_second_antenna_is_worth_nearly_3_db)
{
    score one = weak_signal(1, -3);
    score two = weak_signal(2, -3);
    score stronger = weak_signal(1, -0.5);
    assert_true(one.found < 0.8 * one.sent);
    assert_true(two.found >= stronger.found && stronger.found > one.found);
    assert_true(two.invented <= 0.005 * two.sent);
}

TEST(two_antennas_on_every_port_count)
{
    for (int i = 0; i < 3; i++) {
        trial t = trial_default();
        t.duration_s = 0.1;
        t.receiver.format = i == 1 ? DCS_CS16 : DCS_CF32;
        t.sim.config.cell.n_prb = 25;
        t.sim.config.cell.ports = 1 << i;
        t.sim.channel.antennas = 2;
        t.sim.channel.rate_hz = i == 2 ? 8e6 : 0;
        t.sim.channel.fading = DCS_SIM_EVA;
        t.sim.channel.doppler_hz = 70;
        t.sim.channel.cfo_hz = 12345;
        assert_true(runs_cleanly(&t));
        trial_free(&t);
    }
}

TEST(a_waveform_with_a_filler_mib_needs_its_bandwidth)
{
    for (int i = 0; i < 4; i++) {
        trial t = trial_default();
        t.duration_s = 0.1;
        t.sim.seed = (uint32_t)i;
        t.sim.filler_mib = true;
        t.sim.system_information = false;
        t.sim.config.cell.ports = 1 + i % 2;
        t.sim.config.cell.phich_ng = (dcs_phich_ng)i;
        t.receiver.n_prb = t.sim.config.cell.n_prb;
        trial_run(&t);
        assert_true(is_clean(&t, (score_filter){0}, 0.01));
        assert_int_equal(log_first(&t.heard, DCS_RECORD_DCI)->dci.sfn, DCS_UNKNOWN);
        trial_free(&t);
    }
}

TEST(a_cell_wider_than_the_rate_is_described_but_not_decoded)
{
    static const double rates_hz[] = {1.92e6, 2.4e6, 2.5e6, 15.36e6};
    for (int i = 0; i < DCS_COUNT(rates_hz); i++) {
        trial t = trial_default();
        t.duration_s = 0.08;
        t.sim.config.cell.n_prb = 100;
        t.sim.channel.rate_hz = rates_hz[i];
        trial_run(&t);
        assert_true(has_the_cell(&t));
        assert_float_equal(log_first(&t.heard, DCS_RECORD_CELL)->cell.rate_needed_hz, 30.72e6, 1);
        assert_int_equal(t.stats.stage, DCS_STAGE_TOO_NARROW);
        assert_int_equal(log_count(&t.heard, DCS_RECORD_DCI), 0);
        trial_free(&t);
    }
}

TEST(only_the_given_pci_is_decoded)
{
    for (int other = 0; other < 2; other++) {
        trial t = trial_default();
        t.duration_s = 0.08;
        t.sim.config.cell.n_prb = 15;
        t.receiver.pci = t.sim.config.cell.pci + 3 * other;
        trial_run(&t);
        assert_true(other ? !log_first(&t.heard, DCS_RECORD_CELL) : has_the_cell(&t));
        trial_free(&t);
    }
}

static void expect_same_records(const record_log *a, const record_log *b)
{
    assert_int_equal(a->count, b->count);
    for (int i = 0; i < a->count; i++) {
        char first[DCS_JSON_MAX + 1];
        char second[DCS_JSON_MAX + 1];
        first[dcs_record_json(&a->records[i], -1, first)] = '\0';
        second[dcs_record_json(&b->records[i], -1, second)] = '\0';
        assert_string_equal(first, second);
    }
}

TEST(the_records_do_not_depend_on_how_the_pushes_are_split)
{
    static const int sizes[] = {20, 5000, 1000000};
    for (int odd_rate = 0; odd_rate < 2; odd_rate++) {
        /* Weak, so that the least change would tip some decision; and with a loss. */
        trial usual = trial_default();
        usual.duration_s = 0.25;
        usual.loss_at_s = 0.13;
        usual.loss_s = 0.0033;
        usual.sim.config.cell.n_prb = 15;
        usual.sim.channel.snr_db = 3;
        usual.sim.channel.cfo_hz = 777;
        usual.sim.channel.clock_ppm = 20;
        usual.sim.channel.rate_hz = odd_rate ? 4e6 : 0;
        trial split = usual;
        trial_run(&usual);
        assert_true(log_count(&usual.heard, DCS_RECORD_DCI) > 100);
        for (int i = 0; i < DCS_COUNT(sizes); i++) {
            split.most_per_push = sizes[i];
            trial_run(&split);
            expect_same_records(&usual.heard, &split.heard);
        }
        trial_free(&usual);
        trial_free(&split);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_given_rnti_yields_that_user_and_the_broadcasts),
        cmocka_unit_test(a_given_rnti_whose_sizes_are_known_takes_at_most_44_decodes),
        cmocka_unit_test(a_second_antenna_is_worth_nearly_3_db),
        cmocka_unit_test(two_antennas_on_every_port_count),
        cmocka_unit_test(a_waveform_with_a_filler_mib_needs_its_bandwidth),
        cmocka_unit_test(a_cell_wider_than_the_rate_is_described_but_not_decoded),
        cmocka_unit_test(only_the_given_pci_is_decoded),
        cmocka_unit_test(the_records_do_not_depend_on_how_the_pushes_are_split),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
