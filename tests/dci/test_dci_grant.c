/* From fields to grants: block sizes, special grants, and what is refused. */
#include "tests/test.h"

#include "decoder/dci/grant.h"
#include "decoder/dci/resources/tbs.h"
#include "decoder/dci/resources/uplink.h"
#include "tests/dci/cells.h"

#define F(name) [DCS_FIELD_##name]
#define SECOND_OFF F(RV2) = 1

static dcs_dci_record read_as(const dcs_cell_config *config, dcs_format format, dcs_rnti_type type,
                              const int *fields)
{
    dcs_dci_layout layout = dcs_dci_layout_of(config, format, DCS_PDCCH, 0);
    dcs_decoded_dci decoded = word_of(&layout, 100, fields);
    dcs_dci_record record;
    dcs_grant_blank(&decoded, type, &record);
    bool legal = dcs_grant_read(config, &layout, false, &record);
    assert_int_equal(record.format, legal ? format : DCS_FORMAT_UNKNOWN);
    return record;
}

#define READ(config, format, ...)                                                                  \
    read_as(config, DCS_FORMAT_##format, DCS_RNTI_C, FIELDS(__VA_ARGS__))

TEST(peak_sizes_equal_those_of_the_ue_categories)
{
    assert_int_equal(dcs_tbs(dcs_dl_tbs_index(28, false), 100, 1), 75376);
    assert_int_equal(dcs_tbs(dcs_dl_tbs_index(28, false), 100, 2), 149776);
    assert_int_equal(dcs_tbs(dcs_dl_tbs_index(28, false), 100, 4), 299856);
    assert_int_equal(dcs_tbs(dcs_dl_tbs_index(27, true), 100, 1), 97896);
    assert_int_equal(dcs_tbs(dcs_dl_tbs_index(27, true), 100, 2), 195816);
    assert_int_equal(dcs_tbs(dcs_dl_tbs_index(27, true), 100, 4), 391656);
    assert_int_equal(dcs_tbs(dcs_ul_tbs_index(28, DCS_MCS_64QAM), 100, 1), 75376);
}

TEST(mcs_tables_equal_the_specification)
{
    static const int dl[32] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  9,  10, 11, 12, 13, 14,
                               15, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, -1, -1, -1};
    static const int qam256[32] = {0,  2,  4,  6,  8,  10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20,
                                   21, 22, 23, 24, 25, 27, 28, 29, 30, 31, 32, 33, -1, -1, -1, -1};
    static const int ul[32] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 10, 11, 12, 13, 14,
                               15, 16, 17, 18, 19, 19, 20, 21, 22, 23, 24, 25, 26, -1, -1, -1};
    for (int mcs = 0; mcs < 32; mcs++) {
        assert_int_equal(dcs_dl_tbs_index(mcs, false), dl[mcs]);
        assert_int_equal(dcs_dl_tbs_index(mcs, true), qam256[mcs]);
        assert_int_equal(dcs_ul_tbs_index(mcs, DCS_MCS_64QAM), ul[mcs]);
        assert_int_equal(dcs_dl_modulation(mcs, false),
                         "22222222224444444666666666666246"[mcs] - '0');
        assert_int_equal(dcs_dl_modulation(mcs, true),
                         "22222444444666666666888888882468"[mcs] - '0');
    }
}

TEST(wide_blocks_on_several_layers_grow_in_proportion)
{
    for (int index = 0; index <= 33; index++)
        for (int n_prbs = 28; n_prbs <= DCS_MAX_PRB; n_prbs++)
            for (int layers = 2; layers <= 4; layers++) {
                int size = dcs_tbs(index, n_prbs, layers);
                assert_int_equal(size % 8, 0);
                assert_float_equal((float)size / dcs_tbs(index, n_prbs, 1) / layers, 1, 0.15);
            }
}

