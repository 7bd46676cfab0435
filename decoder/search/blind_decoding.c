/* The order of the search: which sizes are decoded at which candidates, and which need not be. */
#include "decoder/llr/softplus.h"
#include "decoder/lte/bitset.h"
#include "decoder/search/state.h"

static bool is_new_rnti(const dcs_search *search, int rnti)
{
    return !dcs_priors_broadcast(search->priors, rnti) &&
           dcs_priors_dci_count(search->priors, rnti) < NEW_RNTI_DCIS;
}

/* No other codeword can be near. */
static bool has_no_near_miss(const dcs_attempt *attempt)
{
    const dcs_candidate *candidate = attempt->candidate;
    return dcs_is_exact_fit(attempt->fit, candidate) &&
           !dcs_high_rate(attempt->size->code.length, candidate);
}

static void run_batch(dcs_pass *pass)
{
    dcs_search *search = pass->search;
    const int count = search->viterbi->count;
    if (count == 0)
        return;
    dcs_viterbi_run(search->viterbi, false);
    for (int lane = 0; lane < count; lane++) {
        dcs_attempt *attempt = &search->attempts[pass->n_attempts - count + lane];
        attempt->best = dcs_viterbi_best(search->viterbi, lane);
    }
    /* Known RNTIs first: what they settle need not be scored for new RNTIs. */
    for (int known = 1; known >= 0; known--) {
        for (int lane = 0; lane < count; lane++) {
            dcs_attempt *attempt = &search->attempts[pass->n_attempts - count + lane];
            const int rnti = dcs_codeword_rnti(attempt->size, attempt->best);
            if (dcs_priors_known(search->priors, rnti) != known)
                continue;
            if (!known && dcs_bitset_overlaps(attempt->candidate->cces, pass->explained))
                search->stats->rejected_displaced++;
            else if (dcs_score_codeword(pass, attempt, attempt->best, -INFINITY))
                attempt->new_rnti = is_new_rnti(search, rnti) && !has_no_near_miss(attempt);
        }
    }
    search->stats->decodes += count;
    dcs_viterbi_clear(search->viterbi);
}

static bool candidate_of(const dcs_pass *pass, const dcs_candidate *candidate, const dcs_size *size,
                         int rnti)
{
    int candidates = 0;
    const unsigned carriers =
        pass->list->user_space(pass->list->context, candidate, rnti, size->kind.bits, &candidates);
    if (pass->focus && size->kind.carrier)
        return carriers & (pass->focus->user_space | 1U);
    return size->kind.carrier ? carriers : carriers & 1;
}

static bool candidate_of_given(const dcs_pass *pass, const dcs_candidate *candidate,
                               const dcs_size *size)
{
    for (int i = 0; i < pass->search->n_rntis; i++)
        if (candidate_of(pass, candidate, size, pass->search->rntis[i]))
            return true;
    return false;
}

static bool worth_dematching(const dcs_pass *pass, const dcs_candidate *candidate,
                             const dcs_size *size)
{
    /* The codeword must leave bits over to prove itself with, and the signal must be able to. */
    if (size->code.length + LEAST_PARITY_BITS > candidate->n_bits ||
        candidate->summary.capacity < (float)size->code.bits * DCS_LN2)
        return false;
    if (pass->focus)
        return (candidate->level == pass->focus->level ||
                candidate->level == 2 * pass->focus->level) &&
               !dcs_high_rate(size->code.length, candidate) &&
               candidate_of(pass, candidate, size, pass->focus->rnti);
    if (candidate->common_space && size->kind.common_space)
        return true;
    return size->kind.user_space && (!pass->given || candidate_of_given(pass, candidate, size));
}

