/* Carriers anywhere in the input: finding them, choosing among their cells, and naming them. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tests/input/wide_input.h"
#include "tests/test.h"

#define SECONDS 0.25
#define PUSH 50000

/* The outer two share a PCI, as an I/Q image would. */
static const wide_cell trio[] = {
    {.pci = 17, .n_prb = 6, .offset_khz = 0, .db = -6},
    {.pci = 301, .n_prb = 6, .offset_khz = -1400, .db = 6},
    {.pci = 301, .n_prb = 15, .offset_khz = 2200},
};
static wide_input three;

/* Decodes the three, and expects all the DCIs of the cells in `mask`, and no record of the others.
 */
static record_list expect_cells(const dcs_config *config, unsigned mask)
{
    const record_list list = wide_decode(&three, config, PUSH);
    for (int i = 0; i < three.n_cells; i++) {
        if (mask >> i & 1)
            assert_true(wide_recall(&three, i, list, 0.001, SECONDS - 0.002) > 0.99);
        else
            assert_int_equal(wide_count(list, DCS_RECORD_SUBFRAME, trio[i]), 0);
    }
    for (size_t i = 0; i < list.count; i++)
        assert_true(list.records[i].pci >= 0 || list.records[i].type == DCS_RECORD_SPECTRUM);
    return list;
}

TEST(all_carriers_are_decoded_from_the_start_and_named)
{
    dcs_config config = wide_config(DCS_MAX_CELLS);
    config.input.frequency_hz = 1842.5e6;
    const record_list list = expect_cells(&config, 07);
    for (const dcs_record *record = list.records; record < list.records + list.count; record++) {
        assert_int_equal(record->earfcn, 1575 + record->offset_khz / 100);
        if (record->type == DCS_RECORD_STATUS)
            assert_true(fabs(record->status.cfo_hz - 900) < 100);
    }
    free(list.records);
}

TEST(one_cell_is_the_centre_s_and_more_are_the_strongest)
{
    dcs_config config = wide_config(1);
    free(expect_cells(&config, 01).records);
    config.input.cells = 2;
    free(expect_cells(&config, 06).records);
}

TEST(a_pci_or_a_carrier_can_be_asked_for)
{
    dcs_config config = wide_config(1);
    config.settings.pci = 301;
    free(expect_cells(&config, 02).records);
    config.input.cells = DCS_MAX_CELLS;
    free(expect_cells(&config, 06).records);
    config = wide_config(1);
    dcs_config_add_carrier(&config, 2.2e6);
    free(expect_cells(&config, 04).records);
    dcs_config_add_carrier(&config, 0);
    free(expect_cells(&config, 05).records);
}

TEST(the_spectrum_shows_each_carrier_at_its_level)
{
    dcs_config config = wide_config(DCS_MAX_CELLS);
    config.input.spectrum = true;
    const record_list list = expect_cells(&config, 07);
    const dcs_record *record = list.records;
    while (record->type != DCS_RECORD_SPECTRUM)
        assert_true(++record < list.records + list.count);
    double total = 0, measured = 0;
    for (size_t i = 0; i < three.count; i++)
        measured += dcs_power(three.samples[i]) / (double)three.count;
    for (int bin = 0; bin < DCS_SPECTRUM_BINS; bin++)
        total += pow(10, record->spectrum.power[bin] / 100.0);
    assert_true(fabs(10 * log10(total / measured)) < 2);
    const int16_t *centre = record->spectrum.power + DCS_SPECTRUM_BINS / 2; /* 30 kHz a bin */
    assert_true(centre[-1400 / 30] > centre[1] + 60 && centre[1] > centre[-3000 / 30] + 100);
    free(list.records);
}

TEST(a_gap_costs_each_carrier_only_what_was_lost)
{
    enum { AT = 1000003, LOST = 77777 };
    const dcs_config config = wide_config(DCS_MAX_CELLS);
    record_list list = {0};
    dcs_receiver *receiver = NULL;
    assert_int_equal(dcs_receiver_open(&receiver, &config, record_list_add, &list), 0);
    dcs_receiver_push(receiver, three.samples, AT);
    assert_true(dcs_receiver_query(receiver, DCS_STAT_CARRIERS) == 3);
    dcs_receiver_gap(receiver, LOST, DCS_GAP_OVERFLOW);
    dcs_receiver_push(receiver, three.samples + AT + LOST, three.count - AT - LOST);
    dcs_receiver_finish(receiver);
    dcs_receiver_destroy(receiver);
    for (int i = 0; i < three.n_cells; i++) {
        assert_int_equal(wide_count(list, DCS_RECORD_GAP, trio[i]), 1);
        assert_true(wide_recall(&three, i, list, (AT + LOST) / WIDE_RATE_HZ + 0.001, 0.248) > 0.98);
    }
    for (const dcs_record *record = list.records; record < list.records + list.count; record++)
        if (record->type == DCS_RECORD_STATUS && record->time > 0.19)
            assert_int_equal(record->status.samples_lost, LOST);
    free(list.records);
}

