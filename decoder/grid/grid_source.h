/* The side of the grid that the tracker drives. */
#ifndef DCS_DECODER_GRID_GRID_SOURCE_H
#define DCS_DECODER_GRID_GRID_SOURCE_H

#include "decoder/grid/grid.h"
#include "dsp/channel/estimator.h"
#include "dsp/ofdm.h"

/* Borrows the stream and the configuration. */
dcs_grid *dcs_grid_create(dcs_stream *stream, double rate_hz, const dcs_cell_config *config);
void dcs_grid_destroy(dcs_grid *grid);

dcs_estimator *dcs_grid_estimator(dcs_grid *grid);

/* Turns to a subframe. `tti` modulo 10 is its number. */
void dcs_grid_open(dcs_grid *grid, const dcs_timing *timing, int64_t tti, int sfn);

/* What the pilots of ports 0 and 1 in this symbol show. It leaves the estimator alone. */
dcs_crs_measurement dcs_grid_measure_crs(dcs_grid *grid, int symbol);

/* Gives the estimator the first symbol's pilots. Call before any channel is asked for.
 * Nothing is learned from pilots that are not `trusted`. */
dcs_drift dcs_grid_lead(dcs_grid *grid, bool trusted);

/* Gives the estimator the later pilots that the control region is worth, at the present noise and
 * Doppler spread; if `thrifty`, only those it cannot do without. */
void dcs_grid_prepare_control(dcs_grid *grid, bool thrifty);

/* Gives the estimator the second pilot symbol of ports 0 and 1. */
void dcs_grid_take_second(dcs_grid *grid);

void dcs_grid_set_control(dcs_grid *grid, int cfi, bool mbsfn);

/* Like dcs_grid_channel, from the pilots taken so far. Valid until the next call for this port. */
const dcs_cf *dcs_grid_early_channel(dcs_grid *grid, int antenna, int port, int symbol);

/* The mean of the samples demodulated in this subframe, beyond the timing's DC offset. */
dcs_cf dcs_grid_dc(const dcs_grid *grid, int antenna);

#endif
