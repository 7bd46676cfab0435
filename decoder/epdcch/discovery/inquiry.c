#include "decoder/epdcch/discovery/inquiry.h"

#include <string.h>

#include "decoder/epdcch/discovery/fit.h"
#include "decoder/lte/bitset.h"

/* Until a DCI decodes, an inquiry lives on a fixed allowance: the DM-RS may be a neighbour's. */
#define SURE_ALLOWANCE 12000.0F
#define DOUBTFUL_ALLOWANCE 3500.0F
#define NOT_AT_HOME (-60.0F)
#define INCOME 20.0F
#define GIVE_UP_AFTER 400
#define MANY_STRAYS 16
#define FORGET_AFTER 10000
#define STRAYS_FORGOTTEN_AFTER 2000

/* Ratios of a pair's DM-RS. */
#define HINT 3.0F
#define HEARD 6.5F
#define WARM 5.0F
#define MOST_WARMTH 60.0F
#define COOLING 0.05F
/* DCIs this long before the first sighting are taken to be in the same set. */
#define EARLIER 100

void dcs_inquiry_begin(dcs_inquiry *inquiry, dcs_suspect suspect, int64_t tti)
{
    memset(inquiry, 0, sizeof *inquiry);
    inquiry->began = tti;
    inquiry->survey.n_id = suspect.n_id;
    inquiry->survey.allowance = suspect.sure ? SURE_ALLOWANCE : DOUBTFUL_ALLOWANCE;
}

void dcs_inquiry_listen(dcs_inquiry *inquiry, const dcs_pilot_band *band, const uint32_t *words,
                        dcs_bitset allowed, int n_prb)
{
    dcs_pair_survey *survey = &inquiry->survey;
    dcs_bitset wanted = {{0}};
    bool heard = false;
    for (int prb = 0; prb < n_prb; prb++) {
        float *warmth = &survey->warmth[prb];
        *warmth = dcs_maxf(*warmth - COOLING, 0);
        if (!dcs_bitset_has(allowed, prb))
            continue;
        const bool warm = *warmth > WARM;
        float ratio = 0;
        if (warm || dcs_pilot_band_powered(band, prb)) {
            const dcs_match match = dcs_pilot_band_match(band, prb, words[prb]);
            ratio = dcs_pair_ratio(&match);
        }
        *warmth = dcs_minf(*warmth + dcs_maxf(ratio - HINT, 0), MOST_WARMTH);
        heard |= ratio > (warm ? HINT : HEARD);
        if (warm || ratio > HINT)
            dcs_bitset_add(&wanted, prb);
    }
    inquiry->prbs = heard ? wanted : (dcs_bitset){{0}};
    inquiry->unheard = heard ? 0 : dcs_min(inquiry->unheard + 1, FORGET_AFTER);
    inquiry->no_stray = dcs_min(inquiry->no_stray + 1, STRAYS_FORGOTTEN_AFTER);
    if (inquiry->no_stray == STRAYS_FORGOTTEN_AFTER && !inquiry->doubts)
        survey->sightings.count = 0;
    if (inquiry->proven)
        survey->allowance = dcs_minf(survey->allowance + INCOME, SURE_ALLOWANCE);
    else
        survey->allowance -= dcs_cost_of_symbols(n_prb, (heard ? 14 : 5) * band->antennas);
}

/* While there are strays, the known sets' DCIs are sightings too: a new set may share their pairs.
 */
static void note_findings(dcs_inquiry *inquiry, const dcs_work *work, const dcs_registry *registry)
{
    for (int i = 0; i < work->detections->count; i++) {
        const dcs_detection *detection = &work->detections->items[i];
        if (!dcs_detection_wins(work->detections, i, DCS_SURE_SCORE))
            continue;
        const dcs_known_set *known = dcs_registry_find(registry, dcs_origin_of(detection).serial);
        if (!known || known->set.n_id != inquiry->survey.n_id)
            continue;
        const dcs_sighting sighting = dcs_sighting_of(work, &known->set, detection);
        dcs_sightings_add(&inquiry->survey.sightings, &sighting);
    }
}

static bool has_sets(const dcs_inquiry *inquiry, const dcs_registry *registry)
{
    for (int i = 0; i < registry->count; i++)
        if (dcs_known_set_alive(&registry->sets[i]) &&
            registry->sets[i].set.n_id == inquiry->survey.n_id)
            return true;
    return false;
}

