/* The order and the totals of the reporter's records, and the life of a user. */
#include "tests/traffic/bench.h"

#include "decoder/users/parameters.h"
#include "sim/random.h"

TEST(a_subframe_sums_its_grants)
{
    bench b;
    open_bench(&b, cell_of(DCS_FDD, 50, 2));
    b.cfi = 2;
    dcs_decoded_dci dcis[] = {
        DCI(&b, 1A, 0xffff, F(ALLOC) = 150, F(MCS) = 3, F(TPC) = 1),
        DCI(&b, 1, 500, F(ALLOC) = 2, F(MCS) = 12),
        DCI(&b, 0, 500, F(ALLOC) = 50, F(MCS) = 7),
        DCI(&b, 1, 501, F(CARRIER) = 1, F(ALLOC) = 0xf0, F(MCS) = 12),
        DCI(&b, 0, 501, F(ALLOC) = 2000),
    };
    play(&b, 1, (contents){.dcis = dcis, .n_dcis = 5});
    const dcs_record *records = b.log.records;
    assert_int_equal(b.log.count, 8);
    for (int i = 0; i < 8; i++)
        assert_int_equal(records[i].type, i == 7             ? DCS_RECORD_SUBFRAME
                                          : i == 1 || i == 4 ? DCS_RECORD_USER
                                                             : DCS_RECORD_DCI);
    assert_int_equal(records[3].dci.sightings, 2);
    assert_int_equal(records[3].dci.cfi, 2);
    assert_int_equal(records[5].dci.carrier, 1);
    assert_int_equal(records[6].dci.format, DCS_FORMAT_UNKNOWN);
    assert_int_equal(records[6].dci.payload, dcis[4].payload);
    const dcs_subframe_record *subframe = &records[7].subframe;
    assert_int_equal(subframe->n_dci, 5);
    assert_int_equal(subframe->dl_prbs, 4 + 3);
    assert_int_equal(subframe->dl_bits, 176 + 584);
    assert_int_equal(subframe->ul_prbs, 2);
    assert_int_equal(subframe->ul_bits, 224);
    close_bench(&b);
}

TEST(a_user_arrives_by_random_access_and_idles_with_its_totals)
{
    bench b;
    open_bench(&b, cell_of(DCS_FDD, 50, 2));
    const dcs_random_access access = {500, 12, dcs_grant_pack_rar(100, 0, 3)};
    play(&b, 2, (contents){.accesses = &access, .n_accesses = 1});
    assert_int_equal(b.log.count, 3);
    assert_int_equal(b.log.records[0].user.event, DCS_USER_RANDOM_ACCESS);
    assert_int_equal(b.log.records[0].user.timing_advance, 12);
    const dcs_implicit_record *msg3 = &b.log.records[1].implicit;
    assert_int_equal(msg3->cause, DCS_CAUSE_RAR);
    assert_int_equal(10 * msg3->sfn + msg3->subframe, 101 + 6);
    assert_same_prbs(msg3->prb[0], PRBS(0, 1, 2));
    assert_int_equal(b.log.records[2].subframe.implicit_ul_prbs, 3);
    assert_int_equal(b.log.records[2].subframe.implicit_ul_bits, 56);
    assert_int_equal(b.log.records[2].subframe.ul_bits, 0);

    HEAR(&b, 19, 1, F(ALLOC) = 2, F(MCS) = 12);
    assert_int_equal(log_count(&b.log, DCS_RECORD_USER), 0);
    HEAR(&b, 8, 1, F(ALLOC) = 2, F(MCS) = 30);
    while (!log_count(&b.log, DCS_RECORD_USER))
        play(&b, 1, (contents){0});
    assert_int_equal(b.tti, 128 + 10001);
    const dcs_user_record *user = &b.log.records[0].user;
    assert_int_equal(user->event, DCS_USER_IDLE);
    assert_float_equal(user->first_time, 0.101, 1e-6);
    assert_float_equal(user->last_time, 0.128, 1e-6);
    assert_int_equal(user->dl_grants, 2);
    assert_int_equal(user->dl_bits, 2 * 584);
    assert_int_equal(user->retransmissions, 1);
    assert_int_equal(user->ul_bits, 0);
    assert_int_equal(user->implicit_ul, 1);
    assert_int_equal(user->implicit_ul_bits, 56);

    HEAR(&b, 1, 1, F(ALLOC) = 2, F(MCS) = 12);
    assert_int_equal(b.log.records[0].user.event, DCS_USER_FIRST_SEEN);
    assert_int_equal(b.log.records[0].user.dl_grants, 0);
    close_bench(&b);
}

