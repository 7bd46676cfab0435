/* Bayes' rule over an RNTI's kinds and set-ups, one DCI at a time.
 *
 * Readings are compared by the general priors, never the cell's own: those are learned from the
 * winners, and would come to favour whichever won first. */
#include "decoder/inference/profile.h"

#include <string.h>

#include "decoder/dci/grant.h"
#include "decoder/inference/parameters.h"
#include "dsp/vector.h"

static float clamp(float value, float low, float high)
{
    return value < low ? low : value > high ? high : value;
}

static float bounded(float odds)
{
    return clamp(odds, 1 / DCS_MAX_ODDS, DCS_MAX_ODDS);
}

/* For a DCI that only a user can have. */
static void count_against_other_kinds(dcs_profile *profile)
{
    profile->tpc_odds = bounded(profile->tpc_odds * DCS_LEAST_LIKELIHOOD);
    profile->ra_odds = bounded(profile->ra_odds * DCS_LEAST_LIKELIHOOD);
}

static void update_kind(dcs_profile *profile, const dcs_reading *readings, const float *fits,
                        int count)
{
    float weight = 0;
    float evidence = 0;
    for (int i = 0; i < count; i++)
        if (readings[i].rnti_type == DCS_RNTI_C) {
            weight += readings[i].weight;
            evidence += readings[i].weight * fits[i];
        }
    if (weight == 0)
        return;
    float as_user = evidence / weight + DCS_LEAST_LIKELIHOOD;
    count_against_other_kinds(profile);
    for (int i = 0; i < count; i++) {
        float ratio = clamp(fits[i] / as_user, DCS_LEAST_LIKELIHOOD, 1 / DCS_LEAST_LIKELIHOOD);
        if (readings[i].rnti_type == DCS_RNTI_TPC)
            profile->tpc_odds = bounded(readings[i].weight * ratio);
        if (readings[i].rnti_type == DCS_RNTI_RA)
            profile->ra_odds = bounded(readings[i].weight * ratio);
    }
}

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
        const float gain = dcs_minf(DCS_EQUAL_LIKELIHOODS * share / most, 1);
        const dcs_setup_set *setups = &readings[i].variant->setups;
        for (int k = 0; k < setups->count; k++)
            likelihood[setups->members[k]] += gain;
    }
    return true;
}

