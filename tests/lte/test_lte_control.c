/* The frame and the control region. */
#include "tests/test.h"

#include "decoder/lte/control_region.h"
#include "decoder/lte/crs.h"

static const int bandwidths[] = {6, 15, 25, 50, 75, 100};

static int count_cces(const dcs_cell *cell, int cfi)
{
    dcs_cell_config config = dcs_cell_config_default(cell);
    dcs_control_map map;
    dcs_control_map_build(cell, dcs_control_shape_of(&config, 0, false, cfi), &map);
    return map.n_cce;
}

TEST(cce_counts_are_the_well_known_ones)
{
    static const int expected[6][3] = {{2, 4, 6},   {2, 7, 12},   {3, 12, 20},
                                       {8, 25, 41}, {12, 37, 62}, {17, 50, 84}};
    for (int b = 0; b < 6; b++)
        for (int cfi = 1; cfi <= 3; cfi++) {
            dcs_cell cell = {.n_prb = bandwidths[b], .ports = 2, .phich_ng = DCS_PHICH_NG_ONE};
            assert_int_equal(count_cces(&cell, cfi), expected[b][cfi - 1]);
        }
    assert_int_equal(count_cces(&(dcs_cell){.n_prb = 100, .ports = 1}, 3), 87);
    assert_int_equal(count_cces(&(dcs_cell){.n_prb = 50, .ports = 1, .extended_phich = true}, 2),
                     0);
}

static void occupy(const dcs_cell *cell, const dcs_reg *regs, int count, int symbols,
                   bool used[4][DCS_MAX_SUBCARRIERS])
{
    dcs_cell two_or_more = *cell;
    two_or_more.ports = dcs_max(cell->ports, 2);
    bool sound = true;
    for (int i = 0; i < count; i++) {
        int symbol = regs[i].symbol;
        int k[4];
        dcs_reg_subcarriers(cell, regs[i], k);
        unsigned references = dcs_crs_mask(&two_or_more, symbol);
        for (int j = 0; j < 4 && sound; j++) {
            sound = symbol < symbols && k[j] < 12 * cell->n_prb && !used[symbol][k[j]] &&
                    !(references >> k[j] % 12 & 1);
            used[symbol % 4][k[j] % DCS_MAX_SUBCARRIERS] = true;
        }
    }
    assert_true(sound);
}

static void check_partition(const dcs_cell_config *config, int subframe, bool mbsfn, int cfi)
{
    const dcs_cell *cell = &config->cell;
    dcs_control_shape shape = dcs_control_shape_of(config, subframe, mbsfn, cfi);
    /* No cell can have more indicators than its first symbol holds. */
    if (!dcs_cfi_allowed(config, subframe, mbsfn, cfi) ||
        3 * shape.phich_units > 2 * cell->n_prb - 4)
        return;
    dcs_control_map map;
    dcs_reg pcfich[4];
    dcs_control_map_build(cell, shape, &map);
    dcs_pcfich_regs(cell, pcfich);
    bool used[4][DCS_MAX_SUBCARRIERS] = {{0}};
    int symbols = dcs_control_symbols(cell, cfi);
    occupy(cell, pcfich, 4, 1, used);
    occupy(cell, map.phich, map.n_phich, shape.phich_symbols, used);
    occupy(cell, map.pdcch, map.n_cce * DCS_REGS_PER_CCE, symbols, used);
    int regs = 0;
    for (int symbol = 0; symbol < symbols; symbol++)
        regs += dcs_regs_per_prb(cell, symbol) * cell->n_prb;
    assert_int_equal(map.n_phich, 3 * shape.phich_units);
    assert_int_equal(map.n_cce, (regs - 4 - map.n_phich) / DCS_REGS_PER_CCE);
}

TEST(the_channels_share_no_element_with_each_other_or_a_reference)
{
    for (int i = 0; i < 6 * 3 * 2 * 2 * 4 * 2; i++) {
        dcs_cell cell = {.pci = i * 101 % 504,
                         .n_prb = bandwidths[i % 6],
                         .ports = 1 << i / 6 % 3,
                         .extended_cp = i / 18 % 2,
                         .extended_phich = i / 36 % 2,
                         .phich_ng = (dcs_phich_ng)(i / 72 % 4),
                         .duplex = (dcs_duplex)(i / 288)};
        dcs_cell_config config = dcs_cell_config_default(&cell);
        for (int cfi = 1; cfi <= 3; cfi++) {
            check_partition(&config, 0, false, cfi);
            check_partition(&config, 1, cell.duplex == DCS_FDD, cfi);
        }
    }
}