/* Queues the candidate at one size unless its repeats rule that out; returns what they say. */
static float try_size(dcs_pass *pass, const dcs_candidate *candidate, const dcs_size *size,
                      bool promising_only)
{
    dcs_dematched dematched;
    const bool repeats = candidate->n_bits > 3 * size->code.length;
    if (promising_only && !repeats)
        return 0;
    if (repeats && dcs_first_repetition_odds(&size->code, candidate) < 2 * REPETITION_AGAINST_NATS)
        return -INFINITY;
    dcs_rate_dematch(&size->code, candidate, &dematched);
    if (dematched.bound < (float)size->code.bits * DCS_LN2)
        return -INFINITY;
    const float promise = repeats ? dcs_repetition_odds(&dematched) : 0;
    if (promise < (promising_only ? REPETITION_FOR_NATS : REPETITION_AGAINST_NATS))
        return promise < REPETITION_AGAINST_NATS ? -INFINITY : 0;
    if (pass->n_attempts == DCS_MAX_ATTEMPTS || pass->decodes_left == 0)
        return -INFINITY;

    dcs_viterbi *viterbi = pass->search->viterbi;
    pass->search->attempts[pass->n_attempts++] =
        (dcs_attempt){.candidate = candidate, .size = size, .fit = NAN};
    pass->decodes_left--;
    dcs_viterbi_add(viterbi, size->code.length, dematched.soft, size->code.order, dematched.count);
    if (viterbi->count == DCS_VITERBI_LANES)
        run_batch(pass);
    return promise;
}

/* Queues the candidate at the sizes in `*left`, and takes those off. If its repeats show one size,
 * only that one is queued, and the result is true. */
static bool try_candidate(dcs_pass *pass, const dcs_candidate *candidate, uint64_t *left, int *work)
{
    for (int promising_only = 1; promising_only >= pass->repetitions_only; promising_only--) {
        for (uint64_t rest = *left; rest; rest &= rest - 1) {
            const int index = __builtin_ctzll(rest);
            const dcs_size *size = &pass->sizes->items[index];
            float promise = -INFINITY;
            if (worth_dematching(pass, candidate, size)) {
                promise = try_size(pass, candidate, size, promising_only);
                *work += !promising_only || promise != 0;
            }
            if (!promising_only || promise != 0)
                *left &= ~(UINT64_C(1) << index);
            if (promise >= REPETITION_FOR_NATS)
                return true;
            if (dcs_bitset_overlaps(candidate->cces, pass->explained))
                return false;
        }
    }
    return false;
}

/* The sizes that the candidate would hold at a usual code rate. */
static uint64_t fitting(const dcs_sizes *sizes, uint64_t among, const dcs_candidate *candidate)
{
    if (!dcs_high_rate(DCS_MAX_WORD_BITS, candidate))
        return among;
    for (uint64_t rest = among; rest; rest &= rest - 1)
        if (dcs_high_rate(sizes->items[__builtin_ctzll(rest)].code.length, candidate))
            among &= ~(rest & -rest);
    return among;
}

/* One round from the highest level down, so that a DCI is met whole before its parts. Candidates
 * under a promising one wait for its result; returns whether any still do. */
static bool decode_round(dcs_pass *pass, uint64_t *left, bool high_rates, int *work)
{
    dcs_bitset claimed = {{0}};
    for (int i = 0; i < pass->list->n_candidates; i++) {
        const dcs_candidate *candidate = &pass->list->items[i];
        if (!left[i] ||
            dcs_bitset_overlaps(candidate->cces, dcs_bitset_union(pass->explained, claimed)))
            continue;
        const uint64_t offered = high_rates ? left[i] : fitting(pass->sizes, left[i], candidate);
        uint64_t untried = offered;
        if (try_candidate(pass, candidate, &untried, work))
            claimed = dcs_bitset_union(claimed, candidate->cces);
        left[i] &= untried | ~offered;
    }
    run_batch(pass);
    return dcs_bitset_count(dcs_bitset_minus(claimed, pass->explained)) > 0;
}

int dcs_decode_candidates(dcs_pass *pass, uint64_t sizes)
{
    const int attempts_before = pass->n_attempts;
    uint64_t *left = pass->search->sizes_left;
    for (int i = 0; i < pass->list->n_candidates; i++)
        left[i] = pass->list->items[i].summary.capacity > 0 &&
                          (!pass->repetitions_only ||
                           pass->list->items[i].n_bits > REPEATING_CANDIDATE_BITS)
                      ? sizes
                      : 0;
    int work = 0;
    if (!pass->repetitions_only)
        decode_round(pass, left, false, &work);
    while (decode_round(pass, left, true, &work))
        continue;
    return work + DECODE_WORK * (pass->n_attempts - attempts_before);
}
