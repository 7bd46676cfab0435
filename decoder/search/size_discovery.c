/* Looks for sizes that the cell has not used so far. Where the usual sizes explain everything, the
 * allowance builds up, and a new size is found at its first use. Where CCEs are filled or weak, the
 * other sizes take turns. */
#include "decoder/llr/softplus.h"
#include "decoder/lte/bitset.h"
#include "decoder/search/state.h"

void dcs_search_note_user(dcs_search *search, const dcs_decoded_dci *dci)
{
    if (dci->user_space && dcs_priors_has_one_size(search->priors, dci->rnti))
        search->one_sized[dci->channel][dci->rnti % DCS_ONE_SIZED] = *dci;
}

/* The user whose turn it is, if it has shown only one size and has been heard from lately. */
static const dcs_decoded_dci *choose_focus(const dcs_pass *pass, int turn)
{
    const dcs_detections *now = pass->detections;
    for (int i = 0; i < DCS_ONE_SIZED; i++) {
        const dcs_decoded_dci *dci =
            &pass->search->one_sized[pass->list->channel][(turn + i) % DCS_ONE_SIZED];
        if (dcs_priors_has_one_size(pass->search->priors, dci->rnti) &&
            (now->sfn - dci->sfn + 1024) % 1024 < FOCUS_RECENT_FRAMES)
            return dci;
    }
    return NULL;
}

static int income(const dcs_pass *pass, int runs)
{
    if (runs >= SIZE_EARLY_RUNS)
        return SIZE_ALLOWANCE_WORK;
    return pass->search->unexplained[pass->list->channel] > FILLED_CCES ? SIZE_FILLED_ALLOWANCE_WORK
                                                                        : SIZE_EARLY_ALLOWANCE_WORK;
}

void dcs_discover_sizes(dcs_pass *pass, uint64_t tried)
{
    int *allowance = &pass->search->allowance[pass->list->channel];
    int *runs = &pass->search->runs[pass->list->channel];
    *allowance = *runs == 0 ? SIZE_MOST_SAVED_WORK
                            : dcs_min(*allowance + income(pass, *runs), SIZE_MOST_SAVED_WORK);
    *runs = dcs_min(*runs + 1, SIZE_EARLY_RUNS);
    if (pass->n_likely == 0)
        return;
    const bool plenty = *allowance > SIZE_PLENTY_WORK;
    if (!plenty) { /* a long candidate shows its size without being decoded */
        pass->repetitions_only = true;
        dcs_decode_candidates(pass, ((UINT64_C(1) << pass->sizes->count) - 1) & ~tried, true);
        pass->repetitions_only = false;
    }
    /* One user's few candidates leave room for several sizes. Two turns in three are such. */
    const int turn = (int)(pass->detections->tti % 1000);
    pass->focus = !plenty && turn % 3 ? choose_focus(pass, turn) : NULL;
    while (*allowance > 0 && pass->decodes_left > 0 && pass->n_likely > 0) {
        const uint64_t next =
            dcs_sizes_take_turns(pass->sizes, tried, plenty || pass->focus ? SIZES_PER_TURN : 1);
        if (!next)
            break;
        const int work_before = pass->work;
        dcs_decode_candidates(pass, next, true);
        tried |= next;
        *allowance -= dcs_max(pass->work - work_before, SIZE_TURN_LEAST_WORK);
    }
    pass->focus = NULL;
}
