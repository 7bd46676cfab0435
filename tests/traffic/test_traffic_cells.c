/* Simulated cells through the whole receiver: implicit records, MCS tables and the status record.
 */
#include "tests/test.h"

#include <math.h>
#include <stdlib.h>

#include "decoder/dci/grant.h"
#include "decoder/lte/bitset.h"
#include "tests/receiver/score.h"

#define CAUSES (DCS_CAUSE_UL_INDEX + 1)
#define LEARNT_S 0.1
#define LAST_S 0.04 /* what is reported late cannot be at the end */

static trial cell_with(int n_prb, int ports, unsigned features, double duration_s)
{
    trial t = trial_default();
    t.duration_s = duration_s;
    t.sim.config.cell.n_prb = n_prb;
    t.sim.config.cell.ports = ports;
    t.sim.traffic.users = 10;
    t.sim.traffic.load = 0.5;
    t.sim.traffic.features = features;
    return t;
}

/* Like trial_run, with a receiver that gives every type of record. */
static void run(trial *t)
{
    enum { BLOCK = 8192 };
    static dcs_cf samples[2 * BLOCK];
    t->receiver.rate_hz = dcs_sim_rate_hz(&t->sim);
    t->receiver.channels = t->sim.channel.antennas;
    dcs_config *config = dcs_config_create(&t->receiver);
    dcs_sim *sim = NULL;
    dcs_receiver *receiver = NULL;
    assert_int_equal(dcs_sim_create(&sim, &t->sim, log_add, &t->truth), 0);
    assert_int_equal(dcs_receiver_open(&receiver, config, log_add, &t->heard), 0);
    for (int64_t left = llround(t->duration_s * t->receiver.rate_hz); left > 0; left -= BLOCK) {
        dcs_sim_read(sim, samples, BLOCK);
        assert_int_equal(dcs_receiver_push(receiver, samples, BLOCK), 0);
    }
    assert_int_equal(dcs_receiver_finish(receiver), 0);
    dcs_receiver_destroy(receiver);
    dcs_config_destroy(config);
    dcs_sim_destroy(sim);
}

static bool same_transmission(const dcs_implicit_record *a, const dcs_implicit_record *b)
{
    return a->sfn == b->sfn && a->subframe == b->subframe && a->rnti == b->rnti &&
           a->cause == b->cause && a->n_blocks == b->n_blocks &&
           dcs_bitset_equal(a->prb[0], b->prb[0]) && dcs_bitset_equal(a->prb[1], b->prb[1]) &&
           a->blocks[0].tbs == b->blocks[0].tbs && a->blocks[0].rv == b->blocks[0].rv;
}

typedef struct {
    int all[CAUSES];
    int matched[CAUSES];
} tally;

static void match(const trial *t, const record_log *these, const record_log *among, tally *sum)
{
    for (const dcs_record *a = these->records; a < these->records + these->count; a++) {
        if (a->type != DCS_RECORD_IMPLICIT || a->time < LEARNT_S ||
            a->time > t->duration_s - LAST_S)
            continue;
        int matches = 0;
        for (const dcs_record *b = among->records; b < among->records + among->count; b++)
            matches += b->type == a->type && same_transmission(&a->implicit, &b->implicit);
        sum->all[a->implicit.cause]++;
        sum->matched[a->implicit.cause] += matches == 1;
    }
}

/* At least `percent` of the truth's records of this cause are found, and 97 % of those reported are
 * true. */
static void expect_implicit(trial t, dcs_cause cause, int percent)
{
    run(&t);
    tally sent = {0}, heard = {0};
    match(&t, &t.truth, &t.heard, &sent);
    match(&t, &t.heard, &t.truth, &heard);
    for (int i = 1; i < t.heard.count; i++)
        assert_true(t.heard.records[i].time >= t.heard.records[i - 1].time);
    trial_free(&t);
    assert_true(sent.all[cause] >= 3);
    assert_in_range(sent.matched[cause], sent.all[cause] * percent / 100, sent.all[cause]);
    for (int c = 0; c < CAUSES; c++)
        assert_in_range(heard.matched[c], heard.all[c] * 97 / 100, heard.all[c]);
}

static void set_tdd(trial *t, int tdd_config)
{
    t->sim.config.cell.duplex = DCS_TDD;
    t->sim.config.tdd_config = tdd_config;
    t->sim.config.special_config = 7;
}

TEST(retransmissions_with_every_port_count_prefix_and_duration)
{
    for (int i = 0; i < 6; i++) {
        trial t = cell_with(15, 1 << i / 2, i % 2 ? DCS_SIM_HOPPING : DCS_SIM_UPLINK_MIMO, 0.4);
        t.sim.config.pusch = (dcs_pusch_config){.known = true, .n_sb = 1 + i / 4, .offset = 2};
        t.sim.config.cell.extended_cp = i % 2;
        t.sim.config.cell.extended_phich = i % 3 == 1;
        expect_implicit(t, DCS_CAUSE_PHICH, 90);
    }
}

TEST(retransmissions_in_every_tdd_configuration)
{
    for (int tdd_config = 0; tdd_config < DCS_TDD_CONFIGS; tdd_config++) {
        trial t = cell_with(15, 1, 0, tdd_config == 5 ? 1.2 : 0.7);
        t.sim.traffic.load = 1;
        set_tdd(&t, tdd_config);
        expect_implicit(t, DCS_CAUSE_PHICH, 90);
    }
}

