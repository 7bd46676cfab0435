/* With N = 8 M, lane l of a vector takes the samples 8 m + l. Eight FFTs of M points then run side
 * by side without shuffles, in place, by decimation in frequency. A last stage transposes them
 * eight bins at a time, and joins them with an FFT of eight points. */
#include "dsp/symbol_fft.h"

#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/phasor.h"

#ifdef __x86_64__
#include <immintrin.h>

#define KERNEL static inline __attribute__((always_inline, target("avx2,fma")))

enum { LANES = 8, MOST_POINTS = 256, PITCH = MOST_POINTS / 4 + 3, CACHE_LINE = 64 };

/* Splitting eight complex values into parts, or joining them, leaves the lanes in this order. */
static const int lane_order[LANES] = {0, 1, 4, 5, 2, 3, 6, 7};

typedef struct {
    __m256 re;
    __m256 im;
} split;

struct dcs_symbol_fft {
    /* After the first pass the quarters are on their own. A gap keeps them in other cache sets. */
    _Alignas(CACHE_LINE) split data[4 * PITCH];
    split joins[MOST_POINTS];       /* the last stage's twiddles, with each lane's carrier offset */
    dcs_cf offset[MOST_POINTS];     /* the carrier offset at sample 8 m */
    dcs_cf roots[MOST_POINTS];      /* of unity, clockwise */
    uint16_t position[MOST_POINTS]; /* of each bin in the data */
    int points;
    int half;
};

static int radix_of(int length)
{
    return length % 4 == 0 ? 4 : length % 2 == 0 ? 2 : 3;
}

dcs_symbol_fft *dcs_symbol_fft_create(int size, int half)
{
    const int points = size / LANES;
    if (size < 128 || points > MOST_POINTS || size % (LANES * LANES) != 0 || 2 * half >= size ||
        size >> __builtin_ctz((unsigned)size) > 3 || !__builtin_cpu_supports("avx2") ||
        !__builtin_cpu_supports("fma"))
        return NULL;
    dcs_symbol_fft *fft = aligned_alloc(CACHE_LINE, sizeof *fft);
    if (!fft)
        return NULL;
    fft->points = points;
    fft->half = half;
    for (int bin = 0; bin < points; bin++) {
        int position = bin % 4 * PITCH;
        for (int length = points / 4, rest = bin / 4; length > 1; length /= radix_of(length)) {
            position += rest % radix_of(length) * length / radix_of(length);
            rest /= radix_of(length);
        }
        fft->position[bin] = (uint16_t)position;
        fft->roots[bin] = (dcs_cf)dcs_turn(-(double)bin / points);
    }
    return fft;
}

void dcs_symbol_fft_tune(dcs_symbol_fft *fft, double step_turns)
{
    const double complex stride = dcs_turn(LANES * step_turns);
    double complex offset = 1;
    for (int m = 0; m < fft->points; m++, offset *= stride)
        fft->offset[m] = (dcs_cf)offset;
    for (int l = 0; l < LANES; l++) {
        const double complex step = dcs_turn(-(double)l / (LANES * fft->points));
        double complex twiddle = dcs_turn(l * step_turns);
        for (int bin = 0; bin < fft->points; bin++, twiddle *= step) {
            split *join = &fft->joins[bin - bin % LANES + l];
            join->re[lane_order[bin % LANES]] = (float)creal(twiddle);
            join->im[lane_order[bin % LANES]] = (float)cimag(twiddle);
        }
    }
}

KERNEL split add(split a, split b)
{
    return (split){a.re + b.re, a.im + b.im};
}

KERNEL split subtract(split a, split b)
{
    return (split){a.re - b.re, a.im - b.im};
}

KERNEL split multiply(split a, split b)
{
    return (split){_mm256_fmsub_ps(a.re, b.re, a.im * b.im),
                   _mm256_fmadd_ps(a.re, b.im, a.im * b.re)};
}

KERNEL split spread(const dcs_cf *value)
{
    return (split){_mm256_set1_ps(crealf(*value)), _mm256_set1_ps(cimagf(*value))};
}

/* The FFT of four points. */
KERNEL void butterfly(split x[4])
{
    const split a = add(x[0], x[2]), b = subtract(x[0], x[2]);
    const split c = add(x[1], x[3]), d = subtract(x[1], x[3]);
    x[0] = add(a, c);
    x[1] = (split){b.re + d.im, b.im - d.re};
    x[2] = subtract(a, c);
    x[3] = (split){b.re - d.im, b.im + d.re};
}

KERNEL void store_twiddled(const dcs_symbol_fft *fft, const split x[4], int root, int stride,
                           split *to)
{
    to[0] = x[0];
#pragma GCC unroll 3
    for (int p = 1; p < 4; p++)
        to[p * stride] = multiply(x[p], spread(&fft->roots[p * root]));
}

/* Prefetches are spread over the work, since only so many can be under way. */
typedef struct {
    const char *bytes;
    size_t at;
    size_t last;
} prefetcher;

