#include "dsp/channel/noise.h"

#include <math.h>

#define MEMORY 24        /* subframes */
#define MEAN_WORTH 16.0F /* pilots */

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
    const float usual = 1.3F + 6 / sqrtf((float)(samples * n_prb));
    const float scale = noise->updates && (ratio > usual || ratio * usual * usual < 1) ? ratio : 1;

    noise->updates = dcs_min(noise->updates + 1, MEMORY);
    const float share = 1 / (float)noise->updates;
    float total = 0;
    for (int prb = 0; prb < n_prb; prb++) {
        noise->measured[prb] = (1 - share) * scale * noise->measured[prb] + share * powers[prb];
        total += noise->measured[prb];
    }
    noise->mean = total / (float)n_prb + least;
    const float own =
        (float)(noise->updates * samples) / ((float)(noise->updates * samples) + MEAN_WORTH);
    for (int prb = 0; prb < n_prb; prb++)
        noise->by_prb[prb] = own * (noise->measured[prb] + least) + (1 - own) * noise->mean;
}
