/* How far a cell's reference signals reach. Counted from the carrier's centre they are the same at
 * every bandwidth (TS 36.211 6.10.1.2), so this needs no MIB. */
#ifndef DCS_DECODER_SYNC_CELL_CRS_WIDTH_H
#define DCS_DECODER_SYNC_CELL_CRS_WIDTH_H

#include "decoder/lte/frame.h"
#include "dsp/ofdm.h"
#include "dsp/sync/band/window.h"

/* Port 0's pilots, each times the conjugate of the one below it, summed over symbols. Entry
 * DCS_MAX_PRB pairs the two at the centre, and a cell of N PRBs has the N - 1 to each side of it.
 */
typedef struct {
    int n_prb;   /* that were measured */
    int symbols; /* of all antennas */
    dcs_cf products[2 * DCS_MAX_PRB];
    float variances[2 * DCS_MAX_PRB]; /* of those, were they noise */
} dcs_crs_profile;

/* How wide the profile is at this rate, and a demodulator of that width; NULL without memory. */
int dcs_crs_profile_prbs(double rate_hz);
dcs_ofdm *dcs_crs_profile_ofdm(double rate_hz);

/* `timing` is at the start of any frame near the window. */
void dcs_crs_profile_measure(dcs_crs_profile *profile, dcs_ofdm *ofdm, dcs_window *window,
                             const dcs_cell *cell, const dcs_timing *timing);

/* The power of the central six PRBs' pilots; 0 unless they stand out from the noise. */
float dcs_crs_central_power(const dcs_crs_profile *profile);

/* The narrowest bandwidth that holds all the pilots that show. */
int dcs_crs_width(const dcs_crs_profile *profile);

/* True if they end sharply at both edges of this bandwidth, as no radio's filter would end them. */
bool dcs_crs_ends_at(const dcs_crs_profile *profile, int n_prb);

/* The power of the cell's upper half over that of its lower half. */
float dcs_crs_tilt_db(const dcs_crs_profile *profile, int n_prb);

#endif