TEST(the_weakest_cell_is_given_up_first_and_taken_up_again)
{
    const size_t step = three.count / 5;
    const dcs_config config = wide_config(DCS_MAX_CELLS);
    record_list list = {0};
    dcs_receiver *receiver = NULL;
    assert_int_equal(dcs_receiver_open(&receiver, &config, record_list_add, &list), 0);
    dcs_receiver_push(receiver, three.samples, step);
    dcs_receiver_limit_cells(receiver, 2);
    dcs_receiver_push(receiver, three.samples + step, 2 * step);
    assert_true(dcs_receiver_query(receiver, DCS_STAT_CELLS) == 2);
    dcs_receiver_limit_cells(receiver, DCS_MAX_CELLS);
    dcs_receiver_push(receiver, three.samples + 3 * step, 2 * step);
    dcs_receiver_finish(receiver);
    assert_true(dcs_receiver_query(receiver, DCS_STAT_GAPS) == 1);
    dcs_receiver_destroy(receiver);
    for (const dcs_record *record = list.records; record < list.records + list.count; record++)
        if (record->type == DCS_RECORD_GAP)
            assert_true(record->pci == 17 && record->gap.reason == DCS_GAP_CPU);
    assert_true(wide_recall(&three, 0, list, 0.055, 0.1) == 0);
    assert_true(wide_recall(&three, 0, list, 0.2, 0.248) > 0.9);
    assert_true(wide_recall(&three, 2, list, 0.001, 0.248) > 0.99);
    free(list.records);
}

TEST(a_lone_cell_off_the_centre_needs_no_option)
{
    const wide_cell cell = {.pci = 88, .n_prb = 15, .offset_khz = -2100};
    wide_input input = wide_input_make(&cell, 1, SECONDS);
    const dcs_config config = wide_config(1);
    for (int ms = 250; ms > 0; ms -= 220) {
        input.count = (size_t)(ms * 1e-3 * WIDE_RATE_HZ);
        const record_list list = wide_decode(&input, &config, PUSH);
        assert_true(wide_recall(&input, 0, list, 0, ms * 1e-3 - 0.001) > 0.99);
        assert_int_equal(list.records[0].type, DCS_RECORD_CELL);
        free(list.records);
    }
    wide_input_free(&input);
}

TEST(carriers_come_and_go_without_a_gap_in_the_others)
{
    const wide_cell cells[] = {{.pci = 5, .n_prb = 6, .offset_khz = 2000},
                               {.pci = 6, .n_prb = 6, .offset_khz = -2500, .to_s = 0.3},
                               {.pci = 7, .n_prb = 6, .offset_khz = -600, .from_s = 0.4}};
    wide_input input = wide_input_make(cells, 3, 1.7);
    const dcs_config config = wide_config(DCS_MAX_CELLS);
    const record_list list = wide_decode(&input, &config, PUSH);
    assert_int_equal(wide_count(list, DCS_RECORD_GAP, cells[0]), 0);
    assert_true(wide_recall(&input, 0, list, 0, 1.699) > 0.99);
    assert_true(wide_recall(&input, 1, list, 0.001, 0.29) > 0.99);
    assert_true(wide_count(list, DCS_RECORD_GAP, cells[1]) > 0);
    assert_true(wide_recall(&input, 2, list, 1.4, 1.699) > 0.99);
    free(list.records);
    wide_input_free(&input);
}

static int make_three(void **state)
{
    (void)state;
    three = wide_input_make(trio, DCS_COUNT(trio), SECONDS);
    return 0;
}

static int free_three(void **state)
{
    (void)state;
    wide_input_free(&three);
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_carriers_are_decoded_from_the_start_and_named),
        cmocka_unit_test(one_cell_is_the_centre_s_and_more_are_the_strongest),
        cmocka_unit_test(a_pci_or_a_carrier_can_be_asked_for),
        cmocka_unit_test(the_spectrum_shows_each_carrier_at_its_level),
        cmocka_unit_test(a_gap_costs_each_carrier_only_what_was_lost),
        cmocka_unit_test(the_weakest_cell_is_given_up_first_and_taken_up_again),
        cmocka_unit_test(a_lone_cell_off_the_centre_needs_no_option),
        cmocka_unit_test(carriers_come_and_go_without_a_gap_in_the_others),
    };
    return cmocka_run_group_tests(tests, make_three, free_three);
}
