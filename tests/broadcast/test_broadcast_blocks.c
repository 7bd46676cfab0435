#include "tests/test.h"

#include <stdlib.h>
#include <string.h>

#include "decoder/lte/bitset.h"
#include "decoder/lte/search_space.h"
#include "tests/broadcast/fake_grid.h"

typedef struct {
    dcs_cell_config config;
    dcs_grid grid;
    dcs_broadcast *broadcast;
    dcs_dci_record grant;
    uint8_t bytes[DCS_MAX_BLOCK_BYTES];
    dcs_broadcast_result result;
} rig;

static const dcs_cell small_cell = {.pci = 301, .n_prb = 6, .ports = 2};
static const dcs_sib1_record identity = {1, {"206-01"},  9340,       46136578,
                                         3, DCS_UNKNOWN, DCS_UNKNOWN};

/* Ready to send SIB1 by format 1C. */
static rig *rig_create(dcs_cell cell, double snr_db)
{
    rig *r = calloc(1, sizeof *r);
    if (!r)
        abort();
    r->config = dcs_cell_config_default(&cell);
    r->grid.info = (dcs_grid_info){.config = &r->config, .antennas = 1, .cfi = 2};
    r->grid.snr_db = snr_db;
    r->broadcast = dcs_broadcast_create();
    r->grant = (dcs_dci_record){.rnti = DCS_SI_RNTI,
                                .rnti_type = DCS_RNTI_SI,
                                .format = DCS_FORMAT_1C,
                                .prb = {dcs_bitset_range(0, 4), dcs_bitset_range(2, 4)},
                                .n_blocks = 1,
                                .blocks = {{.tbs = 208, .rv = DCS_UNKNOWN}}};
    dcs_pack_sib1(&identity, 0, r->bytes);
    return r;
}

static void rig_destroy(rig *r)
{
    dcs_broadcast_destroy(r->broadcast);
    free(r);
}

static bool decode(rig *r)
{
    bool decoded = dcs_broadcast_decode(r->broadcast, &r->grid, &r->grant, &r->config, &r->result);
    if (decoded) {
        assert_int_equal(8 * r->result.n_bytes, r->grant.blocks[0].tbs);
        assert_memory_equal(r->result.bytes, r->bytes, r->result.n_bytes);
    }
    return decoded;
}

static bool send(rig *r, int sfn, int subframe, int rv)
{
    fake_grid_send(&r->grid, 10 * sfn + subframe, &r->grant, rv, r->bytes);
    return decode(r);
}

static bool send_sib1(rig *r, int sfn)
{
    return send(r, sfn, 5, (int[]){0, 2, 3, 1}[sfn / 2 % 4]);
}

static int whole_band(dcs_cell cell, int subframe, int cfi)
{
    dcs_cell_config config = dcs_cell_config_default(&cell);
    config.tdd_config = cell.duplex == DCS_TDD ? 1 : DCS_UNKNOWN;
    config.special_config = 4;
    dcs_bitset all = dcs_bitset_below(cell.n_prb);
    return dcs_pdsch_element_count(&config, subframe, cfi, (dcs_bitset[]){all, all});
}

/* The QPSK reference channels R.2, R.4 and R.10 of TS 36.101 A.3.3 and A.3.4. */
TEST(element_counts_are_those_of_the_reference_channels)
{
    dcs_cell r2 = {.n_prb = 50, .ports = 1}, r4 = {.n_prb = 6, .ports = 1};
    dcs_cell r10 = {.n_prb = 50, .ports = 2};
    assert_int_equal(2 * whole_band(r2, 1, 2), 13800);
    assert_int_equal(2 * whole_band(r2, 0, 2), 12960);
    assert_int_equal(2 * whole_band(r4, 1, 3), 1368);
    assert_int_equal(2 * whole_band(r4, 0, 3), 528);
    assert_int_equal(2 * whole_band(r10, 1, 2), 13200);
    assert_int_equal(2 * whole_band(r10, 0, 2), 12384);
    r2.duplex = DCS_TDD;
    assert_int_equal(2 * whole_band(r2, 4, 2), 13800);
    assert_int_equal(2 * whole_band(r2, 1, 2), 11256);
    assert_int_equal(2 * whole_band(r2, 0, 2), 13104);
}

