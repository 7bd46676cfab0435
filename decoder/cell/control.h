/* Decodes the open subframe's control region, and rebuilds it for the cell's neighbours. */
#ifndef DCS_DECODER_CELL_CONTROL_H
#define DCS_DECODER_CELL_CONTROL_H

#include "decoder/cell/decoder.h"

/* Finds the CFI, PHICH and DCIs. A further call builds on what is already explained. */
void dcs_control_decode(dcs_cell_decoder *decoder);

/* Whether any CCE with a presence above this many nats has no sure DCI. */
bool dcs_control_unexplained(const dcs_cell_decoder *decoder, float nats);

/* Those without a sure DCI that have much of a DCI's power, which a weaker neighbour seldom gives.
 */
dcs_bitset dcs_control_strong_cces(const dcs_cell_decoder *decoder);

/* Tells the grid what the last decoding, if any, found the cell to have sent. False if there is
 * nothing new to tell. */
bool dcs_control_rebuild(dcs_cell_decoder *decoder);

/* How many CCEs sure DCIs would explain in the grid, were the cell as in `config`. */
int dcs_control_try(dcs_cell_decoder *decoder, const dcs_cell_config *config);

#endif
