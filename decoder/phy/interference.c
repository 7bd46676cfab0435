#include "decoder/phy/interference.h"

#include <math.h>

#include "decoder/llr/softplus.h"
#include "decoder/lte/control_region.h"
#include "decoder/phy/parameters.h"

/* Each value's squared distance from the symbol sent, over the noise expected. Where the sign is in
 * doubt, the distance from the other symbol counts by its chance. */
DCS_VECTORISED static void measure(const float *restrict matched, const float *restrict snr,
                                   float usual, float *restrict errors)
{
    float energy = 0, squares = 1e-9F;
    for (int i = 0; i < DCS_CCE_BITS; i++) {
        energy += matched[i] * matched[i] - snr[i];
        squares += snr[i] * snr[i];
    }
    const float amplitude =
        sqrtf(dcs_minf(dcs_maxf(energy / squares, 0), DCS_MOST_CCE_POWER * usual * usual));
    for (int i = 0; i < DCS_CCE_BITS; i++) {
        const float size = fabsf(matched[i]), off = size - amplitude * snr[i];
        const float doubt = dcs_softplus_tail(2 * amplitude * size) * 0.8F;
        errors[i] = off * off / (snr[i] + 1e-9F) + 4 * amplitude * size * doubt;
    }
}

void dcs_weigh_groups(float *matched, float *snr, float amplitude, float burstiness)
{
    float errors[DCS_CCE_BITS];
    measure(matched, snr, amplitude, errors);
    /* The usual noise counts as this many values more. */
    const float prior = 2 + 1 / burstiness;
    for (int at = 0; at < DCS_CCE_BITS; at += DCS_REG_BITS) {
        float error = 0;
        for (int i = at; i < at + DCS_REG_BITS; i++)
            error += errors[i];
        const float weight = (prior + DCS_REG_BITS) / (prior + error);
        for (int i = at; i < at + DCS_REG_BITS; i++) {
            matched[i] *= weight;
            snr[i] *= weight;
        }
    }
}
