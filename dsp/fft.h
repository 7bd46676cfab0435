/* An FFTW transform with its own buffers. Safe to create from any thread. */
#ifndef DCS_DSP_FFT_H
#define DCS_DSP_FFT_H

#include "dsp/vector.h"

typedef struct {
    int size;
    dcs_cf *in; /* zero at creation, and kept by dcs_fft_run */
    dcs_cf *out;
    void *plan;
} dcs_fft;

typedef enum { DCS_FFT_FORWARD, DCS_FFT_INVERSE } dcs_fft_direction;

/* Unscaled in both directions. NULL without memory. */
dcs_fft *dcs_fft_create(int size, dcs_fft_direction direction);
void dcs_fft_destroy(dcs_fft *fft);
void dcs_fft_run(dcs_fft *fft);

#endif
