/* The resource grid of the subframe being decoded. A symbol is demodulated when first asked for,
 * so ask only for what is needed. Rows have 12 n_prb elements. */
#ifndef DCS_DECODER_GRID_GRID_H
#define DCS_DECODER_GRID_GRID_H

#include "decoder/lte/frame.h"
#include "dsp/vector.h"

#define DCS_MAX_NEIGHBOURS 5

typedef struct dcs_grid dcs_grid;

typedef struct {
    const dcs_cell_config *config;
    int antennas;
    int64_t tti; /* counts subframes, never wraps and never goes back */
    int sfn;     /* or DCS_UNKNOWN */
    int subframe;
    bool mbsfn;
    int n_symbols; /* downlink symbols */
    int cfi;
    float doppler_hz;
    float delay_spread_s; /* RMS */
} dcs_grid_info;

const dcs_grid_info *dcs_grid_describe(const dcs_grid *grid);

/* Free of carrier and timing offsets: the channel's mean delay is near 0, and its phase is
 * continuous from symbol to symbol. The level is arbitrary. What is known of neighbours has been
 * subtracted. Valid until the next subframe. */
const dcs_cf *dcs_grid_symbol(dcs_grid *grid, int antenna, int symbol);

/* The same, with nothing subtracted. */
const dcs_cf *dcs_grid_received(dcs_grid *grid, int antenna, int symbol);

/* Writes the channel from a CRS port: what a sent 1 is received as. */
void dcs_grid_channel(dcs_grid *grid, int antenna, int port, int symbol, dcs_cf *out);

/* Noise and interference power in one element, for each PRB; above 0. */
const float *dcs_grid_noise(dcs_grid *grid, int antenna);

/* A synchronised neighbour whose CRS lie on the same subcarriers. */
typedef struct {
    int pci;
    float powers[DCS_MAX_PRB]; /* of its channel from one port, summed over the antennas */
} dcs_rival;

/* Returns how many there are. If any, `own` gets this cell's powers. */
int dcs_grid_rivals(dcs_grid *grid, float own[DCS_MAX_PRB], dcs_rival rivals[DCS_MAX_NEIGHBOURS]);

#endif
