/* Which candidates are worth a decode, judged by their presence. The loops have no branch on it,
 * which could not be predicted. */
#include "decoder/lte/bitset.h"
#include "decoder/lte/control_region.h"
#include "decoder/search/state.h"

static bool may_be_skipped(const dcs_pass *pass, const dcs_candidate *candidate)
{
    return pass->list->channel == DCS_PDCCH && candidate->level <= MOST_SKIPPED_LEVEL;
}

void dcs_learn_presence(const dcs_pass *pass, const dcs_candidate *candidate)
{
    if (!may_be_skipped(pass, candidate))
        return;
    int *run = &pass->search->clear_runs[candidate->level - 1];
    *run =
        candidate->summary.presence > CLEAR_PRESENCE_NATS ? dcs_min(*run + 1, CLEAR_RUN_DCIS) : 0;
}

/* The presence from which the candidate is searched. */
static float threshold(const dcs_pass *pass, const dcs_candidate *candidate, bool faint_too)
{
    if (!faint_too && may_be_skipped(pass, candidate) &&
        pass->search->clear_runs[candidate->level - 1] == CLEAR_RUN_DCIS)
        return FAINT_PRESENCE_NATS;
    return EMPTY_PRESENCE_NATS +
           EMPTY_PRESENCE_NATS_PER_CCE / DCS_CCE_BITS * (float)candidate->n_bits;
}

/* The CCEs that look empty in every candidate of the lowest level that has them. */
static dcs_bitset quiet_cces(const dcs_candidate_list *list)
{
    dcs_bitset all = {{0}}, loud = {{0}};
    const int last = list->n_candidates - 1;
    for (int i = last; i >= 0 && list->items[i].level == list->items[last].level; i--) {
        const uint64_t quiet = -(uint64_t)(list->items[i].summary.presence < QUIET_PRESENCE_NATS);
        const dcs_bitset cces = list->items[i].cces;
        all = dcs_bitset_union(all, cces);
        loud = dcs_bitset_union(loud, dcs_bitset_minus(cces, (dcs_bitset){{quiet, quiet}}));
    }
    return dcs_bitset_minus(all, loud);
}

void dcs_queue_candidates(dcs_pass *pass)
{
    const dcs_bitset quiet = quiet_cces(pass->list);
    const bool faint_too = pass->detections->tti % FAINT_SEARCH_PERIOD == 0;
    const dcs_candidate *doubtful[DCS_MAX_CANDIDATES];
    int n_likely = 0, n_doubtful = 0;
    for (int i = 0; i < pass->list->n_candidates; i++) {
        const dcs_candidate *candidate = &pass->list->items[i];
        const float presence = candidate->summary.presence;
        const int searched = presence >= threshold(pass, candidate, faint_too);
        const int likely = (presence > 0) & !dcs_bitset_overlaps(candidate->cces, quiet);
        pass->search->queue[n_likely] = doubtful[n_doubtful] = candidate;
        n_likely += searched & likely;
        n_doubtful += searched & !likely;
    }
    for (int i = 0; i < n_doubtful; i++)
        pass->search->queue[n_likely + i] = doubtful[i];
    pass->n_likely = n_likely;
    pass->n_queued = n_likely + n_doubtful;
}
