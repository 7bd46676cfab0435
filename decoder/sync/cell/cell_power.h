/* RSRP, RSSI and RSRQ (TS 36.214 5.1.1 and 5.1.3) of a cell that was found, without following it.
 */
#ifndef DCS_DECODER_SYNC_CELL_CELL_POWER_H
#define DCS_DECODER_SYNC_CELL_CELL_POWER_H

#include <dciscope/dciscope.h>

#include "dsp/ofdm.h"
#include "dsp/sync/band/window.h"

/* Means over the antennas. */
typedef struct {
    int n_prb; /* measured: those around the carrier's centre that the input holds */
    double rsrp_dbfs;
    double rssi_dbfs;
    double rsrq_db;
} dcs_cell_power;

/* `ofdm` is a dcs_crs_profile_ofdm; `timing` is at the start of any frame near the window. */
dcs_cell_power dcs_cell_power_measure(dcs_ofdm *ofdm, dcs_window *window,
                                      const dcs_found_cell *found, const dcs_timing *timing);

#endif
