/* NR and NB-IoT, each as its primary synchronisation signal among random symbols. */
#include "tests/sync/air.h"

#include "decoder/sync/other_signals.h"
#include "dsp/sync/band/whiteness.h"
#include "sim/random.h"

#define RATE_HZ 5e6

/* The element of a subcarrier in a symbol, or 0 where it is random. */
typedef dcs_cf known_element(int symbol, int subcarrier);

static dcs_cf nr_pss(int symbol, int subcarrier)
{
    /* x(0) onwards, of TS 38.211 7.4.2.2.1; N_ID_2 is 1. */
    int x[127] = {0, 1, 1, 0, 1, 1, 1};
    if (symbol != 100 || subcarrier < 5 || subcarrier >= 5 + 127)
        return 0;
    for (int i = 0; i < 120; i++)
        x[i + 7] = (x[i + 4] + x[i]) % 2;
    return 1 - 2 * x[(subcarrier - 5 + 43) % 127];
}

static dcs_cf npss(int symbol, int subcarrier)
{
    static const int cover[] = {1, 1, 1, 1, -1, -1, 1, 1, 1, -1, 1};
    const int l = symbol - 5 * 14;
    if (l < 3 || l > 13 || subcarrier > 10)
        return 0;
    return (dcs_cf)(cover[l - 3] * dcs_turn(-5.0 * subcarrier * (subcarrier + 1) / 22));
}

static dcs_cf nothing_known(int symbol, int subcarrier)
{
    (void)symbol;
    (void)subcarrier;
    return 0;
}

/* 8 ms of OFDM with the normal prefix, 10 dB above noise. */
static const char *name_of(known_element *known, double spacing_hz, int subcarriers,
                           double lowest_hz)
{
    air signal = silent_air(RATE_HZ, 1, 0.008);
    dcs_random random = dcs_random_seeded(1, DCS_STREAM_NOISE);
    const double symbol_samples = RATE_HZ / spacing_hz * 15 / 14;
    for (int symbol = 0; (symbol + 1) * symbol_samples < signal.count; symbol++) {
        const int first = (int)ceil(symbol * symbol_samples),
                  end = (int)ceil((symbol + 1) * symbol_samples);
        for (int k = 0; k < subcarriers; k++) {
            const dcs_cf given = known(symbol, k);
            const double step = k * spacing_hz / RATE_HZ;
            double complex tone = (given != 0 ? given : dcs_turn(dcs_random_uniform(&random))) *
                                  dcs_turn(step * (first - (symbol + 1.0 / 15) * symbol_samples));
            const double complex turn = dcs_turn(step);
            for (int i = first; i < end; i++, tone *= turn)
                signal.samples[i] += (dcs_cf)tone;
        }
    }
    shift(&signal, lowest_hz);
    for (int i = 0; i < signal.count; i++)
        signal.samples[i] +=
            (dcs_cf)(sqrt(0.1 * RATE_HZ / spacing_hz) * dcs_turn(dcs_random_uniform(&random)));
    const char *name = dcs_name_other_signal(signal.stream, RATE_HZ, 0, signal.count);
    release(&signal);
    return name ? name : "neither";
}

static void nr_at_either_spacing_and_any_offset(void **state)
{
    (void)state;
    for (int i = 0; i < 4; i++) {
        assert_string_equal(name_of(nr_pss, 15e3, 140, -300e3 + 3750 * i), "5G NR");
        assert_string_equal(name_of(nr_pss, 30e3, 140, -2.1e6 + 7500 * i), "5G NR");
    }
}

static void nr_that_fills_the_input_is_not_white(void **state)
{
    (void)state;
    assert_string_equal(name_of(nr_pss, 30e3, 166, -2.49e6), "5G NR");
    dcs_scene_settings scene = empty_scene(7.68e6, -60);
    add_cell(&scene, 1, 25, 0, 0);
    air noise = render(&scene, 0.0212);
    dcs_window window;
    assert_true(dcs_window_open(&window, noise.stream, noise.rate_hz, 0, noise.count));
    assert_true(dcs_is_white(&window));
    release(&noise);
}

static void nb_iot_at_any_offset(void **state)
{
    (void)state;
    for (int i = 0; i < 4; i++)
        assert_string_equal(name_of(npss, 15e3, 12, -82.5e3 + 603750 * i), "NB-IoT");
}

static void lte_and_other_ofdm_are_neither(void **state)
{
    (void)state;
    assert_string_equal(name_of(nothing_known, 15e3, 140, -1e6), "neither");
    for (int idle = 0; idle < 2; idle++) {
        dcs_scene_settings scene = empty_scene(7.68e6, 200);
        dcs_sim_settings *sim = add_cell(&scene, 1, 25, 0, 0);
        if (idle)
            make_idle(sim);
        air signal = render(&scene, 0.0212);
        assert_null(dcs_name_other_signal(signal.stream, signal.rate_hz, 0, signal.count));
        release(&signal);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nr_at_either_spacing_and_any_offset),
        cmocka_unit_test(nr_that_fills_the_input_is_not_white),
        cmocka_unit_test(nb_iot_at_any_offset),
        cmocka_unit_test(lte_and_other_ofdm_are_neither),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