TEST(msg3_and_the_second_subframe_of_a_grant)
{
    trial t = cell_with(25, 1, 0, 0.5);
    t.sim.traffic.arrivals_per_s = 30;
    set_tdd(&t, 0);
    expect_implicit(t, DCS_CAUSE_RAR, 100);
    expect_implicit(t, DCS_CAUSE_UL_INDEX, 100);
}

TEST(bundles)
{
    static const int tdd_configs[] = {DCS_UNKNOWN, 0, 1, 6};
    for (int i = 0; i < DCS_COUNT(tdd_configs); i++) {
        trial t = cell_with(25, 1, DCS_SIM_BUNDLING, 0.5);
        if (i > 0)
            set_tdd(&t, tdd_configs[i]);
        expect_implicit(t, DCS_CAUSE_BUNDLE, 85);
    }
}

TEST(semi_persistent_occasions)
{
    for (int tdd = 0; tdd < 2; tdd++) {
        trial t = cell_with(25, 2, DCS_SIM_SPS, 1);
        t.sim.traffic.level =
            4; /* the search needs more than a CCE of an RNTI outside its own space */
        if (tdd)
            set_tdd(&t, 1);
        expect_implicit(t, DCS_CAUSE_SPS, 80);
    }
}

static bool follows_the_table(const dcs_dci_record *dci)
{
    return dci->link == DCS_LINK_DL && dci->rnti_type == DCS_RNTI_C && dci->format != DCS_FORMAT_1A;
}

/* In so short a time, the grants alone would leave most users a guess. */
TEST(the_constellation_shows_the_table_in_each_transmission_scheme)
{
    static const struct {
        int ports, mode;
    } cases[] = {{1, 1}, {2, 2}, {4, 2}, {2, 6}, {4, 6}};
    int with_256qam = 0;
    for (int i = 0; i < DCS_COUNT(cases); i++) {
        trial t = cell_with(25, cases[i].ports, DCS_SIM_QAM256, 0.25);
        t.sim.seed = (uint32_t)i;
        t.sim.traffic.modes = 1U << cases[i].mode;
        t.sim.traffic.arrivals_per_s = 0;
        t.sim.traffic.users = 4;
        t.sim.traffic.load = 1;
        t.sim.channel.snr_db = 28;
        t.sim.channel.fading = DCS_SIM_EPA;
        t.sim.channel.doppler_hz = 5;
        run(&t);
        const score s = trial_score(&t, (score_filter){.wanted = follows_the_table});
        int guessed = 0, qam256 = 0;
        for (const dcs_record *r = t.heard.records; r < t.heard.records + t.heard.count; r++)
            if (r->type == DCS_RECORD_DCI && follows_the_table(&r->dci)) {
                guessed += r->dci.tbs_high > r->dci.tbs_low;
                qam256 += r->dci.qam256;
            }
        trial_free(&t);
        assert_int_equal(s.misread + s.misguessed, 0);
        assert_in_range(guessed, 0, s.found / 10);
        with_256qam += qam256 > 0;
    }
    assert_true(with_256qam >= 3);
}

static dcs_status_record last_status(trial t)
{
    run(&t);
    const dcs_status_record status = log_last(&t.heard, DCS_RECORD_STATUS)->status;
    trial_free(&t);
    return status;
}

/* An idle cell of one port has two reference signals a PRB in their symbols: RSRQ is -3 dB. At full
 * load there would be 12 such elements in every PRB, which is the level that the simulator sets. */
TEST(rsrp_and_rsrq_of_an_idle_cell)
{
    for (int snr_db = 0; snr_db <= 30; snr_db += 30) {
        trial t = cell_with(25, 1, 0, 0.25);
        t.sim.traffic = (dcs_sim_traffic){0};
        t.sim.channel.snr_db = snr_db;
        t.sim.channel.level_dbfs = -20;
        const dcs_status_record status = last_status(t);
        const double noise = pow(10, -snr_db / 10.0);
        /* PCFICH adds 16 elements to one of the four symbols. */
        const double elements = 2 * 25 + 16 / 4.0 + 300 * noise;
        assert_float_equal(status.rsrp_dbfs, -20 - 10 * log10(300 + 512 * noise), 0.7);
        assert_float_equal(status.rsrq_db, 10 * log10(25 / elements), 0.7);
        assert_float_equal(status.rssi_dbfs, status.rsrp_dbfs + 10 * log10(25) - status.rsrq_db,
                           0.01);
    }
}

TEST(data_of_users_that_are_not_searched_is_unexplained)
{
    trial t = cell_with(25, 2, 0, 0.25);
    t.sim.traffic.rnti = 4000;
    assert_true(last_status(t).prb_explained > 0.99);
    t.receiver.n_rntis = 1;
    t.receiver.rntis[0] = 4000;
    const double share = last_status(t).prb_explained;
    assert_true(share > 0 && share < 0.7);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(retransmissions_with_every_port_count_prefix_and_duration),
        cmocka_unit_test(retransmissions_in_every_tdd_configuration),
        cmocka_unit_test(msg3_and_the_second_subframe_of_a_grant),
        cmocka_unit_test(bundles),
        cmocka_unit_test(semi_persistent_occasions),
        cmocka_unit_test(the_constellation_shows_the_table_in_each_transmission_scheme),
        cmocka_unit_test(rsrp_and_rsrq_of_an_idle_cell),
        cmocka_unit_test(data_of_users_that_are_not_searched_is_unexplained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
