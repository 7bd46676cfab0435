/* PDCCH (TS 36.211 6.8): demapping as far as its LLRs, and mapping DCIs back onto a grid. */
#ifndef DCS_DECODER_PHY_PDCCH_H
#define DCS_DECODER_PHY_PDCCH_H

#include "decoder/dci/decoded_dci.h"
#include "decoder/grid/sent.h"
#include "decoder/phy/equaliser.h"
#include "decoder/phy/pdcch_candidates.h"

typedef struct dcs_pdcch dcs_pdcch;

dcs_pdcch *dcs_pdcch_create(const dcs_cell *cell);
void dcs_pdcch_destroy(dcs_pdcch *pdcch);

/* Turns to the grid's subframe, and returns its first symbol. `again`: the subframe has been read
 * before, and more has been cancelled since, so its noise is of another kind. */
const dcs_equalised *dcs_pdcch_open(dcs_pdcch *pdcch, dcs_grid *grid, bool again);

/* The map is valid until the next call. */
const dcs_control_map *dcs_pdcch_demap(dcs_pdcch *pdcch, dcs_control_shape shape,
                                       dcs_pdcch_llrs *out);

/* Learns the cell's PDCCH power, and each symbol's noise, from a sure DCI of the last demapping. */
void dcs_pdcch_learn(dcs_pdcch *pdcch, const dcs_decoded_dci *dci);

/* The power in a CCE of the last demapping, beyond its noise, over that of a usual DCI. */
float dcs_pdcch_power(const dcs_pdcch *pdcch, int cce);

/* Maps one DCI's payload, RNTI, level and first CCE. */
void dcs_pdcch_map(const dcs_pdcch *pdcch, const dcs_control_map *map, int subframe,
                   const dcs_decoded_dci *dci, float amplitude, dcs_port_grid *ports);

/* Writes what the last demapping's CCEs are expected to hold, given the DCIs found in them. Returns
 * their mean power. */
float dcs_pdcch_rebuild(const dcs_pdcch *pdcch, const dcs_pdcch_llrs *llrs,
                        const dcs_decoded_dci *dcis, int n_dcis, dcs_sent *sent);

#endif
