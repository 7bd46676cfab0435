/* Block sizes: retransmissions, and what the grants alone say of a user's MCS table. */
#include "tests/traffic/bench.h"

#define BLOCK(...) HEAR(__VA_ARGS__).blocks[0]

TEST(a_downlink_retransmission_has_its_first_size)
{
    bench b;
    open_bench(&b, cell_of(DCS_FDD, 50, 2));
    assert_int_equal(BLOCK(&b, 1, 1, F(ALLOC) = 2, F(MCS) = 30, F(HARQ) = 3).tbs, DCS_UNKNOWN);
    assert_false(
        BLOCK(&b, 8, 1, F(ALLOC) = 2, F(MCS) = 12, F(HARQ) = 3, F(NDI) = 1).retransmission);
    HEAR(&b, 1, 1, F(ALLOC) = 6, F(MCS) = 12, F(HARQ) = 4, F(NDI) = 1);
    assert_int_equal(BLOCK(&b, 7, 1, F(ALLOC) = 14, F(MCS) = 30, F(HARQ) = 3, F(NDI) = 1).tbs, 584);
    assert_true(BLOCK(&b, 1, 1, F(ALLOC) = 6, F(MCS) = 12, F(HARQ) = 4, F(NDI) = 1).retransmission);
    assert_int_equal(BLOCK(&b, 8, 1A, F(ALLOC) = 99, F(MCS) = 29, F(HARQ) = 3, F(NDI) = 1).tbs,
                     584);
    /* The NDI has toggled, so the first transmission was missed. */
    assert_int_equal(BLOCK(&b, 16, 1, F(ALLOC) = 2, F(MCS) = 30, F(HARQ) = 3).tbs, DCS_UNKNOWN);
    b.tti += 40; /* subframes are lost */
    assert_int_equal(BLOCK(&b, 1, 1, F(ALLOC) = 2, F(MCS) = 30, F(HARQ) = 4, F(NDI) = 1).tbs,
                     DCS_UNKNOWN);
    close_bench(&b);
}

TEST(the_rv_shows_a_retransmission_unless_the_cell_gives_new_blocks_any)
{
    bench b;
    open_bench(&b, cell_of(DCS_FDD, 50, 2));
    const dcs_transport_block orphan = BLOCK(&b, 1, 1, F(ALLOC) = 2, F(MCS) = 12, F(RV) = 2);
    assert_true(orphan.retransmission);
    assert_int_equal(orphan.tbs, 584);
    assert_false(BLOCK(&b, 8, 1, F(ALLOC) = 2, F(MCS) = 12, F(NDI) = 1).retransmission);
    /* The same NDI two round trips later: a block between was missed. */
    assert_false(BLOCK(&b, 16, 1, F(ALLOC) = 2, F(MCS) = 12, F(NDI) = 1).retransmission);
    for (int i = 0; i < 100; i++) {
        const dcs_transport_block block =
            BLOCK(&b, 8, 1, F(ALLOC) = 2, F(MCS) = 12, F(NDI) = i % 2, F(RV) = i % 4);
        assert_false(i >= 50 && block.retransmission);
    }
    close_bench(&b);
}

TEST(an_uplink_retransmission_is_found_by_its_time)
{
    bench b;
    dcs_cell_config config = cell_of(DCS_FDD, 50, 2);
    config.pusch = (dcs_pusch_config){.known = true, .n_sb = 1};
    open_bench(&b, config);
    HEAR(&b, 1, 0, F(ALLOC) = 250, F(MCS) = 7);
    assert_int_equal(BLOCK(&b, 7, 0, F(ALLOC) = 50, F(MCS) = 30).tbs, DCS_UNKNOWN);
    /* Its second transmission hops; the third has no grant; the fourth hops again. */
    for (int later = 1; later <= 16; later += 15) {
        dcs_dci_record record =
            HEAR(&b, later, 0, F(HOPPING) = 1, F(ALLOC) = 2 << 9 | 50, F(MCS) = 30);
        assert_int_equal(record.blocks[0].tbs, 712);
        assert_same_prbs(record.prb[0], PRBS(25, 26));
        assert_int_equal(record.guesses & DCS_GUESS_PRB, 0);
    }
    const dcs_random_access access = {500, 0, dcs_grant_pack_rar(100, 0, 3)};
    play(&b, 1, (contents){.accesses = &access, .n_accesses = 1});
    assert_int_equal(BLOCK(&b, 10, 0, F(ALLOC) = 50, F(MCS) = 30, F(NDI) = 1).tbs, 56);
    close_bench(&b);
}

