#include "tests/test.h"

#include <math.h>
#include <stdlib.h>

#include "plugin/encoding.h"
#include "plugin/file/formats/layout.h"
#include "plugin/file/sigmf_names.h"
#include "plugin/sink/publisher.h"
#include "plugin/values.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

TEST(rates_are_read_as_people_type_them)
{
    const char *good[] = {"15360000",  "15.36e6",   "15.36M",    "15.36m",  "15360k",
                          "15.36 MHz", "15.36Msps", "15.36MS/s", "0.01536G"};
    for (size_t i = 0; i < COUNT(good); i++) {
        double hz = 0;
        assert_true(dcs_parse_hz(good[i], &hz));
        assert_true(hz == 15360000);
    }
    const char *bad[] = {"", "M", "15,36M", "15.36MM", "nan", "inf", "1e999", "1e308G", "15.36x"};
    for (size_t i = 0; i < COUNT(bad); i++)
        assert_false(dcs_parse_hz(bad[i], &(double){0}));
}

TEST(rntis_are_decimal_or_hex_and_never_octal)
{
    dcs_settings settings = dcs_settings_default();
    assert_true(dcs_parse_rntis("0x1A68, 010,6760", &settings));
    assert_true(dcs_parse_rntis("65535", &settings));
    assert_int_equal(settings.n_rntis, 3);
    assert_memory_equal(settings.rntis, ((uint16_t[]){6760, 10, 65535}), 6);
    const char *bad[] = {"", "0", "65536", "-1", "1,", ",1", "1a68", "0x", "99999999999999999999"};
    for (size_t i = 0; i < COUNT(bad); i++)
        assert_false(dcs_parse_rntis(bad[i], &settings));
    settings.n_rntis = DCS_MAX_RNTIS;
    assert_false(dcs_parse_rntis("77", &settings));
}

TEST(epdcch_sets_add_up_to_two)
{
    dcs_settings settings = dcs_settings_default();
    settings.rate_hz = 15.36e6;
    const char *bad[] = {"on",
                         "distributed",
                         "distributed:1,2",
                         "distributed:1,2,3:5",
                         "distributed:1,1:5",
                         "localized:1,100:5",
                         "localized:1,2:504",
                         "localized:1,2,3,4,5,6,7,8,9:0"};
    for (size_t i = 0; i < COUNT(bad); i++)
        assert_false(dcs_parse_epdcch(bad[i], &settings));
    assert_true(dcs_parse_epdcch("distributed:45,3,31,17:37", &settings));
    assert_true(dcs_parse_epdcch("localized:8,9:503", &settings));
    assert_false(dcs_parse_epdcch("localized:0,1:0", &settings));
    assert_null(dcs_settings_check(&settings));
    assert_int_equal(settings.epdcch, DCS_EPDCCH_GIVEN);
    assert_memory_equal(settings.epdcch_sets[0].prbs, ((int[]){3, 17, 31, 45}), 4 * sizeof(int));
    assert_true(settings.epdcch_sets[0].distributed && !settings.epdcch_sets[1].distributed);
    assert_int_equal(settings.epdcch_sets[1].n_id, 503);
}

TEST(an_endpoint_without_a_host_is_on_loopback)
{
    char endpoint[DCS_ENDPOINT_MAX];
    dcs_error error;
    const char *local[] = {"5566", ":5566", "tcp://:5566", "tcp://5566", "localhost:5566"};
    for (size_t i = 0; i < COUNT(local); i++) {
        assert_int_equal(dcs_endpoint_complete(local[i], endpoint, &error), 0);
        assert_string_equal(endpoint, DCS_DEFAULT_ENDPOINT);
    }
    const char *kept[] = {"tcp://*:5566", "tcp://[::1]:1", "ipc:///run/x", "tcp://127.0.0.1:*"};
    for (size_t i = 0; i < COUNT(kept); i++) {
        assert_int_equal(dcs_endpoint_complete(kept[i], endpoint, &error), 0);
        assert_string_equal(endpoint, kept[i]);
    }
    const char *bad[] = {"", "host", "99999", "udp://h:1", "tcp://h:", "ipc://", "h:-1"};
    for (size_t i = 0; i < COUNT(bad); i++)
        assert_true(dcs_endpoint_complete(bad[i], endpoint, &error) < 0);
}

