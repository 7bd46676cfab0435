#include "decoder/cell/hold.h"

#include <stdlib.h>
#include <string.h>

#include "decoder/lte/bitset.h"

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
    dcs_held entries[];
};

dcs_hold *dcs_hold_create(int hold_ms, dcs_search *search, dcs_epdcch *epdcch,
                          dcs_reporter *reporter, dcs_record_fn *emit, void *context)
{
    dcs_hold *hold = malloc(sizeof *hold + (size_t)(hold_ms + 1) * sizeof(dcs_held));
    if (hold)
        *hold = (dcs_hold){hold_ms, search, epdcch, reporter, emit, context, hold_ms + 1, 0, 0};
    return hold;
}

void dcs_hold_destroy(dcs_hold *hold)
{
    free(hold);
}

dcs_held *dcs_hold_at(dcs_hold *hold, int age)
{
    return age < hold->count
               ? &hold->entries[(hold->oldest + hold->count - 1 - age) % hold->capacity]
               : NULL;
}

dcs_held *dcs_hold_add(dcs_hold *hold, double time, const dcs_grid_info *info)
{
    dcs_held *held = &hold->entries[(hold->oldest + hold->count++) % hold->capacity];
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
    return held;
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

static void report(dcs_hold *hold, dcs_held *held)
{
    for (int i = 0; i < held->n_notes; i++)
        hold->emit(hold->context, &held->notes[i]);
    if (dcs_epdcch_release(hold->epdcch, &held->detections, held->time, hold->emit, hold->context))
        dcs_search_learn(hold->search, &held->detections);
    dcs_decoded_dci words[DCS_MAX_DETECTIONS];
    dcs_settled_subframe settled = {held->time,
                                    held->detections.tti,
                                    held->subframe,
                                    words,
                                    dcs_search_decide(hold->search, &held->detections, true, words),
                                    held->accesses,
                                    held->n_accesses};
    dcs_bitset *unexplained = &settled.subframe.unexplained;
    for (int i = 0; i < settled.n_dcis; i++)
        if (words[i].channel == DCS_PDCCH)
            *unexplained =
                dcs_bitset_minus(*unexplained, dcs_bitset_range(words[i].cce, words[i].level));
    dcs_reporter_subframe(hold->reporter, &settled);
}

void dcs_hold_release(dcs_hold *hold, int64_t tti)
{
    while (hold->count > 0 && hold->entries[hold->oldest].detections.tti <= tti - hold->hold_ms) {
        report(hold, &hold->entries[hold->oldest]);
        hold->oldest = (hold->oldest + 1) % hold->capacity;
        hold->count--;
    }
}

const dcs_held *dcs_hold_drop_after(dcs_hold *hold, int64_t tti)
{
    const dcs_held *first = NULL;
    for (; hold->count > 0 && dcs_hold_at(hold, 0)->detections.tti > tti; hold->count--)
        first = dcs_hold_at(hold, 0);
    return first;
}
