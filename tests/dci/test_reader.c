/* What the reader learns, DCI by DCI. */
#include "tests/test.h"

#include "decoder/dci/grant.h"
#include "decoder/inference/reader.h"
#include "sim/random.h"
#include "tests/dci/cells.h"

#define F(name) [DCS_FIELD_##name]

typedef struct {
    dcs_cell_config config;
    dcs_reader *reader;
    int64_t tti;
    dcs_random random;
} bench;

static bench bench_of(dcs_duplex duplex, int n_prb, int ports)
{
    bench b = {.config = cell_of(duplex, n_prb, ports), .tti = 100, .random = {9}};
    b.reader = dcs_reader_create(&b.config);
    assert_non_null(b.reader);
    return b;
}

static dcs_decoded_dci make(const bench *b, dcs_format format, int rnti, const int *fields)
{
    dcs_dci_layout layout = dcs_dci_layout_of(&b->config, format, DCS_PDCCH, 0);
    return word_of(&layout, rnti, fields);
}

static dcs_decoded_dci in_common(dcs_decoded_dci decoded)
{
    decoded.common_space = true;
    decoded.user_space = 0;
    return decoded;
}

/* Observes and reads a DCI, `later` subframes after the last. */
static dcs_dci_record hear(bench *b, int later, dcs_decoded_dci decoded)
{
    b->tti += later;
    decoded.subframe = (int)(b->tti % 10);
    dcs_dci_record record;
    dcs_reader_observe(b->reader, &decoded, b->tti);
    dcs_reader_interpret(b->reader, &decoded, b->tti, &record);
    return record;
}

#define DCI(b, format, rnti, ...) make(b, DCS_FORMAT_##format, rnti, FIELDS(__VA_ARGS__))
#define HEAR(b, later, format, ...) hear(b, later, DCI(b, format, 500, __VA_ARGS__))

static dcs_decoded_dci busy_dci(bench *b, dcs_format format, int rnti)
{
    dcs_random *random = &b->random;
    int mcs = dcs_random_between(random, 14, 18);
    return make(b, format, rnti,
                FIELDS(F(ALLOC) = 7 << dcs_random_below(random, 14), F(TPC) = 1,
                       F(HARQ) = dcs_random_below(random, 8), F(MCS) = mcs, F(MCS2) = mcs - 1,
                       F(NDI) = dcs_random_below(random, 2),
                       F(NDI2) = dcs_random_below(random, 2)));
}

TEST(a_shared_size_is_settled_and_a_reconfiguration_followed)
{
    bench b = bench_of(DCS_FDD, 100, 4);
    static const dcs_format formats[] = {DCS_FORMAT_2A, DCS_FORMAT_2C, DCS_FORMAT_2, DCS_FORMAT_2A};
    for (int stage = 0; stage < 4; stage++)
        for (int i = 0; i < 200; i++) {
            dcs_dci_record record = hear(&b, 1, busy_dci(&b, formats[stage], 500));
            if (i < 60)
                continue;
            assert_int_equal(record.format, formats[stage]);
            assert_false(record.guesses & DCS_GUESS_FORMAT);
        }
    dcs_reader_destroy(b.reader);
}

TEST(formats_that_no_bit_tells_apart_stay_a_guess)
{
    bench b = bench_of(DCS_TDD, 100, 2);
    for (int i = 0; i < 300; i++)
        assert_true(hear(&b, 5, busy_dci(&b, DCS_FORMAT_2B, 500)).guesses & DCS_GUESS_FORMAT);
    /* On one block, format 2A's swap flag is reserved but 2B's scrambling identity is not. */
    dcs_dci_record record;
    for (int i = 0; i < 8; i++)
        record = HEAR(&b, 5, 2B, F(ALLOC) = 3, F(MCS) = 15, F(RV2) = 1, F(SCRAMBLING) = 1);
    assert_int_equal(record.format, DCS_FORMAT_2B);
    assert_false(record.guesses & DCS_GUESS_FORMAT);
    dcs_reader_destroy(b.reader);
}

TEST(where_the_spaces_meet_a_users_own_options_hold)
{
    bench b = bench_of(DCS_FDD, 50, 2);
    dcs_dci_layout layout = dcs_dci_layout_of(&b.config, DCS_FORMAT_0, DCS_PDCCH, DCS_OPTION_SRS);
    dcs_decoded_dci decoded = word_of(&layout, 500, FIELDS(F(ALLOC) = 110, F(MCS) = 9, F(SRS) = 1));
    dcs_dci_layout downlink =
        dcs_dci_layout_of(&b.config, DCS_FORMAT_1A, DCS_PDCCH, DCS_OPTION_SRS);
    for (int i = 0; i < 3; i++)
        hear(&b, 1, word_of(&downlink, 500, FIELDS(F(ALLOC) = 110, F(MCS) = 9, F(SRS) = 1)));
    decoded.common_space = true;
    assert_int_equal(hear(&b, 1, decoded).srs_request, 1);
    assert_int_equal(hear(&b, 1, in_common(DCI(&b, 0, 500, F(ALLOC) = 110))).srs_request,
                     DCS_UNKNOWN);
    dcs_reader_destroy(b.reader);
}