TEST(the_mcs_table_is_a_range_until_the_grants_show_it)
{
    bench b;
    open_bench(&b, cell_of(DCS_FDD, 50, 2));
    dcs_dci_record record = HEAR(&b, 1, 1, F(ALLOC) = 2, F(MCS) = 3);
    assert_int_equal(record.blocks[0].tbs, 176);
    assert_int_equal(record.guesses & DCS_GUESS_TABLE, DCS_GUESS_TABLE);
    assert_int_equal(record.tbs_low, 176);
    assert_int_equal(record.tbs_high, 256);
    /* A retransmission keeps the range of its block. */
    record = HEAR(&b, 8, 1, F(ALLOC) = 6, F(MCS) = 28, F(RV) = 2);
    assert_true(record.blocks[0].retransmission);
    assert_int_equal(record.tbs_high, 256);
    record = HEAR(&b, 8, 1, F(ALLOC) = 2, F(MCS) = 3, F(NDI) = 1);
    assert_true(record.qam256);
    assert_int_equal(record.blocks[0].tbs, 256);
    assert_int_equal(record.guesses & DCS_GUESS_TABLE, 0);
    assert_int_equal(record.tbs_high, 0);
    assert_false(HEAR(&b, 1, 1A, F(ALLOC) = 100, F(MCS) = 3, F(HARQ) = 1).qam256);
    assert_false(hear(&b, 1, DCI(&b, 1, 501, F(ALLOC) = 2, F(MCS) = 3)).qam256);
    for (int i = 0; i < 6; i++)
        record = HEAR(&b, 8, 1, F(ALLOC) = 2, F(MCS) = 28, F(NDI) = i % 2);
    assert_false(record.qam256);
    assert_int_equal(record.guesses & DCS_GUESS_TABLE, 0);
    close_bench(&b);
}

TEST(a_newcomer_is_guessed_to_be_like_the_other_users)
{
    bench b;
    open_bench(&b, cell_of(DCS_FDD, 50, 2));
    for (int rnti = 600; rnti < 604; rnti++) {
        hear(&b, 1, DCI(&b, 1, rnti, F(ALLOC) = 2, F(MCS) = 3));
        hear(&b, 8, DCI(&b, 1, rnti, F(ALLOC) = 2, F(MCS) = 28, F(RV) = 2));
    }
    const dcs_dci_record record = HEAR(&b, 1, 1, F(ALLOC) = 2, F(MCS) = 3);
    assert_true(record.qam256);
    assert_int_equal(record.guesses & DCS_GUESS_TABLE, DCS_GUESS_TABLE);
    assert_int_equal(record.tbs_low, 176);
    close_bench(&b);
}

/* With four ports and three control symbols, 256QAM's MCS 27 would have a code rate above 1. */
TEST(a_code_rate_that_would_be_illegal_rules_a_table_out)
{
    for (int cfi = 1; cfi <= 3; cfi += 2) {
        bench b;
        open_bench(&b, cell_of(DCS_FDD, 50, 4));
        b.cfi = cfi;
        dcs_dci_record record = {0};
        for (int i = 0; i < 8; i++)
            record = HEAR(&b, 8, 1, F(ALLOC) = 0xff0, F(MCS) = 27, F(NDI) = i % 2);
        assert_false(record.qam256);
        assert_int_equal(record.guesses & DCS_GUESS_TABLE, cfi == 3 ? 0 : DCS_GUESS_TABLE);
        close_bench(&b);
    }
}

TEST(retransmissions_with_mcs_27_show_1024qam)
{
    bench b;
    open_bench(&b, cell_of(DCS_FDD, 50, 2));
    dcs_dci_record record = {0};
    for (int i = 0; i < 3; i++) {
        record = HEAR(&b, 8, 1, F(ALLOC) = 2, F(MCS) = 2, F(NDI) = i % 2);
        HEAR(&b, 8, 1, F(ALLOC) = 2, F(MCS) = 27, F(NDI) = i % 2, F(RV) = 2);
    }
    assert_true(record.qam1024);
    assert_int_equal(record.guesses & DCS_GUESS_TABLE, 0);
    close_bench(&b);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_downlink_retransmission_has_its_first_size),
        cmocka_unit_test(the_rv_shows_a_retransmission_unless_the_cell_gives_new_blocks_any),
        cmocka_unit_test(an_uplink_retransmission_is_found_by_its_time),
        cmocka_unit_test(the_mcs_table_is_a_range_until_the_grants_show_it),
        cmocka_unit_test(a_newcomer_is_guessed_to_be_like_the_other_users),
        cmocka_unit_test(a_code_rate_that_would_be_illegal_rules_a_table_out),
        cmocka_unit_test(retransmissions_with_mcs_27_show_1024qam),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
