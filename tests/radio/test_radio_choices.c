#include "tests/test.h"

#include <math.h>

#include "decoder/lte/bands.h"
#include "plugin/radio/device/choices.h"
#include "plugin/radio/device/gain.h"
#include "plugin/radio/drivers/rates.h"

static long frequency_khz(int earfcn)
{
    return lround(dcs_band_frequency_hz(dcs_band_by_earfcn(earfcn), earfcn) / 1e3);
}

TEST(earfcns_give_well_known_frequencies)
{
    assert_int_equal(frequency_khz(0), 2110000);
    assert_int_equal(frequency_khz(1300), 1815000);
    assert_int_equal(frequency_khz(3100), 2655000);
    assert_int_equal(frequency_khz(5230), 751000);
    assert_int_equal(frequency_khz(6300), 806000);
    assert_int_equal(frequency_khz(37900), 2585000);
    assert_int_equal(frequency_khz(40620), 2593000);
    assert_int_equal(frequency_khz(66786), 2145000);
    assert_int_equal(frequency_khz(68586), 617000);
    assert_null(dcs_band_by_earfcn(5000));
    assert_null(dcs_band_by_earfcn(19300));
    assert_null(dcs_band_by_number(15));
}

TEST(every_channel_belongs_to_one_band_and_maps_back)
{
    int bands = 0;
    for (int number = 1; number < 256; number++) {
        const dcs_band *band = dcs_band_by_number(number);
        bands += band != NULL;
        for (int n = band ? band->first_earfcn : 0; band && n <= band->last_earfcn; n++) {
            assert_ptr_equal(dcs_band_by_earfcn(n), band);
            assert_int_equal(dcs_band_earfcn(band, dcs_band_frequency_hz(band, n) + 49e3), n);
        }
    }
    assert_int_equal(bands, 68);
    assert_int_equal(dcs_band_by_frequency(1890e6, true)->number, 35);
    assert_int_equal(dcs_band_by_frequency(1852.5e6, false)->number, 3);
    assert_null(dcs_band_by_frequency(100e6, false));
}

static long default_rate(const SoapySDRRange *ranges, size_t count, double clock_hz)
{
    dcs_rate_list rates = dcs_rates_usable(ranges, count, INFINITY, clock_hz);
    return lround(dcs_rates_default(&rates));
}

#define RATE(...)                                                                                  \
    default_rate((SoapySDRRange[]){__VA_ARGS__},                                                   \
                 sizeof((SoapySDRRange[]){__VA_ARGS__}) / sizeof(SoapySDRRange), 0)

TEST(a_fixed_clock_is_decimated_evenly)
{
    /* The master clocks of an N2xx, an X3xx and an N3xx. */
    const double clocks[][2] = {
        {100e6, 25e6}, {200e6, 25e6}, {184.32e6, 23.04e6}, {125e6, 20833333}};
    for (int c = 0; c < 4; c++) {
        SoapySDRRange listed[128];
        for (int n = 0; n < 128; n++)
            listed[n] = (SoapySDRRange){clocks[c][0] / (128 - n), clocks[c][0] / (128 - n), 0};
        assert_int_equal(default_rate(listed, 128, clocks[c][0]), lround(clocks[c][1]));
    }
}

TEST(the_rate_covers_as_much_as_the_radio_can)
{
    assert_int_equal(RATE({0.2e6, 61.44e6}), 23040000);
    assert_int_equal(RATE({1e6, 20e6}), 19200000);
    assert_int_equal(RATE({225001, 300000}, {900001, 3.2e6}), 1920000);
    assert_int_equal(RATE({2.5e6, 2.5e6}, {10e6, 10e6}), 10000000);
    assert_int_equal(RATE({2e6, 10.66e6}), 9600000);
    assert_int_equal(RATE({50e6, 50e6}, {25e6, 25e6}, {12.5e6, 12.5e6}), 25000000);
    assert_int_equal(RATE({48e3, 192e3}), 0);
}

