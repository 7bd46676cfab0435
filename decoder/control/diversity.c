#include "decoder/control/diversity.h"

#define SQRT2 1.41421356F

DCS_VECTORISED static void combine_single(const float *restrict y, const float *restrict h,
                                          const float *restrict weight, size_t count,
                                          float *restrict matched, float *restrict snr)
{
    for (size_t i = 0; i < count; i++) {
        const float re = h[2 * i], im = h[2 * i + 1], w = weight[i];
        matched[2 * i] += SQRT2 * w * (re * y[2 * i] + im * y[2 * i + 1]);
        matched[2 * i + 1] += SQRT2 * w * (re * y[2 * i + 1] - im * y[2 * i]);
        snr[2 * i] += w * (re * re + im * im);
        snr[2 * i + 1] += w * (re * re + im * im);
    }
}

/* One Alamouti pair: y0 = (a0 x0 - b0 x1*) / sqrt 2 and y1 = (a1 x1 + b1 x0*) / sqrt 2. */
static inline void combine_pair(const float *restrict y, const float *restrict a,
                                const float *restrict b, const float *restrict w,
                                float *restrict matched, float *restrict snr)
{
    const float y0r = y[0] * w[0], y0i = y[1] * w[0], y1r = y[2] * w[1], y1i = y[3] * w[1];
    matched[0] += a[0] * y0r + a[1] * y0i + b[2] * y1r + b[3] * y1i;
    matched[1] += a[0] * y0i - a[1] * y0r + b[3] * y1r - b[2] * y1i;
    matched[2] += a[2] * y1r + a[3] * y1i - b[0] * y0r - b[1] * y0i;
    matched[3] += a[2] * y1i - a[3] * y1r - b[1] * y0r + b[0] * y0i;
    const float first = (a[0] * a[0] + a[1] * a[1]) * w[0] + (b[2] * b[2] + b[3] * b[3]) * w[1];
    const float second = (a[2] * a[2] + a[3] * a[3]) * w[1] + (b[0] * b[0] + b[1] * b[1]) * w[0];
    snr[0] += 0.5F * first;
    snr[1] += 0.5F * first;
    snr[2] += 0.5F * second;
    snr[3] += 0.5F * second;
}

DCS_VECTORISED static void combine_two(const float *restrict y, const float *restrict a,
                                       const float *restrict b, const float *restrict weight,
                                       size_t count, float *restrict matched, float *restrict snr)
{
    for (size_t i = 0; i < count / 2; i++)
        combine_pair(y + 4 * i, a + 4 * i, b + 4 * i, weight + 2 * i, matched + 4 * i, snr + 4 * i);
}

/* Pairs take turns: ports 0 and 2, then ports 1 and 3. */
static void combine_four(const dcs_elements *elements, int count, float *matched, float *snr)
{
    enum { BLOCK = 256 };
    dcs_cf a[BLOCK], b[BLOCK];
    for (int at = 0; at < count; at += BLOCK) {
        const int n = dcs_min(BLOCK, count - at) & ~1;
        for (int i = 0; i < n; i += 2) {
            const dcs_cf *first = elements->channel[i / 2 % 2] + at + i;
            const dcs_cf *second = elements->channel[2 + i / 2 % 2] + at + i;
            a[i] = first[0], a[i + 1] = first[1];
            b[i] = second[0], b[i + 1] = second[1];
        }
        combine_two((const float *)(elements->received + at), (const float *)a, (const float *)b,
                    elements->weight + at, (size_t)n, matched + 2 * at, snr + 2 * at);
    }
}

void dcs_combine(int ports, const dcs_elements *elements, int count, float *matched, float *snr)
{
    const float *y = (const float *)elements->received;
    const float *h = (const float *)elements->channel[0];
    if (ports == 1)
        combine_single(y, h, elements->weight, (size_t)count, matched, snr);
    else if (ports == 2)
        combine_two(y, h, (const float *)elements->channel[1], elements->weight, (size_t)count,
                    matched, snr);
    else
        combine_four(elements, count, matched, snr);
}
