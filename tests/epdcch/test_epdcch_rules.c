/* Outside check values. Unless a test says otherwise they are outputs of the MathWorks LTE Toolbox,
 * from its reference pages or as recorded in the repository X-shm/WirelessAgent. */
#include "tests/test.h"

#include <stdio.h>
#include <string.h>

#include "decoder/broadcast/pdsch.h"
#include "decoder/dci/grant.h"
#include "decoder/epdcch/rules/candidates.h"
#include "decoder/epdcch/rules/csi_rs.h"
#include "decoder/epdcch/signal/dmrs_match.h"
#include "decoder/lte/bitset.h"
#include "decoder/lte/coding/convolutional.h"
#include "decoder/lte/coding/gold.h"
#include "decoder/lte/search_space.h"

static dcs_cell_config cell_of(int n_prb, int pci, int ports)
{
    return dcs_cell_config_default(&(dcs_cell){.pci = pci, .n_prb = n_prb, .ports = ports});
}

static dcs_epdcch_layout layout_of(const dcs_cell_config *config, int subframe, int start)
{
    dcs_pair_shape shape;
    assert_true(dcs_pair_shape_of(config, subframe, &shape));
    dcs_epdcch_layout layout;
    dcs_epdcch_layout_build(&config->cell, &shape, false, start, 0, &layout);
    return layout;
}

static void assert_bits(const uint8_t *bits, const char *hex)
{
    char text[64] = "";
    for (size_t i = 0; i < strlen(hex); i++, bits += 4)
        text[i] = "0123456789ABCDEF"[bits[0] << 3 | bits[1] << 2 | bits[2] << 1 | bits[3]];
    assert_string_equal(text, hex);
}

TEST(scrambler)
{
    uint8_t bits[32];
    dcs_gold(dcs_epdcch_c_init(0, 0), 32, bits);
    assert_bits(bits, "021A1");
    dcs_gold(dcs_epdcch_c_init(37, 0), 32, bits);
    assert_bits(bits, "FA48E144");
    dcs_gold(dcs_epdcch_c_init(37, 4), 32, bits);
    assert_bits(bits, "EAA801BB");
}

/* ECCE 0 of the set {2, 3} as subcarrier/symbol, with a star for port 109. */
static void assert_elements(const dcs_epdcch_layout *layout, bool distributed, const char *expected)
{
    const dcs_epdcch_set set = {distributed, 2, {2, 3}, 0};
    dcs_epdcch_element map[DCS_MAX_EPDCCH_ELEMENTS];
    const int count = dcs_epdcch_map(layout, &set, 1, 0, map);
    char text[400];
    int length = 0;
    for (int i = 0; i < count; i++) {
        const dcs_pair_element *element = &layout->elements[map[i].element];
        length += snprintf(text + length, sizeof text - (size_t)length, "%s%d/%d%s", i ? " " : "",
                           12 * set.prbs[map[i].member] + element->k, element->symbol,
                           distributed && element->port == 2 ? "*" : "");
    }
    assert_string_equal(text, expected);
}

static const char *after_entries(const char *list, int count)
{
    while (count-- > 0)
        list = strchr(list, ' ') + 1;
    return list;
}

TEST(elements_in_mapping_order)
{
    const char *localized = "24/1 28/1 32/1 24/2 28/2 32/2 24/3 28/3 32/3 24/4 32/4 "
                            "26/5 32/5 28/6 24/7 28/7 32/7 24/8 28/8 32/8 24/9 28/9 "
                            "32/9 24/10 28/10 32/10 24/11 32/11 26/12 32/12 28/13";
    const char *distributed = "28/1* 36/1 44/1* 24/2* 32/2 40/2* 28/3 36/3 44/3 24/4* 32/4* "
                              "32/5 38/5* 40/6 24/7 32/7* 40/7 28/8* 36/8* 44/8* 24/9 32/9 "
                              "40/9 28/10* 36/10 44/10* 24/11* 32/11 32/12 38/12 40/13";
    const dcs_cell_config config = cell_of(50, 37, 1);
    for (int cfi = 1; cfi <= 3; cfi++) {
        const dcs_epdcch_layout layout = layout_of(&config, 4, cfi);
        assert_int_equal(layout.n_elements, 138 - 12 * cfi);
        assert_elements(&layout, false, after_entries(localized, 3 * (cfi - 1)));
        assert_elements(&layout, true, after_entries(distributed, 3 * (cfi - 1)));
        assert_int_equal(dcs_epdcch_localized_port(&layout.shape, 1, 0, 1), 0);
    }
}

