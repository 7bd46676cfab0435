/* The transform, written once. The including file first defines the type `floats`, the function
 * prefix KERNEL, INTRINSIC(name) for its width, and load_parts(from), with four floats from each
 * pointer. */
#include <string.h>

#include "dsp/phasor.h"
#include "dsp/symbol_fft/plan.h"

#define SPLAT INTRINSIC(set1)
/* These work within each 128 bits. */
#define SHUFFLE INTRINSIC(shuffle)
#define INTERLEAVE_LOW INTRINSIC(unpacklo)
#define INTERLEAVE_HIGH INTRINSIC(unpackhi)

enum { LANES = sizeof(floats) / sizeof(float) };

typedef int32_t ints __attribute__((vector_size(sizeof(floats))));

typedef struct __attribute__((may_alias)) {
    floats re;
    floats im;
} split;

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
    return (split){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

KERNEL split spread(const dcs_cf *value)
{
    return (split){SPLAT(crealf(*value)), SPLAT(cimagf(*value))};
}

KERNEL void butterfly_of_two(split x[2])
{
    const split sum = add(x[0], x[1]);
    x[1] = subtract(x[0], x[1]);
    x[0] = sum;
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
    for (int i = 0; i < LANES / 8; i++, ahead->at += DCS_CACHE_LINE)
        __builtin_prefetch(ahead->bytes + (ahead->at < ahead->last ? ahead->at : ahead->last), 0,
                           2);
}

KERNEL float sum_of(floats x)
{
    x += SHUFFLE(x, x, 0x4e);
    x += SHUFFLE(x, x, 0xb1);
    float sum = 0;
    for (int i = 0; i < LANES; i += 4)
        sum += x[i];
    return sum;
}

KERNEL dcs_symbol_sums first_pass(dcs_symbol_fft *fft, const dcs_symbol_job *job)
{
    const int stride = fft->points / 4;
    const split dc = spread(&job->dc);
    const int32_t mirror = job->mirrored ? INT32_MIN : 0;
    split sum = {0}, squares = {0};
    for (int j = 0; j < stride; j++) {
        split x[4];
#pragma GCC unroll 4
        for (int q = 0; q < 4; q++) {
            const char *from =
                (const char *)job->samples + (size_t)(j + q * stride) * sizeof(split);
            floats low, high;
            memcpy(&low, from, sizeof low);
            memcpy(&high, from + sizeof low, sizeof high);
            split value = subtract((split){SHUFFLE(low, high, 0x88), SHUFFLE(low, high, 0xdd)}, dc);
            sum = add(sum, value);
            squares = add(squares, (split){value.re * value.re, value.im * value.im});
            value.im = (floats)((ints)value.im ^ mirror);
            x[q] = multiply(value, spread(&fft->offset[j + q * stride]));
        }
        butterfly(x);
        store_twiddled(fft, x, j, dcs_quarter_pitch(LANES), (split *)fft->data + j);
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

KERNEL void radix_2_pass(const dcs_symbol_fft *fft, split *quarter, int length, prefetcher *ahead)
{
    const int stride = length / 2, points = fft->points, blocks = points / length;
    for (split *block = quarter; block < quarter + points / 4; block += length) {
        for (int j = 0; j < stride; j++) {
            split x[2] = {block[j], block[j + stride]};
            prefetch(ahead);
            butterfly_of_two(x);
            block[j] = x[0];
            block[j + stride] = length > 2 ? multiply(x[1], spread(&fft->roots[j * blocks])) : x[1];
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

/* Four floats from `skip` on, of each bin: a vector for each, with a bin to a lane. */
KERNEL void transpose(const float *const bins[LANES], int skip, floats out[4])
{
    floats rows[4];
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        const float *parts[LANES / 4];
#pragma GCC unroll 4
        for (int part = 0; part < LANES / 4; part++)
            parts[part] = bins[dcs_index_in(4 * part + i, LANES)] + skip;
        rows[i] = load_parts(parts);
    }
    const floats a = INTERLEAVE_LOW(rows[0], rows[1]), b = INTERLEAVE_LOW(rows[2], rows[3]);
    const floats c = INTERLEAVE_HIGH(rows[0], rows[1]), d = INTERLEAVE_HIGH(rows[2], rows[3]);
    out[0] = SHUFFLE(a, b, 0x44);
    out[1] = SHUFFLE(a, b, 0xee);
    out[2] = SHUFFLE(c, d, 0x44);
    out[3] = SHUFFLE(c, d, 0xee);
}

/* Clockwise, by up to nine sixteenths of a turn. */
KERNEL split turn(split x, int sixteenths)
{
    static const float cosines[] = {1,  0.92387953F,  0.70710678F,  0.38268343F,
                                    0,  -0.38268343F, -0.70710678F, -0.92387953F,
                                    -1, -0.92387953F};
    if (sixteenths % 4 == 0)
        return sixteenths ? (split){x.im, -x.re} : x;
    const float sine = cosines[sixteenths < 4 ? 4 - sixteenths : sixteenths - 4];
    return multiply(x, (split){SPLAT(cosines[sixteenths]), SPLAT(-sine)});
}

/* The bins from `bin` + q M on, for each q. */
KERNEL void join(const dcs_symbol_fft *fft, int bin, split out[LANES])
{
    enum { COLUMNS = LANES / 4 };
    const float *bins[LANES];
#pragma GCC unroll 16
    for (int i = 0; i < LANES; i++)
        bins[i] = fft->data + 2 * LANES * fft->position[bin + i];
    split columns[COLUMNS][4];
#pragma GCC unroll 4
    for (int skip = 0; skip < LANES; skip += 4) {
        floats re[4], im[4];
        transpose(bins, skip, re);
        transpose(bins, LANES + skip, im);
#pragma GCC unroll 4
        for (int i = 0; i < 4; i++) {
            const int l = dcs_index_in(skip + i, LANES);
            columns[l % COLUMNS][l / COLUMNS] =
                multiply((split){re[i], im[i]}, ((const split *)fft->joins)[bin + l]);
        }
    }
#pragma GCC unroll 4
    for (int column = 0; column < COLUMNS; column++)
        butterfly(columns[column]);
#pragma GCC unroll 4
    for (int q = 0; q < 4; q++) {
        split x[4];
#pragma GCC unroll 4
        for (int column = 0; column < COLUMNS; column++)
            x[column] = turn(columns[column][q], 16 / LANES * column * q);
        if (COLUMNS == 4)
            butterfly(x);
        else
            butterfly_of_two(x);
#pragma GCC unroll 4
        for (int column = 0; column < COLUMNS; column++)
            out[q + 4 * column] = x[column];
    }
}

/* Of the subcarriers from `first`, counted from DC, those that are wanted. */
__attribute__((noinline)) static void store_edge(const dcs_cf each[LANES], int first, int half,
                                                 dcs_cf *out)
{
    const int from = dcs_max(first + (first == 0), -half), to = dcs_min(first + LANES, half + 1);
    memcpy(out + half + from - (from > 0), each + (from - first),
           (size_t)(to - from) * sizeof *out);
}

KERNEL void store_subcarriers(split values, int first, int half, dcs_cf *out)
{
    const floats low = INTERLEAVE_LOW(values.re, values.im),
                 high = INTERLEAVE_HIGH(values.re, values.im);
    const bool whole = first >= -half && first != 0 && first + LANES - 1 <= half;
    dcs_cf each[LANES], *to = whole ? out + half + first - (first > 0) : each;
    memcpy(to, &low, sizeof low);
    memcpy(to + LANES / 2, &high, sizeof high);
    if (!whole)
        store_edge(each, first, half, out);
}

KERNEL void last_stage(const dcs_symbol_fft *fft, const dcs_symbol_job *job, prefetcher *ahead,
                       dcs_cf *out)
{
    const int points = fft->points, half = fft->half;
    const double complex step = dcs_turn(job->slope_turns),
                         stride = dcs_turn(job->slope_turns * points);
    double complex fine = 1, coarse = conj(stride);
    for (int strides = 1; strides < LANES / 2; strides *= 2)
        coarse *= coarse;
    coarse *= job->factor;
    dcs_cf starts[LANES];
    split slope = {0};
    for (int i = 0; i < LANES; i++, fine *= step, coarse *= stride) {
        slope.re[dcs_lane_of(i, LANES)] = (float)creal(fine);
        slope.im[dcs_lane_of(i, LANES)] = (float)cimag(fine);
        starts[(i + LANES / 2) % LANES] = (dcs_cf)coarse;
    }
    const dcs_cf advance = (dcs_cf)fine;
    for (int bin = 0; bin < points; bin += LANES, slope = multiply(slope, spread(&advance))) {
        split values[LANES];
        prefetch(ahead);
        join(fft, bin, values);
        prefetch(ahead);
#pragma GCC unroll 16
        for (int q = 0; q < LANES; q++) {
            const int first = bin + (q < LANES / 2 ? q : q - LANES) * points;
            if (first <= half && first + LANES > -half)
                store_subcarriers(multiply(values[q], multiply(slope, spread(&starts[q]))), first,
                                  half, out);
        }
    }
}

KERNEL dcs_symbol_sums run_kernel(dcs_symbol_fft *fft, const dcs_symbol_job *job, dcs_cf *out)
{
    prefetcher ahead = {job->ahead, 0, job->ahead_bytes - 1};
    const dcs_symbol_sums sums = first_pass(fft, job);
    for (int i = 0; i < 4; i++) {
        split *quarter = (split *)fft->data + i * dcs_quarter_pitch(LANES);
        for (int length = fft->points / 4; length > 1; length /= dcs_radix_of(length)) {
            if (length == 4) /* a copy without twiddles */
                radix_4_pass(fft, quarter, 4, &ahead);
            else if (dcs_radix_of(length) == 4)
                radix_4_pass(fft, quarter, length, &ahead);
            else if (length == 2) /* and so is this */
                radix_2_pass(fft, quarter, 2, &ahead);
            else if (dcs_radix_of(length) == 2)
                radix_2_pass(fft, quarter, length, &ahead);
            else
                radix_3_pass(quarter, fft->points / 4);
        }
    }
    last_stage(fft, job, &ahead, out);
    return sums;
}
