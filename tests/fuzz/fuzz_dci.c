/* Any run of DCIs through the DCI reader, on any cell, whose uplink settings may change. */
#include "tests/fuzz/fuzz.h"

#include <math.h>

#include "decoder/dci/catalogue.h"
#include "decoder/inference/reader.h"
#include "decoder/lte/search_space.h"

static void take_sib2(input *in, dcs_cell_config *config)
{
    config->n_prb_ul = take_bandwidth(in);
    config->pusch.known = true;
    config->pusch.n_sb = 1 + take_below(in, 4);
    config->pusch.intra_subframe = take_below(in, 2);
    config->pusch.offset = take_below(in, 99);
    config->pusch.enable_64qam = take_below(in, 2);
}

/* Mostly of a few RNTIs and the cell's own sizes, so that the reader has something to learn. */
static dcs_decoded_dci take_dci(input *in, const dcs_cell_config *config, int64_t tti)
{
    static const int rntis[] = {100, 100, 100, 4660, 2, DCS_SI_RNTI, DCS_P_RNTI, DCS_M_RNTI};
    dcs_decoded_dci decoded = {
        .subframe = (int)(tti % 10), .epdcch_set = DCS_UNKNOWN, .confidence = 1};
    int flags = take_below(in, 256);
    decoded.sfn = (flags & 3) == 3 ? DCS_UNKNOWN : (int)(tti / 10 % 1024);
    decoded.rnti = flags & 4 ? take_below(in, 65536) : rntis[take_below(in, 8)];
    decoded.common_space = flags & 8;
    decoded.user_space = flags & 16 ? (uint8_t)take(in, 1) : 1;
    decoded.level = decoded.common_space ? 4 : 1 << take_below(in, 4);
    if ((flags & 0x68) == 0x60) {
        decoded.channel = DCS_EPDCCH;
        decoded.epdcch_set = 0;
        dcs_bitset_add(&decoded.epdcch_prbs, take_below(in, config->cell.n_prb));
    }
    dcs_dci_size_class sizes[DCS_MAX_DCI_SIZES];
    int n_sizes = dcs_dci_catalogue(config, decoded.channel, sizes);
    decoded.bits = flags & 128 ? 8 + take_below(in, 57) : sizes[take_below(in, n_sizes)].bits;
    decoded.payload = take(in, 8) & UINT64_MAX << (64 - decoded.bits);
    return decoded;
}

static void check(const dcs_cell_config *config, const dcs_decoded_dci *decoded,
                  const dcs_dci_record *dci)
{
    REQUIRE(dci->rnti == decoded->rnti && dci->bits == decoded->bits &&
            dci->payload == decoded->payload);
    REQUIRE(dci->n_blocks >= 0 && dci->n_blocks <= 2);
    REQUIRE(within(dci->prb, dci->link == DCS_LINK_UL ? config->n_prb_ul : config->cell.n_prb));
    for (int i = 0; i < dci->n_blocks; i++) {
        const dcs_transport_block *block = &dci->blocks[i];
        REQUIRE(block->mcs >= 0 && block->mcs < 32);
        REQUIRE(block->rv >= DCS_UNKNOWN && block->rv <= 3);
        REQUIRE(block->tbs == DCS_UNKNOWN || (block->tbs >= 0 && block->tbs % 8 == 0));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    input in = {data, size};
    dcs_cell_config config = take_cell(&in);
    dcs_reader *reader = dcs_reader_create(&config);
    REQUIRE(reader != NULL);
    for (int64_t tti = 0; in.size > 0;) {
        int step = take_below(&in, 256);
        tti += step == 254 ? 20000 : step % 9;
        if (step % 32 == 31) {
            take_sib2(&in, &config);
            dcs_reader_configure(reader, &config);
        }
        dcs_decoded_dci decoded = take_dci(&in, &config, tti);
        dcs_dci_record dci;
        REQUIRE(isfinite(dcs_reader_plausibility(reader, &decoded)));
        dcs_reader_observe(reader, &decoded, tti);
        dcs_reader_peek(reader, &decoded, &dci);
        check(&config, &decoded, &dci);
        dcs_reader_interpret(reader, &decoded, tti, &dci);
        check(&config, &decoded, &dci);
    }
    dcs_reader_destroy(reader);
    return 0;
}
