/* Resource allocation both ways, against the specifications' formulas in the form printed. */
#include "tests/test.h"

#include "decoder/dci/resources/uplink.h"
#include "decoder/lte/coding/gold.h"
#include "sim/random.h"
#include "tests/dci/cells.h"

TEST(type0_has_a_bit_for_each_group)
{
    assert_same_prbs(dcs_type0_prbs(50, 0x14001), PRBS(0, 1, 2, 6, 7, 8, 48, 49));
    assert_int_equal(dcs_type0_field(50, PRBS(0, 1)), DCS_UNKNOWN);
    dcs_random random = {2};
    for (int trial = 0; trial < 6000; trial++) {
        int n_prb = nth_bandwidth(trial % N_BANDWIDTHS);
        int groups = dcs_rbg_count(n_prb);
        int field =
            trial < N_BANDWIDTHS ? (1 << groups) - 1 : dcs_random_below(&random, 1 << groups);
        dcs_bitset prbs = dcs_type0_prbs(n_prb, field);
        for (int prb = 0; prb < 128; prb++)
            assert_int_equal(dcs_bitset_has(prbs, prb),
                             prb < n_prb && field >> (groups - 1 - prb / dcs_rbg_size(n_prb)) & 1);
        assert_int_equal(dcs_type0_field(n_prb, prbs), field);
    }
}

/* The bitmap covers the first members of the subset, or with the shift its last. */
static void check_subset(int n_prb, int subset, dcs_random *random)
{
    int size = dcs_rbg_size(n_prb);
    int width = dcs_type1_bitmap_bits(n_prb);
    int members[DCS_MAX_PRB] = {0};
    int count = 0;
    for (int prb = 0; prb < n_prb; prb++)
        if (prb / size % size == subset)
            members[count++] = prb;
    for (int shift = 0; shift < 2; shift++) {
        int header = (2 * subset + shift) << width;
        for (int i = 0; i < width; i++)
            assert_same_prbs(dcs_type1_prbs(n_prb, header | 1 << (width - 1 - i)),
                             PRBS(members[i + shift * (count - width)]));
        dcs_bitset prbs = dcs_type1_prbs(n_prb, header | dcs_random_below(random, 1 << width));
        assert_same_prbs(dcs_type1_prbs(n_prb, dcs_type1_field(n_prb, prbs)), prbs);
    }
}

TEST(type1_addresses_one_subset)
{
    dcs_random random = {3};
    for (int i = 1; i < N_BANDWIDTHS; i++)
        for (int subset = 0; subset < dcs_rbg_size(nth_bandwidth(i)); subset++)
            check_subset(nth_bandwidth(i), subset, &random);
    assert_int_equal(dcs_bitset_count(dcs_type1_prbs(50, 0x1ffff)), 0);
    assert_int_equal(dcs_type1_field(50, PRBS(0, 3)), DCS_UNKNOWN);
}

TEST(rivs_and_spans_correspond)
{
    assert_int_equal(dcs_riv(50, (dcs_rb_range){0, 50}), 99);
    assert_int_equal(dcs_riv(100, (dcs_rb_range){10, 4}), 310);
    for (int n = 1; n <= DCS_MAX_PRB; n++) {
        for (int riv = 0; riv < dcs_riv_count(n); riv++) {
            dcs_rb_range span = dcs_riv_range(n, riv);
            assert_true(span.start >= 0 && span.length >= 1 && span.start + span.length <= n);
            assert_int_equal(dcs_riv(n, span), riv);
        }
        assert_int_equal(dcs_riv_range(n, dcs_riv_count(n)).length, 0);
    }
}

/* TS 36.211 6.2.3.2's closed form, where the code under test goes by its prose. */
static int printed_dvrb_prb(int rbg_size, int gap, int unit, int vrb, int slot)
{
    int rows = (unit + 4 * rbg_size - 1) / (4 * rbg_size) * rbg_size;
    int nulls = 4 * rows - unit;
    int v = vrb % unit;
    int base = unit * (vrb / unit);
    int one = 2 * rows * (v % 2) + v / 2 + base;
    int prb = rows * (v % 4) + v / 4 + base;
    if (nulls && v >= unit - nulls)
        prb = v % 2 ? one - rows : one - rows + nulls / 2;
    else if (nulls && v % 4 >= 2)
        prb -= nulls / 2;
    if (slot)
        prb = (prb + unit / 2) % unit + base;
    return prb < unit / 2 ? prb : prb + gap - unit / 2;
}

