/* Cell-specific reference signals (TS 36.211 6.10.1). */
#include "decoder/lte/crs.h"

#include <math.h>

#include "decoder/lte/coding/gold.h"

#define SEQUENCE_PRBS 110 /* the sequence is centred on the widest cell that the clause allows */

int dcs_crs_offset(const dcs_cell *cell, int port, int symbol)
{
    int per_slot = dcs_symbols_per_slot(cell);
    int slot = symbol >= per_slot;
    int l = symbol - slot * per_slot;
    if (port < 2 ? l != 0 && l != per_slot - 3 : l != 1)
        return DCS_UNKNOWN;
    int v = 3 * (port + (port < 2 ? l != 0 : slot));
    return (v + cell->pci) % 6;
}

unsigned dcs_crs_mask(const dcs_cell *cell, int symbol)
{
    unsigned mask = 0;
    for (int port = 0; port < cell->ports; port++) {
        int offset = dcs_crs_offset(cell, port, symbol);
        if (offset != DCS_UNKNOWN)
            mask |= 0x41U << offset;
    }
    return mask;
}

void dcs_crs_sequence(const dcs_cell *cell, int subframe, int symbol, dcs_cf *out)
{
    int per_slot = dcs_symbols_per_slot(cell);
    int slot = 2 * subframe + symbol / per_slot;
    int c_init = 1024 * (7 * (slot + 1) + symbol % per_slot + 1) * (2 * cell->pci + 1) +
                 2 * cell->pci + !cell->extended_cp;
    uint8_t c[4 * SEQUENCE_PRBS];
    dcs_gold((uint32_t)c_init, 2 * (SEQUENCE_PRBS + cell->n_prb), c);
    const uint8_t *bits = c + 2 * (SEQUENCE_PRBS - cell->n_prb);
    for (int m = 0; m < 2 * cell->n_prb; m++)
        out[m] = (float)M_SQRT1_2 * dcs_complex(1 - 2 * bits[2 * m], 1 - 2 * bits[2 * m + 1]);
}