/* A few strays in the pairs of known sets are no news: the DCIs of users with a carrier indicator,
 * and semi-persistent ones, lie where the plain hash does not put them. */
static bool is_news(const dcs_fitted *fitted, const dcs_registry *registry)
{
    dcs_bitset members = dcs_epdcch_members(&fitted->set);
    const bool complete = dcs_bitset_count(members) == fitted->set.n_prbs;
    for (int i = 0; i < registry->count; i++) {
        const dcs_known_set *known = &registry->sets[i];
        const dcs_bitset own = dcs_epdcch_members(&known->set);
        if (dcs_known_set_alive(known) && known->set.n_id == fitted->set.n_id &&
            !known->set.distributed && dcs_bitset_count(own) == known->set.n_prbs)
            members = dcs_bitset_minus(members, own);
    }
    if (fitted->set.distributed || dcs_bitset_count(members) > 0)
        return fitted->strays > 0;
    return complete && fitted->strays >= MANY_STRAYS;
}

static void fit(dcs_inquiry *inquiry, dcs_registry *registry)
{
    dcs_sightings *sightings = &inquiry->survey.sightings;
    sightings->fresh = 0;
    int strays = 0;
    for (int i = 0; i < sightings->count; i++)
        strays += sightings->items[i].stray;
    dcs_fitted fitted[DCS_MAX_FITTED];
    const int count = dcs_fit_sets(sightings, fitted);
    const int earlier = has_sets(inquiry, registry) ? 0 : EARLIER;
    int explained = 0;
    for (int i = 0; i < count; i++) {
        if (!is_news(&fitted[i], registry) && !dcs_registry_includes(registry, &fitted[i].set))
            continue;
        explained += fitted[i].strays;
        const int64_t since = fitted[i].first_tti - earlier;
        dcs_registry_adopt(
            registry, &(dcs_known_set){.set = fitted[i].set,
                                       .number = fitted[i].number,
                                       .either_hash = fitted[i].either_hash,
                                       .since = since > inquiry->began ? since : inquiry->began,
                                       .habits = inquiry->survey.habits});
    }
    inquiry->doubts = dcs_registry_has_doubts(registry, inquiry->survey.n_id);
    if (!inquiry->doubts && explained >= strays)
        sightings->count = 0;
}

bool dcs_inquiry_pursue(dcs_inquiry *inquiry, dcs_work *work, dcs_registry *registry,
                        bool all_users)
{
    dcs_pair_survey *survey = &inquiry->survey;
    const float allowance = survey->allowance;
    const int found = dcs_pair_survey_run(survey, work, inquiry->prbs);
    if (found) {
        inquiry->proven = true;
        inquiry->no_stray = 0;
        if (all_users || inquiry->doubts || !has_sets(inquiry, registry))
            survey->allowance = allowance;
    }
    if (survey->sightings.count == 0)
        return false;
    note_findings(inquiry, work, registry);
    /* Each sighting matters at first. Once there are many, the answer seldom changes. */
    const int count = survey->sightings.count;
    if (survey->sightings.fresh > (count < DCS_MAX_SIGHTINGS ? count / 6 : count / 2) ||
        (survey->sightings.fresh > 0 && work->snapshot->info.tti % 64 == 0))
        fit(inquiry, registry);
    return true;
}

dcs_outcome dcs_inquiry_outcome(const dcs_inquiry *inquiry, const dcs_registry *registry)
{
    if (inquiry->clashes >= DCS_FOREIGN)
        return DCS_OUTCOME_NEIGHBOUR;
    if (has_sets(inquiry, registry))
        return DCS_OUTCOME_OPEN;
    if (inquiry->survey.home <= NOT_AT_HOME)
        return DCS_OUTCOME_NEIGHBOUR;
    if (inquiry->proven)
        return inquiry->unheard >= FORGET_AFTER ? DCS_OUTCOME_DECODED : DCS_OUTCOME_OPEN;
    return inquiry->survey.allowance <= 0 || inquiry->unheard >= GIVE_UP_AFTER ? DCS_OUTCOME_NOTHING
                                                                               : DCS_OUTCOME_OPEN;
}