TEST(dwpts_scales_a_users_block_but_no_broadcast)
{
    dcs_cell_config config = cell_of(DCS_TDD, 50, 2);
    config.special_config = 7;
    assert_int_equal(dcs_tbs_prbs(&config, 1, 50), 37);
    assert_int_equal(dcs_tbs_prbs(&config, 1, 1), 1);
    assert_int_equal(dcs_tbs_prbs(&config, 0, 50), 50);
    config.special_config = 9;
    assert_int_equal(dcs_tbs_prbs(&config, 6, 50), 18);
    config.special_config = 7;
    config.cell.extended_cp = true;
    assert_int_equal(dcs_tbs_prbs(&config, 6, 50), 18);

    dcs_dci_layout layout = dcs_dci_layout_of(&config, DCS_FORMAT_1A, DCS_PDCCH, 0);
    dcs_decoded_dci decoded =
        word_of(&layout, 0xfffe, FIELDS(F(ALLOC) = 99, F(MCS) = 10, F(TPC) = 1));
    decoded.subframe = 1;
    dcs_dci_record record;
    dcs_grant_blank(&decoded, DCS_RNTI_P, &record);
    assert_true(dcs_grant_read(&config, &layout, true, &record));
    assert_int_equal(record.blocks[0].tbs, 504);
}

/* TS 36.101 8.7.3, channel R.31E-2: the PDSCH loses one pair of the set {48, 49}, and no bits. */
TEST(a_grant_loses_the_pairs_of_its_own_epdcch)
{
    dcs_cell_config config = cell_of(DCS_FDD, 50, 2);
    const struct {
        dcs_format format;
        const int *fields;
        int n_prbs, tbs;
    } cases[] = {
        {DCS_FORMAT_2A, FIELDS(F(ALLOC) = 0x1ffff, F(MCS) = 23, F(MCS2) = 23), 49, 25456},
        {DCS_FORMAT_1, FIELDS(F(ALLOC_TYPE) = 1, F(ALLOC) = dcs_type1_field(50, PRBS(39, 48, 49))),
         2, 56},
        {DCS_FORMAT_1A, FIELDS(F(ALLOC) = dcs_riv(50, (dcs_rb_range){46, 4})), 3, 88},
        {DCS_FORMAT_0, FIELDS(F(ALLOC) = dcs_riv(50, (dcs_rb_range){46, 4})), 4, 88},
    };
    for (int i = 0; i < 4; i++) {
        dcs_dci_layout layout = dcs_dci_layout_of(&config, cases[i].format, DCS_EPDCCH, 0);
        dcs_decoded_dci decoded = word_of(&layout, 100, cases[i].fields);
        decoded.channel = DCS_EPDCCH;
        decoded.epdcch_prbs = PRBS(48);
        dcs_dci_record record;
        dcs_grant_blank(&decoded, DCS_RNTI_C, &record);
        assert_true(dcs_grant_read(&config, &layout, false, &record));
        assert_int_equal(record.blocks[0].tbs, cases[i].tbs);
        assert_int_equal(record.ack_offset, record.link == DCS_LINK_DL ? 0 : DCS_UNKNOWN);
        for (int slot = 0; slot < 2; slot++) {
            assert_int_equal(dcs_bitset_count(record.prb[slot]), cases[i].n_prbs);
            assert_int_equal(dcs_bitset_has(record.prb[slot], 48), record.link == DCS_LINK_UL);
            assert_true(dcs_bitset_has(record.prb[slot], 49));
        }
    }
}

