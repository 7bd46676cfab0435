/* Soft bits, and what they can prove. */
#include <math.h>
#include <string.h>

#include "decoder/search/candidate.h"
#include "decoder/search/llr/capacity.h"

/* Cells set each DCI's power. The prior on it, as shares of the usual power: */
#define POWER_SPREAD 0.4F
#define LOWEST_POWER 0.12F
#define MOST_POWER_PENALTY 3.0F
#define PLAINLY_SILENT (-30.0F)

#define BLOCK 72 /* a CCE: with a constant count, the loops have no leftovers */
#define INLINE static inline __attribute__((always_inline))

typedef struct {
    float power; /* what the energy shows, drawn towards the usual as far as noise blurs it */
    float most_presence;
} estimate;

INLINE estimate estimate_power(const float *matched, const float *snr, int count, float usual)
{
    float energy = 0, squares = 1e-9F, total = 1e-9F;
    for (int i = 0; i < count; i++) {
        energy += matched[i] * matched[i];
        squares += snr[i] * snr[i];
        total += snr[i];
    }
    /* The measurement is (energy - total) / squares, and its variance this over squares. */
    const float blur = 2 + 4 * usual * squares / total;
    const float spread = POWER_SPREAD * POWER_SPREAD * usual * usual;
    const float power =
        usual + (energy - total - usual * squares) * spread / (spread * squares + blur);
    /* ln cosh x is less than |x|, and the magnitudes add up to no more than this root. */
    const float lowest = LOWEST_POWER * usual;
    return (estimate){dcs_maxf(power, lowest),
                      sqrtf(lowest * energy * (float)count) - lowest * total / 2};
}

INLINE void soften_block(const float *restrict matched, const float *restrict snr, int count,
                         float power, int8_t *restrict soft, dcs_weight *weight)
{
    const float gain = 2 * sqrtf(power) * DCS_LLR_PER_NAT;
    int32_t steps[BLOCK]; /* bytes here would make the loop take 32 values at a time */
    float capacity = 0, excess = 0;
    int magnitude = 0;
    for (int i = 0; i < count; i++) {
        const float ratio = fabsf(gain * matched[i]);
        const int kept = (int)(dcs_min_positive(ratio, DCS_LLR_LIMIT) + 0.5F);
        steps[i] = (int)copysignf((float)kept, matched[i]);
        magnitude += kept;
        capacity += dcs_bit_capacity((float)kept / DCS_LLR_PER_NAT);
        excess += ratio / DCS_LLR_PER_NAT - power * snr[i];
    }
    for (int i = 0; i < count; i++)
        soft[i] = (int8_t)steps[i];
    weight->capacity += capacity;
    weight->presence += excess / 2 - capacity;
    weight->magnitude += magnitude;
}

INLINE dcs_weight soften_run(const float *matched, const float *snr, int count, float usual,
                             estimate seen, int8_t *soft)
{
    if (seen.most_presence < PLAINLY_SILENT) {
        memset(soft, 0, (size_t)count);
        return (dcs_weight){seen.most_presence, seen.most_presence, 0};
    }
    const float shortfall = dcs_maxf(1 - seen.power / usual, 0) / POWER_SPREAD;
    dcs_weight weight = {.presence = -dcs_minf(0.5F * shortfall * shortfall, MOST_POWER_PENALTY)};
    for (int at = 0; at < count; at += BLOCK)
        soften_block(matched + at, snr + at, dcs_min(BLOCK, count - at), seen.power, soft + at,
                     &weight);
    weight.capacity -= dcs_softplus(-weight.presence);
    return weight;
}

DCS_VECTORISED static dcs_weight soften(const float *matched, const float *snr, int count,
                                        float usual, int8_t *soft)
{
    return soften_run(matched, snr, count, usual, estimate_power(matched, snr, count, usual), soft);
}

dcs_weight dcs_compute_llrs(const float *matched, const float *snr, int count, float amplitude,
                            int8_t *soft)
{
    return soften(matched, snr, count, amplitude * amplitude, soft);
}

/* An estimate ends in divisions and a root. Made side by side, those do not wait for each other. */
DCS_VECTORISED static void soften_cces(const float *matched, const float *snr, int count,
                                       float usual, int8_t *soft, dcs_weight *weights)
{
    estimate seen[DCS_CCES_AT_ONCE];
    for (int i = 0; i < count; i++)
        seen[i] = estimate_power(matched + i * BLOCK, snr + i * BLOCK, BLOCK, usual);
    for (int i = 0; i < count; i++)
        weights[i] = soften_run(matched + i * BLOCK, snr + i * BLOCK, BLOCK, usual, seen[i],
                                soft + i * BLOCK);
}

void dcs_compute_cce_llrs(const float *matched, const float *snr, int count, float amplitude,
                          int8_t *soft, dcs_weight *weights)
{
    soften_cces(matched, snr, count, amplitude * amplitude, soft, weights);
}