TEST(elements_of_a_narrow_cell)
{
    const dcs_cell_config config = cell_of(6, 0, 1);
    for (int cfi = 1; cfi <= 3; cfi++)
        assert_int_equal(layout_of(&config, 4, dcs_control_symbols(&config.cell, cfi)).n_elements,
                         126 - 12 * cfi);
    const dcs_epdcch_layout layout = layout_of(&config, 4, 2);
    assert_elements(&layout, true,
                    "24/2* 32/2 40/2* 28/3 36/3 44/3 24/4* 32/4* 40/4* 32/5 38/5* "
                    "40/6 32/7* 40/7 28/8* 36/8* 44/8* 24/9 32/9 40/9 28/10* 36/10 "
                    "44/10* 24/11* 32/11 40/11* 32/12 38/12 40/13");

    dcs_epdcch_element map[DCS_MAX_EPDCCH_ELEMENTS];
    assert_int_equal(dcs_epdcch_map(&layout, &(dcs_epdcch_set){false, 2, {2, 3}, 0}, 8, 0, map),
                     228);
    for (int i = 0; i < 10; i++) {
        assert_int_equal(map[i].member, 0);
        assert_int_equal(layout.elements[map[i].element].symbol, 2);
        assert_int_equal(layout.elements[map[i].element].k, i);
    }
    assert_int_equal(dcs_epdcch_localized_port(&layout.shape, 8, 0, 1), 1);
}

static void assert_dmrs(int n_id, int prb, int port, const char *real, const char *imaginary)
{
    const dcs_cell_config config = cell_of(50, 0, 1);
    const dcs_pair_shape shape = layout_of(&config, 4, 1).shape;
    uint32_t words[DCS_MAX_PRB];
    dcs_dmrs_sequences(false, dcs_dmrs_c_init(n_id, DCS_EPDCCH_SCID, 4), words);
    for (int i = 0; i < 12; i++) {
        const int d = i / 3, m = i % 3;
        const dcs_cf value = dcs_dmrs_value(words[prb], d, m) *
                             (float)(port ? dcs_dmrs_cover(&shape, prb, d, m) : 1);
        assert_int_equal(crealf(value) > 0 ? '+' : '-', real[i]);
        assert_int_equal(cimagf(value) > 0 ? '+' : '-', imaginary[i]);
        assert_int_equal(shape.dmrs_symbols[d], ((int[]){5, 6, 12, 13})[d]);
        assert_int_equal(dcs_dmrs_subcarrier(&shape, 0, d, m), ((int[]){1, 6, 11})[m]);
    }
}

TEST(reference_signals)
{
    assert_dmrs(0, 0, 0, "+--++--+---+", "+++--++--+++");
    assert_dmrs(37, 0, 0, "---++-++--++", "+--+-+-+++++");
    assert_dmrs(0, 2, 0, "-+++-+--+--+", "+----+--+-+-");
    assert_dmrs(37, 2, 0, "-++++--+-+++", "-++-+--+----");
    /* Worked out from TS 36.211 6.10.3A by another program, not by the toolbox. */
    assert_dmrs(37, 2, 1, "--+-++----+-", "--++++---+-+");
    assert_dmrs(37, 3, 1, "----++------", "+-+---+-+++-");
}

