#include "dsp/ofdm_leakage.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/fft.h"
#include "dsp/phasor.h"

struct dcs_leakage {
    int half; /* subcarriers on each side of DC */
    bool any;
    dcs_fft *inverse;
    dcs_fft *forward; /* its input is the window */
};

dcs_leakage *dcs_leakage_create(int subcarriers)
{
    dcs_leakage *leakage = calloc(1, sizeof *leakage);
    if (!leakage)
        return NULL;
    int size = 128;
    while (size <= subcarriers)
        size *= 2;
    leakage->half = subcarriers / 2;
    leakage->inverse = dcs_fft_create(size, DCS_FFT_INVERSE);
    leakage->forward = dcs_fft_create(size, DCS_FFT_FORWARD);
    if (leakage->inverse && leakage->forward)
        return leakage;
    dcs_leakage_destroy(leakage);
    return NULL;
}

void dcs_leakage_destroy(dcs_leakage *leakage)
{
    if (!leakage)
        return;
    dcs_fft_destroy(leakage->inverse);
    dcs_fft_destroy(leakage->forward);
    free(leakage);
}

void dcs_leakage_add(dcs_leakage *leakage, const dcs_foreign_symbol *symbol)
{
    dcs_fft *fft = leakage->inverse;
    const int size = fft->size, half = dcs_min(symbol->count / 2, size / 2 - 1);
    const dcs_cf *upper = symbol->subcarriers + symbol->count / 2;
    memset(fft->in, 0, (size_t)size * sizeof *fft->in);
    dcs_rotate(upper - half, half, (dcs_cf)dcs_turn(symbol->body * half), -symbol->body,
               fft->in + size - half);
    dcs_rotate(upper, half, (dcs_cf)dcs_turn(-symbol->body), -symbol->body, fft->in + 1);
    dcs_fft_run(fft);
    const int first = (int)lround(symbol->from * size), last = (int)lround(symbol->to * size);
    const double step = symbol->frequency / size;
    dcs_rotate_add(fft->out + first, last - first, symbol->gain * (dcs_cf)dcs_turn(step * first),
                   step, leakage->forward->in + first);
    leakage->any = true;
}

void dcs_leakage_subtract(dcs_leakage *leakage, double body, dcs_cf *received)
{
    dcs_fft *fft = leakage->forward;
    const int size = fft->size, half = leakage->half;
    if (!leakage->any)
        return;
    dcs_fft_run(fft);
    dcs_rotate_add(fft->out + size - half, half, (dcs_cf)(-dcs_turn(-body * half) / size), body,
                   received);
    dcs_rotate_add(fft->out + 1, half, (dcs_cf)(-dcs_turn(body) / size), body, received + half);
    memset(fft->in, 0, (size_t)size * sizeof *fft->in);
    leakage->any = false;
}
