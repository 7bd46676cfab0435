/* An OFDM symbol's whole way from samples to subcarriers in one transform, for the customary LTE
 * rates on processors with AVX2 or AVX-512: DC, carrier offset, an FFT of only the subcarriers in
 * use, and their phase slope. That takes no longer than FFTW's transform alone, which serves
 * everywhere else. */
#ifndef DCS_DSP_SYMBOL_FFT_SYMBOL_FFT_H
#define DCS_DSP_SYMBOL_FFT_SYMBOL_FFT_H

#include <stdbool.h>

#include "dsp/vector.h"

typedef struct dcs_symbol_fft dcs_symbol_fft;

/* For `half` subcarriers on each side of DC. NULL without AVX2 or memory, or unless the size is
 * 128 to 2048, and a power of two or three times one. */
dcs_symbol_fft *dcs_symbol_fft_create(int size, int half);
void dcs_symbol_fft_destroy(dcs_symbol_fft *fft);

/* With the kernel of 8 or 16 lanes, where the above takes the widest. The size must be a multiple
 * of their square. */
dcs_symbol_fft *dcs_symbol_fft_create_with(int lanes, int size, int half);

/* Sample n will be turned by n times this. Call it before the first symbol. */
void dcs_symbol_fft_tune(dcs_symbol_fft *fft, double step_turns);

typedef struct {
    const void *samples; /* complex floats, which need not be aligned */
    dcs_cf dc;
    bool mirrored;
    /* Subcarrier k, counted from DC, is multiplied by `factor` and turned by k `slope_turns`. */
    dcs_cf factor;
    double slope_turns;
    /* Memory that the caller will read next: it is fetched meanwhile. At least one byte. */
    const void *ahead;
    size_t ahead_bytes;
} dcs_symbol_job;

typedef struct {
    dcs_cf sum; /* of the samples less the DC, before mirroring */
    float energy;
} dcs_symbol_sums;

/* Writes the subcarriers, lowest first, without the one at DC. */
dcs_symbol_sums dcs_symbol_fft_run(dcs_symbol_fft *fft, const dcs_symbol_job *job, dcs_cf *out);

#endif