TEST(later_releases_have_more_tables)
{
    /* The largest blocks of TS 36.213 Table 7.1.7.2.1-1, on 100 PRBs. */
    static const struct {
        dcs_format format;
        int mcs;
        dcs_size_tables tables;
        int tbs;
        bool has_alternative;
    } cases[] = {
        {DCS_FORMAT_0, 28, {DCS_MCS_256QAM, false}, 105528, false},
        {DCS_FORMAT_0, 26, {DCS_MCS_256QAM, true}, 93800, false},
        {DCS_FORMAT_1, 28, {DCS_MCS_64QAM, true}, 75376, false},
        {DCS_FORMAT_2C, 28, {DCS_MCS_64QAM, true}, 66592, true},
        {DCS_FORMAT_2C, 27, {DCS_MCS_256QAM, true}, 87936, true},
        {DCS_FORMAT_2A, 27, {DCS_MCS_256QAM, true}, 100752, true},
        {DCS_FORMAT_2A, 22, {DCS_MCS_1024QAM, false}, 97896, true},
        {DCS_FORMAT_2A, 26, {DCS_MCS_1024QAM, false}, 125808, true},
        {DCS_FORMAT_2A, 26, {DCS_MCS_1024QAM, true}, 119816, true},
        {DCS_FORMAT_2A, 27, {DCS_MCS_1024QAM, false}, DCS_UNKNOWN, false},
        {DCS_FORMAT_1A, 28, {DCS_MCS_1024QAM, true}, 75376, false},
    };
    dcs_cell_config config = cell_of(DCS_FDD, 100, 2);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        dcs_dci_layout layout = dcs_dci_layout_of(&config, cases[i].format, DCS_PDCCH, 0);
        int whole_band =
            dcs_dci_has(&layout, DCS_FIELD_DOWNLINK) ? dcs_riv(100, (dcs_rb_range){0, 100}) : -1;
        dcs_decoded_dci decoded =
            word_of(&layout, 100, FIELDS(F(ALLOC) = whole_band, F(MCS) = cases[i].mcs, F(RV2) = 1));
        dcs_dci_record record;
        dcs_grant_blank(&decoded, DCS_RNTI_C, &record);
        assert_true(dcs_grant_read(&config, &layout, DCS_MCS_64QAM, &record));
        dcs_grant_set_tables(&config, &layout, cases[i].tables, &record);
        assert_int_equal(record.blocks[0].tbs, cases[i].tbs);
        assert_int_equal(dcs_grant_has_alternative_size(&record), cases[i].has_alternative);
    }
    assert_int_equal(dcs_tbs(37, 100, 2), 251640);
    assert_int_equal(dcs_tbs(37, 100, 4), 502624);
    assert_int_equal(dcs_dl_modulation(23, DCS_MCS_1024QAM), 10);
    assert_int_equal(dcs_dl_retransmission_mcs(8, DCS_MCS_1024QAM), 30);
}

TEST(a_ul_index_of_3_grants_two_subframes)
{
    dcs_cell_config config = cell_of(DCS_TDD, 50, 2);
    dcs_dci_layout layout = dcs_dci_layout_of(&config, DCS_FORMAT_0, DCS_PDCCH, 0);
    for (int index = 1; index <= 3; index++) {
        dcs_decoded_dci decoded = word_of(&layout, 100, FIELDS(F(ALLOC) = 60, F(DAI) = index));
        dcs_dci_record first;
        dcs_dci_record second;
        dcs_grant_blank(&decoded, DCS_RNTI_C, &first);
        assert_true(dcs_grant_read(&config, &layout, DCS_MCS_64QAM, &first));
        assert_int_equal(first.ul_delay_ms, index == 1 ? 7 : 4);
        assert_int_equal(dcs_grant_second_subframe(&config, &layout, &first, &second), index == 3);
        if (index == 3) {
            assert_int_equal(second.ul_delay_ms, 7);
            assert_same_prbs(second.prb[0], PRBS(10, 11));
        }
    }
}

