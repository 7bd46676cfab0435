/* Discovery where it is hard, and silence where there is nothing to find. */
#include "tests/epdcch/cells.h"

#include <math.h>
#include <stdlib.h>

static const dcs_epdcch_set localized = {false, 4, {1, 2, 17, 23}, 212};
static const dcs_epdcch_set distributed = {true, 4, {0, 7, 16, 24}, 212};

static void check(trial t, double from_s)
{
    trial_run(&t);
    const bool good = hears_epdcch(&t, from_s, 0.03) & names_the_sets(&t);
    trial_free(&t);
    assert_true(good);
}

static void check_pair(dcs_epdcch_set first, dcs_epdcch_set second)
{
    trial t = epdcch_trial(first, &second);
    t.duration_s = 0.25;
    check(t, 0.08);
}

TEST(two_sets_with_one_identity)
{
    check_pair(distributed, localized);
    check_pair(localized, (dcs_epdcch_set){false, 4, {0, 7, 16, 24}, 212});
    check_pair(distributed, (dcs_epdcch_set){true, 4, {1, 2, 17, 23}, 212});
    check_pair((dcs_epdcch_set){true, 2, {3, 20}, 212}, distributed);
    check_pair((dcs_epdcch_set){false, 2, {3, 20}, 212}, localized);
}

TEST(sets_that_share_pairs)
{
    check_pair((dcs_epdcch_set){true, 2, {1, 23}, 212}, localized);
    check_pair(distributed, (dcs_epdcch_set){true, 4, {0, 7, 18, 22}, 5});
    check_pair(localized, (dcs_epdcch_set){false, 4, {2, 5, 17, 20}, 5});
}

TEST(a_second_set_alone_keeps_its_number)
{
    trial t = epdcch_trial(distributed, &localized);
    t.sim.epdcch.idle_sets = 1;
    trial_run(&t);
    assert_true(hears_epdcch(&t, 0.02, 0.03));
    assert_int_equal(log_count(&t.heard, DCS_RECORD_EPDCCH_SET), 1);
    assert_non_null(record_of(&t, &localized));
    assert_int_equal(record_of(&t, &localized)->epdcch_set.number, 1);
    trial_free(&t);
}

TEST(held_subframes_are_decoded_again)
{
    trial t = epdcch_trial((dcs_epdcch_set){false, 8, {0, 3, 4, 8, 17, 20, 21, 24}, 77}, NULL);
    check(t, 0.005);

    /* Without a hold the first DCIs come out before their set is known, and so without an ECCE. */
    t.receiver.hold_ms = 0;
    trial_run(&t);
    int unplaced = 0;
    for (const dcs_record *r = t.heard.records; r < t.heard.records + t.heard.count; r++)
        unplaced += r->type == DCS_RECORD_DCI && r->dci.cce == DCS_UNKNOWN;
    const score s = trial_score(&t, (score_filter){.wanted = on_epdcch});
    assert_true(unplaced > 0);
    assert_int_equal(s.misplaced, unplaced);
    assert_int_equal(s.invented, 0);
    assert_true(hears_epdcch(&t, 0.06, 0.03));
    trial_free(&t);
}

TEST(sparse_traffic)
{
    for (int i = 0; i < 2; i++) {
        trial t = epdcch_trial(i ? localized : distributed, NULL);
        t.sim.epdcch.sets[0].n_id = 300;
        t.sim.epdcch.share = 1;
        t.sim.traffic = (dcs_sim_traffic){.users = 3, .load = 0.04, .modes = 1 << 9};
        t.sim.config.cell.n_prb = 25;
        t.duration_s = 1.2;
        check(t, 0.7);
    }
}

static void check_change(dcs_epdcch_set before, dcs_epdcch_set after)
{
    trial t = epdcch_trial(before, NULL);
    t.sim.epdcch.change_at_ms = 150;
    t.sim.epdcch.later_sets[t.sim.epdcch.n_later_sets++] = after;
    t.duration_s = 0.5;
    trial_run(&t);
    assert_true(hears_epdcch(&t, 0.2, 0.03));
    assert_true(names_the_sets(&t));
    assert_non_null(record_of(&t, &before));
    assert_false(record_of(&t, &before)->epdcch_set.active);
    trial_free(&t);
}

TEST(changes_are_followed)
{
    check_change(localized, (dcs_epdcch_set){false, 4, {2, 17, 20, 23}, 212});
    check_change(distributed, (dcs_epdcch_set){true, 4, {0, 7, 18, 24}, 212});
    check_change(localized, (dcs_epdcch_set){true, 2, {5, 6}, 480});
}

static void assert_silent(const record_log *heard)
{
    assert_true(log_count(heard, DCS_RECORD_DCI) > 50);
    assert_int_equal(log_count(heard, DCS_RECORD_EPDCCH_SET), 0);
    for (const dcs_record *r = heard->records; r < heard->records + heard->count; r++)
        assert_false(r->type == DCS_RECORD_DCI && r->dci.channel == DCS_EPDCCH);
}

/* With one RNTI given, the others' grants are not known, and so all their pairs are examined. */
TEST(data_with_dmrs_is_not_epdcch)
{
    trial t = epdcch_trial(localized, NULL);
    t.sim.epdcch.n_sets = 0;
    t.sim.epdcch.csi_rs_period = 5;
    t.sim.traffic.modes = 1 << 8 | 1 << 9;
    t.sim.traffic.load = 1;
    t.sim.traffic.rnti = t.receiver.rntis[0] = 0x2345;
    t.duration_s = 0.4;
    for (int i = 0; i < 3; i++) {
        t.receiver.n_rntis = i > 0;
        t.sim.config.cell.ports = i < 2 ? 2 : 4;
        t.sim.channel.fading = i == 1 ? DCS_SIM_AWGN : DCS_SIM_EVA;
        trial_run(&t);
        assert_silent(&t.heard);
    }
    trial_free(&t);
}