TEST(the_basis_gives_every_sequence)
{
    for (int extended = 0; extended < 2; extended++) {
        dcs_sequences sequences;
        dcs_sequences_init(&sequences, extended);
        for (int n_id = 0; n_id < 504; n_id++) {
            uint32_t direct[DCS_MAX_PRB], summed[DCS_MAX_PRB];
            dcs_dmrs_sequences(extended, dcs_dmrs_c_init(n_id, DCS_EPDCCH_SCID, n_id % 10), direct);
            dcs_sequences_of_identity(&sequences, n_id, n_id % 10, summed);
            assert_memory_equal(direct, summed, sizeof direct);
        }
    }
}

TEST(search_space)
{
    const dcs_cell_config config = cell_of(50, 0, 1);
    const dcs_epdcch_layout layout = layout_of(&config, 0, 1);
    assert_int_equal(layout.n_elements, 126);
    assert_int_equal(layout.shape.ecces_per_pair, 4);
    dcs_epdcch_space space = {.set = &(dcs_epdcch_set){false, 4, {0, 1, 2, 3}, 0}};
    int first[DCS_MAX_EPDCCH_CANDIDATES];

    space.search_case = dcs_epdcch_case(&layout, 50, dcs_format_has_two_blocks(DCS_FORMAT_2A));
    assert_int_equal(space.search_case, 1);
    assert_int_equal(dcs_epdcch_candidates(&space, 7, 0, 4, 0, first), 4);
    assert_memory_equal(first, ((int[]){4, 8, 12, 0}), 4 * sizeof(int));

    space.search_case = dcs_epdcch_case(&layout, 50, dcs_format_has_two_blocks(DCS_FORMAT_1));
    assert_int_equal(space.search_case, 3);
    assert_int_equal(dcs_epdcch_candidates(&space, 7, 0, 2, 0, first), 6);
    assert_memory_equal(first, ((int[]){2, 4, 6, 10, 12, 14}), 6 * sizeof(int));
    assert_int_equal(dcs_epdcch_steps(&space, 2), 0x77);
}

TEST(payload_sizes)
{
    const dcs_cell_config config = cell_of(50, 0, 1);
    assert_int_equal(dcs_dci_layout_of(&config, DCS_FORMAT_1, DCS_EPDCCH, 0).bits, 33);
    assert_int_equal(dcs_dci_layout_of(&config, DCS_FORMAT_2A, DCS_EPDCCH, 0).bits, 42);
    assert_int_equal(dcs_dci_layout_of(&config, DCS_FORMAT_1, DCS_PDCCH, 0).bits, 31);
    assert_int_equal(dcs_dci_layout_of(&config, DCS_FORMAT_2A, DCS_PDCCH, 0).bits, 41);
}

TEST(coding)
{
    const uint64_t payload = UINT64_C(0x55555555) << 32;
    assert_int_equal(dcs_crc16(payload, 32) ^ 0x1234, 0x956e);
    uint8_t bits[72];
    dcs_conv_encode(payload, 32, 0x1234, 72, bits);
    assert_bits(bits, "DE7BB6608241BEEFF6");
}

/* TS 36.101 Table A.3.9.3-1, R.31E-2 FDD: 43200 bits by PDCCH and 42336 by EPDCCH, which is one
 * pair less and not the whole set, for a transport block of 25456 bits either way. */