KERNEL void prefetch(prefetcher *ahead)
{
    _mm_prefetch(ahead->bytes + (ahead->at < ahead->last ? ahead->at : ahead->last), _MM_HINT_T1);
    ahead->at += CACHE_LINE;
}

KERNEL float sum_of(__m256 x)
{
    return ((x[0] + x[1]) + (x[2] + x[3])) + ((x[4] + x[5]) + (x[6] + x[7]));
}

KERNEL dcs_symbol_sums first_pass(dcs_symbol_fft *fft, const dcs_symbol_job *job)
{
    const int stride = fft->points / 4;
    const split dc = spread(&job->dc);
    const __m256 mirror = _mm256_castsi256_ps(_mm256_set1_epi32(job->mirrored ? INT32_MIN : 0));
    split sum = {0}, squares = {0};
    for (int j = 0; j < stride; j++) {
        split x[4];
#pragma GCC unroll 4
        for (int q = 0; q < 4; q++) {
            const char *from =
                (const char *)job->samples + (size_t)(j + q * stride) * sizeof(split);
            const __m256 low = _mm256_loadu_ps((const void *)from),
                         high = _mm256_loadu_ps((const void *)(from + sizeof low));
            split value = subtract(
                (split){_mm256_shuffle_ps(low, high, 0x88), _mm256_shuffle_ps(low, high, 0xdd)},
                dc);
            sum = add(sum, value);
            squares = (split){_mm256_fmadd_ps(value.re, value.re, squares.re),
                              _mm256_fmadd_ps(value.im, value.im, squares.im)};
            value.im = _mm256_xor_ps(value.im, mirror);
            x[q] = multiply(value, spread(&fft->offset[j + q * stride]));
        }
        butterfly(x);
        store_twiddled(fft, x, j, PITCH, fft->data + j);
    }
    return (dcs_symbol_sums){dcs_complex(sum_of(sum.re), sum_of(sum.im)),
                             sum_of(squares.re + squares.im)};
}

KERNEL void radix_4_pass(const dcs_symbol_fft *fft, split *quarter, int length, prefetcher *ahead)
{
    const int stride = length / 4, points = fft->points, blocks = points / length;
    for (split *block = quarter; block < quarter + points / 4; block += length) {
        for (int j = 0; j < stride; j++) {
            split x[4] = {block[j], block[j + stride], block[j + 2 * stride],
                          block[j + 3 * stride]};
            prefetch(ahead);
            butterfly(x);
            if (length > 4) {
                store_twiddled(fft, x, j * blocks, stride, block + j);
                continue;
            }
#pragma GCC unroll 4
            for (int p = 0; p < 4; p++)
                block[p] = x[p];
        }
    }
}

KERNEL void radix_2_pass(const dcs_symbol_fft *fft, split *quarter, int length)
{
    const int stride = length / 2, points = fft->points, blocks = points / length;
    for (split *block = quarter; block < quarter + points / 4; block += length) {
        for (int j = 0; j < stride; j++) {
            const split a = block[j], b = block[j + stride];
            block[j] = add(a, b);
            block[j + stride] = multiply(subtract(a, b), spread(&fft->roots[j * blocks]));
        }
    }
}

KERNEL void radix_3_pass(split *quarter, int count)
{
    const float sine = 0.8660254F;
    for (split *x = quarter; x < quarter + count; x += 3) {
        const split sum = add(x[1], x[2]), across = subtract(x[1], x[2]);
        const split middle = {x[0].re - 0.5F * sum.re, x[0].im - 0.5F * sum.im};
        const split side = {sine * across.im, -sine * across.re};
        x[0] = add(x[0], sum);
        x[1] = add(middle, side);
        x[2] = subtract(middle, side);
    }
}

/* Four floats from `skip` on, of each of eight bins: a vector for each, with a bin to a lane. */
KERNEL void transpose(const dcs_symbol_fft *fft, int bin, size_t skip, __m256 out[4])
{
    __m256 rows[4];
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        rows[i] = _mm256_loadu2_m128(
            (const float *)&fft->data[fft->position[bin + lane_order[4 + i]]] + skip,
            (const float *)&fft->data[fft->position[bin + lane_order[i]]] + skip);
    const __m256 a = _mm256_unpacklo_ps(rows[0], rows[1]), b = _mm256_unpacklo_ps(rows[2], rows[3]);
    const __m256 c = _mm256_unpackhi_ps(rows[0], rows[1]), d = _mm256_unpackhi_ps(rows[2], rows[3]);
    out[0] = _mm256_shuffle_ps(a, b, 0x44);
    out[1] = _mm256_shuffle_ps(a, b, 0xee);
    out[2] = _mm256_shuffle_ps(c, d, 0x44);
    out[3] = _mm256_shuffle_ps(c, d, 0xee);
}

