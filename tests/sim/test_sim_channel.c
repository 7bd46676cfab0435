/* The simulator's samples: levels, noise, offsets and fading are what the settings say. */
#include "tests/test.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "dsp/sync/signals.h"
#include "sim/channel/fading.h"
#include "sim/quantise.h"
#include "tests/receiver/score.h"

static dcs_sim_settings quiet_cell(void)
{
    dcs_sim_settings settings = dcs_sim_settings_default();
    settings.config.cell = (dcs_cell){.pci = 4, .n_prb = 6, .ports = 1};
    settings.channel.snr_db = INFINITY;
    return settings;
}

static dcs_cf *record(const dcs_sim_settings *settings, int count, int per_read, record_log *truth)
{
    int antennas = settings->channel.antennas;
    dcs_sim *sim = NULL;
    assert_int_equal(dcs_sim_create(&sim, settings, truth ? log_add : NULL, truth), 0);
    dcs_cf *samples = test_calloc((size_t)count * antennas, sizeof *samples);
    for (int done = 0; done < count; done += per_read)
        dcs_sim_read(sim, samples + done * antennas, (size_t)dcs_min(per_read, count - done));
    dcs_sim_destroy(sim);
    return samples;
}

/* Subcarrier k, counted from DC, of the symbol whose body starts at this time: a plain DFT. */
static double complex element(const dcs_cf *samples, double rate_hz, double body_s, int k,
                              double offset_hz)
{
    double size = rate_hz / 15e3; /* the last sample can count in part */
    int first = (int)((body_s - 2e-6) * rate_hz);
    double complex sum = 0;
    for (int n = first; n < first + size; n++)
        sum += fmin(first + size - n, 1) * samples[n] *
               cexp(-2 * DCS_PI * I * (15e3 * k + offset_hz) * (n / rate_hz - body_s));
    return sum / size;
}

/* The PSS's mean amplitude at that time, and the share of its symbol's power that fits it. */
static double fit_pss(const dcs_cf *samples, double rate_hz, double body_s, double offset_hz,
                      double *amplitude)
{
    dcs_cf pss[DCS_SYNC_LENGTH];
    dcs_pss_sequence(1, pss);
    double complex sum = 0;
    double power = 0;
    for (int n = 0; n < DCS_SYNC_LENGTH; n++) {
        double complex y = element(samples, rate_hz, body_s, n - 31 + (n >= 31), offset_hz);
        sum += y * conjf(pss[n]);
        power += pow(cabs(y), 2);
    }
    *amplitude = cabs(sum) / DCS_SYNC_LENGTH;
    return pow(cabs(sum), 2) / DCS_SYNC_LENGTH / power;
}

#define PSS_BODY_S (0.5e-3 - 1 / 15e3)

TEST(the_signal_keeps_its_time_frequency_and_level_at_any_rate)
{
    static const double rates_hz[] = {1.92e6, 1.5e6, 2.4e6, 2.048e6, 1.25e6, 10e6};
    for (int i = 0; i < DCS_COUNT(rates_hz); i++) {
        dcs_sim_settings settings = quiet_cell();
        settings.channel.rate_hz = rates_hz[i];
        settings.channel.cfo_hz = -43210;
        settings.channel.clock_ppm = 50;
        settings.channel.skip_s = 0.002;
        int count = (int)(0.1 * rates_hz[i]);
        dcs_cf *samples = record(&settings, count, count, NULL);
        double amplitude;
        double body_s = (0.1 + PSS_BODY_S) * (1 + 50e-6) - 0.002;
        assert_float_equal(fit_pss(samples, rates_hz[i], body_s, -43210, &amplitude), 1, 0.01);
        assert_float_equal(20 * log10(amplitude * sqrt(72)), settings.channel.level_dbfs, 0.15);
        test_free(samples);
    }
}

TEST(noise_has_the_power_that_the_snr_says)
{
    dcs_sim_settings settings = quiet_cell();
    settings.channel.snr_db = 7;
    settings.channel.rate_hz = 3.84e6;
    dcs_cf *samples = record(&settings, 3840 * 200, 3840, NULL);
    double signal = 0;
    double noise = 0;
    for (int i = 0; i < 40; i++) {
        double amplitude;
        fit_pss(samples, 3.84e6, 5e-3 * i + PSS_BODY_S, 0, &amplitude);
        signal += amplitude * amplitude;
        for (int k = 50; k < 125; k++)
            noise += pow(cabs(element(samples, 3.84e6, 5e-3 * i + PSS_BODY_S, k, 0)), 2) / 75;
    }
    assert_float_equal(10 * log10(signal / noise), 7, 0.3);
    test_free(samples);
}

TEST(mirroring_swaps_i_and_q_and_dc_adds_a_constant)
{
    dcs_sim_settings settings = quiet_cell();
    dcs_cf *plain = record(&settings, 2000, 2000, NULL);
    settings.channel.mirror = true;
    settings.channel.dc = 2;
    dcs_cf *changed = record(&settings, 2000, 2000, NULL);
    dcs_cf dc = changed[0] - I * conjf(plain[0]);
    assert_float_equal(20 * log10f(cabsf(dc) / 2), settings.channel.level_dbfs, 0.01);
    for (int i = 0; i < 2000; i++)
        assert_true(cabsf(changed[i] - I * conjf(plain[i]) - dc) < 1e-6F);
    test_free(plain);
    test_free(changed);
}

