/* Runs over the samples seen during acquisition before they are decoded, so that the first subframe
 * already has a settled clock, carrier, channel model and TDD configuration. */
#ifndef DCS_DECODER_CELL_TRAINING_H
#define DCS_DECODER_CELL_TRAINING_H

#include "decoder/cell/tracker.h"

/* Moves the tracker to the first subframe that starts at the position `from` or later. */
void dcs_tracker_seek(dcs_tracker *tracker, int64_t from);

/* Trains on the subframes between two positions. For TDD, and given `config` (the tracker's own),
 * sets the configurations that the pilots show. False if the cell's pilots are not there. */
bool dcs_tracker_train(dcs_tracker *tracker, int64_t from, int64_t to, dcs_cell_config *config);

#endif
