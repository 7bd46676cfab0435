/* DCI sizes against outside values, and the soundness of every layout. */
#include "tests/test.h"

#include "decoder/dci/catalogue.h"
#include "decoder/dci/variants.h"
#include "sim/random.h"
#include "tests/dci/cells.h"

typedef struct {
    dcs_duplex duplex;
    int n_prb;
    int bits[13]; /* by column */
} size_row;

static const struct {
    dcs_format formats[2];
    int ports;
} columns[] = {
    {{DCS_FORMAT_0, DCS_FORMAT_1A}, 2},  {{DCS_FORMAT_1, DCS_FORMAT_1}, 2},
    {{DCS_FORMAT_1B, DCS_FORMAT_1D}, 2}, {{DCS_FORMAT_1B, DCS_FORMAT_1D}, 4},
    {{DCS_FORMAT_2, DCS_FORMAT_2}, 2},   {{DCS_FORMAT_2, DCS_FORMAT_2}, 4},
    {{DCS_FORMAT_2A, DCS_FORMAT_2A}, 2}, {{DCS_FORMAT_2A, DCS_FORMAT_2A}, 4},
    {{DCS_FORMAT_2B, DCS_FORMAT_2B}, 2}, {{DCS_FORMAT_2C, DCS_FORMAT_2C}, 2},
    {{DCS_FORMAT_2D, DCS_FORMAT_2D}, 2}, {{DCS_FORMAT_4, DCS_FORMAT_4}, 2},
    {{DCS_FORMAT_1C, DCS_FORMAT_1C}, 2},
};

/* Recorded outputs of the MathWorks LTE Toolbox's lteDCIInfo. */
static const size_row pdcch_sizes[] = {
    {DCS_FDD, 6, {21, 19, 22, 25, 31, 34, 28, 30, 28, 30, 33, 31, 8}},
    {DCS_FDD, 15, {22, 23, 25, 27, 34, 37, 31, 33, 31, 33, 35, 32, 10}},
    {DCS_FDD, 25, {25, 27, 27, 28, 39, 42, 36, 38, 36, 38, 41, 34, 12}},
    {DCS_FDD, 50, {27, 31, 28, 30, 43, 46, 41, 42, 41, 42, 45, 36, 13}},
    {DCS_FDD, 75, {27, 33, 29, 31, 45, 48, 42, 45, 42, 45, 46, 37, 14}},
    {DCS_FDD, 100, {28, 39, 30, 33, 51, 54, 48, 50, 48, 50, 52, 38, 15}},
    {DCS_TDD, 6, {23, 22, 25, 27, 34, 37, 31, 33, 31, 33, 35, 32, 8}},
    {DCS_TDD, 15, {25, 27, 27, 29, 37, 41, 34, 36, 34, 36, 38, 33, 10}},
    {DCS_TDD, 25, {27, 30, 29, 31, 42, 45, 39, 41, 39, 41, 43, 36, 12}},
    {DCS_TDD, 50, {29, 34, 31, 33, 46, 49, 43, 45, 43, 45, 47, 38, 13}},
    {DCS_TDD, 75, {30, 36, 33, 34, 48, 51, 45, 47, 45, 47, 49, 39, 14}},
    {DCS_TDD, 100, {31, 42, 33, 35, 54, 57, 51, 53, 51, 53, 55, 40, 15}},
};

/* Worked out from TS 36.212 apart from this code. The toolbox's manual confirms formats 1 and 2A at
 * 50 PRBs in FDD. */
static const size_row epdcch_sizes[] = {
    {DCS_FDD, 6, {22, 21, 24, 26, 33, 36, 30, 32, 30, 32, 34, 30}},
    {DCS_FDD, 15, {24, 25, 26, 28, 36, 39, 33, 35, 33, 35, 37, 31}},
    {DCS_FDD, 25, {26, 29, 28, 30, 41, 44, 38, 40, 38, 40, 42, 34}},
    {DCS_FDD, 50, {28, 33, 30, 32, 45, 48, 42, 44, 42, 44, 46, 36}},
    {DCS_FDD, 75, {29, 35, 31, 33, 47, 50, 44, 46, 44, 46, 48, 37}},
    {DCS_FDD, 100, {30, 41, 32, 34, 53, 56, 50, 52, 50, 52, 54, 38}},
    {DCS_TDD, 6, {25, 24, 27, 29, 36, 39, 33, 35, 33, 35, 37, 32}},
    {DCS_TDD, 15, {27, 28, 29, 31, 39, 42, 36, 38, 36, 38, 40, 33}},
    {DCS_TDD, 25, {29, 32, 31, 33, 44, 47, 41, 43, 41, 43, 45, 36}},
    {DCS_TDD, 50, {31, 36, 33, 35, 48, 51, 45, 47, 45, 47, 49, 38}},
    {DCS_TDD, 75, {32, 38, 34, 36, 50, 53, 47, 49, 47, 49, 51, 39}},
    {DCS_TDD, 100, {33, 44, 35, 37, 56, 59, 53, 55, 53, 55, 57, 40}},
};

