/* Cells that come, go and are given up, beside others that stay. */
#include <math.h>

#include "tests/neighbours/site.h"
#include "tests/test.h"

#define ALL ((score_filter){0})

/* Two 3 MHz cells. */
static site pair(double second_db, double duration_s)
{
    site s = site_default();
    s.duration_s = duration_s;
    for (int i = 0; i < 2; i++) {
        dcs_sim_settings *sim = site_add(&s, 30 + i, i * second_db);
        sim->config.cell.n_prb = 15;
        sim->channel.fading = DCS_SIM_AWGN;
    }
    return s;
}

static int count(const site *s, int cell, dcs_record_type type)
{
    return log_count(&s->cells[cell].heard, type);
}

TEST(a_cell_comes_and_goes_without_a_gap_in_the_other)
{
    for (int gain_db = -5; gain_db <= 5; gain_db += 10) {
        site s = pair(gain_db, 1.3);
        s.on_air[1].from_s = 0.1;
        s.on_air[1].to_s = 0.6;
        site_run(&s);
        assert_int_equal(count(&s, 0, DCS_RECORD_GAP), 0);
        assert_int_equal(count(&s, 0, DCS_RECORD_SUBFRAME), 1300);
        assert_true(site_hears(&s, 0, (score_filter){.from_s = 0.25}, 0.98));
        assert_true(site_hears(&s, 1, (score_filter){.from_s = 0.25, .to_s = 0.6}, 0.98));
        const dcs_record *gap = log_first(&s.cells[1].heard, DCS_RECORD_GAP);
        assert_non_null(gap);
        assert_true(gap->gap.reason == DCS_GAP_SYNC_LOST && fabs(gap->time - 0.6) < 0.03);
        assert_int_equal(s.n_listed, 1);
        site_free(&s);
    }
}

TEST(the_one_reported_cell_stays_so_when_a_stronger_comes)
{
    site s = pair(8, 0.6);
    s.on_air[1].from_s = 0.15;
    s.reported = 1;
    site_run(&s);
    assert_int_equal(s.cells[1].heard.count, 0);
    assert_int_equal(count(&s, 0, DCS_RECORD_GAP), 0);
    assert_true(site_hears(&s, 0, (score_filter){.from_s = 0.3}, 0.97));
    assert_true(s.n_listed == 2 && s.listed[0].cell.pci == 31 && !s.listed[0].reported);
    site_free(&s);
}

TEST(a_neighbour_ends_the_pause_of_the_search_at_once)
{
    for (int gain_db = -12; gain_db <= -4; gain_db += 8) {
        site s = pair(gain_db, 1.0);
        s.on_air[1].from_s = 0.8;
        s.reported = 1;
        site_run(&s);
        assert_int_equal(s.n_listed, 2);
        assert_true(site_hears(&s, 0, (score_filter){.from_s = 0.9}, 0.98));
        site_free(&s);
    }
}

TEST(the_weakest_cell_is_given_up_first_with_a_gap)
{
    for (int decoded = 0; decoded <= 1; decoded++) {
        site s = pair(-5, 0.6);
        s.limits[0].at_s = 0.15;
        s.limits[1].at_s = 0.3;
        s.limits[0].reported = s.limits[1].reported = s.limits[1].decoded = 2;
        s.limits[0].decoded = decoded;
        site_run(&s);
        assert_int_equal(count(&s, 0, DCS_RECORD_GAP), 1 - decoded);
        assert_int_equal(count(&s, 1, DCS_RECORD_GAP), 1);
        const dcs_record *gap = log_first(&s.cells[1].heard, DCS_RECORD_GAP);
        assert_true(gap->gap.reason == DCS_GAP_CPU && fabs(gap->time - 0.15) < 0.005);
        assert_int_equal(count(&s, 1, DCS_RECORD_SUBFRAME) + gap->gap.subframes, 600);
        assert_true(site_hears(&s, 1, (score_filter){.from_s = 0.4}, 0.98));
        site_free(&s);
    }
}

TEST(cells_are_followed_while_none_is_reported)
{
    site s = pair(-5, 0.3);
    s.limits[0].at_s = 0.1;
    s.limits[1].at_s = 0.2;
    s.limits[0].decoded = s.limits[1].decoded = s.limits[1].reported = 2;
    site_run(&s);
    for (int i = 0; i < 2; i++) {
        assert_in_range(count(&s, i, DCS_RECORD_SUBFRAME), 198, 202);
        assert_int_equal(count(&s, i, DCS_RECORD_CELL), 2);
        assert_true(site_hears(&s, i, (score_filter){.from_s = 0.205}, 0.95));
    }
    site_free(&s);
}

TEST(lost_samples_give_each_cell_one_gap)
{
    site s = pair(-5, 0.4);
    s.loss_at_s = 0.15;
    site_run(&s);
    for (int i = 0; i < 2; i++) {
        assert_int_equal(count(&s, i, DCS_RECORD_GAP), 1);
        assert_in_range(count(&s, i, DCS_RECORD_SUBFRAME), 385, 397);
        assert_true(site_hears(&s, i, (score_filter){.from_s = 0.17}, 0.98));
    }
    site_free(&s);
}

TEST(the_records_do_not_depend_on_the_pushes)
{
    site sites[] = {pair(-6, 0.25), pair(-6, 0.25)};
    sites[0].samples_per_push = 777;
    sites[1].samples_per_push = 300000;
    for (int i = 0; i < 2; i++) {
        sites[i].cells[1].sim.channel.skip_s = 0.6e-3;
        sites[i].on_air[1].from_s = 0.045;
        site_run(&sites[i]);
    }
    for (int cell = 0; cell < 2; cell++) {
        const record_log *a = &sites[0].cells[cell].heard, *b = &sites[1].cells[cell].heard;
        assert_true(a->count > 300);
        assert_int_equal(a->count, b->count);
        for (int i = 0; i < a->count; i++) {
            const dcs_record *x = &a->records[i], *y = &b->records[i];
            assert_true(x->type == y->type && x->time == y->time);
            assert_true(x->type != DCS_RECORD_DCI || x->dci.confidence == y->dci.confidence);
        }
    }
    site_free(&sites[0]);
    site_free(&sites[1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cell_comes_and_goes_without_a_gap_in_the_other),
        cmocka_unit_test(the_one_reported_cell_stays_so_when_a_stronger_comes),
        cmocka_unit_test(a_neighbour_ends_the_pause_of_the_search_at_once),
        cmocka_unit_test(the_weakest_cell_is_given_up_first_with_a_gap),
        cmocka_unit_test(cells_are_followed_while_none_is_reported),
        cmocka_unit_test(lost_samples_give_each_cell_one_gap),
        cmocka_unit_test(the_records_do_not_depend_on_the_pushes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
