#include "dsp/fft.h"

#include <fftw3.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static void make_planner_safe(void)
{
    /* FFTW's own lock also covers a host program that plans beside the SoapySDR module. */
    fftwf_make_planner_thread_safe();
}

dcs_fft *dcs_fft_create(int size, dcs_fft_direction direction)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_planner_safe);

    dcs_fft *fft = calloc(1, sizeof *fft);
    if (!fft)
        return NULL;
    fft->size = size;
    fft->in = fftwf_alloc_complex((size_t)size);
    fft->out = fftwf_alloc_complex((size_t)size);
    /* A measured plan would cost start-up time, and round differently from run to run. */
    if (fft->in && fft->out)
        fft->plan = fftwf_plan_dft_1d(size, fft->in, fft->out,
                                      direction == DCS_FFT_FORWARD ? FFTW_FORWARD : FFTW_BACKWARD,
                                      FFTW_ESTIMATE);
    if (!fft->plan) {
        dcs_fft_destroy(fft);
        return NULL;
    }
    memset(fft->in, 0, (size_t)size * sizeof *fft->in);
    return fft;
}

void dcs_fft_destroy(dcs_fft *fft)
{
    if (!fft)
        return;
    if (fft->plan)
        fftwf_destroy_plan(fft->plan);
    fftwf_free(fft->in);
    fftwf_free(fft->out);
    free(fft);
}

void dcs_fft_run(dcs_fft *fft)
{
    fftwf_execute(fft->plan);
}
