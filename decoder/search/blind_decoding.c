/* The order of the blind decodes. They are made one at a time, the likeliest first, and a sure DCI
 * ends the search of its CCEs. */
#include "decoder/lte/bitset.h"
#include "decoder/search/state.h"

static bool is_new_rnti(const dcs_search *search, int rnti)
{
    return !dcs_priors_broadcast(search->priors, rnti) &&
           dcs_priors_dci_count(search->priors, rnti) < NEW_RNTI_DCIS;
}

static bool has_no_near_miss(const dcs_attempt *attempt)
{
    const dcs_candidate *candidate = attempt->candidate;
    return dcs_is_exact_fit(attempt->fit, candidate) &&
           !dcs_high_rate(attempt->size->code.length, candidate);
}

static bool is_explained(const dcs_pass *pass, const dcs_candidate *candidate)
{
    return dcs_bitset_overlaps(candidate->cces, pass->explained) &&
           !dcs_bitset_equal(candidate->cces, pass->contested);
}

static bool in_search_space(const dcs_pass *pass, const dcs_candidate *candidate,
                            const dcs_size *size, int rnti)
{
    int n_candidates = 0;
    const unsigned carriers = pass->list->user_space(pass->list->context, candidate, rnti,
                                                     size->kind.bits, &n_candidates);
    if (pass->focus && size->kind.carrier)
        return carriers & (pass->focus->user_space | 1U);
    return size->kind.carrier ? carriers : carriers & 1;
}

static bool in_given_space(const dcs_pass *pass, const dcs_candidate *candidate,
                           const dcs_size *size)
{
    for (int i = 0; i < pass->search->n_rntis; i++)
        if (in_search_space(pass, candidate, size, pass->search->rntis[i]))
            return true;
    return false;
}

static bool may_hold(const dcs_pass *pass, const dcs_candidate *candidate, const dcs_size *size)
{
    /* The evidence for a DCI must outweigh the decoder's free choice of its payload. */
    if (size->code.length + LEAST_PARITY_BITS > candidate->n_bits ||
        candidate->summary.capacity < (float)size->code.bits * DCS_LN2)
        return false;
    if (pass->focus)
        return !dcs_high_rate(size->code.length, candidate) &&
               in_search_space(pass, candidate, size, pass->focus->rnti);
    if (candidate->common_space && size->kind.common_space)
        return true;
    return size->kind.user_space && (!pass->given || in_given_space(pass, candidate, size));
}

static bool repeats(const dcs_candidate *candidate, const dcs_size *size)
{
    return candidate->n_bits > 3 * size->code.length;
}

static bool is_strong(const dcs_attempt *attempt)
{
    const dcs_candidate *candidate = attempt->candidate;
    const int length = attempt->size->code.length;
    return candidate->summary.capacity > STRONG_NATS_PER_INPUT_BIT * (float)length ||
           (candidate->summary.capacity > STRONG_NATS_PER_LLR * (float)candidate->n_bits &&
            2 * length < candidate->n_bits);
}

static void count_decode(dcs_pass *pass, dcs_attempt *attempt, const dcs_dematched *dematched,
                         float cost)
{
    attempt->fit = dematched->bound - cost / DCS_LLR_PER_NAT;
    pass->search->stats->decodes++;
    pass->decodes_left--;
    pass->work += DECODE_WORK;
}

/* False unless that gives the likeliest codeword. */
static bool decode_by_inverse(dcs_pass *pass, dcs_attempt *attempt, const dcs_dematched *dematched)
{
    const dcs_code *code = &attempt->size->code;
    const int cost = dcs_code_invert(pass->search->inverse, code->length, dematched->llrs,
                                     dematched->count, code->inputs, &attempt->best);
    if (cost >= 0)
        count_decode(pass, attempt, dematched, (float)cost);
    return cost >= 0;
}

void dcs_decode_attempt(dcs_pass *pass, dcs_attempt *attempt, const dcs_dematched *dematched,
                        bool lists)
{
    dcs_viterbi *viterbi = pass->search->viterbi;
    const dcs_code *code = &attempt->size->code;
    const dcs_viterbi_mode mode = lists                ? DCS_VITERBI_LIST
                                  : is_strong(attempt) ? DCS_VITERBI_STRONG
                                                       : DCS_VITERBI_USUAL;
    attempt->best = dcs_viterbi_decode(viterbi, code->length, dematched->llrs, dematched->count,
                                       code->inputs, mode);
    count_decode(pass, attempt, dematched, dcs_viterbi_cost(viterbi));
}

/* Decodes and scores the candidate at one size, unless rate dematching rules that out. False if it
 * needs the trellis, and that is not allowed. */
