/* The reader on payloads that no base station sent. */
#include "tests/test.h"

#include <math.h>

#include "decoder/dci/catalogue.h"
#include "decoder/inference/reader.h"
#include "sim/random.h"
#include "tests/dci/cells.h"

static dcs_decoded_dci random_dci(dcs_random *random, int bits)
{
    static const int rntis[] = {0, 1, 7, 44, 61, 500, 501, 502, 0xfff4, 0xfffd, 0xfffe, 0xffff};
    /* Sparse payloads are legal more often, and dense ones reach the orders and releases. */
    uint64_t payload = dcs_random_bits(random);
    uint64_t mask = dcs_random_bits(random);
    payload = dcs_random_chance(random, 0.2)   ? payload | mask
              : dcs_random_chance(random, 0.5) ? payload & mask
                                               : payload;
    return (dcs_decoded_dci){.payload = payload & ~(UINT64_MAX >> bits),
                             .bits = bits,
                             .rnti = dcs_random_chance(random, 0.8)
                                         ? rntis[dcs_random_below(random, 12)]
                                         : dcs_random_below(random, 0x10000),
                             .sfn = dcs_random_between(random, -1, 1023),
                             .subframe = dcs_random_below(random, 10),
                             .common_space = dcs_random_chance(random, 0.3),
                             .user_space = dcs_random_below(random, 4)};
}

static void check_record(const dcs_cell_config *config, const dcs_decoded_dci *decoded,
                         const dcs_dci_record *record)
{
    assert_int_equal(record->payload, decoded->payload);
    assert_int_equal(record->format == DCS_FORMAT_UNKNOWN, record->link == DCS_LINK_UNKNOWN);
    assert_int_equal(record->alloc == DCS_ALLOC_NONE, record->n_blocks == 0);
    assert_int_equal(record->alloc == DCS_ALLOC_NONE, dcs_bitset_count(record->prb[0]) == 0);
    assert_int_equal(dcs_bitset_count(record->prb[0]), dcs_bitset_count(record->prb[1]));
    dcs_bitset band =
        dcs_bitset_below(record->link == DCS_LINK_UL ? config->n_prb_ul : config->cell.n_prb);
    assert_int_equal(
        dcs_bitset_count(dcs_bitset_minus(dcs_bitset_union(record->prb[0], record->prb[1]), band)),
        0);
    for (int i = 0; i < record->n_blocks; i++) {
        int tbs = record->blocks[i].tbs;
        assert_true(tbs == DCS_UNKNOWN ? record->blocks[i].retransmission
                                       : tbs % 8 == 0 && tbs <= 391656);
    }
}

TEST(any_payload_gives_a_consistent_record)
{
    dcs_random random = {5};
    int readable = 0;
    for (int cell = 0; cell < N_CELLS; cell++) {
        dcs_cell_config config = nth_cell(cell);
        config.pusch = (dcs_pusch_config){.known = cell % 5,
                                          .n_sb = dcs_random_between(&random, 1, 4),
                                          .intra_subframe = dcs_random_chance(&random, 0.5),
                                          .offset = dcs_random_below(&random, cell % 4 ? 8 : 99)};
        dcs_dci_size_class sizes[2][DCS_MAX_DCI_SIZES];
        int counts[2] = {dcs_dci_catalogue(&config, DCS_PDCCH, sizes[0]),
                         dcs_dci_catalogue(&config, DCS_EPDCCH, sizes[1])};
        dcs_reader *reader = dcs_reader_create(&config);
        for (int tti = 0; tti < 1500; tti++) {
            dcs_channel channel = tti % 4 == 0;
            int size = tti % 2 ? 0 : dcs_random_below(&random, counts[channel]);
            dcs_decoded_dci decoded = random_dci(&random, tti % 50 ? sizes[channel][size].bits
                                                                   : dcs_random_below(&random, 64));
            decoded.channel = channel;
            float plausibility = dcs_reader_plausibility(reader, &decoded);
            assert_true(plausibility > -12.1F && plausibility < 0.7F * decoded.bits + 0.1F);
            dcs_dci_record record;
            dcs_reader_observe(reader, &decoded, tti);
            dcs_reader_interpret(reader, &decoded, tti, &record);
            check_record(&config, &decoded, &record);
            readable += record.format != DCS_FORMAT_UNKNOWN;
        }
        dcs_reader_destroy(reader);
    }
    assert_true(readable > 200 * N_CELLS);
}

/* Over every payload of a size. */
static double mean_ratio(const dcs_reader *reader, dcs_decoded_dci decoded)
{
    double sum = 0;
    for (uint64_t value = 0; value >> decoded.bits == 0; value++) {
        decoded.payload = value << (64 - decoded.bits);
        sum += expf(dcs_reader_plausibility(reader, &decoded));
    }
    return ldexp(sum, -decoded.bits);
}

/* The search adds plausibility to a log-likelihood ratio: an excess would invent DCIs. */
TEST(plausibility_is_a_probability)
{
    static const struct {
        int n_prb, bits, rnti;
        bool common;
    } cases[] = {{6, 19, 500, false}, {6, 21, 7, true}, {100, 15, 0xffff, true}, {25, 12, 2, true}};
    dcs_random random = {6};
    for (int i = 0; i < 4; i++) {
        dcs_cell_config config = cell_of(DCS_FDD, cases[i].n_prb, 1);
        dcs_reader *reader = dcs_reader_create(&config);
        dcs_decoded_dci decoded = {.bits = cases[i].bits,
                                   .rnti = cases[i].rnti,
                                   .common_space = cases[i].common,
                                   .user_space = !cases[i].common};
        double fresh = i == 1 ? 1 : mean_ratio(reader, decoded);
        for (int tti = 0; tti < 3000; tti++) {
            decoded.payload = random_dci(&random, decoded.bits).payload & dcs_random_bits(&random);
            dcs_reader_observe(reader, &decoded, tti);
        }
        double taught = mean_ratio(reader, decoded);
        assert_true(fresh > 0.1 && fresh <= 1.0001);
        assert_true(taught > 0.3 && taught <= 1.0001);
        dcs_reader_destroy(reader);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_payload_gives_a_consistent_record),
        cmocka_unit_test(plausibility_is_a_probability),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
