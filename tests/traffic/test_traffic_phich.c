/* PHICH's mapping and timing, against values worked out from TS 36.211 6.9 and TS 36.213 8
 * and 9.1.2.
 */
#include "tests/traffic/bench.h"

#include <math.h>

#include "decoder/lte/coding/gold.h"
#include "decoder/traffic/harq/pusch.h"

/* d(i) of 6.9.1 for a NACK, aligned as in 6.9.2. */
static dcs_cf nack_symbol(const dcs_cell *cell, int subframe, int group, int sequence, int i)
{
    static const char *const normal[] = {"++++", "+-+-", "++--", "+--+"};
    const int length = cell->extended_cp ? 2 : 4;
    if (cell->extended_cp && i / 2 % 2 != group % 2)
        return 0;
    i = cell->extended_cp ? i / 4 * 2 + i % 2 : i;
    uint8_t c[12];
    dcs_gold((uint32_t)((subframe + 1) * (2 * cell->pci + 1) * 512 + cell->pci), 12, c);
    const float sign = (normal[sequence % length][i % length] == '+') == !c[i] ? 1 : -1;
    return sign * (sequence >= length ? I : 1) * (1 + I) / sqrtf(2);
}

static void check_resource(const dcs_cell *cell, const dcs_phich *phich, const dcs_control_map *map,
                           int resource)
{
    const int sequences = cell->extended_cp ? 4 : 8, unit = resource / 8;
    float amplitudes[DCS_MAX_PHICHS] = {0};
    amplitudes[resource] = -1;
    dcs_phich_element elements[DCS_MAX_PHICH_ELEMENTS];
    assert_int_equal(dcs_phich_map(phich, map, 7, amplitudes, elements), 12);
    for (int i = 0; i < 12; i++) {
        const int group = resource / sequences, sequence = resource % sequences;
        const int port = cell->ports == 4 ? (i / 4 + unit) % 2 : 0;
        dcs_cf expected[DCS_MAX_PORTS] = {0};
        expected[port + cell->ports / 2] =
            (i % 2 ? 1 : -1) * conjf(nack_symbol(cell, 7, group, sequence, i ^ 1)) / sqrtf(2);
        expected[port] = nack_symbol(cell, 7, group, sequence, i) / sqrtf(cell->ports > 1 ? 2 : 1);
        for (int p = 0; p < DCS_MAX_PORTS; p++)
            assert_true(cabsf(elements[i].sent[p] - expected[p]) < 1e-5F);
        assert_int_equal(elements[i].symbol, i / 4);
    }
}

TEST(every_resource_is_sent_as_the_formulas_say)
{
    for (int i = 0; i < 6; i++) {
        dcs_cell_config config = cell_of(DCS_FDD, 25, 1 << i / 2);
        config.cell.extended_cp = i % 2;
        config.cell.extended_phich = true;
        config.cell.phich_ng = DCS_PHICH_NG_ONE;
        dcs_control_map map;
        dcs_control_map_build(&config.cell, dcs_control_shape_of(&config, 7, false, 3), &map);
        dcs_phich *phich = dcs_phich_create(&config.cell);
        for (int resource = 0; resource < 4 * 8; resource++)
            check_resource(&config.cell, phich, &map, resource);
        dcs_phich_destroy(phich);
    }
}

TEST(a_resource_follows_the_lowest_prb_and_the_cyclic_shift)
{
    dcs_cell cell = {.n_prb = 50, .phich_ng = DCS_PHICH_NG_ONE}; /* 7 groups */
    assert_int_equal(dcs_phich_resource(&cell, 30, 6, 0), 1 * 8 + 2);
    assert_int_equal(dcs_phich_resource(&cell, 30, 6, 1), 8 * 8 + 2);
    cell.extended_cp = true; /* 14 */
    assert_int_equal(dcs_phich_resource(&cell, 30, 7, 0), 9 * 4 + 1);
}

static dcs_pusch pusch_at(int64_t tti, bool bundled)
{
    return (dcs_pusch){.record = {.subframe = (int)(tti % 10), .prb = {PRBS(0)}, .n_blocks = 1},
                       .tti = tti,
                       .granted_blocks = 1,
                       .bundled = bundled};
}

/* A NACK asks for the subframe that a grant beside it would (Table 8-2). */
TEST(in_tdd_a_retransmission_follows_its_phich_like_a_grant)
{
    dcs_cell_config config = cell_of(DCS_TDD, 50, 2);
    for (config.tdd_config = 0; config.tdd_config < DCS_TDD_CONFIGS; config.tdd_config++)
        for (int tti = 0; tti < 100; tti++) {
            if (dcs_subframe_kind_of(&config, tti % 10) != DCS_SUBFRAME_UPLINK)
                continue;
            const dcs_pusch pusch = pusch_at(tti, false);
            const dcs_phich_address address = dcs_pusch_phich(&config, &pusch);
            const int subframe = (int)(address.tti % 10);
            assert_true(address.resources[0] <
                        8 * dcs_control_shape_of(&config, subframe, false, 2).phich_units);
            const int ul_index = address.resources[0] > 0 || subframe % 5 == 1 ? 1 : 2;
            assert_int_equal(dcs_pusch_repeat(&config, &pusch, 1).tti,
                             address.tti + dcs_ul_delay(&config, subframe, ul_index));
        }
}

TEST(a_bundle_is_answered_after_its_last_subframe)
{
    static const struct {
        int tdd_config, first, phich, again;
    } cases[] = {{DCS_UNKNOWN, 4, 11, 20}, {0, 2, 11, 24}, {1, 2, 14, 22}, {6, 2, 11, 24}};
    for (int i = 0; i < DCS_COUNT(cases); i++) {
        dcs_cell_config config = cell_of(i ? DCS_TDD : DCS_FDD, 50, 2);
        config.tdd_config = cases[i].tdd_config;
        const dcs_pusch bundle = pusch_at(cases[i].first, true);
        assert_int_equal(dcs_pusch_phich(&config, &bundle).tti, cases[i].phich);
        assert_int_equal(dcs_pusch_repeat(&config, &bundle, 1).tti, cases[i].again);
    }
}

TEST(the_expected_amplitude_is_the_one_sent_where_that_is_clear)
{
    dcs_phich_llrs llrs = {.count = 8, .amplitude = 1, .snr = {400, 2}};
    const float measured[8] = {1.2F, -0.8F, 0.05F, 0, 1, -1, 0.3F, 0};
    for (int i = 0; i < 8; i++)
        llrs.matched[i] = measured[i] * llrs.snr[i / 4];
    float expected[DCS_MAX_PHICHS];
    assert_true(dcs_phich_expected(&llrs, expected) > 0.2F);
    for (int i = 0; i < 4; i++)
        assert_float_equal(expected[i], measured[i], 0.06);
    assert_true(expected[4] > 0 && expected[4] < 0.5F && expected[5] == -expected[4]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_resource_is_sent_as_the_formulas_say),
        cmocka_unit_test(a_resource_follows_the_lowest_prb_and_the_cyclic_shift),
        cmocka_unit_test(in_tdd_a_retransmission_follows_its_phich_like_a_grant),
        cmocka_unit_test(a_bundle_is_answered_after_its_last_subframe),
        cmocka_unit_test(the_expected_amplitude_is_the_one_sent_where_that_is_clear),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