TEST(distributed_vrbs_follow_the_formula)
{
    static const struct {
        int n_prb;
        bool second;
        int gap, count;
    } cases[] = {{6, false, 3, 6},    {15, false, 8, 14},  {25, false, 12, 24},
                 {50, false, 27, 46}, {75, false, 32, 64}, {100, false, 48, 96},
                 {50, true, 9, 36},   {75, true, 16, 64},  {100, true, 16, 96}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        int n_prb = cases[i].n_prb;
        int count = cases[i].count;
        assert_int_equal(dcs_dvrb_gap(n_prb, cases[i].second), cases[i].gap);
        assert_int_equal(dcs_dvrb_count(n_prb, cases[i].second), count);
        int unit = cases[i].second ? 2 * cases[i].gap : count;
        for (int vrb = 0; vrb < count; vrb++)
            for (int slot = 0; slot < 2; slot++)
                assert_int_equal(
                    dcs_dvrb_prb(n_prb, cases[i].second, vrb, slot),
                    printed_dvrb_prb(dcs_rbg_size(n_prb), cases[i].gap, unit, vrb, slot));
        dcs_bitset prb[2];
        dcs_dvrb_prbs(n_prb, cases[i].second, (dcs_rb_range){0, count}, prb);
        assert_int_equal(dcs_bitset_count(prb[0]), count);
        assert_same_prbs(prb[0], prb[1]);
    }
}

TEST(cluster_indices_count_down_through_every_pair)
{
    for (int i = 0; i < N_BANDWIDTHS; i++) {
        int n_prb = nth_bandwidth(i);
        int groups = dcs_rbg_count(n_prb);
        int index = dcs_clusters_count(n_prb);
        assert_int_equal(dcs_bitset_count(dcs_clusters_prbs(n_prb, index)), 0);
        for (int a = 0; a < groups; a++)
            for (int b = a + 1; b < groups; b++)
                for (int c = b + 1; c < groups; c++)
                    for (int d = c + 1; d <= groups; d++) {
                        int bitmap = (1 << (groups - a)) - (1 << (groups - b)) +
                                     (1 << (groups - c)) - (1 << (groups - d));
                        assert_int_equal(dcs_clusters_index(n_prb, (dcs_rb_range){a, b - a},
                                                            (dcs_rb_range){c, d - c}),
                                         --index);
                        assert_same_prbs(dcs_clusters_prbs(n_prb, index),
                                         dcs_type0_prbs(n_prb, bitmap));
                    }
        assert_int_equal(index, 0);
    }
}

TEST(uplink_lengths_are_products_of_2_3_and_5)
{
    for (int length = 1; length <= DCS_MAX_PRB; length++) {
        int rest = length;
        for (int factor = 2; factor <= 5; factor++)
            while (rest % factor == 0)
                rest /= factor;
        assert_int_equal(dcs_ul_length_valid(length), rest == 1);
    }
    assert_false(dcs_ul_length_valid(0));
}

TEST(type1_hopping_moves_by_a_quarter_or_a_half)
{
    dcs_cell_config config = cell_of(DCS_FDD, 50, 2);
    dcs_hopping hopping = {.span = {5, 2}};
    dcs_bitset prb[2];
    assert_int_equal(dcs_hopping_prbs(&config, &hopping, prb), DCS_HOP_GUESSED);
    assert_same_prbs(prb[1], PRBS(5, 6));

    /* An offset of 5 counts as 6, which leaves 44 PRBs from PRB 3 on. */
    config.pusch =
        (dcs_pusch_config){.known = true, .n_sb = 1, .intra_subframe = true, .offset = 5};
    static const int second_slot[] = {16, 38, 27};
    for (hopping.pattern = 0; hopping.pattern < 3; hopping.pattern++) {
        assert_int_equal(dcs_hopping_prbs(&config, &hopping, prb), DCS_HOP_EXACT);
        assert_same_prbs(prb[0], PRBS(5, 6));
        assert_same_prbs(prb[1], dcs_bitset_range(second_slot[hopping.pattern], 2));
    }
    config.pusch.intra_subframe = false;
    hopping = (dcs_hopping){.pattern = 2, .span = {5, 2}, .tx_count = 3};
    assert_int_equal(dcs_hopping_prbs(&config, &hopping, prb), DCS_HOP_EXACT);
    assert_same_prbs(prb[0], PRBS(27, 28));
    assert_same_prbs(prb[1], PRBS(27, 28));
    hopping.tx_count = DCS_UNKNOWN;
    assert_int_equal(dcs_hopping_prbs(&config, &hopping, prb), DCS_HOP_GUESSED);
    config.pusch.offset = 98;
    assert_int_equal(dcs_hopping_prbs(&config, &hopping, prb), DCS_HOP_ILLEGAL);

    /* RB_START is the first slot's PRB itself. The second is (10 - 4 + 42 / 2) mod 42 + 4. */
    config.pusch =
        (dcs_pusch_config){.known = true, .n_sb = 1, .intra_subframe = true, .offset = 8};
    hopping = (dcs_hopping){.pattern = 2, .span = {10, 1}};
    assert_int_equal(dcs_hopping_prbs(&config, &hopping, prb), DCS_HOP_EXACT);
    assert_same_prbs(prb[0], PRBS(10));
    assert_same_prbs(prb[1], PRBS(31));
    hopping.span.start = 30;
    assert_int_equal(dcs_hopping_prbs(&config, &hopping, prb), DCS_HOP_EXACT);
    assert_same_prbs(prb[1], PRBS(9));
}

