/* Cells and DCIs for the tests of DCIs. */
#ifndef DCS_TESTS_DCI_CELLS_H
#define DCS_TESTS_DCI_CELLS_H

#include "decoder/dci/decoded_dci.h"
#include "decoder/dci/layout.h"
#include "decoder/dci/resources/allocation.h"

enum { N_BANDWIDTHS = 6, N_CELLS = N_BANDWIDTHS * 3 * (N_BANDWIDTHS + 1) };

static inline int nth_bandwidth(int i)
{
    return (const int[]){6, 15, 25, 50, 75, 100}[i];
}

static inline dcs_cell_config cell_of(dcs_duplex duplex, int n_prb, int ports)
{
    return dcs_cell_config_default(
        &(dcs_cell){.pci = 77, .n_prb = n_prb, .ports = ports, .duplex = duplex});
}

/* Every bandwidth and port count: in TDD, and in FDD with every uplink bandwidth. */
static inline dcs_cell_config nth_cell(int i)
{
    int uplink = i / (3 * N_BANDWIDTHS);
    dcs_cell_config config = cell_of(uplink == N_BANDWIDTHS ? DCS_TDD : DCS_FDD,
                                     nth_bandwidth(i % N_BANDWIDTHS), 1 << i / N_BANDWIDTHS % 3);
    if (uplink < N_BANDWIDTHS)
        config.n_prb_ul = nth_bandwidth(uplink);
    else
        config.tdd_config = i % 7;
    return config;
}

/* Field values by name: `FIELDS([DCS_FIELD_MCS] = 7)`. The others are zero. */
#define FIELDS(...) ((const int[DCS_FIELD_COUNT]){__VA_ARGS__})

/* A DCI in its RNTI's own search space. */
static inline dcs_decoded_dci word_of(const dcs_dci_layout *layout, int rnti, const int *fields)
{
    dcs_decoded_dci decoded = {
        .bits = layout->bits, .rnti = rnti, .level = 2, .user_space = 1, .confidence = 1};
    dcs_dci_put(layout, &decoded.payload, DCS_FIELD_DOWNLINK, layout->format == DCS_FORMAT_1A);
    for (dcs_field field = 0; field < DCS_FIELD_COUNT; field++)
        if (fields[field])
            dcs_dci_put(layout, &decoded.payload, field, (uint64_t)fields[field]);
    return decoded;
}

#define assert_same_prbs(a, b) assert_true(same_prbs(a, b))

static inline bool same_prbs(dcs_bitset a, dcs_bitset b)
{
    return a.words[0] == b.words[0] && a.words[1] == b.words[1];
}

/* `PRBS(3, 4, 9)`. */
#define PRBS(...) prbs_of((const int[]){__VA_ARGS__, -1})

static inline dcs_bitset prbs_of(const int *list)
{
    dcs_bitset prbs = {{0, 0}};
    for (; *list >= 0; list++)
        dcs_bitset_add(&prbs, *list);
    return prbs;
}

#endif
