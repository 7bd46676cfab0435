/* The plan's tables, and the choice of kernel. */
#include "dsp/symbol_fft/symbol_fft.h"

#include <assert.h>
#include <stdlib.h>

#include "dsp/phasor.h"
#include "dsp/symbol_fft/plan.h"

static bool has_lanes(int lanes)
{
#ifdef __x86_64__
    return lanes == 16
               ? __builtin_cpu_supports("avx512dq")
               : lanes == 8 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
    (void)lanes;
    return false;
#endif
}

dcs_symbol_fft *dcs_symbol_fft_create_with(int lanes, int size, int half)
{
    if (!has_lanes(lanes) || size < 128 || size > MOST_SIZE || size % (lanes * lanes) != 0 ||
        2 * half >= size || size >> __builtin_ctz((unsigned)size) > 3)
        return NULL;
    dcs_symbol_fft *fft = aligned_alloc(DCS_CACHE_LINE, sizeof *fft);
    if (!fft)
        return NULL;
    const int points = size / lanes;
    fft->lanes = lanes;
    fft->points = points;
    fft->half = half;
    for (int bin = 0; bin < points; bin++) {
        int position = bin % 4 * dcs_quarter_pitch(lanes);
        for (int length = points / 4, rest = bin / 4; length > 1; length /= dcs_radix_of(length)) {
            position += rest % dcs_radix_of(length) * length / dcs_radix_of(length);
            rest /= dcs_radix_of(length);
        }
        fft->position[bin] = (uint16_t)position;
        fft->roots[bin] = (dcs_cf)dcs_turn(-(double)bin / points);
    }
    return fft;
}

dcs_symbol_fft *dcs_symbol_fft_create(int size, int half)
{
    dcs_symbol_fft *wide = dcs_symbol_fft_create_with(16, size, half);
    return wide ? wide : dcs_symbol_fft_create_with(8, size, half);
}

void dcs_symbol_fft_destroy(dcs_symbol_fft *fft)
{
    free(fft);
}

void dcs_symbol_fft_tune(dcs_symbol_fft *fft, double step_turns)
{
    const int lanes = fft->lanes;
    const double complex stride = dcs_turn(lanes * step_turns);
    double complex offset = 1;
    for (int m = 0; m < fft->points; m++, offset *= stride)
        fft->offset[m] = (dcs_cf)offset;
    for (int l = 0; l < lanes; l++) {
        const double complex step = dcs_turn(-(double)l / (lanes * fft->points));
        double complex twiddle = dcs_turn(l * step_turns);
        for (int bin = 0; bin < fft->points; bin += lanes) {
            float *join = fft->joins + 2 * lanes * (bin + l);
            for (int i = 0; i < lanes; i++, twiddle *= step) {
                join[dcs_lane_of(i, lanes)] = (float)creal(twiddle);
                join[lanes + dcs_lane_of(i, lanes)] = (float)cimag(twiddle);
            }
        }
    }
}

dcs_symbol_sums dcs_symbol_fft_run(dcs_symbol_fft *fft, const dcs_symbol_job *job, dcs_cf *out)
{
#ifdef __x86_64__
    return (fft->lanes == 16 ? dcs_symbol_fft_avx512 : dcs_symbol_fft_avx2)(fft, job, out);
#else
    (void)fft, (void)job, (void)out;
    assert(!"there is none to run");
    return (dcs_symbol_sums){0};
#endif
}
