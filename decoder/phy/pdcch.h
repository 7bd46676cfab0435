/* Receives PCFICH and PDCCH (TS 36.211 6.7 and 6.8), as far as the places that the search takes. */
#ifndef DCS_DECODER_PHY_PDCCH_H
#define DCS_DECODER_PHY_PDCCH_H

#include "decoder/grid/grid.h"
#include "decoder/lte/control_region.h"
#include "decoder/search/candidate.h"

typedef struct dcs_pdcch dcs_pdcch;

dcs_pdcch *dcs_pdcch_create(const dcs_cell *cell);
void dcs_pdcch_destroy(dcs_pdcch *pdcch);

/* Turns to the grid's subframe, and gives the log-likelihoods of CFI 1, 2 and 3. */
void dcs_pdcch_open(dcs_pdcch *pdcch, dcs_grid *grid, float likelihoods[3]);

typedef struct {
    dcs_candidate_list places; /* every aligned run of 8, 4, 2 or 1 CCEs that may all have power */
    int n_cce;
    dcs_bitset powered;
} dcs_control_region;

/* Valid until the next call. */
dcs_control_region dcs_pdcch_read(dcs_pdcch *pdcch, dcs_control_shape shape);

/* Learns the cell's PDCCH power, and each symbol's noise, from a sure DCI of the region last read.
 */
void dcs_pdcch_learn(dcs_pdcch *pdcch, const dcs_decoded_dci *word);

#endif
