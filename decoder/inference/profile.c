/* Bayes' rule over an RNTI's kinds and set-ups, one DCI at a time.
 *
 * Readings are compared by the general priors, never the cell's own: those are learned from the
 * winners, and would come to favour whichever won first. */
#include "decoder/inference/profile.h"

#include <string.h>

#include "decoder/dci/grant.h"
#include "decoder/lte/search_space.h"

/* One DCI can be false, so it can change the odds by this much at most. */
#define LEAST_LIKELIHOOD 1e-3F
#define RECONFIGURED 1e-4F /* the chance, at each DCI */
#define LEAST_KEPT 1e-12F
#define MAX_ODDS 1e6F
#define MAX_FORMAT_4_BOOST 300.0F
/* A familiar user is learned from at one DCI in THINNING, except for a while after a DCI that
 * the set-ups believed in made so much less likely than another would. */
#define SURPRISE 0.05F
enum { FAMILIAR = 12, THINNING = 8, RECHECKED_DCIS = 12 };
/* Variants that so many DCIs have not told apart are not worth weighing at every DCI. */
enum { UNDECIDABLE = 128 };

/* Its set-ups are those whose own layout does not displace it where the two spaces meet. */
static dcs_variant common_variant(const dcs_cell_statistics *statistics, dcs_format format)
{
    dcs_variant common = {dcs_dci_layout_of(&statistics->config, format, DCS_PDCCH, 0), UINT64_MAX,
                          0};
    const dcs_variants *own = &statistics->variants[DCS_PDCCH];
    for (int i = own->first[common.layout.bits]; i < own->first[common.layout.bits + 1]; i++)
        if (own->list[i].layout.format == format &&
            !dcs_dci_has(&own->list[i].layout, DCS_FIELD_CARRIER)) {
            common.setups &= ~own->list[i].setups;
            common.usage = own->list[i].usage;
        }
    return common;
}

bool dcs_cell_statistics_configure(dcs_cell_statistics *statistics, const dcs_cell_config *config)
{
    const dcs_cell *before = &statistics->config.cell;
    bool same = statistics->config.n_prb_ul == config->n_prb_ul &&
                before->n_prb == config->cell.n_prb && before->ports == config->cell.ports &&
                before->duplex == config->cell.duplex;
    statistics->config = *config;
    if (same)
        return false;
    dcs_variants_build(&statistics->variants[DCS_PDCCH], config, DCS_PDCCH);
    dcs_variants_build(&statistics->variants[DCS_EPDCCH], config, DCS_EPDCCH);
    statistics->common[0] = common_variant(statistics, DCS_FORMAT_0);
    statistics->common[1] = common_variant(statistics, DCS_FORMAT_1A);
    statistics->format_1c = dcs_dci_layout_of(config, DCS_FORMAT_1C, DCS_PDCCH, 0);
    statistics->format_3[0] = dcs_dci_layout_of(config, DCS_FORMAT_3, DCS_PDCCH, 0);
    statistics->format_3[1] = dcs_dci_layout_of(config, DCS_FORMAT_3A, DCS_PDCCH, 0);
    dcs_setups_prior(&config->cell, statistics->general_belief);
    /* A cell has a few TPC and SPS RNTIs and thousands of users, and seldom gives a user an RNTI
     * that random access can need. */
    statistics->new_user =
        (dcs_profile){.format_4_boost = 1, .tpc_odds = 0.01F, .ra_odds = 100, .sps_odds = 0.005F};
    memcpy(statistics->new_user.belief, statistics->general_belief,
           sizeof statistics->general_belief);
    statistics->census = dcs_table_census_empty();
    dcs_field_priors_init(&statistics->general, config);
    statistics->local = statistics->general;
    return true;
}

static float clamp(float value, float low, float high)
{
    return value < low ? low : value > high ? high : value;
}

