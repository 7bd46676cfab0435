/* Which of the input's cells are reported, and which are given up for want of CPU. */
#ifndef DCS_DECODER_INPUT_SELECTION_H
#define DCS_DECODER_INPUT_SELECTION_H

#include "decoder/input/input_carrier.h"

/* Tells each carrier how many cells to report, by its `cells`, and decodes at most `limit` in all.
 */
void dcs_select_cells(dcs_input_carrier *const *carriers, int count,
                      const dcs_input_settings *input, int limit);

#endif
