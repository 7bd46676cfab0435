/* What the fuzz targets share. */
#ifndef DCS_TESTS_FUZZ_FUZZ_H
#define DCS_TESTS_FUZZ_FUZZ_H

#include <stdio.h>
#include <stdlib.h>

#include "decoder/lte/bitset.h"
#include "decoder/lte/frame.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(bool holds, const char *what)
{
    if (holds)
        return;
    fprintf(stderr, "broken: %s\n", what);
    abort();
}

#define REQUIRE(condition) require(condition, #condition)

typedef struct {
    const uint8_t *data;
    size_t size;
} input;

/* Zeros past the end. */
static inline uint64_t take(input *in, int n_bytes)
{
    uint64_t value = 0;
    for (; n_bytes > 0; n_bytes--) {
        value = value << 8 | (in->size > 0 ? *in->data++ : 0);
        in->size -= in->size > 0;
    }
    return value;
}

static inline int take_below(input *in, int count)
{
    return (int)(take(in, count > 256 ? 2 : 1) % (unsigned)count);
}

static inline int take_bandwidth(input *in)
{
    return (int[]){6, 15, 25, 50, 75, 100}[take_below(in, 6)];
}

/* Any cell that a MIB can describe, with any frame that SIB1 can. */
static inline dcs_cell_config take_cell(input *in)
{
    dcs_cell cell = {.pci = take_below(in, 504)};
    cell.n_prb = take_bandwidth(in);
    cell.ports = 1 << take_below(in, 3);
    cell.duplex = take_below(in, 2);
    cell.extended_cp = take_below(in, 2);
    dcs_cell_config config = dcs_cell_config_default(&cell);
    if (cell.duplex == DCS_TDD) {
        config.tdd_config = take_below(in, 7);
        config.special_config = take_below(in, 10);
    }
    return config;
}

static inline bool within(const dcs_bitset prb[2], int n_prb)
{
    dcs_bitset used = dcs_bitset_union(prb[0], prb[1]);
    return dcs_bitset_count(dcs_bitset_minus(used, dcs_bitset_below(n_prb))) == 0;
}

#endif
