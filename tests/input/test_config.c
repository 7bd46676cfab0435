/* The settings and statistics that go by key. */
#include <errno.h>
#include <math.h>
#include <string.h>

#include "decoder/input/config.h"
#include "tests/test.h"

static void ignore(void *context, const dcs_record *record)
{
    (void)context;
    (void)record;
}

TEST(each_key_sets_its_own_setting)
{
    static const double values[] = {7.68e6,         DCS_CS8, 2,     100, 1.7e9, 301,   25, 40,
                                    DCS_EPDCCH_OFF, 806e6,   -12.5, 5,   3,     -31.5, 1};
    dcs_config *config = dcs_config_create(NULL);
    for (int key = 0; key <= DCS_SET_SPECTRUM; key++)
        assert_int_equal(dcs_config_set(config, (dcs_setting)key, values[key]), 0);
    assert_null(dcs_config_check(config));
    const dcs_settings *a = &config->settings;
    const dcs_input_settings *b = &config->input;
    const double stored[] = {a->rate_hz, a->format, a->channels, a->full_scale,     a->start_utc,
                             a->pci,     a->n_prb,  a->hold_ms,  a->epdcch,         b->frequency_hz,
                             b->ppm,     b->cells,  b->threads,  b->calibration_db, b->spectrum};
    assert_int_equal(sizeof stored, sizeof values);
    assert_memory_equal(stored, values, sizeof values);
    dcs_config_destroy(config);
}

TEST(a_later_release_s_key_is_told_from_a_bad_value)
{
    dcs_config *config = dcs_config_create(NULL);
    assert_int_equal(dcs_config_set(config, (dcs_setting)1000, 0.5), -ENOTSUP);
    assert_int_equal(dcs_config_set(config, DCS_SET_PCI, 0.5), -EINVAL);
    assert_int_equal(dcs_config_set(config, DCS_SET_CELLS, NAN), -EINVAL);
    assert_int_equal(dcs_config_set(config, DCS_SET_CELLS, 1e30), -EINVAL);
    assert_int_equal(config->settings.pci, DCS_UNKNOWN);
    dcs_config_destroy(config);
}

TEST(a_value_past_its_limit_is_named)
{
    static const struct {
        dcs_setting key;
        double value;
        const char *word;
    } cases[] = {{DCS_SET_RATE_HZ, 1e3, "rate"},
                 {DCS_SET_FREQUENCY_HZ, NAN, "frequency"},
                 {DCS_SET_PPM, 2000, "ppm"},
                 {DCS_SET_CELLS, DCS_MAX_CELLS + 1, "cells"},
                 {DCS_SET_CELLS, 0, "cells"},
                 {DCS_SET_THREADS, -1, "threads"},
                 {DCS_SET_CALIBRATION_DB, 1e3, "calibration"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        dcs_config *config = dcs_config_create(NULL);
        dcs_receiver *receiver = NULL;
        dcs_config_set(config, DCS_SET_RATE_HZ, 7.68e6);
        dcs_config_set(config, cases[i].key, cases[i].value);
        assert_non_null(strstr(dcs_config_check(config), cases[i].word));
        assert_int_equal(dcs_receiver_open(&receiver, config, ignore, NULL), -EINVAL);
        dcs_config_destroy(config);
    }
}

TEST(lists_refuse_one_too_many)
{
    const dcs_epdcch_set set = {true, 2, {3, 4}, 37};
    dcs_config *config = dcs_config_create(NULL);
    dcs_config_set(config, DCS_SET_RATE_HZ, 61.44e6);
    for (int i = 0; i <= DCS_MAX_RNTIS; i++)
        assert_int_equal(dcs_config_add_rnti(config, 100 + i), i < DCS_MAX_RNTIS ? 0 : -ERANGE);
    for (int i = 0; i <= DCS_MAX_CARRIERS; i++)
        assert_int_equal(dcs_config_add_carrier(config, 6e5 * i),
                         i < DCS_MAX_CARRIERS ? 0 : -ERANGE);
    for (int i = 0; i <= DCS_MAX_EPDCCH_SETS; i++)
        assert_int_equal(dcs_config_add_epdcch_set(config, &set),
                         i < DCS_MAX_EPDCCH_SETS ? 0 : -ERANGE);
    assert_int_equal(config->settings.epdcch, DCS_EPDCCH_GIVEN);
    assert_null(dcs_config_check(config));
    dcs_config_set(config, DCS_SET_RATE_HZ, 30.72e6);
    assert_non_null(strstr(dcs_config_check(config), "outside the input"));
    dcs_config_destroy(config);
}

TEST(a_query_agrees_with_the_struct_and_knows_its_end)
{
    static const int16_t silence[2 * 3000];
    dcs_settings settings = dcs_settings_default();
    settings.rate_hz = 1.92e6;
    settings.format = DCS_CS16;
    dcs_config *config = dcs_config_create(&settings);
    dcs_receiver *receiver = NULL;
    assert_int_equal(dcs_receiver_open(&receiver, config, ignore, NULL), 0);
    dcs_config_destroy(config);
    for (int i = 0; i < 20; i++)
        dcs_receiver_push(receiver, silence, 3000);
    assert_true(dcs_receiver_query(receiver, DCS_STAT_SAMPLES) == 60000);
    assert_true(dcs_receiver_query(receiver, DCS_STAT_STAGE) == DCS_STAGE_NO_SIGNAL);
    assert_int_equal(dcs_receiver_stats(receiver).stage, DCS_STAGE_NO_SIGNAL);
    assert_true(dcs_receiver_query(receiver, DCS_STAT_CELLS) == 0);
    assert_true(isnan(dcs_receiver_query(receiver, (dcs_statistic)1000)));
    dcs_receiver_destroy(receiver);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_key_sets_its_own_setting),
        cmocka_unit_test(a_later_release_s_key_is_told_from_a_bad_value),
        cmocka_unit_test(a_value_past_its_limit_is_named),
        cmocka_unit_test(lists_refuse_one_too_many),
        cmocka_unit_test(a_query_agrees_with_the_struct_and_knows_its_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