TEST(every_part_of_a_user_expires_at_once)
{
    bench b;
    open_bench(&b, cell_of(DCS_FDD, 50, 2));
    dcs_users *users = dcs_reader_users(b.reader);
    assert_true(dcs_users_attach(users, DCS_USER_PART_SEARCH, sizeof(int)));
    for (int rnti = 499; rnti <= 500; rnti++)
        *(int *)dcs_users_touch(users, DCS_USER_PART_SEARCH, rnti, 100) = rnti;
    dcs_users_pin(users, 499);
    HEAR(&b, 1, 1, F(ALLOC) = 2, F(MCS) = 12);
    for (int late = 0; late < 2; late++) {
        report(&b, 100 + DCS_USER_EXPIRY_MS + late, &(contents){0});
        for (int part = 0; part < DCS_USER_PARTS; part++)
            assert_int_equal(dcs_users_has(users, part, 500), !late);
    }
    assert_int_equal(*(int *)dcs_users_find(users, DCS_USER_PART_SEARCH, 499), 499);
    assert_int_equal(*(int *)dcs_users_touch(users, DCS_USER_PART_SEARCH, 500, b.tti), 0);
    close_bench(&b);
}

TEST(more_users_than_entries_each_come_and_go_once)
{
    bench b;
    open_bench(&b, cell_of(DCS_FDD, 50, 2));
    const int users = 3 * DCS_RNTI_SLOTS;
    int events[3] = {0};
    for (int i = 0; i <= users; i++) {
        dcs_decoded_dci dcis[] = {DCI(&b, 0, 100 + i, F(MCS) = 7), DCI(&b, 0, 99, F(MCS) = 7)};
        b.log.count = 0;
        if (i < users)
            play(&b, 1, (contents){.dcis = dcis, .n_dcis = 2});
        else
            dcs_reporter_finish(b.reporter, 7);
        if (i == users - 1)
            assert_in_range(log_last(&b.log, DCS_RECORD_DCI)->dci.sightings, 500, 1000);
        for (int r = 0; r < b.log.count; r++)
            if (b.log.records[r].type == DCS_RECORD_USER)
                events[b.log.records[r].user.event]++;
    }
    assert_int_equal(events[DCS_USER_FIRST_SEEN], users + 1);
    assert_int_equal(events[DCS_USER_IDLE], users + 1);
    close_bench(&b);
}

TEST(a_subframe_held_until_sib2_is_flagged_mbsfn)
{
    bench b;
    open_bench(&b, cell_of(DCS_FDD, 50, 2));
    b.config.mbsfn[10] = 1 << 2;
    dcs_reader_configure(b.reader, &b.config);
    for (int subframe = 0; subframe < 4; subframe++) {
        play(&b, 1, (contents){0});
        assert_int_equal(b.log.records[0].subframe.mbsfn, subframe == 2);
    }
    close_bench(&b);
}

static dcs_decoded_dci random_dci(const bench *b, dcs_random *random)
{
    static const dcs_format formats[] = {DCS_FORMAT_0, DCS_FORMAT_0,  DCS_FORMAT_1A,
                                         DCS_FORMAT_1, DCS_FORMAT_2C, DCS_FORMAT_4};
    const int rnti = 500 + dcs_random_below(random, 8);
    dcs_decoded_dci dci =
        make(b, formats[dcs_random_below(random, DCS_COUNT(formats))], rnti, FIELDS(0));
    /* Few ones, so that many are legal. */
    dci.payload = dcs_random_bits(random) >> (64 - dci.bits) << (64 - dci.bits);
    dci.payload &= dcs_random_bits(random);
    dci.user_space = rnti > 500;
    return dci;
}

TEST(random_grants_give_transmissions_within_the_uplink)
{
    dcs_random random = {3};
    int implicit = 0;
    for (int i = 0; i < N_CELLS; i += 5) {
        bench b;
        dcs_cell_config config = nth_cell(N_CELLS - 1 - i / 5 % 18 - (i % 2 ? 0 : i / 2));
        config.pusch = (dcs_pusch_config){true, 1 + i % 4, i % 3, i % 7, true};
        open_bench(&b, config);
        for (int tti = 100; tti < 700; tti++) {
            float phich[DCS_MAX_PHICHS];
            for (int r = 0; r < DCS_MAX_PHICHS; r++)
                phich[r] = tti > 300 && tti % 3 ? -1 : 1;
            dcs_decoded_dci dci = random_dci(&b, &random);
            const dcs_random_access access = {501, 0, (uint32_t)dcs_random_below(&random, 1 << 20)};
            if (!dcs_downlink_symbols(&config, tti % 10))
                continue;
            play(&b, tti - (int)b.tti, (contents){&dci, 1, &access, tti % 50 == 0, phich});
            const dcs_record *last = log_last(&b.log, DCS_RECORD_IMPLICIT);
            implicit += last != NULL;
            for (int prb = config.n_prb_ul; last && prb < 128; prb++)
                assert_false(dcs_bitset_has(last->implicit.prb[0], prb));
            assert_true(!last || config.cell.duplex == DCS_FDD ||
                        !dcs_downlink_symbols(&config, last->implicit.subframe));
        }
        close_bench(&b);
    }
    assert_true(implicit > 500);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_subframe_sums_its_grants),
        cmocka_unit_test(a_user_arrives_by_random_access_and_idles_with_its_totals),
        cmocka_unit_test(every_part_of_a_user_expires_at_once),
        cmocka_unit_test(more_users_than_entries_each_come_and_go_once),
        cmocka_unit_test(random_grants_give_transmissions_within_the_uplink),
        cmocka_unit_test(a_subframe_held_until_sib2_is_flagged_mbsfn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
