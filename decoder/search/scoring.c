/* The acceptance rule: from a decoded codeword to a detection with a score. */
#include "decoder/llr/softplus.h"
#include "decoder/lte/bitset.h"
#include "decoder/lte/search_space.h"
#include "decoder/search/state.h"

static bool is_given(const dcs_search *search, int rnti)
{
    for (int i = 0; i < search->n_rntis; i++)
        if (search->rntis[i] == rnti)
            return true;
    return false;
}

/* A semi-persistent RNTI's DCIs lie in the search space of its user's other RNTI (TS 36.213 Table
 * 7.1-6), so its own hash says nothing. Its first DCI shows by its fields what it is. */
static bool may_be_semi_persistent(const dcs_search *search, const dcs_attempt *attempt,
                                   const dcs_decoded_dci *dci)
{
    if (dcs_priors_known(search->priors, dci->rnti))
        return !dcs_priors_broadcast(search->priors, dci->rnti);
    if (attempt->fit < (float)(dci->bits + DCS_CRC_BITS) * DCS_LN2)
        return false;
    dcs_dci_record grant;
    dcs_reader_peek(search->reader, dci, &grant);
    return grant.sps != DCS_SPS_NONE;
}

/* Fills in where the codeword lies; false if its RNTI cannot be there at this size. */
static bool locate(const dcs_pass *pass, const dcs_attempt *attempt, dcs_detection *detection)
{
    const dcs_candidate *candidate = attempt->candidate;
    const dcs_dci_size_class *kind = &attempt->size->kind;
    dcs_decoded_dci *dci = &detection->dci;
    dci->common_space = candidate->common_space && kind->common_space;
    const bool broadcast = dcs_priors_broadcast(pass->search->priors, dci->rnti);
    if (dci->rnti == 0 || dci->rnti > DCS_MAX_C_RNTI || !kind->user_space)
        return broadcast && dci->common_space;
    if (pass->given && !is_given(pass->search, dci->rnti))
        return broadcast && dci->common_space;

    unsigned carriers = 1;
    detection->candidates = pass->list->n_candidates;
    if (pass->list->user_space)
        carriers = pass->list->user_space(pass->list->context, candidate, dci->rnti, kind->bits,
                                          &detection->candidates);
    dci->user_space = (uint8_t)(kind->carrier ? carriers : carriers & 1);
    if (dci->user_space || dci->common_space || pass->trial)
        return dci->user_space || dci->common_space;
    detection->candidates = SEMI_PERSISTENT_SPREAD * pass->list->n_candidates;
    return may_be_semi_persistent(pass->search, attempt, dci);
}

static bool same_reading(const dcs_detection *a, const dcs_detection *b)
{
    return a->dci.rnti == b->dci.rnti && a->dci.payload == b->dci.payload &&
           a->dci.bits == b->dci.bits && a->dci.channel == b->dci.channel &&
           a->dci.epdcch_set == b->dci.epdcch_set && a->dci.level == b->dci.level &&
           a->dci.cce == b->dci.cce && a->tag == b->tag;
}

/* Instead of the same reading, or of the weakest if there is no room. */
static dcs_detection *keep(dcs_detections *detections, const dcs_detection *detection)
{
    dcs_detection *weakest = NULL;
    for (int i = 0; i < detections->count; i++) {
        dcs_detection *other = &detections->items[i];
        if (same_reading(other, detection)) {
            other->rival = dcs_maxf(other->rival, detection->rival);
            if (detection->explains && !other->explains) { /* the LLRs have improved */
                other->evidence = detection->evidence;
                other->score = detection->score;
                other->rival = detection->rival;
                other->explains = true;
            }
            return other;
        }
        if (!weakest || other->score < weakest->score)
            weakest = other;
    }
    if (detections->count < DCS_MAX_DETECTIONS)
        weakest = &detections->items[detections->count++];
    else if (!weakest || weakest->score >= detection->score)
        return NULL;
    *weakest = *detection;
    return weakest;
}

/* Fit is measured against foreign symbols, but on most cells few candidates hold any. */
static float few_foreign_bonus(const dcs_search *search, dcs_channel channel)
{
    return FEW_FOREIGN_SCALE_NATS / (FEW_FOREIGN_OFFSET_CCES + search->unexplained[channel]);
}

/* With this much evidence, a regular user's DCI stands even if its fields are illegal. */
static bool needs_no_fields(const dcs_search *search, const dcs_detection *detection, float rate)
{
    return detection->evidence + rate > BEST_PLAUSIBILITY_NATS + EXPLAIN_SCORE_NATS &&
           dcs_priors_dci_count(search->priors, detection->dci.rnti) >= REGULAR_USER_DCIS;
}

/* The trellis has the best codeword's fit, but for rounding. That will do where it is clear. */
static dcs_fit fit_of(dcs_attempt *attempt, dcs_viterbi_word codeword)
{
    const bool best = codeword.head == attempt->best.head && codeword.tail == attempt->best.tail;
    if (best && dcs_fit_is_clear(attempt->candidate, attempt->fit))
        return (dcs_fit){attempt->fit, true};
    const dcs_fit fit = dcs_codeword_fit(&attempt->size->code, attempt->candidate, codeword);
    if (best)
        attempt->fit = fit.nats;
    return fit;
}

