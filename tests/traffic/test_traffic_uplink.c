/* Transmissions without a DCI, from scripted grants and indicators. */
#include "tests/traffic/bench.h"

#include "sim/random.h"

/* PRBs 5 to 9 of 50, which have the resource below in each of the two groups of Ng 1/6. */
#define FIVE_PRBS (4 * 50 + 5)
#define RESOURCE (1 * 8 + 2)
#define ACK 1.0F
#define NACK (-1.0F)

static int answer(bench *b, int later, float amplitude)
{
    const float phich[DCS_MAX_PHICHS] = {[RESOURCE] = amplitude};
    play(b, later, (contents){.phich = phich});
    return log_count(&b->log, DCS_RECORD_IMPLICIT);
}

static void grant_new_block(bench *b)
{
    HEAR(b, 8 - (int)(b->tti % 8), 0, F(ALLOC) = FIVE_PRBS, F(MCS) = 7);
}

/* A cell whose PHICH has answered some grants, and one retransmission. */
static void open_trusted(bench *b)
{
    open_bench(b, cell_of(DCS_FDD, 50, 2));
    for (int i = 0; i < 6; i++) {
        HEAR(b, 8 - (int)(b->tti % 8), 0, F(ALLOC) = FIVE_PRBS, F(MCS) = 7, F(NDI) = i % 2);
        assert_int_equal(answer(b, 8, i < 5 ? ACK : NACK), 0);
    }
    assert_int_equal(answer(b, 8, ACK), 1);
    assert_int_equal(10 * b->log.records[0].implicit.sfn + b->log.records[0].implicit.subframe,
                     b->tti - 4);
}

TEST(a_nack_without_a_grant_is_a_retransmission)
{
    bench b;
    open_trusted(&b);
    grant_new_block(&b);
    assert_int_equal(answer(&b, 8, NACK), 1);
    const dcs_implicit_record *again = &b.log.records[0].implicit;
    assert_int_equal(again->cause, DCS_CAUSE_PHICH);
    assert_int_equal(10 * again->sfn + again->subframe, b.tti + 4);
    assert_int_equal(again->rnti, 500);
    assert_same_prbs(again->prb[1], PRBS(5, 6, 7, 8, 9));
    assert_int_equal(again->blocks[0].tbs, 584);
    assert_int_equal(again->blocks[0].rv, 2);
    assert_true(again->blocks[0].retransmission);

    /* A grant beside the NACK takes its place. */
    const float phich[DCS_MAX_PHICHS] = {[RESOURCE] = NACK};
    dcs_decoded_dci adaptive = DCI(&b, 0, 500, F(ALLOC) = FIVE_PRBS + 20, F(MCS) = 31);
    play(&b, 8, (contents){.dcis = &adaptive, .n_dcis = 1, .phich = phich});
    assert_int_equal(log_count(&b.log, DCS_RECORD_IMPLICIT), 0);
    assert_int_equal(answer(&b, 8, ACK), 0);
    close_bench(&b);
}

TEST(the_limit_on_tries_is_learned)
{
    for (int limit = 2; limit <= 8; limit++) {
        bench b;
        open_trusted(&b);
        for (int block = 0; block < 6; block++) {
            HEAR(&b, 8, 0, F(ALLOC) = FIVE_PRBS, F(MCS) = 7, F(NDI) = block % 2);
            int reported = 0;
            for (int try = 0; try < limit + 2; try++)
                reported += answer(&b, 8, try < limit ? NACK : 0);
            assert_int_equal(reported, limit - 1);
        }
        close_bench(&b);
    }
}

TEST(a_phich_that_is_filled_at_random_gives_nothing)
{
    for (int tenths = 2; tenths <= 10; tenths += 4) {
        bench b;
        open_bench(&b, cell_of(DCS_FDD, 50, 2));
        dcs_random random = {7};
        int reported = 0;
        for (int i = 0; i < 2000; i++) {
            float phich[DCS_MAX_PHICHS] = {0};
            for (int r = 0; r < 16; r++)
                if (dcs_random_chance(&random, tenths / 10.0))
                    phich[r] = dcs_random_chance(&random, 0.5) ? ACK : NACK;
            dcs_decoded_dci dci = DCI(&b, 0, 500 + i / 8, F(ALLOC) = 50 + i % 47, F(MCS) = 7);
            play(&b, 1, (contents){.dcis = &dci, .n_dcis = 1, .phich = phich});
            reported += log_count(&b.log, DCS_RECORD_IMPLICIT);
        }
        assert_in_range(reported, 0, 3);
        close_bench(&b);
    }
}

TEST(a_ul_index_of_3_grants_two_subframes)
{
    bench b;
    open_bench(&b, cell_of(DCS_TDD, 50, 2));
    const dcs_dci_record grant = HEAR(&b, 1, 0, F(ALLOC) = FIVE_PRBS, F(MCS) = 7, F(DAI) = 3);
    assert_int_equal(grant.ul_delay_ms, 4);
    const dcs_implicit_record *second = &log_last(&b.log, DCS_RECORD_IMPLICIT)->implicit;
    assert_int_equal(second->cause, DCS_CAUSE_UL_INDEX);
    assert_int_equal(second->subframe, 7);
    assert_false(second->blocks[0].retransmission);
    const dcs_subframe_record *subframe = &log_last(&b.log, DCS_RECORD_SUBFRAME)->subframe;
    assert_int_equal(subframe->ul_bits, 584);
    assert_int_equal(subframe->implicit_ul_bits, 584);
    close_bench(&b);
}

TEST(each_semi_persistent_interval_is_found_and_its_end)
{
    static const int intervals[] = {10, 20, 32, 40, 64, 160, 640};
    for (int i = 0; i < DCS_COUNT(intervals); i++) {
        bench b;
        open_trusted(&b);
        dcs_decoded_dci activation = DCI(&b, 0, 900, F(ALLOC) = FIVE_PRBS, F(MCS) = 7);
        activation.user_space = 0; /* in the search space of its user's C-RNTI */
        assert_int_equal(hear(&b, 1, activation).sps, DCS_SPS_ACTIVATE);
        answer(&b, 8, ACK);
        for (int occasion = 0; occasion < 5; occasion++) {
            assert_int_equal(answer(&b, intervals[i], ACK), 1);
            assert_int_equal(b.log.records[0].implicit.cause, DCS_CAUSE_SPS);
            assert_int_equal(b.log.records[0].implicit.rnti, 900);
        }
        assert_int_equal(answer(&b, intervals[i], 0), 0);
        assert_int_equal(answer(&b, 10 * intervals[i], ACK), 0);
        close_bench(&b);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_nack_without_a_grant_is_a_retransmission),
        cmocka_unit_test(the_limit_on_tries_is_learned),
        cmocka_unit_test(a_phich_that_is_filled_at_random_gives_nothing),
        cmocka_unit_test(a_ul_index_of_3_grants_two_subframes),
        cmocka_unit_test(each_semi_persistent_interval_is_found_and_its_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