TEST(data_leaves_out_its_own_pair)
{
    const dcs_cell_config config = cell_of(50, 0, 2);
    const dcs_pair_shape shape = layout_of(&config, 1, 1).shape;
    const dcs_epdcch_set set = {false, 2, {48, 49}, 0};
    for (int channel = DCS_PDCCH; channel <= DCS_EPDCCH; channel++) {
        const dcs_dci_layout layout = dcs_dci_layout_of(&config, DCS_FORMAT_2A, channel, 0);
        dcs_decoded_dci word = {
            .bits = layout.bits, .rnti = 0x1234, .subframe = 1, .channel = channel};
        if (channel == DCS_EPDCCH)
            word.epdcch_prbs = dcs_epdcch_prbs(&shape, &set, 2, 6);
        dcs_dci_put(&layout, &word.payload, DCS_FIELD_ALLOC, UINT64_MAX);
        dcs_dci_put(&layout, &word.payload, DCS_FIELD_MCS, 23);
        dcs_dci_put(&layout, &word.payload, DCS_FIELD_MCS2, 23);
        dcs_dci_record grant;
        dcs_grant_blank(&word, DCS_RNTI_C, &grant);
        assert_true(dcs_grant_read(&config, &layout, false, &grant));
        assert_int_equal(grant.blocks[0].tbs, 25456);
        assert_int_equal(6 * dcs_pdsch_element_count(&config, 1, 1, grant.prb),
                         channel == DCS_EPDCCH ? 42336 : 43200);
    }
}

/* From here on the values follow from the specifications by arithmetic. */

TEST(second_hash_and_set_index)
{
    assert_int_equal(dcs_search_hash(0x1234, 9, 0), 3106);
    assert_int_equal(dcs_search_hash(0x1234, 9, 1), 39576);
    assert_int_equal(dcs_epdcch_set_index(&(dcs_epdcch_set){true, 2, {0, 1}, 0}, 6), 14);
    assert_int_equal(dcs_epdcch_set_index(&(dcs_epdcch_set){true, 2, {48, 49}, 0}, 50), 0);
    assert_int_equal(dcs_epdcch_set_index(&(dcs_epdcch_set){true, 4, {3, 17, 31, 45}, 0}, 50),
                     168302);
    assert_int_equal(
        dcs_epdcch_set_index(&(dcs_epdcch_set){true, 8, {0, 1, 2, 3, 4, 5, 6, 7}, 0}, 100),
        UINT64_C(186087894299));
}

TEST(no_user_has_more_than_sixteen_candidates)
{
    for (int own = 1; own < DCS_EPDCCH_PARTNERS; own++) {
        for (int i = 0; i < 3 * DCS_EPDCCH_PARTNERS; i++) {
            const dcs_epdcch_space a = {dcs_epdcch_partner(own), dcs_epdcch_partner(i / 3), 0,
                                        1 + i % 3};
            const dcs_epdcch_space b = {a.other, a.set, 1, a.search_case};
            int total = 0;
            for (int level = 1; level <= 32; level *= 2) {
                const int count = dcs_epdcch_candidate_count(&a, level);
                assert_int_equal(__builtin_popcount(dcs_epdcch_steps(&a, level)), count);
                total += count + (a.other ? dcs_epdcch_candidate_count(&b, level) : 0);
            }
            assert_in_range(total, 7, 16);
        }
    }
}

static void assert_ecces_share_out_the_pairs(const dcs_epdcch_layout *layout)
{
    for (int kind = 1; kind < DCS_EPDCCH_PARTNERS; kind++) {
        const dcs_epdcch_set *set = dcs_epdcch_partner(kind);
        int uses[DCS_MAX_EPDCCH_PRBS][DCS_PAIR_ELEMENTS] = {{0}};
        for (int ecce = 0; ecce < set->n_prbs * layout->shape.ecces_per_pair; ecce++) {
            dcs_epdcch_element map[DCS_MAX_EPDCCH_ELEMENTS];
            for (int i = dcs_epdcch_map(layout, set, 1, ecce, map) - 1; i >= 0; i--)
                uses[map[i].member][map[i].element]++;
        }
        for (int i = 0; i < set->n_prbs * layout->n_elements; i++)
            assert_int_equal(uses[i / layout->n_elements][i % layout->n_elements], 1);
    }
}

