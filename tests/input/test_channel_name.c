/* Offsets and EARFCNs in records. The channels are those of TS 36.101 table 5.7.3-1. */
#include "decoder/input/channel_name.h"
#include "tests/test.h"

static int offset_khz(double frequency_hz, double ppm, double measured_hz)
{
    return dcs_name_offset_khz(&(dcs_input_settings){.frequency_hz = frequency_hz, .ppm = ppm},
                               measured_hz);
}

TEST(an_offset_is_named_without_the_crystal_s_error)
{
    assert_int_equal(offset_khz(806e6, 0, -9998400), -10000);
    assert_int_equal(offset_khz(806.05e6, 0, 4.96e6), 4950);
    assert_int_equal(offset_khz(1800e6, 40, 2.6e6 - 72e3), 2600);
    assert_int_equal(offset_khz(0, 0, 3283e3), 3300);
    assert_int_equal(offset_khz(0, 0, 3340.4e3), 3340);
    assert_int_equal(offset_khz(806e6, 0, -140e3), 0);
}

TEST(a_carrier_that_was_asked_for_keeps_its_name)
{
    const dcs_input_settings input = {.n_carriers = 1, .offsets_hz = {-2345e3}};
    assert_int_equal(dcs_name_offset_khz(&input, -2290e3), -2345);
}

static int earfcn(double frequency_hz, int khz, double cfo_hz, dcs_duplex duplex, int band)
{
    const dcs_input_settings input = {.frequency_hz = frequency_hz};
    dcs_channel_name name = {.offset_khz = khz};
    dcs_record record = {.type = DCS_RECORD_CELL, .cell = {{.duplex = duplex}, .cfo_hz = cfo_hz}};
    dcs_name_record(&name, &input, &record);
    record = (dcs_record){.type = DCS_RECORD_SIB1, .sib1 = {.band = band}};
    dcs_name_record(&name, &input, &record);
    assert_int_equal(record.offset_khz, khz);
    return record.earfcn;
}

TEST(the_channel_follows_the_tuning_and_then_sib1_s_band)
{
    assert_int_equal(earfcn(806e6, 10000, 1600, DCS_FDD, 20), 6400);
    assert_int_equal(earfcn(1815e6, 0, -120e3, DCS_FDD, 3), 1300); /* a poor crystal */
    assert_int_equal(earfcn(1814.93e6, 0, 71e3, DCS_FDD, 3), 1300);
    assert_int_equal(earfcn(2120e6, 0, 0, DCS_FDD, 0), 100);
    assert_int_equal(earfcn(2120e6, 0, 0, DCS_FDD, 66), 66536);
    assert_int_equal(earfcn(2120e6, 0, 0, DCS_FDD, 20), 100); /* through a converter */
    assert_int_equal(earfcn(2585e6, 0, 0, DCS_TDD, 41), 40540);
    assert_int_equal(earfcn(100e6, 0, 0, DCS_FDD, 3), DCS_UNKNOWN);
    assert_int_equal(earfcn(0, 5000, 0, DCS_FDD, 3), DCS_UNKNOWN);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_offset_is_named_without_the_crystal_s_error),
        cmocka_unit_test(a_carrier_that_was_asked_for_keeps_its_name),
        cmocka_unit_test(the_channel_follows_the_tuning_and_then_sib1_s_band),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
