/* The side of the grid that the tracker drives. */
#ifndef DCS_DECODER_GRID_GRID_SOURCE_H
#define DCS_DECODER_GRID_GRID_SOURCE_H

#include "decoder/grid/covariance.h"
#include "decoder/grid/grid.h"
#include "decoder/grid/sent.h"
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

typedef enum {
    DCS_PILOTS_EARLY,     /* those within the control region */
    DCS_PILOTS_FOLLOWING, /* and those without which a fast channel cannot be followed */
    DCS_PILOTS_USEFUL     /* and all that lower the estimate's noise by much */
} dcs_pilot_choice;

/* Gives the estimator pilots for the control region; returns whether any were new to it. */
bool dcs_grid_prepare_control(dcs_grid *grid, dcs_pilot_choice choice);

/* Gives the estimator the second pilot symbol of ports 0 and 1. */
void dcs_grid_take_second(dcs_grid *grid);

/* The subframe turns out to be in another frame. */
void dcs_grid_set_sfn(dcs_grid *grid, int sfn);

void dcs_grid_set_control(dcs_grid *grid, int cfi, bool mbsfn);

/* The FFT window is to open this much later from now on. */
void dcs_grid_shift(dcs_grid *grid, double seconds);

/* Like dcs_grid_channel, from the pilots taken so far. For the control region; valid until more are
 * taken. */
const dcs_cf *dcs_grid_early_channel(dcs_grid *grid, int antenna, int port, int symbol);

/* The mean of the samples demodulated in this subframe, beyond the timing's DC offset. */
dcs_cf dcs_grid_dc(const dcs_grid *grid, int antenna);

/* Cancellation, which docs/neighbours.md describes. */

/* Borrows the grids of the carrier's other cells, each open at its latest subframe. False without
 * memory. */
bool dcs_grid_set_neighbours(dcs_grid *grid, dcs_grid *const *neighbours, int count);

bool dcs_grid_has_neighbours(const dcs_grid *grid);

/* For the caller to add to: what the cell sent in the open subframe. */
dcs_sent *dcs_grid_sent(dcs_grid *grid);

/* Learns the usual load from what was sent; `control`: the mean power of the control region. */
void dcs_grid_learn_load(dcs_grid *grid, float control);

/* More is known of the neighbours: subtracts them afresh. */
void dcs_grid_cancel_again(dcs_grid *grid);

/* Gives the estimator the control region's pilots, as they are now, without learning from them. */
void dcs_grid_take_early(dcs_grid *grid);

/* What is left of the neighbours in a symbol, beyond the estimator's noise; NULL if there are none.
 * Valid until the next call for any of the carrier's grids. */
const dcs_covariance *dcs_grid_interference(dcs_grid *grid, int symbol);

typedef enum { DCS_REGION_NONE, DCS_REGION_CONTROL, DCS_REGION_DATA } dcs_region;

/* Makes dcs_grid_noise include what the neighbours leave in this region. */
void dcs_grid_expect_noise(dcs_grid *grid, dcs_region region);

#endif
