/* With N = L M, lane l of a vector of L takes the samples L m + l. L FFTs of M points then run side
 * by side without shuffles, in place, by decimation in frequency. A last stage transposes them L
 * bins at a time, and joins them with an FFT of L points. */
#ifndef DCS_DSP_SYMBOL_FFT_PLAN_H
#define DCS_DSP_SYMBOL_FFT_PLAN_H

#include <stdint.h>

#include "dsp/aligned.h"
#include "dsp/symbol_fft/symbol_fft.h"

enum { MOST_SIZE = 2048, MOST_POINTS = 256, MOST_LANES = 16 };
/* After the first pass the quarters are on their own. This gap keeps them in other cache sets. */
enum { QUARTER_GAP = 3 };

/* Both arrays are of vectors of real parts, each followed by that of the imaginary parts. */
struct dcs_symbol_fft {
    _Alignas(DCS_CACHE_LINE) float data[2 * (MOST_SIZE + 4 * QUARTER_GAP * MOST_LANES)];
    float joins[2 * MOST_SIZE];     /* the last stage's twiddles, with each lane's carrier offset */
    dcs_cf offset[MOST_POINTS];     /* the carrier offset at sample L m */
    dcs_cf roots[MOST_POINTS];      /* of unity, clockwise */
    uint16_t position[MOST_POINTS]; /* of each bin in the data */
    int lanes;
    int points;
    int half;
};

static inline int dcs_radix_of(int length)
{
    return length % 4 == 0 ? 4 : length % 2 == 0 ? 2 : 3;
}

/* From one quarter of the data to the next, in pairs of vectors. */
static inline int dcs_quarter_pitch(int lanes)
{
    return MOST_SIZE / lanes / 4 + QUARTER_GAP;
}

/* Where complex value `index` lies, once a shuffle within 128 bits has split them into parts. */
static inline int dcs_lane_of(int index, int lanes)
{
    return index % (lanes / 2) / 2 * 4 + index / (lanes / 2) * 2 + index % 2;
}

/* The inverse of that. */
static inline int dcs_index_in(int lane, int lanes)
{
    return lane / 4 * 2 + lane % 2 + lane / 2 % 2 * (lanes / 2);
}

dcs_symbol_sums dcs_symbol_fft_avx2(dcs_symbol_fft *fft, const dcs_symbol_job *job, dcs_cf *out);
dcs_symbol_sums dcs_symbol_fft_avx512(dcs_symbol_fft *fft, const dcs_symbol_job *job, dcs_cf *out);

#endif