/* Plays a cell, with a synchronised neighbour added if there is one. */
static record_log play(const trial *own, const trial *neighbour, dcs_effort effort)
{
    enum { SAMPLES = 7680 };
    record_log heard = {0};
    dcs_settings settings = own->receiver;
    settings.rate_hz = dcs_sim_rate_hz(&own->sim);
    settings.pci = own->sim.config.cell.pci;
    dcs_receiver *receiver = NULL;
    dcs_sim *sims[2] = {NULL, NULL};
    assert_int_equal(dcs_receiver_create(&receiver, &settings, log_add, &heard), 0);
    assert_int_equal(dcs_sim_create(&sims[0], &own->sim, NULL, NULL), 0);
    assert_true(!neighbour || dcs_sim_create(&sims[1], &neighbour->sim, NULL, NULL) == 0);
    dcs_receiver_set_effort(receiver, effort);
    for (long ms = lround(1000 * own->duration_s); ms > 0; ms--) {
        dcs_cf sum[SAMPLES], other[SAMPLES] = {0};
        dcs_sim_read(sims[0], sum, SAMPLES);
        if (neighbour)
            dcs_sim_read(sims[1], other, SAMPLES);
        for (int i = 0; i < SAMPLES; i++)
            sum[i] += 0.5F * other[i];
        assert_int_equal(dcs_receiver_push(receiver, sum, SAMPLES), 0);
    }
    assert_int_equal(dcs_receiver_finish(receiver), 0);
    dcs_receiver_destroy(receiver);
    dcs_sim_destroy(sims[0]);
    dcs_sim_destroy(sims[1]);
    return heard;
}

TEST(a_neighbours_epdcch_is_not_ours)
{
    trial own = epdcch_trial(localized, NULL);
    own.sim.epdcch.n_sets = 0;
    own.sim.traffic.load = 0.15;
    own.sim.traffic.modes = 1 << 3;
    own.sim.traffic.cfi = 2;
    own.duration_s = 0.3;
    trial neighbour = epdcch_trial(localized, &distributed);
    neighbour.sim.traffic.cfi = 2;
    neighbour.sim.seed = 2;
    /* The second has its reference signals on the same subcarriers as this cell. */
    for (int pci = 100; pci <= 101; pci++) {
        neighbour.sim.config.cell.pci = pci;
        neighbour.sim.channel.level_dbfs -= pci == 101 ? 4 : 0;
        record_log heard = play(&own, &neighbour, DCS_EFFORT_FULL);
        assert_silent(&heard);
        free(heard.records);
    }
}

static int epdcch_dcis(record_log heard)
{
    int count = 0;
    for (int i = 0; i < heard.count; i++)
        count +=
            heard.records[i].type == DCS_RECORD_DCI && heard.records[i].dci.channel == DCS_EPDCCH;
    free(heard.records);
    return count;
}

/* Their PCIs agree modulo 3, and the idle one has hardly any grants to conflict with. */
TEST(the_power_tells_whose_epdcch_it_is_where_no_grant_does)
{
    trial idle = epdcch_trial(localized, NULL), busy = epdcch_trial(distributed, NULL);
    idle.sim.epdcch.n_sets = 0;
    idle.sim.traffic.load = idle.sim.traffic.pages_per_s = idle.sim.traffic.arrivals_per_s = 0;
    busy.sim.epdcch.share = 1;
    busy.sim.epdcch.sets[0].n_id = 7;
    busy.sim.config.cell.pci = 101;
    busy.sim.seed = 2;
    idle.sim.traffic.cfi = busy.sim.traffic.cfi = 2;
    idle.duration_s = busy.duration_s = 0.4;
    assert_int_equal(epdcch_dcis(play(&idle, &busy, DCS_EFFORT_FULL)), 0);
    const int alone = epdcch_dcis(play(&busy, NULL, DCS_EFFORT_FULL));
    const int beside = epdcch_dcis(play(&busy, &idle, DCS_EFFORT_FULL));
    assert_true(alone > 200);
    assert_in_range(beside, alone * 9 / 10, alone + 10);
}

TEST(less_effort_stops_the_looking_but_not_given_sets)
{
    trial t = epdcch_trial(distributed, NULL);
    t.sim.epdcch.share = 0.5;
    record_log heard = play(&t, NULL, DCS_EFFORT_NO_DISCOVERY);
    assert_silent(&heard);
    const int on_pdcch = log_count(&heard, DCS_RECORD_DCI);
    free(heard.records);
    give_the_sets(&t);
    heard = play(&t, NULL, DCS_EFFORT_MINIMAL);
    assert_true(log_count(&heard, DCS_RECORD_DCI) > on_pdcch + 50);
    free(heard.records);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_sets_with_one_identity),
        cmocka_unit_test(sets_that_share_pairs),
        cmocka_unit_test(a_second_set_alone_keeps_its_number),
        cmocka_unit_test(held_subframes_are_decoded_again),
        cmocka_unit_test(sparse_traffic),
        cmocka_unit_test(changes_are_followed),
        cmocka_unit_test(data_with_dmrs_is_not_epdcch),
        cmocka_unit_test(a_neighbours_epdcch_is_not_ours),
        cmocka_unit_test(the_power_tells_whose_epdcch_it_is_where_no_grant_does),
        cmocka_unit_test(less_effort_stops_the_looking_but_not_given_sets)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