TEST(the_long_ports_field_gives_the_layers)
{
    /* TS 36.212 Table 5.3.3.1.5C-2, for one codeword and for two; 0 is reserved. */
    static const int layers[2][16] = {{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 3, 4, 0},
                                      {2, 2, 2, 2, 2, 2, 3, 4, 5, 6, 7, 8, 3, 4, 0, 0}};
    dcs_cell_config config = cell_of(DCS_FDD, 50, 2);
    dcs_dci_layout layout =
        dcs_dci_layout_of(&config, DCS_FORMAT_2C, DCS_PDCCH, DCS_OPTION_LONG_PORTS);
    for (int i = 0; i < 32; i++) {
        dcs_decoded_dci decoded =
            word_of(&layout, 100, FIELDS(F(ALLOC) = 1, F(PORTS) = i % 16, F(RV2) = i < 16));
        dcs_dci_record record;
        dcs_grant_blank(&decoded, DCS_RNTI_C, &record);
        bool legal = dcs_grant_read(&config, &layout, DCS_MCS_64QAM, &record);
        assert_int_equal(legal ? record.layers : 0, layers[i / 16][i % 16]);
    }
}

TEST(the_third_layer_goes_to_codeword_1)
{
    dcs_cell_config config = cell_of(DCS_FDD, 50, 4);
    for (int swap = 0; swap < 2; swap++) {
        dcs_dci_record record = READ(&config, 2, F(ALLOC) = 2, F(MCS) = 5, F(MCS2) = 5,
                                     F(PRECODING) = 17, F(SWAP) = swap);
        assert_int_equal(record.layers, 3);
        assert_int_equal(record.blocks[swap].tbs, 224);
        assert_int_equal(record.blocks[1 - swap].tbs, 504);
    }
    dcs_dci_record record = READ(&config, 2C, F(ALLOC) = 2, F(RV) = 1, F(MCS2) = 5, F(PORTS) = 6);
    assert_int_equal(record.n_blocks, 1);
    assert_int_equal(record.blocks[0].index, 1);
    assert_int_equal(record.blocks[0].tbs, 1032);
}

TEST(the_gap_is_in_the_allocation_for_users_and_in_the_ndi_for_broadcasts)
{
    dcs_cell_config config = cell_of(DCS_FDD, 50, 2);
    dcs_dci_record user = READ(&config, 1A, F(DISTRIBUTED) = 1, F(ALLOC) = 1024 + 50);
    dcs_dci_record si = read_as(&config, DCS_FORMAT_1A, DCS_RNTI_SI,
                                FIELDS(F(DISTRIBUTED) = 1, F(ALLOC) = 50, F(NDI) = 1));
    assert_same_prbs(user.prb[0], PRBS(0, 6));
    assert_same_prbs(user.prb[1], PRBS(9, 15));
    assert_same_prbs(si.prb[1], user.prb[1]);
    dcs_dci_record compact =
        read_as(&config, DCS_FORMAT_1C, DCS_RNTI_P, FIELDS(F(GAP) = 1, F(ALLOC) = 1, F(MCS) = 31));
    assert_same_prbs(compact.prb[0], PRBS(1, 7, 10, 16));
    assert_int_equal(compact.blocks[0].tbs, 1736);
}

