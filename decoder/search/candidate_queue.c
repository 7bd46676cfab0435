/* Which candidates are worth a decode, judged by their presence. */
#include "decoder/lte/bitset.h"
#include "decoder/lte/control_region.h"
#include "decoder/search/state.h"

/* NULL where it is not followed. */
static float *least_presence(const dcs_pass *pass, const dcs_candidate *candidate)
{
    if (pass->list->channel != DCS_PDCCH || candidate->level > MOST_LEVEL_WITH_LEAST_PRESENCE)
        return NULL;
    return &pass->search->least_presence[candidate->level - 1];
}

void dcs_learn_presence(const dcs_pass *pass, const dcs_candidate *candidate)
{
    float *least = least_presence(pass, candidate);
    if (least)
        *least = dcs_minf(dcs_minf(*least + LEAST_PRESENCE_STEP_NATS, LEAST_PRESENCE_LIMIT_NATS),
                          candidate->summary.presence);
}

static bool is_empty(const dcs_candidate *candidate)
{
    return candidate->summary.presence < EMPTY_PRESENCE_NATS + EMPTY_PRESENCE_NATS_PER_CCE /
                                                                   DCS_CCE_BITS *
                                                                   (float)candidate->n_bits;
}

static bool is_fainter_than_any_dci(const dcs_pass *pass, const dcs_candidate *candidate)
{
    const float *least = least_presence(pass, candidate);
    return least && candidate->summary.presence < *least - LEAST_PRESENCE_MARGIN_NATS;
}

/* The CCEs that look empty in every candidate of the lowest level that has them. */
static dcs_bitset quiet_cces(const dcs_candidate_list *list)
{
    dcs_bitset quiet = {{0}}, loud = {{0}};
    const int last = list->n_candidates - 1;
    for (int i = last; i >= 0 && list->items[i].level == list->items[last].level; i--) {
        dcs_bitset *set = list->items[i].summary.presence < QUIET_PRESENCE_NATS ? &quiet : &loud;
        *set = dcs_bitset_union(*set, list->items[i].cces);
    }
    return dcs_bitset_minus(quiet, loud);
}

void dcs_queue_candidates(dcs_pass *pass)
{
    const dcs_bitset quiet = quiet_cces(pass->list);
    const bool faint_too = pass->detections->tti % FAINT_SEARCH_PERIOD == 0;
    const dcs_candidate *doubtful[DCS_MAX_CANDIDATES];
    int n_likely = 0, n_doubtful = 0;
    for (int i = 0; i < pass->list->n_candidates; i++) {
        const dcs_candidate *candidate = &pass->list->items[i];
        if (is_empty(candidate) || (!faint_too && is_fainter_than_any_dci(pass, candidate)))
            continue;
        if (candidate->summary.presence > 0 && !dcs_bitset_overlaps(candidate->cces, quiet))
            pass->search->queue[n_likely++] = candidate;
        else
            doubtful[n_doubtful++] = candidate;
    }
    for (int i = 0; i < n_doubtful; i++)
        pass->search->queue[n_likely + i] = doubtful[i];
    pass->n_likely = n_likely;
    pass->n_queued = n_likely + n_doubtful;
}
