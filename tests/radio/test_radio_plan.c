#include "tests/test.h"

#include <math.h>
#include <stdlib.h>

#include "plugin/radio/tuning/plan.h"

static dcs_tuning_limits radio_up_to(double rate_hz, double filter_hz)
{
    return (dcs_tuning_limits){dcs_rates_usable(&(SoapySDRRange){1e6, rate_hz, 0}, 1, INFINITY, 0),
                               filter_hz, 70e6, 6e9};
}

static dcs_tuning_plan plan_for(dcs_wanted_carriers carriers, double rate_hz)
{
    dcs_tuning_limits limits = radio_up_to(rate_hz, 56e6);
    return dcs_plan_tuning(&carriers, &limits);
}

TEST(three_adjacent_carriers_get_dc_between_two_of_them)
{
    dcs_tuning_plan plan = plan_for(
        (dcs_wanted_carriers){3, {{796e6, 50, 1}, {806e6, 50, 1}, {816e6, 50, 1}}}, 61.44e6);
    assert_int_equal(plan.n_fitting, 3);
    assert_true(plan.frequency_hz == 801e6 || plan.frequency_hz == 811e6);
    assert_int_equal(plan.rate_hz, 46080000);
}

TEST(without_room_dc_falls_on_a_carriers_unused_subcarrier)
{
    dcs_tuning_plan plan = plan_for(
        (dcs_wanted_carriers){3, {{796e6, 50, 1}, {806e6, 50, 1}, {816e6, 50, 1}}}, 30.72e6);
    assert_int_equal(plan.n_fitting, 3);
    assert_false(plan.dc_is_clear);
    assert_int_equal(plan.frequency_hz, 806000000);
}

TEST(the_most_cells_are_taken_in_and_then_the_most_wanted)
{
    dcs_wanted_carriers band = {3, {{1815e6, 100, 1}, {1870e6, 100, 1}, {1842.5e6, 75, 1}}};
    dcs_tuning_plan plan = plan_for(band, 61.44e6);
    assert_true(plan.fits[0] && !plan.fits[1] && plan.fits[2]);
    band.items[1].cells = 2;
    plan = plan_for(band, 61.44e6);
    assert_true(!plan.fits[0] && plan.fits[1] && plan.fits[2]);
}

TEST(a_lone_carrier_costs_no_more_than_the_usual_rate)
{
    dcs_tuning_plan plan = plan_for((dcs_wanted_carriers){1, {{1815e6, 100, 1}}}, 61.44e6);
    assert_int_equal(plan.frequency_hz, 1815000000);
    assert_int_equal(plan.rate_hz, 23040000);
    plan = plan_for((dcs_wanted_carriers){1, {{1815e6, 100, 1}}}, 3.2e6);
    assert_int_equal(plan.n_fitting, 0);
    assert_int_equal(plan.frequency_hz, 1815000000);
}

TEST(whatever_is_said_to_fit_lies_inside_the_rate_and_the_filter)
{
    static const int widths[] = {6, 15, 25, 50, 75, 100};
    unsigned seed = 1;
    for (int round = 0; round < 100; round++) {
        dcs_wanted_carriers carriers = {.count = 1 + rand_r(&seed) % 6};
        double edge_hz = 1805e6;
        for (int i = 0; i < carriers.count; i++) {
            int n_prb = widths[rand_r(&seed) % 6];
            edge_hz += n_prb * 1e5 + rand_r(&seed) % 3 * 5e6 + 1e5;
            carriers.items[i] = (dcs_wanted_carrier){edge_hz, n_prb, 1};
            edge_hz += n_prb * 1e5;
        }
        dcs_tuning_plan plan = plan_for(carriers, round % 2 ? 61.44e6 : 20e6);
        assert_true(plan.n_fitting > 0);
        for (int i = 0; i < carriers.count; i++) {
            double offset_hz = fabs(carriers.items[i].frequency_hz - plan.frequency_hz);
            double half_hz = carriers.items[i].n_prb * 90e3;
            assert_true(!plan.fits[i] || offset_hz + half_hz < fmin(plan.rate_hz, 56.001e6) / 2);
            assert_true(!plan.fits[i] || !plan.dc_is_clear || offset_hz > half_hz);
        }
    }
}

TEST(a_silent_carrier_is_as_wide_as_its_neighbours_allow)
{
    dcs_wanted_carriers carriers = {3, {{796e6, 50, 1}, {806e6, 0, 0}, {1815e6, 0, 0}}};
    dcs_plan_assume_widths(&carriers);
    assert_int_equal(carriers.items[0].n_prb, 50);
    assert_int_equal(carriers.items[1].n_prb, 50);
    assert_int_equal(carriers.items[2].n_prb, 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(three_adjacent_carriers_get_dc_between_two_of_them),
        cmocka_unit_test(without_room_dc_falls_on_a_carriers_unused_subcarrier),
        cmocka_unit_test(the_most_cells_are_taken_in_and_then_the_most_wanted),
        cmocka_unit_test(a_lone_carrier_costs_no_more_than_the_usual_rate),
        cmocka_unit_test(whatever_is_said_to_fit_lies_inside_the_rate_and_the_filter),
        cmocka_unit_test(a_silent_carrier_is_as_wide_as_its_neighbours_allow),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
