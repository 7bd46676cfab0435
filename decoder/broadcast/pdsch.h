/* Where a broadcast block's PDSCH lies (TS 36.211 6.3.5 and 6.4), and its scrambling (6.3.1). */
#ifndef DCS_DECODER_BROADCAST_PDSCH_H
#define DCS_DECODER_BROADCAST_PDSCH_H

#include "decoder/lte/frame.h"

#define DCS_MAX_PDSCH_ELEMENTS ((DCS_MAX_SYMBOLS - 1) * DCS_MAX_SUBCARRIERS)

/* The subcarriers that a grant of `prb`, by slot, has in one symbol, ascending; returns how many.
 * None in the control region or past DwPTS. The block fills symbol after symbol, and transmit
 * diversity's pairs and groups of four run on from one symbol into the next. */
int dcs_pdsch_subcarriers(const dcs_cell_config *config, int subframe, int cfi,
                          const dcs_bitset prb[2], int symbol, uint16_t out[DCS_MAX_SUBCARRIERS]);

/* The same, counted over the subframe. */
int dcs_pdsch_element_count(const dcs_cell_config *config, int subframe, int cfi,
                            const dcs_bitset prb[2]);

static inline uint32_t dcs_pdsch_c_init(const dcs_cell *cell, int subframe, int rnti)
{
    return (uint32_t)(rnti * 16384 + subframe * 512 + cell->pci);
}

#endif