DCS_VECTORISED static void update_belief(dcs_profile *profile, const float *prior, uint64_t payload,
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

/* By the bits alone. A user whose first format 4 was taken for a downlink format of the same size
 * would otherwise seem to be reconfigured back and forth for ever. */
static void update_format_4(dcs_profile *profile, const dcs_reading *readings, const float *fits,
                            int count)
{
    float best[2] = {0, 0};
    bool possible = false;
    for (int i = 0; i < count; i++) {
        bool is_4 = readings[i].layout->format == DCS_FORMAT_4;
        possible |= is_4;
        best[is_4] = fits[i] > best[is_4] ? fits[i] : best[is_4];
    }
    float factor = possible ? clamp(best[1] / (best[0] + DCS_LEAST_LIKELIHOOD),
                                    1 / DCS_FORMAT_4_STEP, DCS_FORMAT_4_STEP)
                            : 1;
    profile->format_4_boost = clamp(profile->format_4_boost * factor, 1, DCS_MAX_FORMAT_4_BOOST);
}

static void drop_stale_readings(const dcs_cell_statistics *statistics, dcs_profile *profile)
{
    for (int i = 0; i < DCS_CACHED_READINGS; i++) {
        dcs_cached_reading *cached = &profile->cached[i];
        const dcs_variant *variant = &statistics->variants[cached->channel].list[cached->variant];
        if (cached->bits &&
            dcs_setup_set_sum(&variant->setups, profile->belief) < cached->belief / 2)
            cached->bits = 0;
    }
}

static void update_cache(const dcs_cell_statistics *statistics, dcs_profile *profile,
                         const dcs_decoded_dci *dci, const dcs_reading *readings, int count,
                         int best)
{
    const dcs_dci_layout *layout = readings[best].layout;
    uint64_t flag = dcs_dci_mask(layout, DCS_FIELD_DOWNLINK);
    float weights[DCS_MAX_READINGS];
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

/* Weighs every reading and learns from all of them. False if none is legal. */
static bool weigh(dcs_cell_statistics *statistics, dcs_profile *profile, const dcs_decoded_dci *dci,
                  dcs_reading *reading, dcs_specimen *specimen)
{
    dcs_reading readings[DCS_MAX_READINGS];
    float fits[DCS_MAX_READINGS];
    int count = dcs_readings_of(statistics, profile, dci, readings);
    int best = -1;
    for (int i = 0; i < count; i++) {
        dcs_specimen tried;
        fits[i] =
            dcs_reading_fit(statistics, &statistics->general, profile, dci, &readings[i], &tried);
        if (fits[i] > 0 &&
            (best < 0 || readings[i].weight * fits[i] > readings[best].weight * fits[best])) {
            best = i;
            *specimen = tried;
        }
    }
    if (best < 0)
        return false;
    *reading = readings[best];
    update_kind(profile, readings, fits, count);
    update_belief(profile, statistics->new_user.belief, dci->payload, readings, fits, count);
    drop_stale_readings(statistics, profile);
    if (reading->variant) {
        update_format_4(profile, readings, fits, count);
        if (!(dci->common_space && dci->bits == statistics->common[0].layout.bits))
            update_cache(statistics, profile, dci, readings, count, best);
    }
    if (specimen->layout)
        dcs_field_priors_learn(&statistics->local, &statistics->general, specimen);
    return true;
}

/* An SPS C-RNTI is sent activations and releases with NDI 0, retransmissions with NDI 1, and all in
 * the space of its user's C-RNTI rather than its own (TS 36.213 9.2). */
static float persistence_ratio(const dcs_decoded_dci *dci, const dcs_specimen *specimen)
{
    const dcs_dci_layout *layout = specimen->layout;
    float space = dci->common_space ? (dci->user_space & 1 ? 1 : DCS_SPS_IN_COMMON_SPACE)
                                    : DCS_SPS_IN_OWN_SPACE;
    if (dcs_dci_is_displaced(dci, layout))
        space = DCS_SPS_DISPLACED;
    if (specimen->parsed.purpose == DCS_PURPOSE_RELEASE)
        return DCS_MAX_ODDS;
    dcs_sps pattern = dcs_grant_sps_pattern(layout, dci->payload);
    if (pattern == DCS_SPS_RELEASE)
        return space * DCS_SPS_RELEASE_FIELDS;
    if (dcs_dci_get(layout, dci->payload,
                    dcs_block_field(DCS_FIELD_NDI, specimen->parsed.enabled == 2)))
        return space * DCS_SPS_RETRANSMISSION;
    return pattern == DCS_SPS_ACTIVATE ? space * DCS_SPS_ACTIVATION_FIELDS : 1 / DCS_MAX_ODDS;
}

static void remember(dcs_cell_statistics *statistics, dcs_profile *profile,
                     const dcs_decoded_dci *dci, const dcs_reading *reading,
                     const dcs_specimen *specimen)
{
    dcs_last_dci last = {dci->payload, dci->bits};
    if (reading->rnti_type == DCS_RNTI_SI || reading->rnti_type == DCS_RNTI_P)
        statistics->last_broadcast[dcs_broadcast_stream(dci, reading->rnti_type)] = last;
    if (reading->layout->format == DCS_FORMAT_3A)
        profile->format_3a = true;
    if (dci->common_space)
        profile->last_common = last;
    if (reading->rnti_type != DCS_RNTI_C || !specimen->layout)
        return;
    profile->sps_odds = bounded(profile->sps_odds * persistence_ratio(dci, specimen));
    if (specimen->parsed.purpose != DCS_PURPOSE_GRANT)
        return;
    /* A retransmission's code says nothing of the next MCS. */
    if (dcs_dci_get(reading->layout, dci->payload, DCS_FIELD_MCS) <= 28)
        profile->last[specimen->family] = last;
}

/* Whether no other layout fits the DCI clearly better than `fit`, which is that of `reading`. */
static bool fits_best(const dcs_cell_statistics *statistics, const dcs_profile *profile,
                      const dcs_decoded_dci *dci, const dcs_reading *reading, float fit)
{
    dcs_reading others[DCS_MAX_READINGS];
    const int count = dcs_readings_of(statistics, &statistics->new_user, dci, others);
    for (const dcs_reading *other = others; other < others + count; other++) {
        dcs_specimen tried;
        if (other->variant && other->variant != reading->variant &&
            other->usage *
                    dcs_reading_fit(statistics, &statistics->general, profile, dci, other, &tried) >
                DCS_EQUAL_LIKELIHOODS * reading->usage * fit)
            return false;
    }
    return true;
}

/* False if the DCI should be weighed in full. */
static bool read_from_cache(dcs_cell_statistics *statistics, const dcs_profile *profile,
                            const dcs_decoded_dci *dci, dcs_reading *reading,
                            dcs_specimen *specimen)
{
    if (profile->rechecks || profile->dcis <= DCS_FIRST_DCIS)
        return false;
    const dcs_cached_reading *cached = dcs_reading_from_cache(statistics, profile, dci, reading);
    if (!cached)
        return false;
    const uint64_t contested = dci->payload & cached->contested;
    const bool settled = cached->sure && !contested;
    if ((contested && contested != cached->last_contested) ||
        (!settled && profile->dcis <= DCS_UNDECIDABLE_DCIS))
        return false;
    if (profile->dcis > DCS_FAMILIAR_DCIS && profile->dcis % DCS_LEARN_INTERVAL != 0)
        return dcs_reading_parse(statistics, profile, dci, reading, specimen);
    const float fit =
        settled ? dcs_reading_fit(statistics, &statistics->general, profile, dci, reading, specimen)
                : 0;
    if (fit < DCS_GOOD_FIT || (profile->dcis % DCS_WEIGH_INTERVAL == 0 &&
                               !fits_best(statistics, profile, dci, reading, fit)))
        return false;
    dcs_field_priors_learn(&statistics->local, &statistics->general, specimen);
    return true;
}

void dcs_cell_statistics_observe(dcs_cell_statistics *statistics, dcs_profile *profile,
                                 const dcs_decoded_dci *dci, int64_t tti)
{
    dcs_reading reading;
    dcs_specimen specimen;
    const bool common_size =
        dci->channel == DCS_PDCCH && dci->bits == statistics->common[0].layout.bits;
    if (!common_size && !profile->configured) {
        profile->configured = true;
        profile->configured_tti = tti;
    }
    profile->dcis++;
    profile->rechecks -= profile->rechecks > 0;
    if (read_from_cache(statistics, profile, dci, &reading, &specimen))
        count_against_other_kinds(profile);
    else if (!weigh(statistics, profile, dci, &reading, &specimen))
        return;
    remember(statistics, profile, dci, &reading, &specimen);
    if (reading.rnti_type == DCS_RNTI_C &&
        (profile->dcis == 4 || profile->dcis == 16 || profile->dcis == 64))
        dcs_cell_statistics_vote(statistics, profile->belief);
}
