/* Brings 1.3 MHz of the input to 1.92 MS/s, where the search for a cell is cheapest. */
#ifndef DCS_DSP_SYNC_BAND_DECIMATOR_H
#define DCS_DSP_SYNC_BAND_DECIMATOR_H

#include "dsp/sync/band/window.h"

#define DCS_NARROW_RATE_HZ 1.92e6

typedef struct dcs_decimator dcs_decimator;

dcs_decimator *dcs_decimator_create(double rate_hz);
void dcs_decimator_destroy(dcs_decimator *decimator);

/* Output i is the signal, less its mean and at a power of about 1, i / 1.92 MS/s after the window's
 * start, with `offset_hz` moved to 0. Reads nothing outside the window. */
void dcs_decimate(dcs_decimator *decimator, dcs_window *window, int antenna, double offset_hz,
                  int count, dcs_cf *out);

#endif
