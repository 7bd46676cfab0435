/* Sequences and codes, against published check values and the definitions written out slowly. */
#include "tests/test.h"

#include <math.h>
#include <string.h>

#include "decoder/lte/coding/convolutional.h"
#include "decoder/lte/coding/gold.h"
#include "decoder/lte/crs.h"
#include "decoder/lte/mib.h"
#include "decoder/lte/search_space.h"
#include "dsp/sync/signals.h"

static void assert_bits(const uint8_t *bits, const char *hex)
{
    char text[64] = {0};
    for (size_t i = 0; i < strlen(hex); i++, bits += 4)
        text[i] = "0123456789ABCDEF"[bits[0] << 3 | bits[1] << 2 | bits[2] << 1 | bits[3]];
    assert_string_equal(text, hex);
}

/* The values of this test and the next but one are outputs of the MathWorks LTE Toolbox. */
TEST(gold_gives_the_check_values)
{
    uint8_t bits[32];
    dcs_gold(0, 20, bits);
    assert_bits(bits, "021A1");
    dcs_gold(37, 32, bits);
    assert_bits(bits, "FA48E144");
    dcs_gold(2085, 32, bits);
    assert_bits(bits, "EAA801BB");
}

TEST(gold_follows_its_recurrence_at_every_length)
{
    enum { LONGEST = 300, START = 1600 };
    for (int count = 0; count <= LONGEST; count++) {
        uint32_t c_init = 0x7fffffffU - 7158278U * (uint32_t)count;
        uint8_t x1[START + LONGEST] = {1};
        uint8_t x2[START + LONGEST];
        for (int n = 0; n < 31; n++)
            x2[n] = c_init >> n & 1;
        for (int n = 0; n + 31 < START + LONGEST; n++) {
            x1[n + 31] = x1[n + 3] ^ x1[n];
            x2[n + 31] = x2[n + 3] ^ x2[n + 2] ^ x2[n + 1] ^ x2[n];
        }
        uint8_t bits[LONGEST + 1];
        bits[count] = 99;
        dcs_gold(c_init, count, bits);
        for (int n = 0; n < count; n++)
            assert_int_equal(bits[n], x1[START + n] ^ x2[START + n]);
        assert_int_equal(bits[count], 99);
    }
}

TEST(a_dci_is_coded_as_the_check_value)
{
    uint64_t payload = UINT64_C(0x55555555) << 32;
    assert_int_equal(dcs_crc16(payload, 32) ^ 0x1234, 0x956e);
    uint8_t bits[576];
    dcs_conv_encode(payload, 32, 0x1234, 576, bits);
    assert_bits(bits, "DE7BB6608241BEEFF6");
    assert_memory_equal(bits, bits + 144, 576 - 144);
}

TEST(the_crc_is_the_remainder_at_every_length)
{
    for (int bits = 1; bits <= 64; bits++) {
        uint64_t payload = (UINT64_C(0x9e3779b97f4a7c15) * (uint64_t)bits) << (64 - bits);
        unsigned crc = 0;
        for (int i = 0; i < bits; i++)
            crc = (crc << 1 & 0xffff) ^ ((crc >> 15 ^ payload >> (63 - i)) & 1 ? 0x1021 : 0);
        assert_int_equal(dcs_crc16(payload, bits), crc);
    }
}

TEST(the_buffer_holds_every_coded_bit_once)
{
    for (int length = 24; length <= DCS_MAX_WORD_BITS; length++) {
        uint8_t order[DCS_MAX_WORD_BITS];
        int seen[DCS_MAX_WORD_BITS] = {0};
        dcs_conv_input_order(length, order);
        for (int i = 0; i < length; i++) {
            assert_in_range(order[i], 0, length - 1);
            assert_int_equal(seen[order[i]]++, 0);
        }
    }
}

TEST(the_hash_follows_its_recurrence)
{
    assert_int_equal(dcs_search_hash(7, 0, 0), 16641);
    assert_int_equal(dcs_search_hash(0x1234, 9, 0), 3106);
    assert_int_equal(dcs_search_hash(0x1234, 9, 1), 39576);
    for (int set = 0; set < 2; set++)
        for (int rnti = 1; rnti <= 0xffff; rnti += 151) {
            uint64_t y = (uint64_t)rnti;
            for (int subframe = 0; subframe < 10; subframe++) {
                y = y * (set ? 39829 : 39827) % 65537;
                assert_int_equal(dcs_search_hash(rnti, subframe, set), y);
            }
        }
}

