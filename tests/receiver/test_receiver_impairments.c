/* What real radios do to a signal costs no DCI. */
#include "tests/receiver/expect.h"

#include <math.h>

static trial small_cell(int seed)
{
    trial t = trial_default();
    t.sim.seed = (uint32_t)seed;
    t.sim.config.cell.n_prb = 25;
    t.sim.config.cell.pci = 37 * seed % 504;
    t.duration_s = 0.08;
    return t;
}

static void expect_clean(trial t)
{
    bool good = runs_cleanly(&t);
    trial_free(&t);
    assert_true(good);
}

TEST(carrier_offsets_to_100_khz)
{
    static const double offsets_hz[] = {-100e3, -52.5e3, -7.5e3, 3e3, 15e3, 67e3, 100e3};
    for (int i = 0; i < DCS_COUNT(offsets_hz); i++) {
        trial t = small_cell(i);
        t.sim.channel.cfo_hz = offsets_hz[i];
        assert_true(runs_cleanly(&t));
        assert_float_equal(log_first(&t.heard, DCS_RECORD_CELL)->cell.cfo_hz, offsets_hz[i], 100);
        trial_free(&t);
    }
}

TEST(clock_errors_to_50_ppm_are_followed_and_measured)
{
    for (int i = 0; i < 4; i++) {
        trial t = small_cell(10 + i);
        t.duration_s = 0.5; /* a drift of five cyclic prefixes */
        t.sim.channel.clock_ppm = i % 2 ? 50 : -50;
        t.sim.channel.rate_hz = i / 2 ? 6.25e6 : 0;
        assert_true(runs_cleanly(&t));
        const dcs_status_record *status = &log_last(&t.heard, DCS_RECORD_STATUS)->status;
        assert_float_equal(status->clock_ppm, t.sim.channel.clock_ppm, 2);
        assert_int_equal(t.stats.gaps, 0);
        trial_free(&t);
    }
}

TEST(a_dc_offset_stronger_than_the_signal)
{
    for (int i = 0; i < 3; i++) {
        trial t = small_cell(20 + i);
        t.sim.channel.dc = 2;
        t.sim.channel.cfo_hz = 23e3 * i;
        expect_clean(t);
    }
}

TEST(a_mirrored_spectrum_with_each_pss)
{
    for (int i = 0; i < 6; i++) {
        trial t = small_cell(30 + i);
        t.sim.config.cell.duplex = i / 3 ? DCS_TDD : DCS_FDD;
        t.sim.channel.mirror = true;
        t.sim.channel.cfo_hz = -11e3 * i;
        expect_clean(t);
    }
}

TEST(any_rate_that_covers_the_cell)
{
    static const struct {
        int n_prb;
        double rate_hz;
    } cases[] = {{6, 1.2e6}, {6, 2.048e6},  {6, 20e6},     {15, 3.2e6},
                 {25, 5e6},  {25, 5.76e6},  {25, 7654321}, {25, 61.44e6},
                 {50, 10e6}, {50, 11.52e6}, {100, 19.2e6}, {100, 20e6}};
    for (int i = 0; i < DCS_COUNT(cases); i++) {
        trial t = small_cell(40 + i);
        t.duration_s = 0.05;
        t.sim.config.cell.n_prb = cases[i].n_prb;
        t.sim.channel.rate_hz = cases[i].rate_hz;
        expect_clean(t);
    }
}

TEST(any_first_sample)
{
    /* Within a subframe's first prefix, the SSS, the PSS and the PBCH, and just before a frame. */
    static const double skips_ms[] = {0.002, 0.4, 0.47, 0.6, 4.9, 5.45, 9.999, 31.3};
    for (int i = 0; i < DCS_COUNT(skips_ms); i++) {
        trial t = small_cell(60 + i);
        t.sim.first_sfn = 1020;
        t.sim.channel.skip_s = 1e-3 * skips_ms[i];
        assert_true(runs_cleanly(&t));
        const dcs_record *last = log_last(&t.heard, DCS_RECORD_SUBFRAME);
        assert_float_equal(1e3 * last->time, trial_subframe(&t, last) - skips_ms[i], 0.005);
        trial_free(&t);
    }
}

TEST(any_level_and_format)
{
    static const struct {
        dcs_sample_format format;
        double level_dbfs;
    } cases[] = {{DCS_CF32, -140}, {DCS_CF32, 90}, {DCS_CS16, -60},
                 {DCS_CS16, -5},   {DCS_CS8, -25}, {DCS_CU8, -25}};
    for (int i = 0; i < DCS_COUNT(cases); i++) {
        trial t = small_cell(70 + i);
        t.receiver.format = cases[i].format;
        t.sim.channel.level_dbfs = cases[i].level_dbfs;
        expect_clean(t);
    }
}

TEST(channels_weaker_or_stronger_than_the_reference_signals)
{
    static const double powers_db[] = {-6, -3, 3};
    for (int i = 0; i < DCS_COUNT(powers_db); i++) {
        trial t = small_cell(77 + i);
        t.sim.control_db = powers_db[i];
        t.sim.channel.snr_db = 15;
        expect_clean(t);
    }
}

TEST(fading_costs_little_and_invents_nothing)
{
    static const double dopplers_hz[] = {[DCS_SIM_EPA] = 5, 70, 300};
    for (int fading = DCS_SIM_EPA; fading <= DCS_SIM_ETU; fading++) {
        trial t = small_cell(80 + fading);
        t.duration_s = 0.3;
        t.sim.channel.fading = (dcs_sim_fading)fading;
        t.sim.channel.doppler_hz = dopplers_hz[fading];
        trial_run(&t);
        assert_true(has_the_cell(&t) && is_clean(&t, (score_filter){0}, 0.02));
        trial_free(&t);
    }
}

TEST(the_status_gives_the_snr)
{
    for (int snr_db = 0; snr_db <= 20; snr_db += 10) {
        trial t = small_cell(90);
        t.duration_s = 0.25;
        t.sim.channel.snr_db = snr_db;
        trial_run(&t);
        const dcs_status_record *status = &log_last(&t.heard, DCS_RECORD_STATUS)->status;
        assert_true(status->locked);
        assert_float_equal(status->snr_db, snr_db, 1.5);
        trial_free(&t);
    }
}

TEST(everything_at_once)
{
    trial t = small_cell(100);
    t.duration_s = 0.2;
    t.receiver.format = DCS_CS8;
    t.sim.config.cell.n_prb = 50;
    t.sim.channel = (dcs_sim_channel_settings){.rate_hz = 12.5e6,
                                               .antennas = 1,
                                               .snr_db = 25,
                                               .fading = DCS_SIM_EVA,
                                               .doppler_hz = 70,
                                               .cfo_hz = -91e3,
                                               .clock_ppm = 49,
                                               .dc = 0.5,
                                               .mirror = true,
                                               .level_dbfs = -18,
                                               .skip_s = 0.0123};
    expect_clean(t);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(carrier_offsets_to_100_khz),
        cmocka_unit_test(clock_errors_to_50_ppm_are_followed_and_measured),
        cmocka_unit_test(a_dc_offset_stronger_than_the_signal),
        cmocka_unit_test(a_mirrored_spectrum_with_each_pss),
        cmocka_unit_test(any_rate_that_covers_the_cell),
        cmocka_unit_test(any_first_sample),
        cmocka_unit_test(any_level_and_format),
        cmocka_unit_test(channels_weaker_or_stronger_than_the_reference_signals),
        cmocka_unit_test(fading_costs_little_and_invents_nothing),
        cmocka_unit_test(the_status_gives_the_snr),
        cmocka_unit_test(everything_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