TEST(reserved_values_are_refused)
{
    dcs_cell_config config = cell_of(DCS_FDD, 50, 2);
    assert_int_equal(READ(&config, 1, F(MCS) = 1).link, DCS_LINK_UNKNOWN);
    assert_int_equal(READ(&config, 1, F(ALLOC_TYPE) = 1, F(ALLOC) = 0x18001).link,
                     DCS_LINK_UNKNOWN);
    assert_int_equal(READ(&config, 1A, F(ALLOC) = 1275).link, DCS_LINK_UNKNOWN);
    assert_int_equal(READ(&config, 1A, F(DISTRIBUTED) = 1, F(ALLOC) = 46).link, DCS_LINK_UNKNOWN);
    assert_int_equal(READ(&config, 1A, F(DISTRIBUTED) = 1, F(ALLOC) = 16 * 50).link,
                     DCS_LINK_UNKNOWN);
    assert_int_equal(READ(&config, 1A, F(ALLOC) = 2047, F(TPC) = 1).link, DCS_LINK_UNKNOWN);
    assert_int_equal(READ(&config, 1C, F(MCS) = 1).link, DCS_LINK_UNKNOWN);
    assert_int_equal(READ(&config, 0, F(ALLOC) = 6 * 50).link, DCS_LINK_UNKNOWN);
    assert_int_equal(READ(&config, 2, F(ALLOC) = 1, F(PRECODING) = 3).link, DCS_LINK_UNKNOWN);
    assert_int_equal(READ(&config, 2A, F(ALLOC) = 1, F(RV) = 1, SECOND_OFF).link, DCS_LINK_UNKNOWN);
    assert_int_equal(READ(&config, 2C, F(ALLOC) = 1, SECOND_OFF, F(PORTS) = 7).link,
                     DCS_LINK_UNKNOWN);
    assert_int_equal(
        READ(&config, 4, F(ALLOC) = 50, F(MCS) = 1, F(MCS2) = 1, F(PRECODING) = 1).link,
        DCS_LINK_UNKNOWN);
    assert_int_equal(read_as(&config, DCS_FORMAT_1A, DCS_RNTI_SI, FIELDS(F(MCS) = 27)).link,
                     DCS_LINK_UNKNOWN);
    assert_int_equal(read_as(&config, DCS_FORMAT_0, DCS_RNTI_RA, FIELDS(F(MCS) = 1)).link,
                     DCS_LINK_UNKNOWN);
}

TEST(uplink_grants_of_every_kind)
{
    dcs_cell_config config = cell_of(DCS_FDD, 50, 2);
    int index = dcs_clusters_index(50, (dcs_rb_range){0, 1}, (dcs_rb_range){16, 1});
    dcs_dci_record record =
        READ(&config, 0, F(ALLOC_TYPE) = 1, F(HOPPING) = index >> 11, F(ALLOC) = index);
    assert_same_prbs(record.prb[1], PRBS(0, 1, 2, 48, 49));
    assert_int_equal(record.ul_delay_ms, 4);

    record = READ(&config, 4, F(ALLOC) = 50, F(MCS2) = 7);
    assert_int_equal(record.n_blocks, 1);
    assert_int_equal(record.blocks[0].tbs, 224);

    record = READ(&config, 0, F(ALLOC) = 50, F(MCS) = 30);
    assert_int_equal(record.blocks[0].tbs, DCS_UNKNOWN);
    assert_int_equal(record.blocks[0].rv, 2);
    record = READ(&config, 0, F(ALLOC) = 50, F(MCS) = 29, F(CSI) = 1);
    assert_int_equal(record.blocks[0].tbs, 0);
    assert_false(record.blocks[0].retransmission);
    assert_int_equal(READ(&config, 0, F(HOPPING) = 1, F(ALLOC) = 50).guesses, DCS_GUESS_PRB);
}

TEST(orders_and_releases_allocate_nothing)
{
    dcs_cell_config config = cell_of(DCS_FDD, 50, 2);
    dcs_dci_record record = READ(&config, 1A, F(ALLOC) = -1, F(PREAMBLE) = 57, F(PRACH_MASK) = 3);
    assert_int_equal(record.preamble, 57);
    assert_int_equal(record.n_blocks, 0);
    assert_int_equal(READ(&config, 1A, F(ALLOC) = -1, F(MCS) = 31, F(TPC) = 1).sps,
                     DCS_SPS_RELEASE);
    assert_int_equal(READ(&config, 0, F(ALLOC) = -1, F(MCS) = 31).sps, DCS_SPS_RELEASE);
}

static dcs_sps pattern_of(dcs_format format, const int *fields)
{
    dcs_cell_config config = cell_of(DCS_TDD, 50, 2);
    dcs_dci_layout layout = dcs_dci_layout_of(&config, format, DCS_PDCCH, 0);
    return dcs_grant_sps_pattern(&layout, word_of(&layout, 100, fields).payload);
}

