/* Demodulates single OFDM symbols of 15 kHz subcarriers, at any sample rate.
 *
 * A rate that is a multiple of 15 kHz has its own FFT size. At any other, a chirp-z transform
 * evaluates the spectrum at the subcarriers. Unlike a resampler it needs no guard band, and touches
 * only the symbols that are asked for. */
#ifndef DCS_DSP_OFDM_H
#define DCS_DSP_OFDM_H

#include <stdbool.h>

#include "dsp/stream.h"

#define DCS_SUBCARRIER_HZ 15e3

/* What to undo. The carrier is that of the signal after any mirroring has been undone. */
typedef struct {
    bool mirrored;
    float gain;
    dcs_cf dc[DCS_MAX_CHANNELS];
    double cfo_hz;
    double phase;    /* the carrier's, in turns, at `start` */
    double start;    /* the position of the subframe's first sample */
    double clock;    /* the sample clock's relative error */
    double window_s; /* the FFT window opens this much later than the cell alone would want */
} dcs_timing;

/* The carrier offset as the input has it. */
static inline double dcs_timing_input_cfo(const dcs_timing *timing)
{
    return timing->mirrored ? -timing->cfo_hz : timing->cfo_hz;
}

/* Moves `start` by this much of the cell's time, keeping the carrier's phase continuous. */
void dcs_timing_advance(dcs_timing *timing, double seconds, double rate_hz);

/* When a symbol's useful part begins, after the start of its subframe. */
double dcs_symbol_time(bool extended_cp, int symbol);

double dcs_prefix_s(bool extended_cp);

/* How long before a symbol's useful part the FFT window opens. */
double dcs_window_lead_s(const dcs_timing *timing, bool extended_cp);

typedef struct dcs_ofdm dcs_ofdm;

dcs_ofdm *dcs_ofdm_create(double rate_hz, int subcarriers);
void dcs_ofdm_destroy(dcs_ofdm *ofdm);

/* Writes the subcarriers, lowest first, without the one at DC; a tone of amplitude 1 gives the
 * gain, which should bring the samples' power near 1. Impulses are blanked. Returns what is left of
 * the samples' mean, in their own scale. */
dcs_cf dcs_ofdm_demodulate(dcs_ofdm *ofdm, dcs_stream *stream, int channel,
                           const dcs_timing *timing, bool extended_cp, int symbol, dcs_cf *out);

#endif
