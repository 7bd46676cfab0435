#include "dsp/channel/noise.h"

#include <math.h>

#define MEMORY 24        /* subframes */
#define MEAN_WORTH 16.0F /* pilots */

void dcs_noise_residuals(const dcs_cf *values, int offset, const dcs_cf *knots, int n_prb,
                         float *sums)
{
    /* A pilot lies on a knot, or a third of the way to the next one up or down. */
    const int own = offset / 3, side = offset % 3 - 1;
    for (int i = 0; i < 2 * n_prb; i++) {
        const int near = 2 * i + own, far = dcs_min(dcs_max(near + side, 0), 4 * n_prb - 1);
        sums[i / 2] += dcs_power(values[i] - knots[near] - (knots[far] - knots[near]) * (1.0F / 3));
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