TEST(type2_hopping_with_one_subband_mirrors)
{
    dcs_cell_config config = cell_of(DCS_FDD, 25, 2);
    config.pusch =
        (dcs_pusch_config){.known = true, .n_sb = 1, .intra_subframe = true, .offset = 4};
    dcs_bitset prb[2];
    assert_int_equal(dcs_hopping_prbs(&config, &(dcs_hopping){.pattern = 1, .span = {3, 2}}, prb),
                     DCS_HOP_EXACT);
    assert_same_prbs(prb[0], PRBS(3, 4));
    assert_same_prbs(prb[1], PRBS(20, 21));
}

/* TS 36.211 5.3.4's recursion, for VRB 5 of 50 with an offset of 6. */
static void check_subband_hops(dcs_cell_config config, int n_sb, uint32_t c_init)
{
    config.pusch =
        (dcs_pusch_config){.known = true, .n_sb = n_sb, .intra_subframe = true, .offset = 6};
    uint8_t c[200];
    dcs_gold(c_init, 200, c);
    int width = 44 / n_sb;
    int f_hop = 0;
    for (int i = 0; i < 20; i++) {
        int sum = 0;
        for (int k = 10 * i + 9; k > 10 * i; k--)
            sum = 2 * sum + c[k];
        f_hop = (f_hop + (n_sb == 2 ? sum : sum % (n_sb - 1) + 1)) % n_sb;
        dcs_bitset prb[2];
        dcs_hopping hopping = {.pattern = 3, .span = {5, 1}, .sfn = 7, .subframe = i / 2};
        assert_int_equal(dcs_hopping_prbs(&config, &hopping, prb), DCS_HOP_EXACT);
        assert_same_prbs(prb[i % 2], PRBS(3 + f_hop * width + (c[10 * i] ? width - 3 : 2)));
    }
}

TEST(type2_hopping_follows_the_cells_sequence)
{
    for (int n_sb = 2; n_sb <= 4; n_sb++) {
        check_subband_hops(cell_of(DCS_FDD, 50, 2), n_sb, 77);
        check_subband_hops(cell_of(DCS_TDD, 50, 2), n_sb, 3 * 512 + 77);
    }
}

TEST(grants_reach_every_uplink_subframe_and_no_other)
{
    dcs_cell_config config = cell_of(DCS_TDD, 50, 2);
    for (config.tdd_config = 0; config.tdd_config < 7; config.tdd_config++) {
        unsigned reached = 0;
        unsigned uplink = 0;
        for (int subframe = 0; subframe < 10; subframe++) {
            uplink |= (dcs_subframe_kind_of(&config, subframe) == DCS_SUBFRAME_UPLINK) << subframe;
            for (int index = 1; index <= 2; index++) {
                int delay = dcs_ul_delay(&config, subframe, index);
                reached |= delay == DCS_UNKNOWN ? 0 : 1U << (subframe + delay) % 10;
            }
        }
        assert_int_equal(reached, uplink);
    }
    config.tdd_config = 2;
    assert_int_equal(dcs_rar_delay(&config, 3, false), 9);
    assert_int_equal(dcs_rar_delay(&config, 3, true), 14);
}

TEST(an_uplink_process_returns_after_its_round_trip)
{
    static const struct {
        int tdd_config, first, next;
    } cases[] = {{DCS_UNKNOWN, 3, 11}, {0, 2, 13}, {0, 4, 17}, {1, 8, 18},
                 {2, 7, 17},           {5, 2, 12}, {6, 4, 17}, {6, 8, 22}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        dcs_cell_config config = cell_of(cases[i].tdd_config < 0 ? DCS_FDD : DCS_TDD, 50, 2);
        config.tdd_config = cases[i].tdd_config;
        assert_int_equal(dcs_ul_process(&config, cases[i].first),
                         dcs_ul_process(&config, cases[i].next));
        assert_int_equal(dcs_ul_round(&config, cases[i].first) + 1,
                         dcs_ul_round(&config, cases[i].next));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(type0_has_a_bit_for_each_group),
        cmocka_unit_test(type1_addresses_one_subset),
        cmocka_unit_test(rivs_and_spans_correspond),
        cmocka_unit_test(distributed_vrbs_follow_the_formula),
        cmocka_unit_test(cluster_indices_count_down_through_every_pair),
        cmocka_unit_test(uplink_lengths_are_products_of_2_3_and_5),
        cmocka_unit_test(type1_hopping_moves_by_a_quarter_or_a_half),
        cmocka_unit_test(type2_hopping_with_one_subband_mirrors),
        cmocka_unit_test(type2_hopping_follows_the_cells_sequence),
        cmocka_unit_test(grants_reach_every_uplink_subframe_and_no_other),
        cmocka_unit_test(an_uplink_process_returns_after_its_round_trip),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
