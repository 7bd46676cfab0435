/* Takes up a cell that the search has found. */
#ifndef DCS_DECODER_CELL_LOCK_H
#define DCS_DECODER_CELL_LOCK_H

#include "decoder/cell/decoder.h"
#include "decoder/sync/acquire.h"

typedef struct {
    int64_t from; /* the window in which it was found */
    int64_t to;
    int64_t earliest; /* decoding starts at this position, or as soon after it as the cell does */
    double clock;     /* the sample clock's relative error, as far as it is known */
    const dcs_tracker *beside; /* the carrier's strongest locked cell, or NULL */
    bool weaker;               /* than that one */
} dcs_lock_window;

/* Trains the tracker, and leaves it at the first subframe to decode. False, with the tracker as it
 * was, if the cell cannot be followed after all. */
bool dcs_cell_lock(dcs_cell_decoder *decoder, const dcs_acquired *cell,
                   const dcs_lock_window *window);

#endif
