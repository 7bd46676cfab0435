/* Finds free downlink PRBs that an allocation type can name (TS 36.213 7.1.6). */
#include "sim/scheduler/state.h"

#define DISTRIBUTED_TRIES 12
#define MOST_DISTRIBUTED 16 /* VRBs in a grant, where the gap takes a bit of the field */

bool dcs_sim_has_pdsch(const dcs_scheduler *s)
{
    return !s->plan.mbsfn && s->plan.n_symbols > 3;
}

dcs_rb_range dcs_sim_free_range(dcs_random *random, dcs_bitset taken, int n, int wanted)
{
    dcs_rb_range best = {0, 0};
    /* From a random place to the top, and then from the bottom. */
    for (int pass = 0; pass < 2; pass++) {
        int length = 0;
        for (int i = pass ? 0 : dcs_random_below(random, n); i < n && best.length < wanted; i++) {
            length = dcs_bitset_has(taken, i) ? 0 : length + 1;
            if (length > best.length)
                best = (dcs_rb_range){i + 1 - length, length};
        }
    }
    return best;
}

static dcs_sim_resources find_bitmap(dcs_scheduler *s, dcs_bitset taken, dcs_alloc alloc,
                                     int wanted)
{
    int n_prb = s->config->cell.n_prb;
    int width = dcs_rbg_count(n_prb);
    uint32_t header = 0;
    if (alloc == DCS_ALLOC_TYPE1) {
        int subsets = dcs_rbg_size(n_prb);
        width -= dcs_bits_for(subsets) + 1;
        header = (uint32_t)dcs_random_below(&s->random, 2 * subsets) << width;
    }
    /* Now and then a scheduler skips the parts of the band where the user's channel is poor. */
    double skipping = dcs_random_chance(&s->random, 0.3) ? 0.4 : 0;
    dcs_sim_resources found = {.field = (int)header};
    int start = dcs_random_below(&s->random, width);
    for (int i = 0; i < width && dcs_bitset_count(found.prb[0]) < wanted; i++) {
        uint32_t field = header | 1U << (start + i) % width;
        dcs_bitset prbs =
            alloc == DCS_ALLOC_TYPE1 ? dcs_type1_prbs(n_prb, field) : dcs_type0_prbs(n_prb, field);
        if (dcs_bitset_overlaps(prbs, taken) ||
            (found.alloc && dcs_random_chance(&s->random, skipping)))
            continue;
        found.alloc = alloc;
        found.field |= (int)field;
        found.prb[0] = found.prb[1] = dcs_bitset_union(found.prb[0], prbs);
    }
    return found;
}

static dcs_sim_resources find_localized(dcs_scheduler *s, dcs_bitset taken, int wanted)
{
    int n_prb = s->config->cell.n_prb;
    dcs_rb_range span = dcs_sim_free_range(&s->random, taken, n_prb, wanted);
    if (span.length == 0)
        return (dcs_sim_resources){0};
    dcs_bitset prbs = dcs_bitset_range(span.start, span.length);
    return (dcs_sim_resources){DCS_ALLOC_LOCALIZED, dcs_riv(n_prb, span), false, {prbs, prbs}};
}

static dcs_sim_resources find_distributed(dcs_scheduler *s, const dcs_bitset taken[2], bool compact,
                                          bool second_gap, int wanted)
{
    int n_prb = s->config->cell.n_prb;
    int step = compact ? dcs_1c_step(n_prb) : 1;
    int n = dcs_dvrb_count(n_prb, second_gap) / step;
    int length = dcs_min((dcs_min(wanted, MOST_DISTRIBUTED) + step - 1) / step, n);
    dcs_sim_resources found = {.alloc = DCS_ALLOC_DISTRIBUTED, .second_gap = second_gap};
    for (int attempt = 0; attempt < DISTRIBUTED_TRIES; attempt++) {
        dcs_rb_range span = {dcs_random_between(&s->random, 0, n - length), length};
        dcs_dvrb_prbs(n_prb, second_gap, (dcs_rb_range){step * span.start, step * length},
                      found.prb);
        found.field = dcs_riv(compact ? n : n_prb, span);
        if (!dcs_bitset_overlaps(found.prb[0], taken[0]) &&
            !dcs_bitset_overlaps(found.prb[1], taken[1]))
            return found;
    }
    return (dcs_sim_resources){0};
}

dcs_sim_resources dcs_sim_find_resources(dcs_scheduler *s, const dcs_bitset taken[2],
                                         dcs_format format, dcs_alloc alloc, bool second_gap,
                                         int wanted)
{
    dcs_bitset either = dcs_bitset_union(taken[0], taken[1]);
    if (alloc == DCS_ALLOC_DISTRIBUTED)
        return find_distributed(s, taken, format == DCS_FORMAT_1C, second_gap, wanted);
    if (alloc == DCS_ALLOC_LOCALIZED)
        return find_localized(s, either, wanted);
    return find_bitmap(s, either, alloc, wanted);
}

void dcs_sim_grant_resources(dcs_scheduler *s, dcs_sim_draft *draft,
                             const dcs_sim_resources *resources)
{
    dcs_dci_record *record = draft->record;
    int field = resources->field;
    if (record->format == DCS_FORMAT_1C)
        dcs_sim_put(draft, DCS_FIELD_GAP, resources->second_gap);
    else if (record->rnti_type != DCS_RNTI_C)
        dcs_sim_put(draft, DCS_FIELD_NDI, resources->second_gap);
    else
        field |= resources->second_gap << (draft->layout.fields[DCS_FIELD_ALLOC].width - 1);
    dcs_sim_put(draft, DCS_FIELD_ALLOC, field);
    dcs_sim_put(draft, DCS_FIELD_ALLOC_TYPE, resources->alloc == DCS_ALLOC_TYPE1);
    dcs_sim_put(draft, DCS_FIELD_DISTRIBUTED, resources->alloc == DCS_ALLOC_DISTRIBUTED);

    record->alloc = resources->alloc;
    bool real_block = record->rnti_type == DCS_RNTI_SI || record->rnti_type == DCS_RNTI_RA;
    for (int slot = 0; slot < 2; slot++) {
        record->prb[slot] = resources->prb[slot];
        if (record->carrier > 0)
            continue;
        s->taken[slot] = dcs_bitset_union(s->taken[slot], resources->prb[slot]);
        if (!real_block)
            s->plan.data[slot] = dcs_bitset_union(s->plan.data[slot], resources->prb[slot]);
    }
}
