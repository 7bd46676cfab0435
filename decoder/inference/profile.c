/* Learns an RNTI's kind and set-up, one DCI at a time.
 *
 * Readings are compared by the general priors, never the cell's own: those are learned from the
 * winners, and would come to favour whichever won first. */
#include "decoder/inference/profile.h"

#include "decoder/dci/grant.h"
#include "decoder/inference/parameters.h"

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

/* Weighs every reading and learns from all of them. False if none is legal. */
static bool weigh(dcs_cell_statistics *statistics, dcs_profile *profile, const dcs_decoded_dci *dci,
                  dcs_reading *reading, dcs_parsed_dci *grant)
{
    dcs_reading readings[DCS_MAX_READINGS];
    float fits[DCS_MAX_READINGS];
    int count = dcs_readings_of(statistics, profile, dci, readings);
    int best = -1;
    for (int i = 0; i < count; i++) {
        dcs_parsed_dci tried;
        fits[i] =
            dcs_reading_fit(statistics, &statistics->general, profile, dci, &readings[i], &tried);
        if (fits[i] > 0 &&
            (best < 0 || readings[i].weight * fits[i] > readings[best].weight * fits[best])) {
            best = i;
            *grant = tried;
        }
    }
    if (best < 0)
        return false;
    *reading = readings[best];
    update_kind(profile, readings, fits, count);
    dcs_belief_update(profile, statistics->new_user.belief, dci->payload, readings, fits, count);
    dcs_cache_drop_stale(statistics, profile);
    if (reading->variant) {
        update_format_4(profile, readings, fits, count);
        if (!(dci->common_space && dcs_has_common_size(statistics, dci)))
            dcs_cache_update(statistics, profile, dci, readings, count, best);
    }
    if (grant->layout)
        dcs_field_priors_learn(&statistics->local, &statistics->general, grant);
    return true;
}

/* An SPS C-RNTI is sent activations and releases with NDI 0, retransmissions with NDI 1, and all in
 * the space of its user's C-RNTI rather than its own (TS 36.213 9.2). */
static float persistence_ratio(const dcs_decoded_dci *dci, const dcs_parsed_dci *grant)
{
    const dcs_dci_layout *layout = grant->layout;
    float space = dci->common_space ? (dci->user_space & 1 ? 1 : DCS_SPS_IN_COMMON_SPACE)
                                    : DCS_SPS_IN_OWN_SPACE;
    if (dcs_dci_is_displaced(dci, layout))
        space = DCS_SPS_DISPLACED;
    if (grant->parsed.purpose == DCS_PURPOSE_RELEASE)
        return DCS_MAX_ODDS;
    dcs_sps pattern = dcs_grant_sps_pattern(layout, dci->payload);
    if (pattern == DCS_SPS_RELEASE)
        return space * DCS_SPS_RELEASE_FIELDS;
    if (dcs_dci_get(layout, dci->payload,
                    dcs_block_field(DCS_FIELD_NDI, grant->parsed.enabled == 2)))
        return space * DCS_SPS_RETRANSMISSION;
    return pattern == DCS_SPS_ACTIVATE ? space * DCS_SPS_ACTIVATION_FIELDS : 1 / DCS_MAX_ODDS;
}

static void remember(dcs_cell_statistics *statistics, dcs_profile *profile,
                     const dcs_decoded_dci *dci, const dcs_reading *reading,
                     const dcs_parsed_dci *grant)
{
    dcs_last_dci last = {dci->payload, dci->bits};
    if (reading->rnti_type == DCS_RNTI_SI || reading->rnti_type == DCS_RNTI_P)
        statistics->last_broadcast[dcs_broadcast_stream(dci, reading->rnti_type)] = last;
    if (reading->layout->format == DCS_FORMAT_3A)
        profile->format_3a = true;
    if (dci->common_space)
        profile->last_common = last;
    if (reading->rnti_type != DCS_RNTI_C || !grant->layout)
        return;
    profile->sps_odds = bounded(profile->sps_odds * persistence_ratio(dci, grant));
    if (grant->parsed.purpose != DCS_PURPOSE_GRANT)
        return;
    /* A retransmission's code says nothing of the next MCS. */
    if (dcs_dci_get(reading->layout, dci->payload, DCS_FIELD_MCS) <= 28)
        profile->last[grant->family] = last;
}

/* Whether no other layout fits the DCI clearly better than `fit`, which is that of `reading`. */
static bool fits_best(const dcs_cell_statistics *statistics, const dcs_profile *profile,
                      const dcs_decoded_dci *dci, const dcs_reading *reading, float fit)
{
    dcs_reading others[DCS_MAX_READINGS];
    const int count = dcs_readings_of(statistics, &statistics->new_user, dci, others);
    for (const dcs_reading *other = others; other < others + count; other++) {
        dcs_parsed_dci tried;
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
                            const dcs_decoded_dci *dci, dcs_reading *reading, dcs_parsed_dci *grant)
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
        return dcs_reading_parse(statistics, profile, dci, reading, grant);
    if (!settled)
        return false;
    const float fit =
        dcs_reading_fit(statistics, &statistics->general, profile, dci, reading, grant);
    if (fit < DCS_GOOD_FIT || (profile->dcis % DCS_WEIGH_INTERVAL == 0 &&
                               !fits_best(statistics, profile, dci, reading, fit)))
        return false;
    dcs_field_priors_learn(&statistics->local, &statistics->general, grant);
    return true;
}

void dcs_cell_statistics_observe(dcs_cell_statistics *statistics, dcs_profile *profile,
                                 const dcs_decoded_dci *dci, int64_t tti)
{
    dcs_reading reading;
    dcs_parsed_dci grant;
    const bool common_size = dcs_has_common_size(statistics, dci);
    if (!common_size && !profile->configured) {
        profile->configured = true;
        profile->configured_tti = tti;
    }
    profile->dcis++;
    profile->rechecks -= profile->rechecks > 0;
    if (read_from_cache(statistics, profile, dci, &reading, &grant))
        count_against_other_kinds(profile);
    else if (!weigh(statistics, profile, dci, &reading, &grant))
        return;
    remember(statistics, profile, dci, &reading, &grant);
    if (reading.rnti_type == DCS_RNTI_C &&
        (profile->dcis == 4 || profile->dcis == 16 || profile->dcis == 64))
        dcs_cell_statistics_vote(statistics, profile->belief);
}
