#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "apps/dashboard/model/aggregation.h"
#include "apps/dashboard/web/guard.h"
#include "apps/dashboard/web/views.h"
#include "tests/test.h"

static dash_store *store_with_cell(dcs_duplex duplex, int tdd_config)
{
    dash_store *store = dash_store_create();
    dash_store_add_source(store, "test", DASH_LINK_CONNECTED);
    dcs_record record = {
        .type = DCS_RECORD_CELL,
        .cell = {.cell = {.n_prb = 50, .duplex = duplex}, .tdd_config = tdd_config}};
    dash_store_add(store, 0, &record, 0);
    return store;
}

static void add_dci(dash_store *store, double time, int rnti)
{
    dcs_record record = {.type = DCS_RECORD_DCI, .time = time, .dci = {.rnti = rnti, .level = 1}};
    dash_store_add(store, 0, &record, 0);
}

static void add_subframe(dash_store *store, double time)
{
    dcs_record record = {.type = DCS_RECORD_SUBFRAME,
                         .time = time,
                         .subframe = {.dl_prbs = 25, .ul_prbs = 5, .dl_bits = 1000}};
    dash_store_add(store, 0, &record, 0);
}

static const dash_subframe *subframe_at(const dash_store *store, int number)
{
    return dash_ring_at(&store->cells[0]->rings[DASH_SUBFRAMES], number);
}

TEST(users_count_once_and_for_a_second)
{
    dash_store *store = store_with_cell(DCS_FDD, DCS_UNKNOWN);
    for (int ms = 0; ms < 3000; ms++) {
        add_dci(store, ms / 1000.0, ms < 1500 ? 100 + ms % 7 : 100);
        add_subframe(store, ms / 1000.0);
        if (ms == 1400 || ms == 2300)
            assert_int_equal(dash_cell_rates(store->cells[0]).users, 7);
    }
    dash_rates rates = dash_cell_rates(store->cells[0]);
    assert_int_equal(rates.users, 1);
    assert_true(fabs(rates.dl_load - 0.5) < 1e-6 && fabs(rates.dl_bps - 1e6) < 1);
    add_subframe(store, 1e6);
    assert_int_equal(dash_cell_rates(store->cells[0]).users, 0);
    dash_store_destroy(store);
}

/* Configuration 2 has eight subframes with a downlink and two uplink ones. */
TEST(tdd_rates_allow_for_the_other_link)
{
    dash_store *store = store_with_cell(DCS_TDD, 2);
    for (int ms = 0; ms < 2000; ms++)
        if (ms % 5 != 2)
            add_subframe(store, ms / 1000.0);
    dash_rates rates = dash_cell_rates(store->cells[0]);
    assert_true(fabs(rates.dl_bps - 8e5) < 1);
    assert_true(fabs(rates.ul_load - 8 * 5 / (2 * 50.0)) < 1e-6);
    dash_store_destroy(store);
}

TEST(ticks_ignore_drift_and_never_run_back)
{
    dash_store *store = store_with_cell(DCS_FDD, DCS_UNKNOWN);
    for (int i = 0; i < 5000; i++)
        add_subframe(store, i * 0.0010005);
    assert_true(subframe_at(store, 4999)->tick == 4999);
    add_subframe(store, 0);
    assert_true(subframe_at(store, 5000)->tick > 4999);
    const dash_event *event = dash_ring_at(&store->cells[0]->rings[DASH_EVENTS], 0);
    assert_int_equal(event->kind, DASH_EVENT_RESTART);
    dash_store_destroy(store);
}

TEST(a_subframe_takes_only_its_own_dcis_and_no_more_than_fit)
{
    dash_store *store = store_with_cell(DCS_FDD, DCS_UNKNOWN);
    add_dci(store, 0.001, 100);
    add_dci(store, 0.002, 200);
    add_subframe(store, 0.002);
    assert_int_equal(subframe_at(store, 0)->n_entries, 1);
    for (int i = 0; i < 1000; i++)
        add_dci(store, 0.003, i);
    add_subframe(store, 0.003);
    assert_int_equal(subframe_at(store, 1)->n_entries, DASH_MAX_SUBFRAME_DCIS);
    dash_store_destroy(store);
}