TEST(an_activation_needs_every_special_field)
{
    assert_int_equal(pattern_of(DCS_FORMAT_0, FIELDS(F(MCS) = 15)), DCS_SPS_ACTIVATE);
    assert_int_equal(pattern_of(DCS_FORMAT_1, FIELDS(F(TPC) = 3)), DCS_SPS_ACTIVATE);
    assert_int_equal(pattern_of(DCS_FORMAT_2B, FIELDS(SECOND_OFF, F(NDI2) = 1)), DCS_SPS_ACTIVATE);
    assert_int_equal(pattern_of(DCS_FORMAT_0, FIELDS(F(MCS) = 16)), DCS_SPS_NONE);
    assert_int_equal(pattern_of(DCS_FORMAT_0, FIELDS(F(TPC) = 1)), DCS_SPS_NONE);
    assert_int_equal(pattern_of(DCS_FORMAT_0, FIELDS(F(CYCLIC_SHIFT) = 1)), DCS_SPS_NONE);
    assert_int_equal(pattern_of(DCS_FORMAT_1A, FIELDS(F(NDI) = 1)), DCS_SPS_NONE);
    assert_int_equal(pattern_of(DCS_FORMAT_1A, FIELDS(F(HARQ) = 8)), DCS_SPS_NONE);
    assert_int_equal(pattern_of(DCS_FORMAT_1A, FIELDS(F(RV) = 2)), DCS_SPS_NONE);
    assert_int_equal(pattern_of(DCS_FORMAT_1B, FIELDS(F(MCS) = 1)), DCS_SPS_NONE);
}

TEST(a_random_access_grant_is_cut_or_widened)
{
    dcs_user_record user;
    dcs_cell_config config = cell_of(DCS_FDD, 6, 1);
    assert_true(dcs_grant_read_rar(&config, dcs_grant_pack_rar(0x3e0 | 13, 0, 3), 0, 0, &user));
    assert_same_prbs(user.grant_prb[0], PRBS(1, 2, 3));
    assert_int_equal(user.grant_tbs, 56);
    assert_false(dcs_grant_read_rar(&config, dcs_grant_pack_rar(31, 0, 3), 0, 0, &user));

    config = cell_of(DCS_FDD, 100, 2);
    config.pusch =
        (dcs_pusch_config){.known = true, .n_sb = 1, .intra_subframe = true, .offset = 8};
    assert_true(dcs_grant_read_rar(&config, 1 << 19 | dcs_grant_pack_rar(2 << 8 | 105, 11, 3), 0, 0,
                                   &user));
    assert_same_prbs(user.grant_prb[0], PRBS(5, 6));
    assert_same_prbs(user.grant_prb[1], PRBS(51, 52));
    assert_int_equal(user.grant_tbs, 328);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(peak_sizes_equal_those_of_the_ue_categories),
        cmocka_unit_test(mcs_tables_equal_the_specification),
        cmocka_unit_test(wide_blocks_on_several_layers_grow_in_proportion),
        cmocka_unit_test(dwpts_scales_a_users_block_but_no_broadcast),
        cmocka_unit_test(a_grant_loses_the_pairs_of_its_own_epdcch),
        cmocka_unit_test(later_releases_have_more_tables),
        cmocka_unit_test(a_ul_index_of_3_grants_two_subframes),
        cmocka_unit_test(the_long_ports_field_gives_the_layers),
        cmocka_unit_test(the_third_layer_goes_to_codeword_1),
        cmocka_unit_test(the_gap_is_in_the_allocation_for_users_and_in_the_ndi_for_broadcasts),
        cmocka_unit_test(reserved_values_are_refused),
        cmocka_unit_test(uplink_grants_of_every_kind),
        cmocka_unit_test(orders_and_releases_allocate_nothing),
        cmocka_unit_test(an_activation_needs_every_special_field),
        cmocka_unit_test(a_random_access_grant_is_cut_or_widened),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
