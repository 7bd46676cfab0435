/* Fits a short impulse response to known symbols in the central 72 subcarriers, by least squares.
 * With few taps, the fit takes up little of any other signal. */
#ifndef DCS_DSP_SYNC_CHANNEL_FIT_H
#define DCS_DSP_SYNC_CHANNEL_FIT_H

#include "dsp/sync/parameters.h"
#include "dsp/vector.h"

#define DCS_NARROW_SUBCARRIERS 72

/* Each subcarrier's phase at each multiple of the taps' spacing. */
typedef struct {
    dcs_cf turns[FIT_TAPS][DCS_NARROW_SUBCARRIERS];
} dcs_channel_fit;

void dcs_channel_fit_init(dcs_channel_fit *fit);

/* For each subcarrier, `matched` is the sum of what was received times the conjugate of what was
 * sent, and `weights` the sum of the powers sent. The taps are centred on no delay. */
void dcs_channel_fit_run(const dcs_channel_fit *fit, const dcs_cf matched[DCS_NARROW_SUBCARRIERS],
                         const float weights[DCS_NARROW_SUBCARRIERS],
                         dcs_cf channel[DCS_NARROW_SUBCARRIERS]);

#endif
