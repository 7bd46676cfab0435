/* The steps of one subframe around its control region, in their order. */
#ifndef DCS_DECODER_CELL_SUBFRAME_H
#define DCS_DECODER_CELL_SUBFRAME_H

#include "decoder/cell/decoder.h"

/* The tracker has opened the grid at a subframe, which may be an uplink one. */
void dcs_subframe_begin(dcs_cell_decoder *decoder);

/* Checks a whole subframe 0 against the MIB, and follows the frame number round a loop. False if
 * the frames have slipped or, unless the cell is `faint`, if the MIB stays away. */
bool dcs_subframe_check_frame(dcs_cell_decoder *decoder, dcs_crs_measurement measurement,
                              bool faint);

/* After the last search of the control region: EPDCCH, broadcast blocks, and what is learned. */
void dcs_subframe_conclude(dcs_cell_decoder *decoder);

/* Notes the status if that is due, releases what has waited long enough, and moves on.
 * `measurement` is NULL if the tracker has not followed this subframe. */
void dcs_subframe_end(dcs_cell_decoder *decoder, const dcs_crs_measurement *measurement);

#endif