/* TS 36.211 Table 6.8A.1-1 and 6.10.3A.2, by special subframe configuration; 0: no EPDCCH. */
TEST(special_subframes)
{
    static const int ecces[2][10] = {{0, 2, 2, 4, 4, 0, 2, 2, 4, 2}, {0, 2, 2, 2, 0, 2, 2, 0}};
    static const int last_dmrs[2][10] = {{0, 6, 6, 10, 10, 0, 6, 6, 10, 3},
                                         {0, 5, 5, 5, 0, 5, 5, 0}};
    for (int extended = 0; extended < 2; extended++) {
        dcs_cell_config config = dcs_cell_config_default(
            &(dcs_cell){.n_prb = 25, .ports = 2, .duplex = DCS_TDD, .extended_cp = extended});
        const dcs_epdcch_layout whole = layout_of(&config, 0, 2);
        assert_int_equal(whole.n_elements, extended ? 92 : 108);
        assert_ecces_share_out_the_pairs(&whole);
        for (int special = 0; special < (extended ? 8 : 10); special++) {
            config.special_config = special;
            dcs_pair_shape shape;
            assert_false(dcs_pair_shape_of(&config, 2, &shape));
            assert_int_equal(dcs_pair_shape_of(&config, 1, &shape), ecces[extended][special] > 0);
            if (!ecces[extended][special])
                continue;
            assert_int_equal(shape.ecces_per_pair, ecces[extended][special]);
            assert_int_equal(shape.dmrs_symbols[shape.n_dmrs_symbols - 1],
                             last_dmrs[extended][special]);
            const dcs_epdcch_layout layout = layout_of(&config, 1, 2);
            assert_ecces_share_out_the_pairs(&layout);
        }
    }
}

TEST(csi_rs_patterns)
{
    dcs_cell cell = {.n_prb = 50, .ports = 2};
    assert_int_equal(dcs_csi_rs_mask(&cell, dcs_csi_rs_resources(&cell, 0, 8), 5), 0x30c);
    assert_int_equal(dcs_csi_rs_mask(&cell, dcs_csi_rs_resources(&cell, 1, 4), 10), 0x820);
    assert_int_equal(dcs_csi_rs_zero_power(&cell, 0x0400), dcs_csi_rs_resources(&cell, 5, 4));
    assert_int_equal(dcs_csi_rs_resources(&cell, 5, 8), 0);
    assert_int_equal(dcs_csi_rs_resources(&cell, 20, 2), 0);
    assert_int_equal(dcs_csi_rs_zero_power(&cell, 0xffff), 0xfffff);
    cell.duplex = DCS_TDD;
    assert_int_equal(dcs_csi_rs_zero_power(&cell, 0xffff), 0xffffffff);
    assert_int_equal(dcs_csi_rs_mask(&cell, dcs_csi_rs_resources(&cell, 22, 8), 8), 0x0c3);
    cell.extended_cp = true;
    assert_int_equal(dcs_csi_rs_zero_power(&cell, 0xffff), 0xfffffff);
    assert_int_equal(dcs_csi_rs_mask(&cell, dcs_csi_rs_resources(&cell, 0, 8), 4), 0x924);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(scrambler),
                                       cmocka_unit_test(elements_in_mapping_order),
                                       cmocka_unit_test(elements_of_a_narrow_cell),
                                       cmocka_unit_test(reference_signals),
                                       cmocka_unit_test(the_basis_gives_every_sequence),
                                       cmocka_unit_test(search_space),
                                       cmocka_unit_test(payload_sizes),
                                       cmocka_unit_test(coding),
                                       cmocka_unit_test(data_leaves_out_its_own_pair),
                                       cmocka_unit_test(second_hash_and_set_index),
                                       cmocka_unit_test(no_user_has_more_than_sixteen_candidates),
                                       cmocka_unit_test(special_subframes),
                                       cmocka_unit_test(csi_rs_patterns)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
