#include "decoder/broadcast/pdsch.h"

#include "decoder/lte/crs.h"

enum { CENTRE_SUBCARRIERS = 72, PBCH_SYMBOLS = 4 };

/* These signals take all 72 central subcarriers, whatever they leave empty. */
static bool centre_is_taken(const dcs_cell *cell, int subframe, int symbol)
{
    int in_second_slot = symbol - dcs_symbols_per_slot(cell);
    return (subframe == 0 && in_second_slot >= 0 && in_second_slot < PBCH_SYMBOLS) ||
           symbol == dcs_pss_symbol(cell, subframe) || symbol == dcs_sss_symbol(cell, subframe);
}

int dcs_pdsch_subcarriers(const dcs_cell_config *config, int subframe, int cfi,
                          const dcs_bitset prb[2], int symbol, uint16_t out[DCS_MAX_SUBCARRIERS])
{
    const dcs_cell *cell = &config->cell;
    if (symbol < dcs_control_symbols(cell, cfi) || symbol >= dcs_downlink_symbols(config, subframe))
        return 0;

    dcs_bitset granted = prb[symbol / dcs_symbols_per_slot(cell)];
    unsigned reference = dcs_crs_mask(cell, symbol);
    int hole_start = 6 * cell->n_prb - CENTRE_SUBCARRIERS / 2;
    int hole_end = hole_start + (centre_is_taken(cell, subframe, symbol) ? CENTRE_SUBCARRIERS : 0);
    int count = 0;
    for (int n = 0; n < cell->n_prb; n++) {
        if (!dcs_bitset_has(granted, n))
            continue;
        for (int i = 0, k = 12 * n; i < 12; i++, k++)
            if (!((reference >> i) & 1U) && (k < hole_start || k >= hole_end))
                out[count++] = (uint16_t)k;
    }
    return count;
}

int dcs_pdsch_element_count(const dcs_cell_config *config, int subframe, int cfi,
                            const dcs_bitset prb[2])
{
    uint16_t subcarriers[DCS_MAX_SUBCARRIERS];
    int count = 0;
    for (int symbol = 0; symbol < DCS_MAX_SYMBOLS; symbol++)
        count += dcs_pdsch_subcarriers(config, subframe, cfi, prb, symbol, subcarriers);
    return count;
}