static void check_sizes(const size_row *rows, dcs_channel channel, int n_columns)
{
    for (const size_row *row = rows; row < rows + 12; row++)
        for (int column = 0; column < n_columns; column++)
            for (int i = 0; i < 2; i++) {
                dcs_cell_config config = cell_of(row->duplex, row->n_prb, columns[column].ports);
                dcs_format format = columns[column].formats[i];
                /* The toolbox pads format 4 on the two narrowest FDD cells, where it can tie. */
                bool padded = format == DCS_FORMAT_4 && channel == DCS_PDCCH &&
                              row->duplex == DCS_FDD && row->n_prb <= 15;
                assert_int_equal(
                    dcs_dci_layout_of(&config, format, channel, padded ? DCS_OPTION_PAD_4 : 0).bits,
                    row->bits[column]);
            }
}

TEST(pdcch_sizes_equal_the_toolbox)
{
    check_sizes(pdcch_sizes, DCS_PDCCH, 13);
}

TEST(epdcch_sizes_have_the_offset_and_no_ambiguity_padding)
{
    check_sizes(epdcch_sizes, DCS_EPDCCH, 12);
}

static int size_of(const dcs_cell_config *config, dcs_format format, unsigned options)
{
    return dcs_dci_layout_of(config, format, DCS_PDCCH, options).bits;
}

TEST(options_are_added_before_the_padding)
{
    dcs_cell_config config = cell_of(DCS_FDD, 50, 2);
    assert_int_equal(size_of(&config, DCS_FORMAT_0, DCS_OPTION_SRS), 27);
    assert_int_equal(size_of(&config, DCS_FORMAT_1A, DCS_OPTION_SRS | DCS_OPTION_CSI), 28);
    assert_int_equal(size_of(&config, DCS_FORMAT_1B, DCS_OPTION_SRS | DCS_OPTION_CSI), 29);
    assert_int_equal(size_of(&config, DCS_FORMAT_2A, DCS_OPTION_CARRIER), 43);
    assert_int_equal(size_of(&config, DCS_FORMAT_2C, DCS_OPTION_SRS), 42);
    assert_int_equal(size_of(&config, DCS_FORMAT_3, DCS_OPTION_CARRIER), 27);
    assert_int_equal(size_of(&config, DCS_FORMAT_4, DCS_OPTION_UL_PORTS), 39);
    config = cell_of(DCS_TDD, 100, 2);
    assert_int_equal(size_of(&config, DCS_FORMAT_2C, DCS_OPTION_SRS), 54);
}

TEST(the_primary_cell_sets_the_harq_field_and_the_dai)
{
    /* Against the toolbox's sizes for a cell of the primary's own duplex mode. */
    dcs_cell_config fdd = cell_of(DCS_FDD, 100, 2);
    dcs_cell_config tdd = cell_of(DCS_TDD, 100, 2);
    tdd.tdd_config = 2;
    for (dcs_format format = DCS_FORMAT_0; format <= DCS_FORMAT_4; format++) {
        if (dcs_format_is_common(format))
            continue;
        assert_int_equal(size_of(&fdd, format, DCS_OPTION_OTHER_PRIMARY), size_of(&tdd, format, 0));
        assert_int_equal(size_of(&tdd, format, DCS_OPTION_OTHER_PRIMARY), size_of(&fdd, format, 0));
    }
    /* Configuration 0 keeps its UL index. */
    tdd.tdd_config = 0;
    assert_int_equal(size_of(&tdd, DCS_FORMAT_0, DCS_OPTION_OTHER_PRIMARY), 30);
}

TEST(later_releases_have_longer_fields)
{
    dcs_cell_config config = cell_of(DCS_FDD, 100, 2);
    assert_int_equal(size_of(&config, DCS_FORMAT_2, DCS_OPTION_LONG_DAI), 51 + 4);
    assert_int_equal(size_of(&config, DCS_FORMAT_2C, DCS_OPTION_LONG_PORTS), 50 + 1);
    assert_int_equal(size_of(&config, DCS_FORMAT_0, DCS_OPTION_CSI_3), 28 + 2);
    assert_int_equal(size_of(&config, DCS_FORMAT_4, DCS_OPTION_CSI_5 | DCS_OPTION_LONG_DAI),
                     38 + 4);
    config = cell_of(DCS_TDD, 100, 2);
    assert_int_equal(size_of(&config, DCS_FORMAT_2A, DCS_OPTION_LONG_DAI), 51 + 2);
}

