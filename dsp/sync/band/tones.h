/* Takes steady tones, such as a radio's spurs, out of a narrowband signal. */
#ifndef DCS_DSP_SYNC_BAND_TONES_H
#define DCS_DSP_SYNC_BAND_TONES_H

#include "dsp/fft.h"

/* `fft` is a forward transform of TONE_BLOCK points. Returns how many tones there were. */
int dcs_remove_tones(dcs_fft *fft, dcs_cf *samples, int count);

#endif