TEST(an_odd_bandwidth_keeps_half_a_block_beside_the_pbch)
{
    dcs_cell_config config = dcs_cell_config_default(&(dcs_cell){.n_prb = 15, .ports = 2});
    dcs_bitset edges = {{1 << 4 | 1 << 7 | 1 << 10}};
    uint16_t k[DCS_MAX_SUBCARRIERS];
    assert_int_equal(dcs_pdsch_subcarriers(&config, 0, 1, (dcs_bitset[]){{{0}}, edges}, 7, k), 8);
    assert_memory_equal(k, ((uint16_t[]){49, 50, 52, 53, 127, 128, 130, 131}), 8 * sizeof *k);
}

TEST(responses_decode_on_every_kind_of_cell)
{
    const dcs_random_access sent[] = {{0x1a68, 1282, 0xabcde}, {61, 0, 1}};
    for (int i = 0; i < 3 * 2 * 2 * 2 * 4; i++) {
        dcs_cell cell = {.pci = 5 * i,
                         .n_prb = 15,
                         .ports = 1 << i % 3,
                         .duplex = i / 3 % 2,
                         .extended_cp = i / 6 % 2};
        rig *r = rig_create(cell, 4);
        r->config.special_config = 2;
        r->grid.info.antennas = 1 + i / 12 % 2;
        r->grant.rnti = 1 + i % 10;
        r->grant.rnti_type = DCS_RNTI_RA;
        r->grant.prb[0] = dcs_bitset_range(2, 3);
        r->grant.prb[1] = dcs_bitset_range(10, 3);
        r->grant.blocks[0].tbs = 120;
        dcs_pack_random_accesses(sent, 2, r->bytes);
        assert_true(send(r, 0, (int[]){0, 1, 5, 6}[i / 24], 0));
        assert_int_equal(r->result.n_accesses, 2);
        assert_memory_equal(r->result.accesses, sent, sizeof sent);
        rig_destroy(r);
    }
}

TEST(a_clear_block_is_read_from_its_first_symbols)
{
    rig *r = rig_create(small_cell, 20);
    assert_true(send_sib1(r, 0));
    assert_in_range(__builtin_popcount(r->grid.symbols_read), 1, 7);
    rig_destroy(r);
}

TEST(other_rntis_and_impossible_sizes_touch_no_symbol)
{
    rig *r = rig_create(small_cell, 20);
    const dcs_rnti_type others[] = {DCS_RNTI_P, DCS_RNTI_C, DCS_RNTI_M, DCS_RNTI_TPC};
    for (int i = 0; i < DCS_COUNT(others); i++) {
        r->grant.rnti_type = others[i];
        assert_false(send_sib1(r, 0));
        assert_int_equal(r->grid.symbols_read, 0);
    }
    r->grant.rnti_type = DCS_RNTI_SI;
    const int sizes[] = {DCS_UNKNOWN, 0, 209, 2280, INT32_MAX};
    for (int i = 0; i < DCS_COUNT(sizes); i++) {
        r->grant.blocks[0].tbs = sizes[i];
        assert_false(send_sib1(r, 0));
        assert_int_equal(r->grid.symbols_read, 0);
    }
    rig_destroy(r);
}

TEST(repetitions_of_sib1_add_up)
{
    rig *r = rig_create(small_cell, -6.5);
    assert_false(send_sib1(r, 0));
    assert_true(send_sib1(r, 2) || send_sib1(r, 4) || send_sib1(r, 6));
    rig_destroy(r);
}

TEST(a_second_antenna_adds_its_power)
{
    for (int antennas = 1; antennas <= 2; antennas++) {
        rig *r = rig_create(small_cell, -4.5);
        r->grid.info.antennas = antennas;
        assert_int_equal(send_sib1(r, 0), antennas == 2);
        rig_destroy(r);
    }
}