TEST(unequal_bandwidths_pad_the_shorter_of_0_and_1a)
{
    dcs_cell_config config = cell_of(DCS_FDD, 100, 2);
    config.n_prb_ul = 25;
    dcs_dci_layout layout = dcs_dci_layout_of(&config, DCS_FORMAT_0, DCS_PDCCH, 0);
    assert_int_equal(layout.bits, 28);
    assert_int_equal(__builtin_popcountll(layout.padding), 4);

    config = cell_of(DCS_FDD, 25, 2);
    config.n_prb_ul = 100;
    assert_int_equal(size_of(&config, DCS_FORMAT_1A, 0), 27);
    assert_int_equal(size_of(&config, DCS_FORMAT_1, 0), 28);
    layout = dcs_dci_layout_of(&config, DCS_FORMAT_0, DCS_PDCCH, 0);
    assert_false(dcs_dci_has(&layout, DCS_FIELD_ALLOC_TYPE));
}

static void check_tiling(const dcs_dci_layout *layout, dcs_random *random)
{
    uint64_t covered = layout->padding;
    uint64_t payload = 0;
    int values[DCS_FIELD_COMMANDS];
    for (dcs_field field = 0; field < DCS_FIELD_COMMANDS; field++) {
        assert_int_equal(covered & dcs_dci_mask(layout, field), 0);
        covered |= dcs_dci_mask(layout, field);
        values[field] = dcs_random_below(random, 1 << layout->fields[field].width);
        dcs_dci_put(layout, &payload, field, values[field]);
    }
    assert_int_equal(covered | dcs_dci_mask(layout, DCS_FIELD_COMMANDS),
                     ~(UINT64_MAX >> layout->bits));
    for (dcs_field field = 0; field < DCS_FIELD_COMMANDS; field++)
        assert_int_equal(dcs_dci_get(layout, payload, field), values[field]);
}

TEST(fields_and_padding_tile_every_payload)
{
    dcs_random random = {1};
    for (int i = 0; i < N_CELLS; i++) {
        dcs_cell_config config = nth_cell(i);
        for (dcs_format format = DCS_FORMAT_0; format <= DCS_FORMAT_4; format++)
            for (unsigned choice = 0; choice < 64; choice++) {
                dcs_dci_layout layout = dcs_dci_layout_of(&config, format, choice % 2, choice / 2);
                check_tiling(&layout, &random);
            }
    }
}

static void check_catalogue(const dcs_cell_config *config, dcs_channel channel)
{
    dcs_dci_size_class sizes[DCS_MAX_DCI_SIZES];
    int count = dcs_dci_catalogue(config, channel, sizes);
    uint64_t listed[2] = {0, 0};
    uint64_t common = 0;
    float total = 0;
    for (int i = 0; i < count; i++) {
        uint64_t bit = UINT64_C(1) << sizes[i].bits;
        assert_false((listed[0] | listed[1] | common) & bit);
        assert_true(sizes[i].share > 0 && (i == 0 || sizes[i].share <= sizes[i - 1].share));
        listed[0] |= sizes[i].plain ? bit : 0;
        listed[1] |= sizes[i].carrier ? bit : 0;
        common |= sizes[i].common_space ? bit : 0;
        total += sizes[i].share;
    }
    assert_float_equal(total, 1, 1e-4);
    assert_int_equal(common, channel == DCS_EPDCCH
                                 ? 0
                                 : UINT64_C(1) << size_of(config, DCS_FORMAT_1A, 0) |
                                       UINT64_C(1) << size_of(config, DCS_FORMAT_1C, 0));
    for (dcs_format format = DCS_FORMAT_0; format < DCS_FORMAT_3 && config->cell.ports > 1;
         format++)
        for (unsigned options = 0; options < 8 && format != DCS_FORMAT_1C; options++)
            assert_true(listed[options & DCS_OPTION_CARRIER] >>
                            dcs_dci_layout_of(config, format, channel, options).bits &
                        1);
}

TEST(the_catalogue_lists_every_size_once)
{
    for (int i = 0; i < N_CELLS; i++) {
        dcs_cell_config config = nth_cell(i);
        check_catalogue(&config, DCS_PDCCH);
        check_catalogue(&config, DCS_EPDCCH);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pdcch_sizes_equal_the_toolbox),
        cmocka_unit_test(epdcch_sizes_have_the_offset_and_no_ambiguity_padding),
        cmocka_unit_test(options_are_added_before_the_padding),
        cmocka_unit_test(the_primary_cell_sets_the_harq_field_and_the_dai),
        cmocka_unit_test(later_releases_have_longer_fields),
        cmocka_unit_test(unequal_bandwidths_pad_the_shorter_of_0_and_1a),
        cmocka_unit_test(fields_and_padding_tile_every_payload),
        cmocka_unit_test(the_catalogue_lists_every_size_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