/* A codeword's near misses have most of its fields, and so most of its plausibility. */
static void add_plausibility(const dcs_search *search, dcs_detection *detection)
{
    const float plausibility = dcs_reader_plausibility(search->reader, &detection->dci);
    detection->evidence += plausibility;
    detection->rival += RIVAL_PLAUSIBILITY_SHARE * dcs_maxf(plausibility, 0);
}

static dcs_detection *score_at_level(dcs_pass *pass, dcs_attempt *attempt,
                                     dcs_viterbi_word codeword, float rival)
{
    dcs_search *search = pass->search;
    const dcs_candidate *candidate = attempt->candidate;
    const dcs_code *code = &attempt->size->code;
    dcs_detection detection = {.dci = {.payload = codeword.head,
                                       .bits = code->bits,
                                       .rnti = dcs_codeword_rnti(attempt->size, codeword),
                                       .sfn = pass->detections->sfn,
                                       .subframe = pass->detections->subframe,
                                       .channel = pass->list->channel,
                                       .level = candidate->level,
                                       .cce = candidate->cce,
                                       .epdcch_set = candidate->epdcch_set,
                                       .epdcch_prbs = candidate->epdcch_prbs},
                               .cces = candidate->cces,
                               .tag = candidate->tag,
                               .rival = rival};
    if (!locate(pass, attempt, &detection)) {
        search->stats->rejected_place++;
        return NULL;
    }
    /* No runner-up fits better than the best codeword. */
    if (attempt->fit - (float)code->bits * DCS_LN2 + BEST_PLAUSIBILITY_NATS < 0) {
        search->stats->rejected_evidence++;
        return NULL;
    }
    const dcs_fit fit = fit_of(attempt, codeword);
    detection.evidence =
        fit.nats - (float)code->bits * DCS_LN2 + few_foreign_bonus(search, pass->list->channel);
    if (dcs_high_rate(code->length, candidate))
        detection.evidence -= HIGH_RATE_PENALTY_NATS;

    const int64_t tti = pass->detections->tti;
    float rate = -INFINITY;
    if (detection.evidence + BEST_PLAUSIBILITY_NATS > KEEP_SCORE_NATS) {
        rate = dcs_priors_rate(search->priors, &detection, pass->sizes, tti);
        if (fit.whole && needs_no_fields(search, &detection, rate))
            detection.evidence += BEST_PLAUSIBILITY_NATS;
        else if (detection.evidence + rate + BEST_PLAUSIBILITY_NATS > KEEP_SCORE_NATS)
            add_plausibility(search, &detection);
    }
    if (!(detection.evidence + rate > KEEP_SCORE_NATS)) {
        search->stats->rejected_evidence++;
        return NULL;
    }
    detection.score =
        detection.evidence + rate + dcs_priors_belief(search->priors, &detection, tti, tti);
    detection.explains = detection.score - dcs_softplus(detection.rival) > EXPLAIN_SCORE_NATS &&
                         (fit.whole || candidate->level == 1);
    if (detection.score > 0)
        dcs_learn_presence(pass, candidate);
    if (detection.explains)
        pass->explained = dcs_bitset_union(pass->explained, candidate->cces);
    return keep(pass->detections, &detection);
}

/* The candidate of the next lower level that starts with the same LLRs, or NULL. */
static const dcs_candidate *first_half(const dcs_candidate_list *list, const dcs_candidate *whole)
{
    const dcs_candidate *end = list->items + list->n_candidates;
    for (const dcs_candidate *other = whole + 1; whole->level > 1 && other < end; other++)
        if (other->llrs == whole->llrs)
            return other;
    return NULL;
}

static void score_elsewhere(dcs_pass *pass, const dcs_size *size, const dcs_candidate *candidate,
                            dcs_viterbi_word codeword, float rival)
{
    if (size->code.length + LEAST_PARITY_BITS > candidate->n_bits)
        return;
    dcs_attempt attempt = {.candidate = candidate,
                           .size = size,
                           .best = codeword,
                           .fit = dcs_codeword_fit(&size->code, candidate, codeword).nats};
    score_at_level(pass, &attempt, codeword, rival);
}

/* The circular buffer makes a DCI decode from the first half of its CCEs, or together with as many
 * after them. So the same codeword is scored at the levels that may not get a decode of their own,
 * or whose decode may fail, and the best fit settles the level. */
dcs_detection *dcs_score_codeword(dcs_pass *pass, dcs_attempt *attempt, dcs_viterbi_word codeword,
                                  float rival)
{
    dcs_detection *detection = score_at_level(pass, attempt, codeword, rival);
    if (!detection)
        return NULL;
    const dcs_candidate *candidate = attempt->candidate;
    if (!detection->explains) {
        const dcs_candidate *half = first_half(pass->list, candidate);
        if (half)
            score_elsewhere(pass, attempt->size, half, codeword, rival);
        return detection;
    }
    for (int i = pass->n_likely; i < pass->n_queued && pass->search->queue[i] < candidate; i++)
        if (pass->search->queue[i]->llrs == candidate->llrs)
            score_elsewhere(pass, attempt->size, pass->search->queue[i], codeword, rival);
    return detection;
}
