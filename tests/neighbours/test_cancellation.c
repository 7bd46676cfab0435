/* Cells on one carrier, each decoded with the others cancelled. */
#include "tests/neighbours/site.h"
#include "tests/test.h"

#define ALL ((score_filter){0})

static int unexplained_cces(const trial *cell)
{
    int total = 0;
    for (int i = 0; i < cell->heard.count; i++)
        if (cell->heard.records[i].type == DCS_RECORD_SUBFRAME)
            total += cell->heard.records[i].subframe.cce_unexplained;
    return total;
}

static void hears_both(site *self, double weaker)
{
    site_run(self);
    const bool first = site_hears(self, 0, ALL, 0.98), second = site_hears(self, 1, ALL, weaker);
    site_free(self);
    assert_true(first && second);
}

TEST(three_sectors_are_all_decoded)
{
    site s = site_default();
    for (int i = 0; i < 3; i++)
        site_add(&s, 30 + i, -4 * i)->channel.skip_s = 0.3e-6 * i;
    site_run(&s);
    assert_int_equal(s.n_listed, 3);
    for (int i = 0; i < 3; i++) {
        assert_true(site_hears(&s, i, ALL, 0.96));
        assert_int_equal(log_count(&s.cells[i].heard, DCS_RECORD_GAP), 0);
        assert_true(s.listed[i].reported);
        assert_true(i == 0 || s.listed[i].rsrp_dbfs <= s.listed[i - 1].rsrp_dbfs);
    }
    site_free(&s);
}

TEST(colliding_reference_signals_are_told_apart)
{
    site s = site_default();
    site_add(&s, 30, 0);
    dcs_sim_settings *other = site_add(&s, 333, -5);
    other->channel.skip_s = 2e-6;
    other->channel.cfo_hz = 90;
    hears_both(&s, 0.97);
}

TEST(a_cell_beyond_the_prefix_is_subtracted_in_time)
{
    site s = site_default();
    site_add(&s, 30, 0)->channel.rate_hz = 7e6; /* no multiple of 15 kHz */
    dcs_sim_settings *other = site_add(&s, 31, -7);
    other->channel.skip_s = 20e-6;
    other->channel.cfo_hz = -400;
    hears_both(&s, 0.95);
}

TEST(two_antennas_reject_an_unsynchronised_cells_data)
{
    site s = site_default();
    dcs_sim_settings *strong = site_add(&s, 30, 0);
    strong->channel.antennas = 2;
    strong->config.cell.ports = 1;
    strong->traffic.load = 1;
    site_add(&s, 31, -10)->channel.skip_s = 3.412e-3;
    site_run(&s);
    assert_true(site_hears(&s, 1, (score_filter){.from_s = 0.12}, 0.9));
    site_free(&s);
}

TEST(two_antennas_reject_a_cell_that_is_not_decoded)
{
    site s = site_default();
    dcs_sim_settings *cells[] = {site_add(&s, 30, 0), site_add(&s, 31, -4)};
    cells[0]->channel.antennas = 2;
    cells[0]->config.cell.ports = 1;
    cells[0]->traffic.load = 1;
    cells[1]->channel.skip_s = 3.412e-3;
    cells[0]->channel.fading = cells[1]->channel.fading = DCS_SIM_EPA;
    s.pci = 31;
    s.limits[0].at_s = 0.001;
    s.limits[0].reported = s.limits[0].decoded = 1;
    site_run(&s);
    assert_int_equal(s.n_listed, 1);
    assert_true(site_hears(&s, 1, (score_filter){.from_s = 0.1}, 0.92));
    site_free(&s);
}

TEST(tdd_cells_of_other_bandwidths_and_ports_are_decoded)
{
    site s = site_default();
    dcs_sim_settings *cells[] = {site_add(&s, 30, 0), site_add(&s, 31, -9)};
    cells[0]->config.cell.ports = 4;
    cells[1]->config.cell.n_prb = 15;
    for (int i = 0; i < 2; i++) {
        cells[i]->config.cell.duplex = DCS_TDD;
        cells[i]->config.tdd_config = 1;
        cells[i]->config.special_config = 7;
    }
    hears_both(&s, 0.95);
}

TEST(one_cell_is_reported_free_of_its_neighbour)
{
    for (int wanted = 0; wanted < 2; wanted++) {
        site s = site_default();
        site_add(&s, 30, 0)->channel.fading = DCS_SIM_AWGN;
        site_add(&s, 31, -5);
        s.reported = 1;
        s.pci = wanted ? 31 : DCS_UNKNOWN;
        site_run(&s);
        assert_true(site_hears(&s, wanted, ALL, 0.99));
        assert_in_range(unexplained_cces(&s.cells[wanted]), 0, 10);
        assert_int_equal(s.cells[1 - wanted].heard.count, 0);
        assert_int_equal(s.n_listed, 2);
        site_free(&s);
    }
}

static bool on_epdcch(const dcs_dci_record *sent)
{
    return sent->channel == DCS_EPDCCH;
}

TEST(an_idle_cell_is_not_given_its_twins_epdcch)
{
    for (int reported = 1; reported <= 2; reported++) {
        site s = site_default();
        dcs_sim_settings *idle = site_add(&s, 30, 0), *busy = site_add(&s, 33, -4);
        idle->traffic = (dcs_sim_traffic){.cfi = 2};
        idle->channel.fading = busy->channel.fading = DCS_SIM_AWGN;
        busy->traffic.cfi = 2;
        busy->epdcch = (dcs_sim_epdcch_settings){.n_sets = 1,
                                                 .sets = {{true, 4, {1, 6, 18, 23}, 77}},
                                                 .share = 0.5,
                                                 .csi_rs_id = DCS_UNKNOWN};
        s.reported = reported;
        site_run(&s);
        assert_true(site_hears(&s, 0, ALL, 0.95));
        assert_true(reported == 1 ||
                    site_hears(&s, 1, (score_filter){.from_s = 0.15, .wanted = on_epdcch}, 0.8));
        site_free(&s);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(three_sectors_are_all_decoded),
        cmocka_unit_test(colliding_reference_signals_are_told_apart),
        cmocka_unit_test(a_cell_beyond_the_prefix_is_subtracted_in_time),
        cmocka_unit_test(two_antennas_reject_an_unsynchronised_cells_data),
        cmocka_unit_test(two_antennas_reject_a_cell_that_is_not_decoded),
        cmocka_unit_test(tdd_cells_of_other_bandwidths_and_ports_are_decoded),
        cmocka_unit_test(one_cell_is_reported_free_of_its_neighbour),
        cmocka_unit_test(an_idle_cell_is_not_given_its_twins_epdcch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
