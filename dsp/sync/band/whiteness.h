/* Tells white noise from an input that may hold an OFDM signal, at the cost of transforming it
 * once. */
#ifndef DCS_DSP_SYNC_BAND_WHITENESS_H
#define DCS_DSP_SYNC_BAND_WHITENESS_H

#include "dsp/sync/band/window.h"

/* True if the first antenna's power is even over time and frequency, and has no cyclic prefixes of
 * 15 or 30 kHz subcarriers. False without memory. */
bool dcs_is_white(dcs_window *window);

#endif