TEST(the_samples_do_not_depend_on_the_reads)
{
    dcs_sim_settings settings = quiet_cell();
    settings.channel = (dcs_sim_channel_settings){.rate_hz = 2e6,
                                                  .antennas = 2,
                                                  .snr_db = 10,
                                                  .fading = DCS_SIM_EVA,
                                                  .doppler_hz = 70,
                                                  .cfo_hz = 500,
                                                  .skip_s = 0.0005};
    record_log truth[2] = {{0}};
    dcs_cf *whole = record(&settings, 60000, 60000, &truth[0]);
    dcs_cf *pieces = record(&settings, 60000, 7, &truth[1]);
    assert_memory_equal(whole, pieces, sizeof *whole * 2 * 60000);
    assert_int_equal(truth[0].count, truth[1].count);
    const dcs_record *first = log_first(&truth[0], DCS_RECORD_SUBFRAME);
    assert_int_equal(first->subframe.subframe, 1);
    assert_float_equal(first->time, 0.0005, 1e-9);
    for (int i = 0; i < 2; i++)
        free(truth[i].records);
    test_free(whole);
    test_free(pieces);
}

TEST(fading_has_the_statistics_of_the_annex)
{
    enum { SYMBOLS = 28000, LAG = 14 };
    dcs_sim_settings settings = quiet_cell();
    settings.config.cell.ports = 4;
    settings.channel = (dcs_sim_channel_settings){
        .antennas = 2, .fading = DCS_SIM_ETU, .doppler_hz = 300, .correlation = DCS_SIM_MEDIUM};
    /* Symbol p of this grid sounds port p. */
    dcs_sim_grid *grid = test_calloc(1, sizeof *grid);
    for (int k = 0; k < 72; k++)
        grid->elements[0][0][k] = grid->elements[3][3][k] = 1;
    dcs_fading *fading = dcs_fading_create(&settings);
    dcs_cf past[LAG] = {0};
    double complex antennas = 0, ports = 0, time = 0, frequency = 0;
    double power = 0, deep = 0;
    for (int i = 0; i < SYMBOLS; i++) {
        dcs_cf h[3][72];
        dcs_fading_advance(fading);
        dcs_fading_apply(fading, grid, 0, 0, h[0]);
        dcs_fading_apply(fading, grid, 0, 1, h[1]);
        dcs_fading_apply(fading, grid, 3, 0, h[2]);
        power += dcs_power(h[2][0]);
        deep += dcs_power(h[0][0]) < 0.1F;
        antennas += h[0][0] * conjf(h[1][0]);
        ports += h[0][0] * conjf(h[2][0]);
        frequency += h[0][0] * conjf(h[0][20]);
        time += h[0][0] * conjf(past[i % LAG]);
        past[i % LAG] = h[0][0];
    }
    assert_float_equal(power / SYMBOLS, 1, 0.06);
    assert_float_equal(deep / SYMBOLS, 1 - exp(-0.1), 0.015);
    assert_float_equal(creal(antennas) / SYMBOLS, 0.9, 0.06);
    assert_float_equal(creal(ports) / SYMBOLS, 0.3, 0.06);
    assert_float_equal(creal(time) / SYMBOLS, j0(2 * DCS_PI * 0.3), 0.06);
    assert_float_equal(cabs(frequency) / SYMBOLS, 0.67, 0.06); /* ETU's, 300 kHz apart */
    dcs_fading_destroy(fading);
    test_free(grid);
}

TEST(integer_formats_round_and_clip)
{
    const dcs_cf samples[2] = {0.25F - 0.003F * I, 3 - 3 * I};
    int16_t cs16[4];
    int8_t cs8[4];
    uint8_t cu8[4];
    dcs_quantise(samples, 2, DCS_CS16, cs16);
    dcs_quantise(samples, 2, DCS_CS8, cs8);
    dcs_quantise(samples, 2, DCS_CU8, cu8);
    assert_memory_equal(cs16, ((int16_t[]){8192, -98, 32767, -32768}), sizeof cs16);
    assert_memory_equal(cs8, ((int8_t[]){32, 0, 127, -128}), sizeof cs8);
    assert_memory_equal(cu8, ((uint8_t[]){159, 127, 255, 0}), sizeof cu8);
}

TEST(impossible_settings_are_refused)
{
    dcs_sim_settings bad[8];
    for (int i = 0; i < DCS_COUNT(bad); i++)
        bad[i] = quiet_cell();
    bad[0].config.cell.ports = 3;
    bad[1].traffic.modes = 1 << 4;
    bad[2].channel.snr_db = NAN;
    bad[3].config.mbsfn[0] = 1 << 5;
    bad[4].traffic.steady = true;
    bad[5].traffic.level = 3;
    bad[6].channel.rate_hz = 1e3;
    bad[7].config = dcs_cell_config_default(
        &(dcs_cell){.n_prb = 6, .ports = 1, .duplex = DCS_TDD, .phich_ng = DCS_PHICH_NG_TWO});
    for (int i = 0; i < DCS_COUNT(bad); i++) {
        dcs_sim *sim = NULL;
        assert_non_null(dcs_sim_settings_check(&bad[i]));
        assert_int_equal(dcs_sim_create(&sim, &bad[i], NULL, NULL), -EINVAL);
        assert_null(sim);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_signal_keeps_its_time_frequency_and_level_at_any_rate),
        cmocka_unit_test(noise_has_the_power_that_the_snr_says),
        cmocka_unit_test(mirroring_swaps_i_and_q_and_dc_adds_a_constant),
        cmocka_unit_test(the_samples_do_not_depend_on_the_reads),
        cmocka_unit_test(fading_has_the_statistics_of_the_annex),
        cmocka_unit_test(integer_formats_round_and_clip),
        cmocka_unit_test(impossible_settings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
