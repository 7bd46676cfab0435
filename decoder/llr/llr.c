#include <math.h>
#include <string.h>

#include "decoder/llr/llr.h"
#include "decoder/llr/parameters.h"
#include "decoder/llr/softplus.h"

#define BLOCK 72 /* a CCE: with a constant count, the loops have no leftovers */
#define INLINE static inline __attribute__((always_inline))

_Static_assert(DCS_LLR_LIMIT <= DCS_SOFTPLUS_REACH * DCS_LLR_PER_NAT, "an LLR is within the fit");

typedef struct {
    float power; /* what the energy shows, drawn towards the usual as far as noise makes it
                    uncertain */
    float most_presence;
    float total_snr;
} estimate;

INLINE estimate estimate_power(const float *matched, const float *snr, int count, float usual)
{
    float energy = 0, squares = 1e-9F, total = 1e-9F;
#pragma omp simd reduction(+ : energy, squares, total)
    for (int i = 0; i < count; i++) {
        energy += matched[i] * matched[i];
        squares += snr[i] * snr[i];
        total += snr[i];
    }
    /* The measurement is (energy - total) / squares, and its variance this over squares. */
    const float variance = 2 + 4 * usual * squares / total;
    const float spread = POWER_SPREAD * POWER_SPREAD * usual * usual;
    const float power =
        usual + (energy - total - usual * squares) * spread / (spread * squares + variance);
    /* ln cosh x is less than |x|, and the magnitudes add up to no more than this root. */
    const float lowest = LOWEST_POWER * usual;
    return (estimate){dcs_maxf(power, lowest),
                      sqrtf(lowest * energy * (float)count) - lowest * total / 2, total};
}

INLINE void quantise_block(const float *restrict matched, int count, float power,
                           int8_t *restrict llrs, dcs_llr_summary *summary)
{
    const float gain = 2 * sqrtf(power) * DCS_LLR_PER_NAT;
    int32_t steps[BLOCK]; /* bytes here would make the loop take 32 values at a time */
    float doubt = 0, ratios = 0;
    int magnitude = 0;
#pragma omp simd reduction(+ : doubt, ratios, magnitude)
    for (int i = 0; i < count; i++) {
        const float ratio = fabsf(gain * matched[i]);
        const int kept = (int)(dcs_min_positive(ratio, DCS_LLR_LIMIT) + 0.5F);
        steps[i] = (int)copysignf((float)kept, matched[i]);
        magnitude += kept;
        doubt += dcs_softplus_near_tail((float)kept, DCS_LLR_PER_NAT);
        ratios += ratio;
    }
    for (int i = 0; i < count; i++)
        llrs[i] = (int8_t)steps[i];
    const float capacity = DCS_LN2 * (float)count - doubt;
    summary->capacity += capacity;
    summary->presence += ratios / (2 * DCS_LLR_PER_NAT) - capacity;
    summary->magnitude += magnitude;
}

INLINE dcs_llr_summary quantise_run(const float *matched, int count, float usual, estimate seen,
                                    int8_t *llrs)
{
    if (seen.most_presence < SILENT_PRESENCE_NATS) {
        memset(llrs, 0, (size_t)count);
        return (dcs_llr_summary){seen.most_presence, seen.most_presence, 0};
    }
    const float shortfall = dcs_maxf(1 - seen.power / usual, 0) / POWER_SPREAD;
    dcs_llr_summary summary = {
        .presence = -dcs_minf(0.5F * shortfall * shortfall, MOST_POWER_PENALTY_NATS) -
                    seen.power * seen.total_snr / 2};
    for (int at = 0; at < count; at += BLOCK)
        quantise_block(matched + at, dcs_min(BLOCK, count - at), seen.power, llrs + at, &summary);
    summary.capacity -= dcs_softplus(-summary.presence);
    return summary;
}

DCS_VECTORISED static dcs_llr_summary compute_llrs(const float *matched, const float *snr,
                                                   int count, float usual, int8_t *llrs)
{
    return quantise_run(matched, count, usual, estimate_power(matched, snr, count, usual), llrs);
}

dcs_llr_summary dcs_compute_llrs(const float *matched, const float *snr, int count, float amplitude,
                                 int8_t *llrs)
{
    return compute_llrs(matched, snr, count, amplitude * amplitude, llrs);
}

/* An estimate ends in divisions and a root. Made side by side, those do not wait for each other. */
DCS_VECTORISED static void compute_cce_llrs(const float *matched, const float *snr, int count,
                                            float usual, int8_t *llrs, dcs_llr_summary *summaries)
{
    estimate seen[DCS_CCES_AT_ONCE];
    for (int i = 0; i < count; i++)
        seen[i] = estimate_power(matched + i * BLOCK, snr + i * BLOCK, BLOCK, usual);
    for (int i = 0; i < count; i++)
        summaries[i] = quantise_run(matched + i * BLOCK, BLOCK, usual, seen[i], llrs + i * BLOCK);
}

void dcs_compute_cce_llrs(const float *matched, const float *snr, int count, float amplitude,
                          int8_t *llrs, dcs_llr_summary *summaries)
{
    compute_cce_llrs(matched, snr, count, amplitude * amplitude, llrs, summaries);
}