TEST(a_reader_left_behind_gets_whole_subframes_in_bounded_feeds)
{
    dash_store *store = store_with_cell(DCS_FDD, DCS_UNKNOWN);
    for (int ms = 0; ms < 20000; ms++) {
        for (int i = 0; i < 12; i++)
            add_dci(store, ms / 1000.0, ms);
        add_subframe(store, ms / 1000.0);
    }
    uint64_t cursors[DASH_DCIS] = {0};
    uint8_t *body;
    size_t size;
    for (bool more = true; more; free(body)) {
        assert_int_equal(dash_view_feed(store, 0, cursors, &body, &size), 0);
        assert_in_range(size, 1, 1500000);
        const dash_feed_header *header = (const void *)body;
        assert_true(header->first[DASH_SUBFRAMES] > 14000);
        assert_true(header->count[DASH_DCIS] == 12 * header->count[DASH_SUBFRAMES]);
        const dash_subframe *subframes = (const void *)(header + 1);
        const dash_dci *dcis = (const dash_dci *)(body + size) - (int)header->count[DASH_DCIS];
        for (int i = 0; i < header->count[DASH_DCIS]; i++)
            assert_int_equal(dcis[i].rnti, subframes[i / 12].tick);
        for (int i = 0; i < DASH_DCIS; i++)
            cursors[i] = (uint64_t)(header->first[i] + header->count[i]);
        more = header->waiting > 0;
    }
    assert_int_equal(cursors[DASH_SUBFRAMES], 20000);
    assert_int_equal(dash_view_feed(store, 1, cursors, &body, &size), -ENOENT);
    dash_store_destroy(store);
}

TEST(only_a_quiet_cell_gives_up_its_place)
{
    dash_store *store = store_with_cell(DCS_FDD, DCS_UNKNOWN);
    dcs_record record = {.type = DCS_RECORD_SUBFRAME};
    for (; record.pci <= DASH_MAX_CELLS; record.pci++) {
        for (int i = 0; i < store->n_cells; i++)
            store->cells[i]->heard_at = INFINITY;
        dash_store_add(store, 0, &record, 0);
    }
    assert_int_equal(store->sources[0].dropped[DASH_DROP_NO_ROOM], 1);
    store->cells[5]->heard_at = -INFINITY;
    dash_store_add(store, 0, &record, 0);
    assert_int_equal(store->n_cells, DASH_MAX_CELLS);
    assert_int_equal(store->cells[5]->profile.pci, record.pci);
    dash_store_destroy(store);
}

TEST(an_implicit_transmission_lies_in_its_own_subframe)
{
    dash_store *store = store_with_cell(DCS_FDD, DCS_UNKNOWN);
    const int sfns[] = {1023, 0}, delays[] = {-7, 3};
    for (int i = 0; i < 2; i++)
        dash_store_add(
            store, 0,
            &(dcs_record){.type = DCS_RECORD_IMPLICIT,
                          .implicit = {.sfn = sfns[i], .subframe = 3, .link = DCS_LINK_UL}},
            0);
    dash_store_add(store, 0,
                   &(dcs_record){.type = DCS_RECORD_SUBFRAME,
                                 .subframe = {.ul_prbs = 5, .implicit_ul_prbs = 10}},
                   0);
    const dash_cell *cell = store->cells[0];
    for (int i = 0; i < 2; i++)
        assert_int_equal(((const dash_dci *)dash_ring_at(&cell->rings[DASH_DCIS], i))->delay,
                         delays[i]);
    assert_true(cell->totals.dcis == 0 && cell->totals.ul.implicit == 2);
    const dash_rates rates = dash_cell_rates(cell);
    assert_true(fabs(rates.ul_load - 0.1) < 1e-6 && fabs(rates.ul_total_load - 0.3) < 1e-6);
    dash_store_destroy(store);
}

