/* List decoding. For a known RNTI the CRC is a true check, so a runner-up that carries one is worth
 * scoring. The list also shows how doubtful a new RNTI's codeword is: a known user's DCI with a few
 * wrong bits looks just like one. */
#include <stdlib.h>

#include "decoder/llr/softplus.h"
#include "decoder/lte/bitset.h"
#include "decoder/search/state.h"

static int by_merit(const void *a, const void *b)
{
    const dcs_attempt *x = *(dcs_attempt *const *)a, *y = *(dcs_attempt *const *)b;
    if (x->merit != y->merit)
        return x->merit < y->merit ? 1 : -1;
    return x < y ? -1 : x > y;
}

/* The score that the best codeword would have, were it a usual DCI of a busy user. */
static float fit_margin(const dcs_attempt *attempt)
{
    return attempt->fit - (float)attempt->size->code.bits * DCS_LN2;
}

/* The score of a codeword that fits as well as the best, under an RNTI drawn at random. */
static float any_rnti(const dcs_attempt *attempt)
{
    return fit_margin(attempt) - DCS_CRC_BITS * DCS_LN2 + SOME_DCI_PRIOR_NATS;
}

static int choose(dcs_pass *pass, dcs_attempt **chosen)
{
    int count = 0;
    for (int i = 0; i < pass->n_attempts; i++) {
        dcs_attempt *attempt = &pass->search->attempts[i];
        if (attempt->new_rnti) {
            attempt->merit = 1000 + fit_margin(attempt);
        } else {
            if (dcs_bitset_overlaps(attempt->candidate->cces, pass->explained) ||
                fit_margin(attempt) < LIST_LEAST_MARGIN_NATS)
                continue;
            attempt->merit =
                fit_margin(attempt) + logf(dcs_sizes_share(pass->sizes, attempt->size));
        }
        chosen[count++] = attempt;
    }
    qsort(chosen, (size_t)count, sizeof(dcs_attempt *), by_merit);
    return count;
}

static void follow_list(dcs_pass *pass, dcs_attempt *attempt)
{
    dcs_search *search = pass->search;
    const float reach = attempt->new_rnti ? NEW_RNTI_LIST_REACH_NATS
                                          : dcs_minf(fit_margin(attempt) - LIST_NEEDED_MARGIN_NATS,
                                                     KNOWN_LIST_REACH_NATS);
    float limit = reach * DCS_LLR_PER_NAT;
    dcs_viterbi_runner_up list[NEW_RNTI_LIST_LENGTH];
    const int count =
        dcs_viterbi_list(search->viterbi, &limit, list,
                         attempt->new_rnti ? NEW_RNTI_LIST_LENGTH : KNOWN_LIST_LENGTH);

    /* Against the best codeword: any codeword past the list may be a known user's, and those in it
     * a new user's. Codewords grow in number more slowly than they lose weight. */
    float mass = (float)(count + 1) * expf(-limit / DCS_LLR_PER_NAT);
    for (int i = 0; i < count; i++)
        if (!attempt->new_rnti || list[i].cost >= CLOSE_RUNNER_UP_NATS * DCS_LLR_PER_NAT)
            mass += NEW_RNTI_SHARE * expf(-list[i].cost / DCS_LLR_PER_NAT);
    const float rival = any_rnti(attempt) + logf(mass);

    if (attempt->new_rnti)
        dcs_score_codeword(pass, attempt, attempt->best, rival);
    for (int i = 0; i < count; i++)
        if ((attempt->new_rnti && list[i].cost < CLOSE_RUNNER_UP_NATS * DCS_LLR_PER_NAT) ||
            dcs_priors_known(search->priors, dcs_codeword_rnti(attempt->size, list[i].word)))
            dcs_score_codeword(pass, attempt, list[i].word, rival);
}

/* The decode for a list runs further round. If it finds another codeword, neither is sure. */
static void decode_again(dcs_pass *pass, dcs_attempt *attempt)
{
    dcs_attempt again = *attempt;
    dcs_dematched dematched;
    dcs_rate_dematch(&attempt->size->code, attempt->candidate, &dematched);
    dcs_decode_attempt(pass, &again, &dematched, true);
    if (again.best.head == attempt->best.head && again.best.tail == attempt->best.tail)
        return;
    if (attempt->new_rnti)
        dcs_score_codeword(pass, attempt, attempt->best, any_rnti(attempt));
    *attempt = again;
    attempt->new_rnti = true;
}

void dcs_list_decode(dcs_pass *pass)
{
    dcs_attempt *chosen[DCS_MAX_ATTEMPTS];
    const int count = dcs_min(choose(pass, chosen), MOST_LISTS);
    for (int i = 0; i < count && pass->decodes_left > 0; i++) {
        if (!chosen[i]->new_rnti &&
            dcs_bitset_overlaps(chosen[i]->candidate->cces, pass->explained))
            continue;
        decode_again(pass, chosen[i]);
        follow_list(pass, chosen[i]);
    }
}