TEST(the_harq_field_follows_the_primary_cell)
{
    /* In FDD at 50 PRBs, format 2A with a TDD primary cell is as long as a plain format 2. */
    bench b = bench_of(DCS_FDD, 50, 2);
    dcs_dci_layout layout =
        dcs_dci_layout_of(&b.config, DCS_FORMAT_2A, DCS_PDCCH, DCS_OPTION_OTHER_PRIMARY);
    for (int i = 0; i < 40; i++) {
        dcs_dci_record record =
            hear(&b, 1,
                 word_of(&layout, 500,
                         FIELDS(F(ALLOC) = 7 << i % 14, F(TPC) = 1, F(DAI) = i % 4,
                                F(HARQ) = i % 12, F(MCS) = 14 + i % 3, F(MCS2) = 14)));
        if (i < 8)
            continue;
        assert_int_equal(record.format, DCS_FORMAT_2A);
        assert_int_equal(record.harq, i % 12);
        assert_int_equal(record.dai, i % 4);
        assert_false(record.guesses & DCS_GUESS_FORMAT);
    }
    dcs_reader_destroy(b.reader);
}

TEST(a_csi_request_that_may_have_two_bits_is_a_guess)
{
    /* At 50 PRBs the second bit takes the place of padding, so 10 looks like 1. */
    bench b = bench_of(DCS_FDD, 50, 1);
    dcs_dci_layout layout = dcs_dci_layout_of(&b.config, DCS_FORMAT_0, DCS_PDCCH, DCS_OPTION_CSI);
    for (int i = 0; i < 600; i++) {
        int request = i % 5 ? 0 : 2;
        dcs_dci_record record = hear(
            &b, 1,
            word_of(&layout, 500,
                    FIELDS(F(ALLOC) = 100 + i % 41, F(MCS) = 9, F(TPC) = 1, F(CSI) = request)));
        if (i >= 8)
            assert_int_equal(record.guesses, request ? DCS_GUESS_FORMAT : 0);
    }
    dcs_reader_destroy(b.reader);
}

TEST(a_new_user_is_read_like_the_cells_others)
{
    bench b = bench_of(DCS_FDD, 100, 4);
    /* Both 2A and 2C can read this one. */
    dcs_decoded_dci decoded = DCI(&b, 2C, 400, F(ALLOC) = 3, F(MCS) = 8, F(MCS2) = 8);
    dcs_dci_record record;
    dcs_reader_peek(b.reader, &decoded, &record);
    assert_int_equal(record.format, DCS_FORMAT_2A);
    for (int i = 0; i < 1500; i++)
        hear(&b, 1, busy_dci(&b, DCS_FORMAT_2C, 500 + i % 20));
    dcs_reader_peek(b.reader, &decoded, &record);
    assert_int_equal(record.format, DCS_FORMAT_2C);
    dcs_reader_destroy(b.reader);
}

TEST(a_tpc_rnti_is_told_from_a_user_in_the_common_space)
{
    bench b = bench_of(DCS_FDD, 50, 2);
    for (int i = 0; i < 200; i++) {
        dcs_decoded_dci commands =
            DCI(&b, 3A, 300, F(COMMANDS) = dcs_random_below(&b.random, 1 << 27));
        dcs_dci_record record = hear(&b, 1, in_common(commands));
        assert_true(i < 10 || (record.rnti_type == DCS_RNTI_TPC && record.format == DCS_FORMAT_3A));
        record = hear(&b, 1,
                      in_common(DCI(&b, 0, 301, F(ALLOC) = 100 + i % 40, F(MCS) = 9, F(NDI) = i % 2,
                                    F(TPC) = 1)));
        assert_int_equal(record.link, DCS_LINK_UL);
    }
    dcs_reader_destroy(b.reader);
}

