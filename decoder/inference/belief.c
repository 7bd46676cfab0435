/* Bayes' rule over a user's set-ups, and the cache of the layouts that it makes likely. */
#include <string.h>

#include "decoder/inference/parameters.h"
#include "decoder/inference/profile.h"
#include "dsp/vector.h"

/* Normalises the belief. A user's format can change with no sign but in its bits. Its options are
 * kept: two of them can take turns at seeming likelier, and only a DCI that one of them cannot
 * read tells them apart, which must then not be forgotten. */
static inline void allow_new_format(float *belief, float sum, const float *prior)
{
    float kept[DCS_OPTION_SETS] = {0};
    float priors[DCS_OPTION_SETS] = {0};
    for (int first = 0; first < DCS_SETUPS; first += DCS_OPTION_SETS)
        for (int set = 0; set < DCS_OPTION_SETS; set++) {
            kept[set] += belief[first + set];
            priors[set] += prior[first + set];
        }
    for (int set = 0; set < DCS_OPTION_SETS; set++)
        kept[set] = DCS_RECONFIGURED * (kept[set] / (sum * priors[set]) + DCS_LEAST_KEPT);
    const float scale = (1 - DCS_RECONFIGURED) / sum;
    for (int first = 0; first < DCS_SETUPS; first += DCS_OPTION_SETS)
        for (int set = 0; set < DCS_OPTION_SETS; set++)
            belief[first + set] = scale * belief[first + set] + prior[first + set] * kept[set];
}

/* Formats 2A and 2B are as one, but for a set swap flag. */
static bool aligned(const dcs_dci_layout *a, const dcs_dci_layout *b, uint64_t payload)
{
    bool as_one = a->format == DCS_FORMAT_2A
                      ? b->format == DCS_FORMAT_2B && !dcs_dci_get(a, payload, DCS_FIELD_SWAP)
                      : a->format == DCS_FORMAT_2B && b->format == DCS_FORMAT_2A;
    return (a->format == b->format || as_one) &&
           a->fields[DCS_FIELD_MCS].shift == b->fields[DCS_FIELD_MCS].shift;
}

/* Each set-up's, relative to the best reading's. False if no reading tells of a set-up. */
static bool setup_likelihoods(uint64_t payload, const dcs_reading *readings, const float *fits,
                              int count, float likelihood[DCS_SETUPS])
{
    float shares[DCS_MAX_READINGS];
    float most = 0;
    for (int i = 0; i < count; i++) {
        shares[i] = readings[i].variant ? readings[i].usage * fits[i] : 0;
        most = dcs_maxf(most, shares[i]);
    }
    if (!(most > 0))
        return false;
    for (int s = 0; s < DCS_SETUPS; s++)
        likelihood[s] = DCS_LEAST_LIKELIHOOD;
    for (int i = 0; i < count; i++) {
        if (!(shares[i] > 0))
            continue;
        float share = shares[i];
        for (int j = 0; j < count; j++)
            if (shares[j] > share && aligned(readings[i].layout, readings[j].layout, payload))
                share = dcs_minf(shares[j], DCS_EQUAL_LIKELIHOODS_ALIGNED * shares[i]);
        /* Small differences of fit are ignored, but not how seldom the size would be sent. */
        const float gain = dcs_minf(DCS_EQUAL_LIKELIHOODS * share / most,
                                    readings[i].fallback ? DCS_FALLBACK_USAGE : 1);
        const dcs_setup_set *setups = &readings[i].variant->setups;
        for (int k = 0; k < setups->count; k++)
            likelihood[setups->members[k]] += gain;
    }
    return true;
}

DCS_VECTORISED void dcs_belief_update(dcs_profile *profile, const float *prior, uint64_t payload,
                                      const dcs_reading *readings, const float *fits, int count)
{
    float likelihood[DCS_SETUPS];
    if (!setup_likelihoods(payload, readings, fits, count, likelihood))
        return;
    float sum = 0;
    for (int s = 0; s < DCS_SETUPS; s++) {
        profile->belief[s] *= likelihood[s];
        sum += profile->belief[s];
    }
    if (sum < DCS_MILD_SURPRISE && profile->dcis > DCS_FIRST_DCIS)
        profile->rechecks = DCS_RECHECKED_DCIS;
    if (sum < DCS_SURPRISE && profile->dcis > 1) {
        memset(profile->cached, 0, sizeof profile->cached);
        for (int s = 0; s < DCS_SETUPS; s++) { /* it may have any set-up now */
            profile->belief[s] += DCS_RECONFIGURED * prior[s] * likelihood[s];
            sum += DCS_RECONFIGURED * prior[s] * likelihood[s];
        }
    }
    allow_new_format(profile->belief, sum, prior);
    profile->has_belief = true;
}

void dcs_cache_drop_stale(const dcs_cell_statistics *statistics, dcs_profile *profile)
{
    for (int i = 0; i < DCS_CACHED_READINGS; i++) {
        dcs_cached_reading *cached = &profile->cached[i];
        const dcs_variant *variant = &statistics->variants[cached->channel].list[cached->variant];
        if (cached->bits &&
            dcs_setup_set_sum(&variant->setups, profile->belief) < cached->belief / 2)
            cached->bits = 0;
    }
}

void dcs_cache_update(const dcs_cell_statistics *statistics, dcs_profile *profile,
                      const dcs_decoded_dci *dci, const dcs_reading *readings, int count, int best)
{
    const dcs_dci_layout *layout = readings[best].layout;
    uint64_t flag = dcs_dci_mask(layout, DCS_FIELD_DOWNLINK);
    float weights[DCS_MAX_READINGS] = {0};
    float total = 0;
    for (int i = 0; i < count; i++) {
        weights[i] =
            readings[i].usage * dcs_setup_set_sum(&readings[i].variant->setups, profile->belief);
        total += weights[i];
    }
    const float negligible = DCS_SURE_RIVALS * weights[best];
    float agreeing = 0;
    float renaming = 0;
    float rivals = 0;
    uint64_t contested = 0;
    for (int i = 0; i < count; i++) {
        const dcs_dci_layout *other = readings[i].layout;
        if (flag && flag == dcs_dci_mask(other, DCS_FIELD_DOWNLINK) &&
            other->format != layout->format)
            continue;
        uint64_t bits = weights[i] > negligible ? dcs_contested_bits(layout, other) : UINT64_MAX;
        if (bits == UINT64_MAX) {
            rivals += weights[i];
            continue;
        }
        contested |= bits;
        agreeing += weights[i];
        renaming += other->format != layout->format ? weights[i] : 0;
    }
    dcs_cached_reading *cached =
        &profile
             ->cached[layout->format == DCS_FORMAT_4 ? DCS_USER_FAMILIES : dcs_user_family(layout)];
    *cached = (dcs_cached_reading){
        .contested = contested,
        .last_contested =
            dci->payload & contested ? dci->payload & contested : cached->last_contested,
        .share = agreeing / total,
        .belief = weights[best] / readings[best].usage,
        .variant = readings[best].variant - statistics->variants[dci->channel].list,
        .bits = dci->bits,
        .channel = dci->channel,
        .sure = rivals <= negligible,
        .format_in_doubt = renaming > DCS_DOUBT * agreeing};
}