static float bounded(float odds)
{
    return clamp(odds, 1 / MAX_ODDS, MAX_ODDS);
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
    float as_user = evidence / weight + LEAST_LIKELIHOOD;
    /* A DCI that only a user can have leaves no reading for the other kinds. */
    profile->tpc_odds = bounded(profile->tpc_odds * LEAST_LIKELIHOOD);
    profile->ra_odds = bounded(profile->ra_odds * LEAST_LIKELIHOOD);
    for (int i = 0; i < count; i++) {
        float ratio = clamp(fits[i] / as_user, LEAST_LIKELIHOOD, 1 / LEAST_LIKELIHOOD);
        if (readings[i].rnti_type == DCS_RNTI_TPC)
            profile->tpc_odds = bounded(readings[i].weight * ratio);
        if (readings[i].rnti_type == DCS_RNTI_RA)
            profile->ra_odds = bounded(readings[i].weight * ratio);
    }
}

/* Normalises the belief. A user's format can change with no sign but in its bits. Its options are
 * kept: two of them can take turns at seeming likelier, and only a DCI that one of them cannot
 * read tells them apart, which must then not be forgotten. */
static void allow_new_format(float *belief, float sum, const float *prior)
{
    float options[DCS_OPTION_SETS] = {0};
    float priors[DCS_OPTION_SETS] = {0};
    for (int s = 0; s < DCS_SETUPS; s++) {
        options[s % DCS_OPTION_SETS] += belief[s] / sum;
        priors[s % DCS_OPTION_SETS] += prior[s];
    }
    for (int s = 0; s < DCS_SETUPS; s++) {
        float kept = options[s % DCS_OPTION_SETS] / priors[s % DCS_OPTION_SETS] + LEAST_KEPT;
        belief[s] = belief[s] / sum * (1 - RECONFIGURED) + RECONFIGURED * prior[s] * kept;
    }
}

static void update_belief(dcs_profile *profile, const float *prior, const dcs_reading *readings,
                          const float *fits, int count)
{
    float likelihood[DCS_SETUPS] = {0};
    float best = 0;
    for (int i = 0; i < count; i++) {
        float share = readings[i].variant ? readings[i].usage * fits[i] : 0;
        best = share > best ? share : best;
        for (uint64_t rest = share > 0 ? readings[i].variant->setups : 0; rest; rest &= rest - 1)
            likelihood[__builtin_ctzll(rest)] += share;
    }
    if (!(best > 1e-20F))
        return;
    float sum = 0;
    for (int s = 0; s < DCS_SETUPS; s++) {
        likelihood[s] = likelihood[s] / best + LEAST_LIKELIHOOD;
        profile->belief[s] *= likelihood[s];
        sum += profile->belief[s];
    }
    if (sum < SURPRISE && profile->dcis > 1) {
        profile->rechecks = RECHECKED_DCIS;
        memset(profile->cached, 0, sizeof profile->cached);
        for (int s = 0; s < DCS_SETUPS; s++) { /* it may have any set-up now */
            profile->belief[s] += RECONFIGURED * prior[s] * likelihood[s];
            sum += RECONFIGURED * prior[s] * likelihood[s];
        }
    }
    allow_new_format(profile->belief, sum, prior);
}