static void serve(dash_store *store, dcs_record record, int rnti, int bits)
{
    record.type = DCS_RECORD_DCI;
    record.dci = (dcs_dci_record){
        .rnti = rnti, .link = DCS_LINK_DL, .n_blocks = 1, .blocks = {{.tbs = bits}}};
    dash_store_add(store, 0, &record, 0);
}

/* RNTI 100 is on all three carriers, the last of which is another eNodeB's; 200 is handed over. */
TEST(aggregation_needs_one_enodeb_and_the_same_time)
{
    dash_store *store = dash_store_create();
    dash_store_add_source(store, "test", DASH_LINK_CONNECTED);
    for (int ms = 0; ms < 100; ms++) {
        for (int c = 0; c < 3; c++) {
            dcs_record record = {
                .type = DCS_RECORD_SIB1,
                .time = ms / 1e3,
                .offset_khz = 5000 * c,
                .sib1 = {
                    .n_plmns = 1, .plmns = {"001-01"}, .eci = 254 + c, .tdd_config = DCS_UNKNOWN}};
            dash_store_add(store, 0, &record, 0);
            serve(store, record, 100, 1000 * (c + 1));
            if (c == ms / 50)
                serve(store, record, 200, 1000);
            record.type = DCS_RECORD_SUBFRAME;
            record.subframe = (dcs_subframe_record){0};
            dash_store_add(store, 0, &record, 0);
        }
    }
    assert_int_equal(store->n_cells, 3);
    for (int c = 0; c < 3; c++)
        store->cells[c]->heard_at = 0;
    dash_share shares[8];
    assert_int_equal(dash_find_aggregation(store, shares, 8), 2);
    for (int c = 0; c < 2; c++)
        assert_true(shares[c].rnti == 100 && fabs(shares[c].dl_bps - 1e6 * (c + 1)) < 1);
    dash_store_destroy(store);
}

TEST(a_host_is_ours_by_loopback_address_or_name)
{
    dash_guard guard = {0};
    assert_true(dash_guard_allow(&guard, "lab.example:80"));
    const char *const ours[] = {"localhost", "127.0.0.1:1", "[::1]:8080", "LAB.example:8080",
                                "192.0.2.1:8080"};
    const char *const foreign[] = {NULL,
                                   "",
                                   "192.0.2.2",
                                   "localhost.example",
                                   "127.0.0.1.example",
                                   "localhost@example",
                                   "localhost:80x",
                                   "[::1",
                                   "lab.example:99999"};
    for (size_t i = 0; i < sizeof ours / sizeof ours[0]; i++)
        assert_true(dash_guard_host_ok(&guard, ours[i], "192.0.2.1"));
    for (size_t i = 0; i < sizeof foreign / sizeof foreign[0]; i++)
        assert_false(dash_guard_host_ok(&guard, foreign[i], "192.0.2.1"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(users_count_once_and_for_a_second),
        cmocka_unit_test(tdd_rates_allow_for_the_other_link),
        cmocka_unit_test(ticks_ignore_drift_and_never_run_back),
        cmocka_unit_test(a_subframe_takes_only_its_own_dcis_and_no_more_than_fit),
        cmocka_unit_test(a_reader_left_behind_gets_whole_subframes_in_bounded_feeds),
        cmocka_unit_test(only_a_quiet_cell_gives_up_its_place),
        cmocka_unit_test(an_implicit_transmission_lies_in_its_own_subframe),
        cmocka_unit_test(aggregation_needs_one_enodeb_and_the_same_time),
        cmocka_unit_test(a_host_is_ours_by_loopback_address_or_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