TEST(a_false_grant_does_not_spoil_the_next_block)
{
    rig *r = rig_create(small_cell, 30);
    r->grant.rnti = 1234;
    fake_grid_send(&r->grid, 5, &r->grant, 0, r->bytes);
    r->grant.rnti = DCS_SI_RNTI;
    assert_false(decode(r));
    r->grid.snr_db = 0;
    assert_true(send_sib1(r, 2));
    rig_destroy(r);
}

TEST(the_redundancy_version_is_found_without_a_frame_number)
{
    for (int rv = 0; rv < 4; rv++) {
        rig *r = rig_create(small_cell, 5);
        fake_grid_send(&r->grid, 5, &r->grant, rv, r->bytes);
        r->grid.info.sfn = DCS_UNKNOWN;
        assert_true(decode(r));
        rig_destroy(r);
    }
}

TEST(messages_are_read_once_for_each_value_tag)
{
    rig *r = rig_create(small_cell, 10);
    dcs_cell_config cell = r->config;
    for (int edition = 0; edition < 2; edition++) {
        int sfn = 1016 + 256 * edition;
        dcs_pack_sib1(&identity, edition, r->bytes);
        assert_true(send_sib1(r, sfn));
        assert_int_equal(r->result.has_sib1, edition == 0);
        assert_memory_equal(&r->result.sib1, &identity, sizeof identity);
        assert_false(send_sib1(r, sfn + 2));
        assert_int_equal(r->grid.symbols_read, 0);

        cell.pusch.offset = 2 + edition;
        assert_in_range(dcs_pack_sib2(&cell, r->bytes), 1, 208 / 8);
        assert_true(send(r, sfn + 8, 6, 3));
        assert_true(r->config.pusch.known);
        assert_int_equal(r->config.pusch.offset, 2 + edition);
        assert_false(send(r, sfn + 16, 1, 2));
        assert_int_equal(r->grid.symbols_read, 0);
    }
    rig_destroy(r);
}

TEST(sib1_sets_the_frame_of_a_tdd_cell_only)
{
    dcs_sib1_record tdd = identity;
    tdd.tdd_config = 2;
    tdd.special_config = 7;
    for (int duplex = DCS_FDD; duplex <= DCS_TDD; duplex++) {
        rig *r = rig_create((dcs_cell){.n_prb = 6, .ports = 1, .duplex = duplex}, 10);
        dcs_pack_sib1(&tdd, 0, r->bytes);
        assert_true(send_sib1(r, 0));
        assert_int_equal(r->config.tdd_config, duplex == DCS_TDD ? 2 : DCS_UNKNOWN);
        assert_int_equal(r->result.sib1.special_config, duplex == DCS_TDD ? 7 : DCS_UNKNOWN);
        rig_destroy(r);
    }
}

TEST(a_hopeless_message_is_tried_seldom_but_not_given_up)
{
    rig *r = rig_create(small_cell, -30);
    int tries = 0, sfn = 0;
    for (; sfn < 400; sfn += 2) {
        assert_false(send_sib1(r, sfn));
        tries += r->grid.symbols_read != 0;
    }
    assert_in_range(tries, 8, 50);
    r->grid.snr_db = 10;
    while (sfn < 500 && !send_sib1(r, sfn))
        sfn += 2;
    assert_in_range(sfn, 400, 466);
    rig_destroy(r);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(element_counts_are_those_of_the_reference_channels),
        cmocka_unit_test(an_odd_bandwidth_keeps_half_a_block_beside_the_pbch),
        cmocka_unit_test(responses_decode_on_every_kind_of_cell),
        cmocka_unit_test(a_clear_block_is_read_from_its_first_symbols),
        cmocka_unit_test(other_rntis_and_impossible_sizes_touch_no_symbol),
        cmocka_unit_test(repetitions_of_sib1_add_up),
        cmocka_unit_test(a_second_antenna_adds_its_power),
        cmocka_unit_test(a_false_grant_does_not_spoil_the_next_block),
        cmocka_unit_test(the_redundancy_version_is_found_without_a_frame_number),
        cmocka_unit_test(messages_are_read_once_for_each_value_tag),
        cmocka_unit_test(sib1_sets_the_frame_of_a_tdd_cell_only),
        cmocka_unit_test(a_hopeless_message_is_tried_seldom_but_not_given_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
