/* The carrier's cells: which are locked, their order, and which of them are reported. Any change
 * moves them about in the array. */
#ifndef DCS_DECODER_CARRIER_CELL_LIST_H
#define DCS_DECODER_CARRIER_CELL_LIST_H

#include "decoder/carrier/state.h"

/* Where the earliest locked cell's next subframe starts. */
double dcs_cell_list_position(const dcs_carrier *carrier);

/* Takes up a cell found between two positions, for decoding from `earliest` on. Returns its
 * decoder, or NULL if it cannot be followed after all. */
dcs_cell_decoder *dcs_cell_list_lock(dcs_carrier *carrier, const dcs_acquired *cell, int64_t from,
                                     int64_t to, int64_t earliest);

/* Starts an outage at the cell's subframe, or after `good_tti` as far as the later ones are still
 * held. With the last reported cell, all are let go, and the search starts anew. */
void dcs_cell_list_unlock(dcs_carrier *carrier, const dcs_cell_decoder *decoder,
                          dcs_gap_reason reason, int64_t good_tti);
void dcs_cell_list_unlock_all(dcs_carrier *carrier, dcs_gap_reason reason);

/* While a cell is locked: brings the search for neighbours forward. */
void dcs_cell_list_search_soon(dcs_carrier *carrier);

/* Ends the records of a cell that is not locked, and frees its decoder. */
void dcs_cell_list_forget(dcs_carrier *carrier, int index, double time);

/* Between subframes: orders the cells, keeps the limits, and forgets those that stay away.
 * `preferred`, which may be NULL, is the first to be given a place among the reported. */
void dcs_cell_list_update(dcs_carrier *carrier, const dcs_cell_decoder *preferred);

/* On the scale of a tracked cell's. */
float dcs_found_level(const dcs_found_cell *found);

/* The cell's level in its latest subframes. */
float dcs_tracked_level(const dcs_tracked_cell *tracked);

#endif
