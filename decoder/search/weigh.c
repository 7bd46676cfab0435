/* The acceptance rule: from a decoded word to a finding with a score. */
#include "decoder/lte/bitset.h"
#include "decoder/lte/search_space.h"
#include "decoder/search/llr/capacity.h"
#include "decoder/search/state.h"

#define HIGH_RATE_PENALTY 3.0F
#define BEST_PLAUSIBILITY 12.0F
#define SHARED_PLAUSIBILITY 0.6F
/* A word is kept if it would score this much, were its RNTI in use. */
#define WORTH_KEEPING 1.5F
#define SETTLING 9.0F

static bool is_given(const dcs_search *search, int rnti)
{
    for (int i = 0; i < search->n_rntis; i++)
        if (search->rntis[i] == rnti)
            return true;
    return false;
}

/* A semi-persistent RNTI's DCIs lie in the search space of its user's other RNTI (TS 36.213 Table
 * 7.1-6), so its own hash says nothing. Its first DCI shows by its fields what it is. */
static bool may_be_semi_persistent(const dcs_search *search, dcs_attempt *attempt,
                                   const dcs_dci_word *word)
{
    if (dcs_priors_known(search->priors, word->rnti))
        return !dcs_priors_broadcast(search->priors, word->rnti);
    if (dcs_attempt_fit(attempt) < (float)(word->bits + DCS_CRC_BITS) * DCS_LN2)
        return false;
    dcs_dci_record grant;
    dcs_reader_peek(search->reader, word, &grant);
    return grant.sps != DCS_SPS_NONE;
}

/* Fills in where the word lies; false if its RNTI cannot be there at this size. */
static bool locate(const dcs_pass *pass, dcs_attempt *attempt, dcs_finding *finding)
{
    const dcs_place *place = attempt->place;
    const dcs_dci_size_class *kind = &attempt->size->kind;
    dcs_dci_word *word = &finding->word;
    word->common_space = place->common_space && kind->common_space;
    const bool broadcast = dcs_priors_broadcast(pass->search->priors, word->rnti);
    if (word->rnti == 0 || word->rnti > DCS_MAX_C_RNTI || !kind->user_space)
        return broadcast && word->common_space;
    if (pass->given && !is_given(pass->search, word->rnti))
        return broadcast && word->common_space;

    unsigned carriers = 1;
    finding->candidates = pass->places->n_places;
    if (pass->places->user_space)
        carriers = pass->places->user_space(pass->places->context, place, word->rnti, kind->bits,
                                            &finding->candidates);
    word->user_space = (uint8_t)(kind->carrier ? carriers : carriers & 1);
    if (word->user_space || word->common_space || pass->trial)
        return word->user_space || word->common_space;
    finding->candidates = 4 * pass->places->n_places;
    return may_be_semi_persistent(pass->search, attempt, word);
}

static bool same_reading(const dcs_finding *a, const dcs_finding *b)
{
    return a->word.rnti == b->word.rnti && a->word.payload == b->word.payload &&
           a->word.bits == b->word.bits && a->word.channel == b->word.channel &&
           a->word.epdcch_set == b->word.epdcch_set && a->word.level == b->word.level &&
           a->word.cce == b->word.cce && a->tag == b->tag;
}

/* In place of the same reading, or of the weakest if there is no room. */
static dcs_finding *keep(dcs_findings *findings, const dcs_finding *finding)
{
    dcs_finding *weakest = NULL;
    for (int i = 0; i < findings->count; i++) {
        dcs_finding *other = &findings->items[i];
        if (same_reading(other, finding)) {
            other->rival = dcs_maxf(other->rival, finding->rival);
            return other;
        }
        if (!weakest || other->score < weakest->score)
            weakest = other;
    }
    if (findings->count < DCS_MAX_FINDINGS)
        weakest = &findings->items[findings->count++];
    else if (!weakest || weakest->score >= finding->score)
        return NULL;
    *weakest = *finding;
    return weakest;
}

/* Fit is measured against foreign symbols, but on most cells few places hold any. */
static float occupied_bonus(const dcs_search *search, dcs_channel channel)
{
    return 6 / (4 + search->unexplained[channel]);
}

float dcs_attempt_fit(dcs_attempt *attempt)
{
    if (isnan(attempt->fit))
        attempt->fit = dcs_fit_word(&attempt->size->code, attempt->place, attempt->best).nats;
    return attempt->fit;
}

/* A regular user's word that fits every bit stands even if its fields are illegal, and no other
 * reading of the place can come near it. */
static bool needs_no_fields(const dcs_search *search, const dcs_finding *finding, float rate,
                            float fit, const dcs_place *place)
{
    return dcs_flawless(fit, place) && finding->evidence + rate > BEST_PLAUSIBILITY + SETTLING &&
           dcs_priors_sightings(search->priors, finding->word.rnti) >= 8;
}

/* A word's near misses have most of its fields, and so most of its plausibility. */
static void add_plausibility(const dcs_search *search, dcs_finding *finding)
{
    const float plausibility = dcs_reader_plausibility(search->reader, &finding->word);
    finding->evidence += plausibility;
    finding->rival += SHARED_PLAUSIBILITY * dcs_maxf(plausibility, 0);
}

dcs_finding *dcs_weigh_word(dcs_pass *pass, dcs_attempt *attempt, dcs_viterbi_word word,
                            float rival)
{
    dcs_search *search = pass->search;
    const dcs_place *place = attempt->place;
    const dcs_code *code = &attempt->size->code;
    dcs_finding finding = {.word = {.payload = word.head,
                                    .bits = code->bits,
                                    .rnti = dcs_word_rnti(attempt->size, word),
                                    .sfn = pass->findings->sfn,
                                    .subframe = pass->findings->subframe,
                                    .channel = pass->places->channel,
                                    .level = place->level,
                                    .cce = place->cce,
                                    .epdcch_set = place->epdcch_set,
                                    .epdcch_prbs = place->epdcch_prbs},
                           .units = place->units,
                           .tag = place->tag,
                           .rival = rival};
    if (!locate(pass, attempt, &finding)) {
        search->stats->rejected_place++;
        return NULL;
    }
    const dcs_fit fit = dcs_fit_word(code, place, word);
    if (word.head == attempt->best.head && word.tail == attempt->best.tail)
        attempt->fit = fit.nats;
    finding.evidence =
        fit.nats - (float)code->bits * DCS_LN2 + occupied_bonus(search, pass->places->channel);
    if (dcs_high_rate(code->length, place))
        finding.evidence -= HIGH_RATE_PENALTY;

    const int64_t tti = pass->findings->tti;
    float rate = -INFINITY;
    if (finding.evidence + BEST_PLAUSIBILITY > WORTH_KEEPING) {
        rate = dcs_priors_rate(search->priors, &finding, pass->sizes, tti);
        if (needs_no_fields(search, &finding, rate, fit.nats, place))
            finding.evidence += BEST_PLAUSIBILITY;
        else if (finding.evidence + rate + BEST_PLAUSIBILITY > WORTH_KEEPING)
            add_plausibility(search, &finding);
    }
    if (!(finding.evidence + rate > WORTH_KEEPING)) {
        search->stats->rejected_evidence++;
        return NULL;
    }
    finding.score = finding.evidence + rate + dcs_priors_belief(search->priors, &finding, tti, tti);
    if (finding.score - dcs_softplus(finding.rival) > SETTLING && (fit.whole || place->level == 1))
        pass->settled = dcs_bitset_union(pass->settled, place->units);
    return keep(pass->findings, &finding);
}
