#include "decoder/cell/hold.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "decoder/lte/bitset.h"
#include "dsp/aligned.h"

struct dcs_hold {
    int hold_ms;
    dcs_search *search;
    dcs_epdcch *epdcch;
    dcs_reporter *reporter;
    dcs_record_fn *emit;
    void *context;
    int capacity;
    int oldest;
    int count;
    int released; /* so far, up to the hold time */
    dcs_held entries[];
};

dcs_hold *dcs_hold_create(int hold_ms, dcs_search *search, dcs_epdcch *epdcch,
                          dcs_reporter *reporter, dcs_record_fn *emit, void *context)
{
    dcs_hold *hold = malloc(sizeof *hold + (size_t)(hold_ms + 1) * sizeof(dcs_held));
    if (hold)
        *hold = (dcs_hold){hold_ms, search, epdcch, reporter, emit, context, hold_ms + 1, 0, 0, 0};
    return hold;
}

void dcs_hold_destroy(dcs_hold *hold)
{
    free(hold);
}

dcs_held *dcs_hold_add(dcs_hold *hold)
{
    return &hold->entries[(hold->oldest + hold->count++) % hold->capacity];
}

double dcs_hold_oldest_time(const dcs_hold *hold)
{
    return hold->count ? hold->entries[hold->oldest].time : INFINITY;
}

void dcs_held_start(dcs_held *held, double time, const dcs_grid_info *info)
{
    held->time = time;
    held->subframe = (dcs_subframe_record){
        .sfn = info->sfn,
        .subframe = info->subframe,
        .special = dcs_subframe_kind_of(info->config, info->subframe) == DCS_SUBFRAME_SPECIAL};
    held->n_accesses = held->n_notes = held->detections.count = 0;
    held->n_bytes = 0;
    held->detections.tti = info->tti;
    held->detections.sfn = info->sfn;
    held->detections.subframe = info->subframe;
}

void dcs_held_note(dcs_held *held, const dcs_record *record)
{
    const size_t n_bytes = record->type == DCS_RECORD_BLOCK ? record->block.n_bytes : 0;
    if (held->n_notes == DCS_MAX_NOTES || held->n_bytes + n_bytes > sizeof held->bytes)
        return;
    dcs_record *note = &held->notes[held->n_notes++];
    *note = *record;
    note->time = held->time;
    if (n_bytes) {
        note->block.bytes = memcpy(held->bytes + held->n_bytes, record->block.bytes, n_bytes);
        held->n_bytes += n_bytes;
    }
}

/* The cell's first subframes were searched before its users and DCI sizes were known. */
static void search_again(dcs_hold *hold, dcs_held *held)
{
    dcs_bitset left = held->subframe.unexplained;
    for (int i = 0; i < held->detections.count; i++) {
        const dcs_detection *detection = &held->detections.items[i];
        if (detection->explains && detection->dci.channel == DCS_PDCCH)
            left = dcs_bitset_minus(left, detection->cces);
    }
    if (dcs_bitset_count(left) == 0)
        return;
    dcs_candidate room[DCS_MAX_PDCCH_LIST];
    const dcs_candidate_list list = dcs_pdcch_list(&held->pdcch, room);
    dcs_search_again(hold->search, &list, &held->detections);
    dcs_search_learn(hold->search, &held->detections);
}

static void report(dcs_hold *hold, dcs_held *held)
{
    for (int i = 0; i < held->n_notes; i++) {
        if (held->notes[i].type == DCS_RECORD_STATUS)
            held->notes[i].status.prb_explained = dcs_reporter_prb_explained(hold->reporter);
        hold->emit(hold->context, &held->notes[i]);
    }
    if (hold->released < hold->hold_ms) {
        hold->released++;
        search_again(hold, held);
    }
    if (dcs_epdcch_release(hold->epdcch, &held->detections, held->time, hold->emit, hold->context))
        dcs_search_learn(hold->search, &held->detections);
    dcs_decoded_dci dcis[DCS_MAX_DETECTIONS];
    dcs_settled_subframe settled = {held->time,
                                    held->detections.tti,
                                    held->subframe,
                                    dcis,
                                    dcs_search_decide(hold->search, &held->detections, true, dcis),
                                    held->accesses,
                                    held->n_accesses};
    dcs_bitset *unexplained = &settled.subframe.unexplained;
    for (int i = 0; i < settled.n_dcis; i++)
        if (dcis[i].channel == DCS_PDCCH)
            *unexplained =
                dcs_bitset_minus(*unexplained, dcs_bitset_range(dcis[i].cce, dcis[i].level));
    dcs_reporter_report(hold->reporter, &settled, &held->phich);
}

static void prefetch(const void *from, const void *to)
{
    for (const char *at = from; at < (const char *)to; at += DCS_CACHE_LINE)
        __builtin_prefetch(at);
}

/* While an entry waited, the samples have pushed it out of the cache. */
static void prefetch_entry(const dcs_held *held)
{
    enum { USUAL_DETECTIONS = 16, USUAL_PHICHS = 208 }; /* a busy cell of 100 PRBs, Ng = 2 */
    prefetch(held, held->detections.items + USUAL_DETECTIONS);
    prefetch(&held->phich, held->phich.matched + USUAL_PHICHS);
    prefetch(held->phich.snr, held->phich.snr + USUAL_PHICHS / 4);
}

void dcs_hold_release(dcs_hold *hold, int64_t tti)
{
    while (hold->count > 0 && hold->entries[hold->oldest].detections.tti <= tti - hold->hold_ms) {
        prefetch_entry(&hold->entries[(hold->oldest + 1) % hold->capacity]);
        report(hold, &hold->entries[hold->oldest]);
        hold->oldest = (hold->oldest + 1) % hold->capacity;
        hold->count--;
    }
}

const dcs_held *dcs_hold_drop_after(dcs_hold *hold, int64_t tti)
{
    const dcs_held *first = NULL;
    for (; hold->count > 0; hold->count--) {
        const dcs_held *newest = &hold->entries[(hold->oldest + hold->count - 1) % hold->capacity];
        if (newest->detections.tti <= tti)
            break;
        first = newest;
    }
    return first;
}
