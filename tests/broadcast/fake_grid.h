/* Takes the place of the receiver's grid: one block, through a flat channel that is known. */
#ifndef DCS_TESTS_BROADCAST_FAKE_GRID_H
#define DCS_TESTS_BROADCAST_FAKE_GRID_H

#include <dciscope/samples.h>

#include "sim/broadcast/blocks.h"
#include "sim/random.h"

struct dcs_grid {
    dcs_grid_info info;
    dcs_random random;
    double snr_db;
    unsigned symbols_read; /* a bit for each, since the last sending */
    float noise[DCS_MAX_PRB];
    dcs_cf elements[DCS_MAX_CHANNELS][DCS_MAX_SYMBOLS][DCS_MAX_SUBCARRIERS];
};

/* Fills the subframe `tti` with noise and the grant's block, sent with redundancy version `rv`. */
void fake_grid_send(dcs_grid *grid, int64_t tti, const dcs_dci_record *grant, int rv,
                    const uint8_t *bytes);

#endif
