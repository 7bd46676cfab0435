/* The status record. */
#ifndef DCS_DECODER_CELL_STATUS_H
#define DCS_DECODER_CELL_STATUS_H

#include "decoder/cell/tracker.h"

/* The input's level over `count` samples; all that concerns a cell is unknown. */
dcs_status_record dcs_status_of_input(dcs_stream *stream, int64_t from, int64_t count);

/* Adds what the tracker knows and, if `spectrum`, the power in each PRB of the open subframe. */
void dcs_status_add_cell(dcs_status_record *status, const dcs_tracker *tracker, bool spectrum);

#endif
