/* Brings the centre of the band to 1.92 MS/s, where the search for a cell is cheapest. */
#ifndef DCS_DSP_SYNC_DECIMATOR_H
#define DCS_DSP_SYNC_DECIMATOR_H

#include "dsp/stream.h"

#define DCS_NARROW_RATE_HZ 1.92e6

typedef struct dcs_decimator dcs_decimator;

dcs_decimator *dcs_decimator_create(double rate_hz);
void dcs_decimator_destroy(dcs_decimator *decimator);

/* Output i is the signal, less `dc` and times `gain`, i / 1.92 MS/s after the position `from`.
 * Reads nothing outside `from` to `to`. */
void dcs_decimate(dcs_decimator *decimator, dcs_stream *stream, int channel, int64_t from,
                  int64_t to, dcs_cf dc, float gain, int count, dcs_cf *out);

#endif
