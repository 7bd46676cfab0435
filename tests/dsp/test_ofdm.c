/* The demodulator against TS 36.211 6.12's sum of tones, evaluated sample by sample. */
#include <stdlib.h>

#include "dsp/ofdm.h"
#include "tests/gaussian.h"
#include "tests/test.h"

#define SYMBOL 1

/* In dB against the symbols sent. */
static double error_of(double rate_hz, int subcarriers, bool extended_cp, dcs_timing timing)
{
    dcs_random random = {7};
    dcs_cf sent[1200], got[1200];
    for (int k = 0; k < subcarriers; k++)
        sent[k] = (dcs_cf)dcs_turn(dcs_random_below(&random, 4) / 4.0);
    const int count = (int)(timing.start + 0.2e-3 * rate_hz);
    const double prefix_s = (extended_cp ? 512 : 144) / 30.72e6;
    dcs_cf *samples = malloc((size_t)count * sizeof *samples);
    for (int n = 0; n < count; n++) {
        const double since_start = (n - timing.start) / rate_hz;
        const double t = since_start - dcs_symbol_time(extended_cp, SYMBOL);
        double complex x = 0;
        if (t < -prefix_s || t >= 1 / DCS_SUBCARRIER_HZ)
            x = sqrt(subcarriers) * complex_gaussian(&random); /* the symbols beside it */
        for (int k = 0, half = subcarriers / 2;
             k < subcarriers && t >= -prefix_s && t < 1 / DCS_SUBCARRIER_HZ; k++)
            x += sent[k] * dcs_turn((k - half + (k >= half)) * DCS_SUBCARRIER_HZ * t);
        x *= dcs_turn(timing.phase + timing.cfo_hz * since_start) / timing.gain;
        samples[n] = (dcs_cf)(timing.mirrored ? conj(x) : x) + timing.dc[0];
    }
    dcs_stream stream = dcs_stream_view(samples, count);
    dcs_ofdm *ofdm = dcs_ofdm_create(rate_hz, subcarriers);
    dcs_ofdm_demodulate(ofdm, &stream, 0, &timing, extended_cp, SYMBOL, got);
    dcs_ofdm_destroy(ofdm);
    free(samples);
    double error = 0;
    for (int k = 0; k < subcarriers; k++)
        error += dcs_power(got[k] - sent[k]) / subcarriers;
    return 10 * log10(error);
}

static const dcs_timing AWKWARD = {
    .mirrored = true, .gain = 300, .dc = {0.05F}, .cfo_hz = -61234, .phase = 0.3, .start = 17.37};

TEST(multiples_of_15_khz_are_exact)
{
    assert_true(error_of(30.72e6, 1200, false, (dcs_timing){.gain = 1}) < -80);
    assert_true(error_of(19.2e6, 1200, false, AWKWARD) < -80);
    assert_true(error_of(1.92e6, 72, true, AWKWARD) < -80);
    assert_true(error_of(301 * 15e3 + 30e3, 300, false, AWKWARD) < -80);
}

TEST(other_rates_stay_far_below_any_real_noise)
{
    assert_true(error_of(20e6, 1200, false, AWKWARD) < -50);
    assert_true(error_of(10e6, 600, true, AWKWARD) < -45);
    assert_true(error_of(2.048e6, 72, false, AWKWARD) < -45);
    assert_true(error_of(1.4e6, 72, false, AWKWARD) < -30);
}

TEST(a_rotation_keeps_its_phase_and_gain_over_any_length)
{
    static dcs_cf values[5003];
    for (int i = 0; i < DCS_COUNT(values); i++)
        values[i] = 1;
    dcs_rotate(values, DCS_COUNT(values), dcs_complex(0, 3), 0.0123, values);
    for (int i = 0; i < DCS_COUNT(values); i++)
        assert_true(cabs(values[i] - 3 * dcs_turn(0.25 + 0.0123 * i)) < 1e-5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(multiples_of_15_khz_are_exact),
        cmocka_unit_test(other_rates_stay_far_below_any_real_noise),
        cmocka_unit_test(a_rotation_keeps_its_phase_and_gain_over_any_length),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
