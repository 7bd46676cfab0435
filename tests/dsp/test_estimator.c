/* The channel estimator on echoes whose delays and Doppler shifts are known. */
#include "dsp/channel/estimator.h"
#include "dsp/ofdm.h"
#include "tests/gaussian.h"
#include "tests/test.h"

#define N_PRB 50
#define ECHOES 12

typedef struct {
    double spread_s; /* the echoes lie evenly within this of 0 */
    double doppler_hz;
    double cfo_hz;
    double clock;
    float noise;
} channel;

typedef struct {
    double error; /* of the estimate, over the noise */
    dcs_channel_state state;
    dcs_drift drift;
} outcome;

static dcs_cf response(const channel *c, int k, double time)
{
    const int echoes = c->spread_s > 0 ? ECHOES : 1, from_centre = k - 6 * N_PRB;
    double complex sum = 0;
    for (int i = 0; i < echoes; i++) {
        const double delay =
            c->spread_s * (2.0 * (i * 5 % ECHOES) / (ECHOES - 1) - 1) + c->clock * time;
        const double hz = c->cfo_hz + c->doppler_hz * cos(DCS_PI * (i + 0.5) / ECHOES);
        sum += dcs_turn(hz * time - delay * from_centre * DCS_SUBCARRIER_HZ + 0.37 * i * i);
    }
    return (dcs_cf)(sum / sqrt(echoes));
}

static dcs_crs_symbol pilots_of(const channel *c, dcs_random *random, double time, int offset)
{
    dcs_crs_symbol pilots = {
        .time = time, .ports = 1, .antennas = 1, .count = 2 * N_PRB, .offsets = {offset}};
    for (int m = 0; m < pilots.count; m++)
        pilots.values[0][0][m] =
            response(c, 6 * m + offset, time) + sqrtf(c->noise) * complex_gaussian(random);
    return pilots;
}

static outcome follow(channel c, int shift)
{
    enum { SUBFRAMES = 120, SCORED = 20 };
    dcs_random random = {3};
    dcs_estimator *estimator = dcs_estimator_create(N_PRB, shift, 1);
    outcome result = {0};
    for (int subframe = 0; subframe < SUBFRAMES; subframe++) {
        const double time = subframe * 1e-3, between = time + 0.14e-3;
        dcs_crs_symbol pilots = pilots_of(&c, &random, time, shift);
        result.drift = dcs_estimator_lead(estimator, &pilots, true);
        pilots = pilots_of(&c, &random, time + 0.28e-3, shift + 3);
        dcs_estimator_add(estimator, &pilots);
        dcs_cf estimate[12 * N_PRB];
        dcs_estimator_get(estimator, 0, 0, between, estimate);
        for (int k = 0; k < 12 * N_PRB && subframe >= SUBFRAMES - SCORED; k++)
            result.error +=
                dcs_power(estimate[k] - response(&c, k, between)) / (c.noise * SCORED * 12 * N_PRB);
    }
    result.state = dcs_estimator_state(estimator);
    dcs_estimator_destroy(estimator);
    return result;
}

TEST(a_still_flat_channel_is_averaged_over_dozens_of_pilots)
{
    for (int shift = 0; shift < 3; shift++) {
        const outcome result = follow((channel){.noise = 0.5F}, shift);
        assert_true(result.error < 0.03);
        assert_float_equal(10 * log10f(result.state.snr), 3, 0.7);
    }
}

TEST(the_filters_follow_echoes_and_doppler)
{
    const outcome result =
        follow((channel){.spread_s = 2e-6, .doppler_hz = 150, .noise = 0.03F}, 1);
    assert_true(result.error < 0.4);
    assert_float_equal(result.state.doppler_hz, 150, 30);
    assert_float_equal(result.state.delay_spread_s * 1e6F, 1.25, 0.2);
    assert_float_equal(10 * log10f(result.state.snr), 15.2, 1);
}

TEST(drift_gives_the_carrier_and_the_clock)
{
    const outcome result = follow((channel){.cfo_hz = 40, .clock = 3e-6, .noise = 1e-3F}, 2);
    assert_true(result.drift.known && !result.drift.broken);
    assert_float_equal(result.drift.cfo_hz, 40, 2);
    assert_float_equal(result.drift.clock * 1e6, 3, 0.7);
}

TEST(a_glance_tells_pilots_from_noise_and_gives_their_delay)
{
    dcs_random random = {5};
    dcs_crs_symbol pilots = pilots_of(&(channel){.clock = 1e-6, .noise = 0.01F}, &random, 1, 0);
    assert_true(dcs_crs_measure(&pilots).presence > 10);
    assert_float_equal(dcs_crs_measure(&pilots).delay_s * 1e6F, 1, 0.05);
    pilots = pilots_of(&(channel){.noise = 1e4F}, &random, 0, 0);
    assert_true(fabsf(dcs_crs_measure(&pilots).presence) < 3.5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_still_flat_channel_is_averaged_over_dozens_of_pilots),
        cmocka_unit_test(the_filters_follow_echoes_and_doppler),
        cmocka_unit_test(drift_gives_the_carrier_and_the_clock),
        cmocka_unit_test(a_glance_tells_pilots_from_noise_and_gives_their_delay),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