TEST(a_low_rnti_is_for_random_access_unless_it_acts_as_a_user)
{
    bench b = bench_of(DCS_FDD, 50, 2);
    dcs_decoded_dci decoded = in_common(DCI(&b, 1A, 4, F(ALLOC) = 100, F(MCS) = 2, F(TPC) = 1));
    assert_int_equal(hear(&b, 1, decoded).rnti_type, DCS_RNTI_RA);
    for (int i = 0; i < 3; i++)
        hear(&b, 1, DCI(&b, 0, 4, F(ALLOC) = 100, F(MCS) = 9, F(TPC) = 1));
    decoded = in_common(DCI(&b, 1A, 4, F(ALLOC) = 130, F(MCS) = 8, F(TPC) = 1));
    assert_int_equal(hear(&b, 1, decoded).rnti_type, DCS_RNTI_C);
    decoded.rnti = 44;
    assert_int_equal(hear(&b, 1, decoded).rnti_type, DCS_RNTI_C);
    dcs_reader_destroy(b.reader);

    b = bench_of(DCS_TDD, 50, 2);
    assert_int_equal(hear(&b, 5, in_common(DCI(&b, 1A, 44, F(ALLOC) = 100))).rnti_type,
                     DCS_RNTI_RA);
    dcs_reader_destroy(b.reader);
}

TEST(only_an_sps_rnti_activates)
{
    bench b = bench_of(DCS_FDD, 50, 2);
    dcs_decoded_dci decoded = DCI(&b, 1A, 600, F(ALLOC) = 50, F(MCS) = 9);
    assert_int_equal(hear(&b, 1, decoded).sps, DCS_SPS_NONE);
    hear(&b, 1, DCI(&b, 1A, 600, F(ALLOC) = 50, F(MCS) = 9, F(HARQ) = 1));
    decoded.rnti = 601;
    assert_int_equal(hear(&b, 1, in_common(decoded)).sps, DCS_SPS_NONE);
    decoded.rnti = 602;
    decoded.user_space = 0;
    assert_int_equal(hear(&b, 1, decoded).sps, DCS_SPS_ACTIVATE);
    decoded = in_common(DCI(&b, 1A, 602, F(ALLOC) = 100, F(MCS) = 29, F(NDI) = 1, F(HARQ) = 2));
    assert_true(hear(&b, 28, decoded).blocks[0].retransmission);
    /* To any other RNTI, these bits order random access with preamble 62. */
    decoded = in_common(DCI(&b, 1A, 602, F(ALLOC) = -1, F(MCS) = 31));
    assert_int_equal(hear(&b, 500, decoded).sps, DCS_SPS_RELEASE);
    decoded.rnti = 600;
    assert_int_equal(hear(&b, 1, decoded).preamble, 62);
    dcs_reader_destroy(b.reader);
}

TEST(plausibility_rises_with_a_users_history)
{
    bench b = bench_of(DCS_FDD, 50, 2);
    dcs_decoded_dci typical = DCI(&b, 0, 500, F(ALLOC) = 110, F(MCS) = 20, F(TPC) = 1);
    dcs_decoded_dci jump = DCI(&b, 0, 500, F(ALLOC) = 110, F(MCS) = 2, F(TPC) = 1);
    dcs_decoded_dci illegal = DCI(&b, 0, 500, F(ALLOC) = 2000);
    float fresh = dcs_reader_plausibility(b.reader, &typical);
    for (int i = 0; i < 20; i++)
        hear(&b, 1, typical);
    assert_true(fresh > 2);
    assert_true(dcs_reader_plausibility(b.reader, &typical) > fresh + 5);
    assert_true(dcs_reader_plausibility(b.reader, &jump) <
                dcs_reader_plausibility(b.reader, &typical) - 3);
    assert_float_equal(dcs_reader_plausibility(b.reader, &illegal), -12, 0.1);
    dcs_users_remove(dcs_reader_users(b.reader), 500);
    hear(&b, 1, DCI(&b, 1, 501, F(ALLOC) = 1));
    typical.rnti = 502;
    fresh = dcs_reader_plausibility(b.reader, &typical);
    typical.rnti = 500;
    assert_float_equal(dcs_reader_plausibility(b.reader, &typical), fresh, 1e-6);
    dcs_reader_destroy(b.reader);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_shared_size_is_settled_and_a_reconfiguration_followed),
        cmocka_unit_test(formats_that_no_bit_tells_apart_stay_a_guess),
        cmocka_unit_test(where_the_spaces_meet_a_users_own_options_hold),
        cmocka_unit_test(the_harq_field_follows_the_primary_cell),
        cmocka_unit_test(a_csi_request_that_may_have_two_bits_is_a_guess),
        cmocka_unit_test(a_new_user_is_read_like_the_cells_others),
        cmocka_unit_test(a_tpc_rnti_is_told_from_a_user_in_the_common_space),
        cmocka_unit_test(a_low_rnti_is_for_random_access_unless_it_acts_as_a_user),
        cmocka_unit_test(only_an_sps_rnti_activates),
        cmocka_unit_test(plausibility_rises_with_a_users_history),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