/* The bins from `bin` + q M on, for each q. */
KERNEL void join(const dcs_symbol_fft *fft, int bin, split out[LANES])
{
    __m256 re[LANES], im[LANES];
    transpose(fft, bin, 0, re);
    transpose(fft, bin, LANES, im);
    transpose(fft, bin, 4, re + 4);
    transpose(fft, bin, LANES + 4, im + 4);
    split halves[2][4]; /* of the even samples, and the odd ones */
#pragma GCC unroll 8
    for (int l = 0; l < LANES; l++)
        halves[l % 2][l / 2] =
            multiply((split){re[lane_order[l]], im[lane_order[l]]}, fft->joins[bin + l]);
    butterfly(halves[0]);
    butterfly(halves[1]);
    const float root = 0.70710678F;
    const split *odd = halves[1];
    const split turned[4] = {odd[0],
                             {root * (odd[1].re + odd[1].im), root * (odd[1].im - odd[1].re)},
                             {odd[2].im, -odd[2].re},
                             {root * (odd[3].im - odd[3].re), -root * (odd[3].re + odd[3].im)}};
#pragma GCC unroll 4
    for (int q = 0; q < 4; q++) {
        out[q] = add(halves[0][q], turned[q]);
        out[q + 4] = subtract(halves[0][q], turned[q]);
    }
}

__attribute__((noinline, target("avx2"))) static void store_edge(const dcs_cf each[LANES],
                                                                 int first, int half, dcs_cf *out)
{
    for (int k = dcs_max(first, -half); k < first + LANES && k <= half; k++)
        if (k != 0)
            out[half + k - (k > 0)] = each[k - first];
}

/* Eight subcarriers from `first`, counted from DC, as far as they are wanted. */
KERNEL void store_subcarriers(split values, int first, int half, dcs_cf *out)
{
    const __m256 low = _mm256_unpacklo_ps(values.re, values.im),
                 high = _mm256_unpackhi_ps(values.re, values.im);
    if (first >= -half && first != 0 && first + LANES - 1 <= half) {
        float *to = (float *)(out + half + first - (first > 0));
        _mm256_storeu_ps(to, low);
        _mm256_storeu_ps(to + LANES, high);
        return;
    }
    dcs_cf each[LANES];
    _mm256_storeu_ps((float *)each, low);
    _mm256_storeu_ps((float *)each + LANES, high);
    store_edge(each, first, half, out);
}

KERNEL void last_stage(const dcs_symbol_fft *fft, const dcs_symbol_job *job, prefetcher *ahead,
                       dcs_cf *out)
{
    const int points = fft->points, half = fft->half;
    const double complex step = dcs_turn(job->slope_turns),
                         stride = dcs_turn(job->slope_turns * points);
    double complex fine = 1, coarse = job->factor * conj(stride * stride * stride * stride);
    dcs_cf starts[LANES];
    split slope = {0};
    for (int i = 0; i < LANES; i++, fine *= step, coarse *= stride) {
        slope.re[lane_order[i]] = (float)creal(fine);
        slope.im[lane_order[i]] = (float)cimag(fine);
        starts[(i + 4) % LANES] = (dcs_cf)coarse;
    }
    const dcs_cf advance = (dcs_cf)fine;
    for (int bin = 0; bin < points; bin += LANES, slope = multiply(slope, spread(&advance))) {
        split values[LANES];
        prefetch(ahead);
        join(fft, bin, values);
        prefetch(ahead);
#pragma GCC unroll 8
        for (int q = 0; q < LANES; q++) {
            const int first = bin + (q < 4 ? q : q - LANES) * points;
            if (first <= half && first + LANES > -half)
                store_subcarriers(multiply(values[q], multiply(slope, spread(&starts[q]))), first,
                                  half, out);
        }
    }
}

__attribute__((target("avx2,fma"))) dcs_symbol_sums
dcs_symbol_fft_run(dcs_symbol_fft *fft, const dcs_symbol_job *job, dcs_cf *out)
{
    prefetcher ahead = {job->ahead, 0, job->ahead_bytes - 1};
    const dcs_symbol_sums sums = first_pass(fft, job);
    for (int i = 0; i < 4; i++) {
        split *quarter = fft->data + i * PITCH;
        for (int length = fft->points / 4; length > 1; length /= radix_of(length)) {
            if (length == 4) /* a copy without twiddles */
                radix_4_pass(fft, quarter, 4, &ahead);
            else if (radix_of(length) == 4)
                radix_4_pass(fft, quarter, length, &ahead);
            else if (radix_of(length) == 2)
                radix_2_pass(fft, quarter, length);
            else
                radix_3_pass(quarter, fft->points / 4);
        }
    }
    last_stage(fft, job, &ahead, out);
    return sums;
}

#else

dcs_symbol_fft *dcs_symbol_fft_create(int size, int half)
{
    (void)size, (void)half;
    return NULL;
}

void dcs_symbol_fft_tune(dcs_symbol_fft *fft, double step_turns)
{
    (void)fft, (void)step_turns;
    assert(!"there is none to tune");
}

dcs_symbol_sums dcs_symbol_fft_run(dcs_symbol_fft *fft, const dcs_symbol_job *job, dcs_cf *out)
{
    (void)fft, (void)job, (void)out;
    assert(!"there is none to run");
    return (dcs_symbol_sums){0};
}

#endif

void dcs_symbol_fft_destroy(dcs_symbol_fft *fft)
{
    free(fft);
}