TEST(times_follow_rfc_3339)
{
    const char *same[] = {"2001-09-09T01:46:40.25Z", "2001-09-09t01:46:40.250000000000z",
                          "2001-09-09 01:46:40.25", "2001-09-09T03:46:40.25+02:00"};
    for (size_t i = 0; i < COUNT(same); i++)
        assert_true(fabs(dcs_datetime_parse(same[i]) - 1000000000.25) < 1e-6);
    assert_true(isnan(dcs_datetime_parse("09/09/2001")));
    assert_true(isnan(dcs_datetime_parse("2001-09-09")));
    char text[DCS_DATETIME_SIZE];
    assert_true(dcs_datetime_format(1000000000.9999999, text));
    assert_string_equal(text, "2001-09-09T01:46:41.000000Z");
}

TEST(file_names_give_rate_frequency_and_format)
{
    const struct {
        const char *name;
        double rate_hz, frequency_hz;
        char kind;
        int bytes;
    } names[] = {{"a/gqrx_20240131_235959_1842500000_15360000_fc.raw", 15.36e6, 1842.5e6, 'f', 4},
                 {"g001_806M_1920k.cu8", 1.92e6, 806e6, 'u', 1},
                 {"lte_1842.5MHz_15.36Msps.SC16", 15.36e6, 1842.5e6, 'i', 2},
                 {"lte-20MHz.cfile", 0, 0, 'f', 4},
                 {"x_1842500k.fc32", 0, 0, 'f', 4},
                 {"run-4k.cs8", 0, 0, 'i', 1},
                 {"1920k.cs8/site-iq.bin", 0, 0, 'f', 4},
                 {"capture.bin", 0, 0, 0, 0}};
    for (size_t i = 0; i < COUNT(names); i++) {
        dcs_layout layout = {0};
        dcs_layout_from_name(&layout, names[i].name);
        assert_int_equal(layout.rate_hz, names[i].rate_hz);
        assert_int_equal(layout.frequency_hz, names[i].frequency_hz);
        assert_int_equal(layout.type.kind, names[i].kind);
        assert_int_equal(layout.type.bytes, names[i].bytes);
    }
}

TEST(text_in_any_usual_encoding_becomes_utf8)
{
    const struct {
        const char *bytes;
        size_t count;
    } texts[] = {{"{\xc3\xa9}", 4},
                 {"\xef\xbb\xbf{\xc3\xa9}", 7},
                 {"{\xe9}", 3},
                 {"\xff\xfe{\0\xe9\0}\0", 8},
                 {"\0{\0\xe9\0}", 6}};
    for (size_t i = 0; i < COUNT(texts); i++) {
        char *text = dcs_text_to_utf8(texts[i].bytes, texts[i].count);
        assert_string_equal(text, "{\xc3\xa9}");
        free(text);
    }
}

TEST(messages_cannot_drive_a_terminal)
{
    dcs_error error;
    dcs_error_set(&error, "%s", "a\033[2J\n\xc2\x9b\xc3\xa9");
    assert_string_equal(error.text, "a?[2J???\xc3\xa9");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rates_are_read_as_people_type_them),
        cmocka_unit_test(rntis_are_decimal_or_hex_and_never_octal),
        cmocka_unit_test(epdcch_sets_add_up_to_two),
        cmocka_unit_test(an_endpoint_without_a_host_is_on_loopback),
        cmocka_unit_test(times_follow_rfc_3339),
        cmocka_unit_test(file_names_give_rate_frequency_and_format),
        cmocka_unit_test(text_in_any_usual_encoding_becomes_utf8),
        cmocka_unit_test(messages_cannot_drive_a_terminal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
