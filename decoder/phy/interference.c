#include "decoder/phy/interference.h"

#include <math.h>

#include "decoder/llr/llr.h"
#include "decoder/lte/control_region.h"
#include "decoder/phy/parameters.h"
#include "dsp/simd.h"

#define VECTORS (DCS_REG_BITS / DCS_WIDTH) /* in a group */

static inline float amplitude_of(const float *matched, const float *snr, float usual)
{
    float energy = 0, squares = 1e-9F;
#pragma omp simd reduction(+ : energy, squares)
    for (int i = 0; i < DCS_CCE_BITS; i++) {
        energy += matched[i] * matched[i] - snr[i];
        squares += snr[i] * snr[i];
    }
    return sqrtf(dcs_minf(dcs_maxf(energy / squares, 0), DCS_MOST_CCE_POWER * usual * usual));
}

/* Each value's squared distance from the symbol sent, over the noise expected. Where the sign is in
 * doubt, the distance from the other symbol counts by its chance: (1 - x / 6)^4 / 2 is within 0.05
 * of that for an LLR x. */
static inline void measure(const float *restrict matched, const float *restrict snr,
                           float amplitude, float *restrict errors)
{
    for (int i = 0; i < DCS_CCE_BITS; i++) {
        const float size = fabsf(matched[i]), off = size - amplitude * snr[i];
        const float root = 1 - dcs_min_positive(amplitude * size * (1.0F / 3), 1);
        const float square = root * root;
        errors[i] = off * off / (snr[i] + 1e-9F) + 2 * amplitude * size * square * square;
    }
}

/* Step by step over all the CCEs, so that no division waits for another. */
DCS_VECTORISED static void weigh(float *restrict matched, float *restrict snr, int count,
                                 float usual, float burstiness)
{
    enum { GROUPS = DCS_CCES_AT_ONCE * DCS_REGS_PER_CCE };
    float amplitudes[DCS_CCES_AT_ONCE], errors[GROUPS * DCS_REG_BITS], weights[GROUPS];
    for (int i = 0; i < count; i++)
        amplitudes[i] = amplitude_of(matched + i * DCS_CCE_BITS, snr + i * DCS_CCE_BITS, usual);
    for (int i = 0, at = 0; i < count; i++, at += DCS_CCE_BITS)
        measure(matched + at, snr + at, amplitudes[i], errors + at);
    /* The usual noise counts as this many values more. */
    const float prior = 2 + 1 / burstiness;
    const size_t groups = (size_t)count * DCS_REGS_PER_CCE;
    /* NOLINTBEGIN(clang-analyzer-core.UndefinedBinaryOperatorResult): `groups` have been measured
     */
    for (size_t group = 0; group < groups; group++) {
        const float *e = errors + DCS_REG_BITS * group;
        weights[group] = (prior + DCS_REG_BITS) /
                         (prior + e[0] + e[1] + e[2] + e[3] + e[4] + e[5] + e[6] + e[7]);
    }
    /* NOLINTEND(clang-analyzer-core.UndefinedBinaryOperatorResult) */
    for (size_t i = 0; i < groups * VECTORS; i++) {
        DCS_AT(matched + i * DCS_WIDTH) *= weights[i / VECTORS];
        DCS_AT(snr + i * DCS_WIDTH) *= weights[i / VECTORS];
    }
}

void dcs_weigh_regs(float *matched, float *snr, int count, float amplitude, float burstiness)
{
    weigh(matched, snr, count, amplitude, burstiness);
}
