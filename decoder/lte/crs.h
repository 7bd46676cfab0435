/* Cell-specific reference signals (TS 36.211 6.10.1). */
#ifndef DCS_DECODER_LTE_CRS_H
#define DCS_DECODER_LTE_CRS_H

#include "decoder/lte/frame.h"
#include "dsp/vector.h"

/* The port's first subcarrier in this symbol (0 to 5; then every sixth), or DCS_UNKNOWN if it has
 * none there. Does not look at cell->ports. */
int dcs_crs_offset(const dcs_cell *cell, int port, int symbol);

/* Bit k: subcarrier k of every PRB carries a reference signal of one of the cell's ports. */
unsigned dcs_crs_mask(const dcs_cell *cell, int symbol);

/* The symbol's 2 n_prb values, of power 1; the same on every port. */
void dcs_crs_sequence(const dcs_cell *cell, int subframe, int symbol, dcs_cf *out);

#endif
