/* Which windows of the stream are searched for cells, and for what. */
#ifndef DCS_DECODER_CARRIER_CELL_SEARCH_H
#define DCS_DECODER_CARRIER_CELL_SEARCH_H

#include "decoder/carrier/state.h"

/* While no cell is locked: searches one window. False if that needs more samples. `ending`: none
 * will follow. */
bool dcs_cell_search_run(dcs_carrier *carrier, bool ending);

/* While some are: searches the signal that has just been decoded for others, if that is due. */
void dcs_cell_search_neighbours(dcs_carrier *carrier);

/* Where the window of that search will begin. */
int64_t dcs_cell_search_next_window(const dcs_carrier *carrier);

#endif