/* Each user has a say at its 4th, 16th and 64th DCI, however busy it is later. */
static void update_new_user_prior(dcs_cell_statistics *statistics, const dcs_profile *profile)
{
    if (profile->dcis != 4 && profile->dcis != 16 && profile->dcis != 64)
        return;
    for (int s = 0; s < DCS_SETUPS; s++) {
        float target = 0.9F * profile->belief[s] + 0.1F * statistics->general_belief[s];
        statistics->new_user.belief[s] += 0.04F * (target - statistics->new_user.belief[s]);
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
    float factor = possible ? clamp(best[1] / (best[0] + LEAST_LIKELIHOOD), 0.1F, 10) : 1;
    profile->format_4_boost = clamp(profile->format_4_boost * factor, 1, MAX_FORMAT_4_BOOST);
}

static void update_cache(const dcs_cell_statistics *statistics, dcs_profile *profile,
                         const dcs_decoded_dci *dci, const dcs_reading *readings, int count,
                         int best)
{
    const dcs_dci_layout *layout = readings[best].layout;
    uint64_t flag = dcs_dci_mask(layout, DCS_FIELD_DOWNLINK);
    float own = 0;
    float total = 0;
    float rivals = 0;
    for (int i = 0; i < count; i++) {

        const dcs_dci_layout *other = readings[i].layout;
        float weight = readings[i].usage * dcs_variant_belief(readings[i].variant, profile->belief);
        bool told_by_flag = flag && flag == dcs_dci_mask(other, DCS_FIELD_DOWNLINK) &&
                            other->format != layout->format;
        total += weight;
        if (i == best)
            own = weight;
        else if (!told_by_flag)
            rivals += weight;
    }
    profile->cached[dcs_user_family(layout)] = (dcs_cached_reading){
        .share = own / total,
        .bits = dci->bits,
        .channel = dci->channel,
        .variant = readings[best].variant - statistics->variants[dci->channel].list,
        .sure = rivals < 0.03F * own};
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
    if (reading->variant) {
        update_belief(profile, statistics->new_user.belief, readings, fits, count);
        update_format_4(profile, readings, fits, count);
        if (readings[0].variant != statistics->common)
            update_cache(statistics, profile, dci, readings, count, best);
    }
    if (reading->rnti_type == DCS_RNTI_C)
        update_new_user_prior(statistics, profile);
    if (specimen->layout)
        dcs_field_priors_learn(&statistics->local, &statistics->general, specimen);
    return true;
}

/* An SPS C-RNTI is sent activations and releases with NDI 0, retransmissions with NDI 1, and all in
 * the space of its user's C-RNTI rather than its own (TS 36.213 9.2). */
static float persistence_ratio(const dcs_decoded_dci *dci, const dcs_specimen *specimen)
{
    const dcs_dci_layout *layout = specimen->layout;
    float place = dci->common_space ? (dci->user_space & 1 ? 1 : 4) : 0.3F;
    if (dcs_dci_is_displaced(dci, layout))
        place = 1000;
    if (specimen->parsed.purpose == DCS_PURPOSE_RELEASE)
        return MAX_ODDS;
    dcs_sps pattern = dcs_grant_sps_pattern(layout, dci->payload);
    if (pattern == DCS_SPS_RELEASE) /* or an order for preamble 62 */
        return place * 500;
    if (dcs_dci_get(layout, dci->payload,
                    dcs_block_field(DCS_FIELD_NDI, specimen->parsed.enabled == 2)))
        return place * 0.3F;
    return pattern == DCS_SPS_ACTIVATE ? place * 10 : 1 / MAX_ODDS;
}

static void remember(dcs_cell_statistics *statistics, dcs_profile *profile,
                     const dcs_decoded_dci *dci, const dcs_reading *reading,
                     const dcs_specimen *specimen, int64_t tti)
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
    if (specimen->family != DCS_FAMILY_UPLINK)
        dcs_table_observe(&profile->table, &statistics->census, specimen, tti);
}

static bool read_from_cache(const dcs_cell_statistics *statistics, const dcs_profile *profile,
                            const dcs_decoded_dci *dci, dcs_reading *reading,
                            dcs_specimen *specimen)
{
    if (profile->rechecks || profile->dcis <= FAMILIAR || profile->dcis % THINNING == 0)
        return false;
    const dcs_cached_reading *cached = dcs_reading_from_cache(statistics, profile, dci, reading);
    if (!cached || (!cached->sure && profile->dcis <= UNDECIDABLE))
        return false;
    return dcs_reading_parse(statistics, profile, dci, reading, specimen);
}

void dcs_cell_statistics_observe(dcs_cell_statistics *statistics, dcs_profile *profile,
                                 const dcs_decoded_dci *dci, int64_t tti)
{
    dcs_reading reading;
    dcs_specimen specimen;
    profile->dcis++;
    profile->rechecks -= profile->rechecks > 0;
    if (read_from_cache(statistics, profile, dci, &reading, &specimen) ||
        weigh(statistics, profile, dci, &reading, &specimen))
        remember(statistics, profile, dci, &reading, &specimen, tti);
}
