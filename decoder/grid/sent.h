/* What a cell is known to have sent in one subframe, for its neighbours to subtract. Reference and
 * synchronisation signals are left out: they follow from its identity. */
#ifndef DCS_DECODER_GRID_SENT_H
#define DCS_DECODER_GRID_SENT_H

#include "decoder/lte/control_region.h"
#include "dsp/vector.h"

/* One antenna port's elements. A reference signal has power 1. */
typedef dcs_cf dcs_port_grid[DCS_MAX_SYMBOLS][DCS_MAX_SUBCARRIERS];

/* Powers are those of all ports together. */
typedef struct {
    float data[2][DCS_MAX_PRB]; /* by slot: the expected power of each PRB's PDSCH */
    /* The power that the expected values below leave unknown. */
    float unknown[DCS_MAX_CONTROL_SYMBOLS][DCS_MAX_SUBCARRIERS];
    dcs_port_grid ports[DCS_MAX_PORTS];
    int control_symbols; /* 0: nothing is known of the control region, or of the data */
    bool has_pbch;
} dcs_sent;

#endif