TEST(candidates_wrap_round_and_are_distinct)
{
    int first[DCS_MAX_PDCCH_CANDIDATES];
    /* Y is 58573: 25 modulo 41, and 13 modulo 20. */
    assert_int_equal(dcs_pdcch_candidates(0x1234, 0, 41, 1, 0, first), 6);
    assert_memory_equal(first, ((int[]){25, 26, 27, 28, 29, 30}), sizeof first);
    assert_int_equal(dcs_pdcch_candidates(0x1234, 0, 41, 2, 1, first), 6);
    assert_memory_equal(first, ((int[]){38, 0, 2, 4, 6, 8}), sizeof first);
    assert_int_equal(dcs_pdcch_candidates(0x1234, 0, 7, 2, 0, first), 3);
    assert_int_equal(dcs_pdcch_candidates(0x1234, 0, 7, 4, 0, first), 1);
    assert_int_equal(dcs_pdcch_candidates(0x1234, 0, 7, 8, 0, first), 0);
}

TEST(the_mib_has_its_fields_in_order)
{
    dcs_cell cell = {.n_prb = 75, .extended_phich = true, .phich_ng = DCS_PHICH_NG_ONE};
    /* 100, 1, 10, and 1001 0111 for frames 604 to 607. */
    assert_int_equal(dcs_mib_pack(&cell, 606), UINT64_C(0x9a5c00) << 40);
    dcs_cell read = {0};
    int sfn = 0;
    assert_true(dcs_mib_unpack(UINT64_C(0x9a5c00) << 40, &read, &sfn));
    assert_true(read.n_prb == 75 && read.extended_phich && read.phich_ng == DCS_PHICH_NG_ONE);
    assert_int_equal(sfn, 604);
    assert_false(dcs_mib_unpack(UINT64_C(0xc) << 60, &read, &sfn));

    dcs_pbch_element elements[DCS_PBCH_MAX_ELEMENTS];
    assert_int_equal(dcs_pbch_elements(&cell, elements), 240);
    cell.extended_cp = true;
    assert_int_equal(dcs_pbch_elements(&cell, elements), 216);
}

TEST(reference_signals_lie_as_the_figure_shows)
{
    static const int expected[4][14] = {{0, -1, -1, -1, 3, -1, -1, 0, -1, -1, -1, 3, -1, -1},
                                        {3, -1, -1, -1, 0, -1, -1, 3, -1, -1, -1, 0, -1, -1},
                                        {-1, 0, -1, -1, -1, -1, -1, -1, 3, -1, -1, -1, -1, -1},
                                        {-1, 3, -1, -1, -1, -1, -1, -1, 0, -1, -1, -1, -1, -1}};
    dcs_cell cell = {.n_prb = 6, .ports = 1};
    for (int port = 0; port < 4; port++)
        for (int symbol = 0; symbol < 14; symbol++)
            assert_int_equal(dcs_crs_offset(&cell, port, symbol), expected[port][symbol]);
    cell.pci = 10;
    assert_int_equal(dcs_crs_mask(&cell, 4), 1 << 1 | 1 << 7);
    assert_int_equal(dcs_crs_mask(&cell, 1), 0);

    /* Every bandwidth has the same values in the middle. */
    dcs_cf narrow[12];
    dcs_cf wide[200];
    dcs_crs_sequence(&cell, 3, 11, narrow);
    cell.n_prb = 100;
    dcs_crs_sequence(&cell, 3, 11, wide);
    assert_memory_equal(narrow, wide + 94, sizeof narrow);
}

TEST(synchronisation_signals_tell_every_cell_apart)
{
    dcs_cf pss[3][DCS_SYNC_LENGTH];
    for (int i = 0; i < 3; i++)
        dcs_pss_sequence(i, pss[i]);
    assert_true(cabsf(pss[0][1] - (-0.7971F - 0.6038F * I)) < 1e-3F);
    for (int n = 0; n < DCS_SYNC_LENGTH; n++) {
        assert_true(cabsf(pss[1][n] - conjf(pss[2][n])) < 1e-4F);
        assert_true(cabsf(pss[0][n] - pss[0][61 - n]) < 1e-4F);
    }
    static int8_t sss[1008][DCS_SYNC_LENGTH];
    for (int i = 0; i < 1008; i++) {
        dcs_sss_sequence(i / 2, i % 2, sss[i]);
        for (int j = 0; j < i; j++)
            assert_true(memcmp(sss[i], sss[j], DCS_SYNC_LENGTH) != 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gold_gives_the_check_values),
        cmocka_unit_test(gold_follows_its_recurrence_at_every_length),
        cmocka_unit_test(a_dci_is_coded_as_the_check_value),
        cmocka_unit_test(the_crc_is_the_remainder_at_every_length),
        cmocka_unit_test(the_buffer_holds_every_coded_bit_once),
        cmocka_unit_test(the_hash_follows_its_recurrence),
        cmocka_unit_test(candidates_wrap_round_and_are_distinct),
        cmocka_unit_test(the_mib_has_its_fields_in_order),
        cmocka_unit_test(reference_signals_lie_as_the_figure_shows),
        cmocka_unit_test(synchronisation_signals_tell_every_cell_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
