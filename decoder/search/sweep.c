/* The order of the search: which sizes are decoded at which places, and which need not be. */
#include "decoder/lte/bitset.h"
#include "decoder/search/llr/capacity.h"
#include "decoder/search/state.h"

/* A place whose repeats speak this much for a size is decoded at that size first, and alone. */
#define PROMISING 6.0F
#define HOPELESS (-7.0F)
#define LONG_PLACE 200 /* bits: most sizes repeat in it */
#define DECODE_COST 8  /* in folds */

static bool is_stranger(const dcs_search *search, int rnti)
{
    return !dcs_priors_broadcast(search->priors, rnti) &&
           dcs_priors_sightings(search->priors, rnti) < 4;
}

/* No other word can be near. */
static bool beyond_mistake(const dcs_attempt *attempt)
{
    const dcs_candidate *place = attempt->place;
    return dcs_flawless(attempt->fit, place) && !dcs_high_rate(attempt->size->code.length, place);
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
    /* Known RNTIs first: what they settle need not be weighed for strangers. */
    for (int known = 1; known >= 0; known--) {
        for (int lane = 0; lane < count; lane++) {
            dcs_attempt *attempt = &search->attempts[pass->n_attempts - count + lane];
            const int rnti = dcs_word_rnti(attempt->size, attempt->best);
            if (dcs_priors_known(search->priors, rnti) != known)
                continue;
            if (!known && dcs_bitset_overlaps(attempt->place->units, pass->settled))
                search->stats->rejected_displaced++;
            else if (dcs_weigh_word(pass, attempt, attempt->best, -INFINITY))
                attempt->stranger = is_stranger(search, rnti) && !beyond_mistake(attempt);
        }
    }
    search->stats->decodes += count;
    dcs_viterbi_clear(search->viterbi);
}

static bool candidate_of(const dcs_pass *pass, const dcs_candidate *place, const dcs_size *size,
                         int rnti)
{
    int candidates = 0;
    const unsigned carriers =
        pass->places->user_space(pass->places->context, place, rnti, size->kind.bits, &candidates);
    if (pass->focus && size->kind.carrier)
        return carriers & (pass->focus->user_space | 1U);
    return size->kind.carrier ? carriers : carriers & 1;
}

static bool candidate_of_given(const dcs_pass *pass, const dcs_candidate *place,
                               const dcs_size *size)
{
    for (int i = 0; i < pass->search->n_rntis; i++)
        if (candidate_of(pass, place, size, pass->search->rntis[i]))
            return true;
    return false;
}

static bool worth_folding(const dcs_pass *pass, const dcs_candidate *place, const dcs_size *size)
{
    /* The word must leave bits over to prove itself with, and the signal must be able to. */
    if (size->code.length + 4 > place->count ||
        place->weight.capacity < (float)size->code.bits * DCS_LN2)
        return false;
    if (pass->focus)
        return (place->level == pass->focus->level || place->level == 2 * pass->focus->level) &&
               !dcs_high_rate(size->code.length, place) &&
               candidate_of(pass, place, size, pass->focus->rnti);
    if (place->common_space && size->kind.common_space)
        return true;
    return size->kind.user_space && (!pass->given || candidate_of_given(pass, place, size));
}

/* Queues the place at one size unless its repeats rule that out; returns what they say. */
static float try_size(dcs_pass *pass, const dcs_candidate *place, const dcs_size *size,
                      bool promising_only)
{
    dcs_dematched dematched;
    const bool repeats = place->count > 3 * size->code.length;
    if (promising_only && !repeats)
        return 0;
    if (repeats && dcs_first_repetition(&size->code, place) < 2 * HOPELESS)
        return -INFINITY;
    dcs_rate_dematch(&size->code, place, &dematched);
    if (dematched.bound < (float)size->code.bits * DCS_LN2)
        return -INFINITY;
    const float promise = repeats ? dcs_repetition(&dematched) : 0;
    if (promise < (promising_only ? PROMISING : HOPELESS))
        return promise < HOPELESS ? -INFINITY : 0;
    if (pass->n_attempts == DCS_MAX_ATTEMPTS || pass->decodes_left == 0)
        return -INFINITY;

    dcs_viterbi *viterbi = pass->search->viterbi;
    pass->search->attempts[pass->n_attempts++] =
        (dcs_attempt){.place = place, .size = size, .fit = NAN};
    pass->decodes_left--;
    dcs_viterbi_add(viterbi, size->code.length, dematched.soft, size->code.order, dematched.count);
    if (viterbi->count == DCS_VITERBI_LANES)
        run_batch(pass);
    return promise;
}

/* Queues the place at the sizes in `*left`, and takes those off. If its repeats show one size,
 * only that one is queued, and the result is true. */
static bool try_place(dcs_pass *pass, const dcs_candidate *place, uint64_t *left, int *folds)
{
    for (int promising_only = 1; promising_only >= pass->repeats_only; promising_only--) {
        for (uint64_t rest = *left; rest; rest &= rest - 1) {
            const int index = __builtin_ctzll(rest);
            const dcs_size *size = &pass->sizes->items[index];
            float promise = -INFINITY;
            if (worth_folding(pass, place, size)) {
                promise = try_size(pass, place, size, promising_only);
                *folds += !promising_only || promise != 0;
            }
            if (!promising_only || promise != 0)
                *left &= ~(UINT64_C(1) << index);
            if (promise >= PROMISING)
                return true;
            if (dcs_bitset_overlaps(place->units, pass->settled))
                return false;
        }
    }
    return false;
}

/* The sizes that the place would hold at a usual code rate. */
static uint64_t fitting(const dcs_sizes *sizes, uint64_t among, const dcs_candidate *place)
{
    if (!dcs_high_rate(DCS_MAX_WORD_BITS, place))
        return among;
    for (uint64_t rest = among; rest; rest &= rest - 1)
        if (dcs_high_rate(sizes->items[__builtin_ctzll(rest)].code.length, place))
            among &= ~(rest & -rest);
    return among;
}

/* One round from the highest level down, so that a DCI is met whole before its parts. Places under
 * a promising one wait for its result; returns whether any still do. */
static bool go_round(dcs_pass *pass, uint64_t *left, bool high_rates, int *folds)
{
    dcs_bitset claimed = {{0}};
    for (int i = 0; i < pass->places->n_candidates; i++) {
        const dcs_candidate *place = &pass->places->places[i];
        if (!left[i] || dcs_bitset_overlaps(place->units, dcs_bitset_union(pass->settled, claimed)))
            continue;
        const uint64_t offered = high_rates ? left[i] : fitting(pass->sizes, left[i], place);
        uint64_t untried = offered;
        if (try_place(pass, place, &untried, folds))
            claimed = dcs_bitset_union(claimed, place->units);
        left[i] &= untried | ~offered;
    }
    run_batch(pass);
    return dcs_bitset_count(dcs_bitset_minus(claimed, pass->settled)) > 0;
}

int dcs_search_sweep(dcs_pass *pass, uint64_t sizes)
{
    const int attempts_before = pass->n_attempts;
    uint64_t *left = pass->search->sizes_left;
    for (int i = 0; i < pass->places->n_candidates; i++)
        left[i] = pass->places->places[i].weight.capacity > 0 &&
                          (!pass->repeats_only || pass->places->places[i].count > LONG_PLACE)
                      ? sizes
                      : 0;
    int folds = 0;
    if (!pass->repeats_only)
        go_round(pass, left, false, &folds);
    while (go_round(pass, left, true, &folds))
        continue;
    return folds + DECODE_COST * (pass->n_attempts - attempts_before);
}
