/* Soft bits, and what they can prove. */
#include <math.h>
#include <stdlib.h>

#include "decoder/search/capacity.h"
#include "decoder/search/places.h"

/* Cells set each DCI's power. The prior on it, as shares of the usual power: */
#define POWER_SPREAD 0.4F
#define LOWEST_POWER 0.12F
#define MOST_POWER_PENALTY 3.0F

/* The power that the values' energy shows, drawn towards the usual as far as noise blurs it. */
static inline float estimate_power(const float *matched, const float *snr, int count, float usual)
{
    float excess = 0, squares = 1e-9F, total = 1e-9F;
#pragma omp simd reduction(+ : excess, squares, total)
    for (int i = 0; i < count; i++) {
        excess += matched[i] * matched[i] - snr[i];
        squares += snr[i] * snr[i];
        total += snr[i];
    }
    const float blur = (2 + 4 * usual * squares / total) / squares;
    const float spread = POWER_SPREAD * POWER_SPREAD * usual * usual;
    const float power = usual + (excess / squares - usual) * spread / (spread + blur);
    return dcs_maxf(power, LOWEST_POWER * usual);
}

DCS_VECTORISED static dcs_weight soften(const float *restrict matched, const float *restrict snr,
                                        int count, float amplitude, int8_t *restrict soft)
{
    const float usual = amplitude * amplitude;
    const float power = estimate_power(matched, snr, count, usual);
    const float gain = 2 * sqrtf(power);
    float capacity = 0, presence = 0;
    int magnitude = 0;
    /* Eight at a time suits a CCE's 72; bytes would make the compiler take 32. */
#pragma omp simd reduction(+ : capacity, presence, magnitude) simdlen(8)
    for (int i = 0; i < count; i++) {
        const float ratio = fabsf(gain * matched[i]);
        const int steps = (int)(dcs_minf(ratio * DCS_SOFT_PER_NAT, DCS_SOFT_LIMIT) + 0.5F);
        const float certainty = dcs_bit_capacity((float)steps / DCS_SOFT_PER_NAT);
        soft[i] = (int8_t)(matched[i] < 0 ? -steps : steps);
        magnitude += steps;
        capacity += certainty;
        presence += 0.5F * (ratio - power * snr[i]) - certainty;
    }
    const float shortfall = dcs_maxf(1 - power / usual, 0) / POWER_SPREAD;
    presence -= dcs_minf(0.5F * shortfall * shortfall, MOST_POWER_PENALTY);
    return (dcs_weight){capacity - dcs_softplus(-presence), presence, magnitude};
}

dcs_weight dcs_soften(const float *matched, const float *snr, int count, float amplitude,
                      int8_t *soft)
{
    return soften(matched, snr, count, amplitude, soft);
}