static bool try_size(dcs_pass *pass, const dcs_candidate *candidate, const dcs_size *size,
                     bool allow_trellis)
{
    dcs_search *search = pass->search;
    dcs_dematched dematched;
    dcs_rate_dematch(&size->code, candidate, &dematched);
    pass->work++;
    if (dematched.bound < (float)size->code.bits * DCS_LN2)
        return true;
    if (repeats(candidate, size) &&
        dcs_repetition_odds(&dematched) <
            (pass->repetitions_only ? REPETITION_FOR_NATS : REPETITION_AGAINST_NATS))
        return true;

    dcs_attempt *attempt = &search->attempts[pass->n_attempts];
    *attempt = (dcs_attempt){.candidate = candidate, .size = size};
    if (!is_strong(attempt) || !decode_by_inverse(pass, attempt, &dematched)) {
        if (!allow_trellis)
            return false;
        dcs_decode_attempt(pass, attempt, &dematched, false);
    }
    pass->n_attempts++;
    const dcs_detection *detection = dcs_score_codeword(pass, attempt, attempt->best, -INFINITY);
    if (detection && detection->explains)
        pass->contested =
            is_new_rnti(search, detection->dci.rnti) ? candidate->cces : (dcs_bitset){{0}};
    attempt->new_rnti =
        detection && is_new_rnti(search, detection->dci.rnti) && !has_no_near_miss(attempt);
    return true;
}

typedef struct {
    const dcs_size *size;
    float odds; /* their logarithm, but for a constant */
} ranked_size;

/* Those of `sizes` that the candidate may hold, by how often the cell uses them at this level and
 * by what the first repeated bits say. Returns how many. */
static int rank_sizes(const dcs_pass *pass, const dcs_candidate *candidate, uint64_t sizes,
                      bool high_rate, ranked_size ranked[DCS_MAX_DCI_SIZES])
{
    const float least =
        pass->repetitions_only ? FIRST_REPETITION_FOR_NATS : FIRST_REPETITION_AGAINST_NATS;
    int count = 0;
    for (; sizes; sizes &= sizes - 1) {
        const dcs_size *size = &pass->sizes->items[__builtin_ctzll(sizes)];
        if (dcs_high_rate(size->code.length, candidate) != high_rate ||
            (pass->repetitions_only && !repeats(candidate, size)) ||
            !may_hold(pass, candidate, size))
            continue;
        float odds =
            repeats(candidate, size) ? dcs_first_repetition_odds(&size->code, candidate) : 0;
        if (odds < least)
            continue;
        odds += dcs_size_log_count(size, candidate->level);
        int at = count++;
        for (; at > 0 && ranked[at - 1].odds < odds; at--)
            ranked[at] = ranked[at - 1];
        ranked[at] = (ranked_size){size, odds};
    }
    return count;
}

static bool may_go_on(const dcs_pass *pass, const dcs_candidate *candidate)
{
    return !is_explained(pass, candidate) && pass->decodes_left > 0 &&
           pass->n_attempts < DCS_MAX_ATTEMPTS;
}

static void try_candidate(dcs_pass *pass, const dcs_candidate *candidate, uint64_t sizes,
                          bool high_rate)
{
    if (is_explained(pass, candidate) || (pass->focus && candidate->level != pass->focus->level &&
                                          candidate->level != 2 * pass->focus->level))
        return;
    ranked_size ranked[DCS_MAX_DCI_SIZES];
    int count = rank_sizes(pass, candidate, sizes, high_rate, ranked);
    if (count > 1 &&
        candidate->summary.capacity > ERROR_FREE_NATS_PER_LLR * (float)candidate->n_bits) {
        int left = 0;
        for (int i = 0; i < count && may_go_on(pass, candidate); i++)
            if (!try_size(pass, candidate, ranked[i].size, false))
                ranked[left++] = ranked[i];
        count = left;
    }
    for (int i = 0; i < count && may_go_on(pass, candidate); i++)
        try_size(pass, candidate, ranked[i].size, true);
}

/* Takes the explained candidates off the queue. */
static void shorten_queue(dcs_pass *pass)
{
    const dcs_candidate **queue = pass->search->queue;
    int kept = 0, n_likely = 0;
    for (int i = 0; i < pass->n_queued; i++) {
        const bool stays = !is_explained(pass, queue[i]);
        queue[kept] = queue[i];
        kept += stays;
        n_likely += stays && i < pass->n_likely;
    }
    pass->n_queued = kept;
    pass->n_likely = n_likely;
}

void dcs_decode_candidates(dcs_pass *pass, uint64_t sizes, bool likely_only)
{
    /* High code rates come last: nearly any signal fits some codeword there. */
    for (int high_rate = 0; high_rate < 2; high_rate++) {
        for (int i = 0; i < (likely_only ? pass->n_likely : pass->n_queued); i++) {
            const dcs_candidate *candidate = pass->search->queue[i];
            if (!high_rate || dcs_high_rate(DCS_MAX_WORD_BITS, candidate))
                try_candidate(pass, candidate, sizes, high_rate);
        }
        pass->contested = (dcs_bitset){{0}};
        shorten_queue(pass);
    }
}