TEST(a_two_symbol_phich_lies_as_worked_out_from_the_clause)
{
    /* n0 = 46 and n1 = 75, so the first groups are number 61 mod 46 of symbol 0, and 100 mod 75
     * of symbol 1. The PCFICH has groups 0, 12, 25 and 37. */
    dcs_cell cell = {.pci = 100, .n_prb = 25, .ports = 2, .extended_phich = true};
    dcs_cell_config config = dcs_cell_config_default(&cell);
    dcs_control_map map;
    dcs_control_map_build(&cell, dcs_control_shape_of(&config, 1, true, 2), &map);
    static const dcs_reg expected[3] = {{1, 25}, {0, 33}, {1, 0}};
    assert_int_equal(map.n_phich, 3);
    assert_memory_equal(map.phich, expected, sizeof expected);
}

TEST(tdd_scales_the_phich_and_shortens_subframes_1_and_6)
{
    dcs_cell cell = {.n_prb = 50,
                     .ports = 2,
                     .duplex = DCS_TDD,
                     .extended_phich = true,
                     .phich_ng = DCS_PHICH_NG_ONE};
    dcs_cell_config config = dcs_cell_config_default(&cell);
    assert_int_equal(dcs_control_shape_of(&config, 0, false, 3).phich_units, 14);
    assert_int_equal(dcs_control_shape_of(&config, 0, false, 3).phich_symbols, 3);
    assert_int_equal(dcs_control_shape_of(&config, 6, false, 2).phich_units, 7);
    assert_int_equal(dcs_control_shape_of(&config, 6, false, 2).phich_symbols, 2);
    assert_false(dcs_cfi_allowed(&config, 6, false, 3));
    assert_false(dcs_cfi_allowed(&config, 6, false, 1));
    config.tdd_config = 5;
    assert_int_equal(dcs_control_shape_of(&config, 0, false, 1).phich_units, 0);
    assert_true(dcs_cfi_allowed(&config, 0, false, 1));
    assert_false(dcs_cfi_allowed(&config, 6, false, 3));
}

TEST(mbsfn_subframes_have_a_short_control_region)
{
    dcs_cell_config config = dcs_cell_config_default(&(dcs_cell){.n_prb = 25, .ports = 4});
    config.mbsfn[3] = 1 << 2;
    assert_true(dcs_is_mbsfn(&config, 35, 2));
    assert_false(dcs_is_mbsfn(&config, 34, 2) || dcs_is_mbsfn(&config, DCS_UNKNOWN, 2));
    for (int cfi = 1; cfi <= 3; cfi++)
        assert_int_equal(dcs_cfi_allowed(&config, 2, true, cfi), cfi == 2);
}

TEST(dwpts_has_the_length_of_the_table)
{
    static const int lengths_ts[2][11] = {
        {6592, 19760, 21952, 24144, 26336, 6592, 19760, 21952, 24144, 13168, 13168},
        {7680, 20480, 23040, 25600, 7680, 20480, 23040, 12800}};
    for (int extended = 0; extended < 2; extended++) {
        dcs_cell cell = {.n_prb = 6, .duplex = DCS_TDD, .extended_cp = extended};
        dcs_cell_config config = dcs_cell_config_default(&cell);
        for (; config.special_config < dcs_special_configs(&cell); config.special_config++)
            assert_int_equal(dcs_downlink_symbols(&config, 1),
                             lengths_ts[extended][config.special_config] /
                                 (extended ? 2560 : 2192));
        assert_int_equal(dcs_downlink_symbols(&config, 2), 0);
        assert_int_equal(dcs_downlink_symbols(&config, 5), extended ? 12 : 14);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cce_counts_are_the_well_known_ones),
        cmocka_unit_test(the_channels_share_no_element_with_each_other_or_a_reference),
        cmocka_unit_test(a_two_symbol_phich_lies_as_worked_out_from_the_clause),
        cmocka_unit_test(tdd_scales_the_phich_and_shortens_subframes_1_and_6),
        cmocka_unit_test(mbsfn_subframes_have_a_short_control_region),
        cmocka_unit_test(dwpts_has_the_length_of_the_table),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
