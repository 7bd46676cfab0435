/* Tells the two signals that are most often taken for LTE, by their primary synchronisation signals
 * anywhere in the input: NR's (TS 38.211 7.4.2.2) and NB-IoT's (TS 36.211 10.2.7.1). */
#ifndef DCS_DECODER_SYNC_OTHER_SIGNALS_H
#define DCS_DECODER_SYNC_OTHER_SIGNALS_H

#include "dsp/stream.h"

/* "5G NR", "NB-IoT", or NULL for neither. Reads the window's first 21 ms. Unless they are white
 * noise, that costs about as much as decoding a second of a cell. */
const char *dcs_name_other_signal(const dcs_stream *stream, double rate_hz, int64_t from,
                                  int64_t to);

#endif