TEST(the_antenna_suits_the_frequency)
{
    char *lime[] = {"NONE", "LNAH", "LNAL", "LNAW", "LB1"};
    char *mini[] = {"NONE", "LNAH", "LNAL_NC", "LNAW", "Auto"};
    char *usrp[] = {"TX/RX", "RX2"};
    assert_string_equal(dcs_choose_antenna(lime, 5, 806e6), "LNAL");
    assert_string_equal(dcs_choose_antenna(lime, 5, 1480e6), "LNAW");
    assert_string_equal(dcs_choose_antenna(lime, 5, 2655e6), "LNAH");
    assert_string_equal(dcs_choose_antenna(mini, 5, 806e6), "Auto");
    assert_string_equal(dcs_choose_antenna(mini, 4, 806e6), "LNAW");
    assert_string_equal(dcs_choose_antenna(usrp, 2, 806e6), "RX2");
    assert_null(dcs_choose_antenna(usrp, 1, 806e6));
}

TEST(traits_are_those_of_the_far_driver_and_yield_to_the_user)
{
    SoapySDRKwargs args = SoapySDRKwargs_fromString("driver=remote,remote:driver=uhd");
    dcs_traits_add_arguments(&args);
    assert_true(dcs_traits_of_arguments(&args).timed_start);
    assert_true(dcs_traits_of_arguments(&args).remote);
    assert_string_equal(SoapySDRKwargs_get(&args, "remote:prot"), "tcp");
    assert_string_equal(SoapySDRKwargs_get(&args, "remote:num_recv_frames"), "512");
    SoapySDRKwargs_clear(&args);
    args = SoapySDRKwargs_fromString("driver=dciscope,tap:driver=uhd,tap:num_recv_frames=64");
    dcs_traits_add_arguments(&args);
    assert_false(dcs_traits_of_arguments(&args).finite);
    assert_string_equal(SoapySDRKwargs_get(&args, "tap:num_recv_frames"), "64");
    SoapySDRKwargs_clear(&args);
    args = SoapySDRKwargs_fromString("driver=remote");
    assert_true(dcs_traits_with_key(dcs_traits_of_arguments(&args), "RTLSDR").false_timestamps);
    assert_true(dcs_traits_with_key(dcs_traits_of_arguments(&args), "b200").timed_start);
    SoapySDRKwargs_clear(&args);
}

/* A tenth of a second of a tone whose peak is `input_db` at no gain. */
static bool hear(dcs_gain_control *control, double input_db)
{
    int16_t values[8000];
    double peak = 32768 * pow(10, (input_db + control->gain_db) / 20);
    for (int i = 0; i < 8000; i++)
        values[i] = (int16_t)fmax(fmin(peak * sin(i), 32767), -32768);
    dcs_meter meter = {0};
    dcs_meter_add(&meter, values, 4000, DCS_CS16, 32768);
    return dcs_gain_update(control, &meter, 0.1);
}

TEST(the_gain_settles_quickly_from_any_level_and_then_stays)
{
    for (int input_db = -95; input_db <= 10; input_db += 5) {
        dcs_gain_control control = {.max_db = 76, .gain_db = 38};
        for (int i = 0; i < 6; i++)
            hear(&control, input_db);
        double peak_db = input_db + control.gain_db;
        assert_true(peak_db > -15 || control.gain_db == 76);
        assert_true(peak_db < 0 || control.gain_db == 0);
        for (int i = 0; i < 70; i++)
            assert_false(hear(&control, input_db - i % 3));
    }
}

TEST(clipping_lowers_the_gain_at_once_and_a_fade_raises_it_slowly)
{
    dcs_gain_control control = {.max_db = 76, .gain_db = 40};
    assert_false(hear(&control, -49));
    assert_true(hear(&control, -38));
    double lowered = control.gain_db;
    assert_true(lowered < 38);
    for (int i = 0; i < 45; i++)
        assert_false(hear(&control, -70));
    for (int i = 0; i < 10; i++)
        hear(&control, -70);
    assert_true(control.gain_db == lowered + 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(earfcns_give_well_known_frequencies),
        cmocka_unit_test(every_channel_belongs_to_one_band_and_maps_back),
        cmocka_unit_test(the_rate_covers_as_much_as_the_radio_can),
        cmocka_unit_test(a_fixed_clock_is_decimated_evenly),
        cmocka_unit_test(the_antenna_suits_the_frequency),
        cmocka_unit_test(traits_are_those_of_the_far_driver_and_yield_to_the_user),
        cmocka_unit_test(the_gain_settles_quickly_from_any_level_and_then_stays),
        cmocka_unit_test(clipping_lowers_the_gain_at_once_and_a_fade_raises_it_slowly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
