#include "dsp/channel/noise.h"

#include <math.h>

#include "dsp/channel/parameters.h"

static inline float residual(const float *value, const float *near, const float *far)
{
    const float re = value[0] - near[0] - (far[0] - near[0]) * (1.0F / 3);
    const float im = value[1] - near[1] - (far[1] - near[1]) * (1.0F / 3);
    return re * re + im * im;
}

DCS_VECTORISED static void add_residuals(const float *restrict values, const float *restrict near,
                                         const float *restrict far, size_t count,
                                         float *restrict sums)
{
    for (size_t prb = 0; prb < count; prb++)
        sums[prb] += residual(values + 4 * prb, near + 8 * prb, far + 8 * prb) +
                     residual(values + 4 * prb + 2, near + 8 * prb + 4, far + 8 * prb + 4);
}

void dcs_noise_residuals(const dcs_cf *values, int offset, const dcs_cf *knots, int n_prb,
                         float *sums)
{
    /* A pilot lies on a knot, or a third of the way to the next one up or down. At the band's two
     * ends there may be no next one. */
    const dcs_cf *near = knots + offset / 3;
    const int side = offset % 3 - 1, last = n_prb - 1;
    add_residuals((const float *)(values + 2), (const float *)(near + 4),
                  (const float *)(near + 4 + side), (size_t)n_prb - 2, sums + 1);
    for (int i = 0; i < 2; i++) {
        sums[0] += dcs_power(values[i] - near[2 * i]);
        sums[last] += dcs_power(values[2 * last + i] - near[4 * last + 2 * i]);
    }
}

void dcs_noise_update(dcs_noise *noise, const float *powers, int n_prb, int samples, float least)
{
    /* A step in gain or interference is followed at once, by rescaling the whole band. */
    float ratio = 0;
    for (int prb = 0; prb < n_prb; prb++)
        ratio += (powers[prb] + least) / (noise->by_prb[prb] + least) / (float)n_prb;
    const float usual = DCS_NOISE_STEP + DCS_NOISE_STEP_SIGMAS / sqrtf((float)(samples * n_prb));
    const float scale = noise->updates && (ratio > usual || ratio * usual * usual < 1) ? ratio : 1;

    noise->updates = dcs_min(noise->updates + 1, DCS_NOISE_MEMORY);
    const float share = 1 / (float)noise->updates;
    float total = 0;
    for (int prb = 0; prb < n_prb; prb++) {
        noise->measured[prb] = (1 - share) * scale * noise->measured[prb] + share * powers[prb];
        total += noise->measured[prb];
    }
    noise->mean = total / (float)n_prb + least;
    const float own = (float)(noise->updates * samples) /
                      ((float)(noise->updates * samples) + DCS_MEAN_NOISE_WORTH);
    noise->step = scale;
    noise->own_share = own;
    for (int prb = 0; prb < n_prb; prb++)
        noise->by_prb[prb] = own * (noise->measured[prb] + least) + (1 - own) * noise->mean;
}

void dcs_noise_products(const dcs_cf *const values[2], int offset, const dcs_cf *const knots[2],
                        int n_prb, dcs_cf *sums)
{
    for (int m = 0; m < 2 * n_prb; m++) {
        const int near = 2 * m + offset / 3;
        const int far = dcs_min(dcs_max(near + offset % 3 - 1, 0), 4 * n_prb - 1);
        dcs_cf left[2];
        for (int i = 0; i < 2; i++)
            left[i] = values[i][m] - knots[i][near] - (knots[i][far] - knots[i][near]) * (1.0F / 3);
        sums[m / 2] += left[1] * conjf(left[0]);
    }
}

void dcs_noise_correlate(dcs_noise_correlation *correlation, const dcs_noise noise[2],
                         const dcs_cf *products, int n_prb)
{
    /* The products are rescaled, and drawn towards their mean, just as the powers are. Otherwise
     * the three would be no covariance, and would promise more rejection than there is. */
    const float share = 1 / (float)noise[0].updates, own = noise[0].own_share;
    const float kept = (1 - share) * sqrtf(noise[0].step) * sqrtf(noise[1].step);
    dcs_cf mean = 0;
    for (int prb = 0; prb < n_prb; prb++) {
        correlation->products[prb] = kept * correlation->products[prb] + share * products[prb];
        mean += correlation->products[prb] / (float)n_prb;
    }
    float total = 0;
    for (int prb = 0; prb < n_prb; prb++) {
        const dcs_cf coefficient = (own * correlation->products[prb] + (1 - own) * mean) /
                                   (sqrtf(noise[0].by_prb[prb]) * sqrtf(noise[1].by_prb[prb]));
        const float size = sqrtf(dcs_power(coefficient));
        correlation->coefficients[prb] =
            coefficient * (DCS_MOST_CORRELATION / dcs_maxf(size, DCS_MOST_CORRELATION));
        total += size * size;
    }
    correlation->significant =
        noise[0].updates == DCS_NOISE_MEMORY && total > DCS_CORRELATED_NOISE * (float)n_prb;
}
