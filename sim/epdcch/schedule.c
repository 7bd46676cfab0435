#include "sim/epdcch/schedule.h"

#include <string.h>

#include "decoder/epdcch/rules/candidates.h"
#include "decoder/epdcch/rules/csi_rs.h"
#include "decoder/lte/bitset.h"
#include "decoder/lte/coding/convolutional.h"

#define HIGHEST_CODE_RATE 0.8

dcs_channel dcs_sim_epdcch_channel(dcs_scheduler *s, const dcs_sim_user *user)
{
    const dcs_sim_epdcch_settings *epdcch = &s->settings->epdcch;
    if (epdcch->n_sets + epdcch->n_later_sets == 0 || epdcch->share == 0)
        return DCS_PDCCH;
    return user->rnti == s->settings->traffic.rnti || dcs_random_chance(&s->random, epdcch->share)
               ? DCS_EPDCCH
               : DCS_PDCCH;
}

/* They make way for SIB1, the synchronisation signals and PBCH (TS 36.211 6.10.5.2). */
static uint32_t unless_in_the_way(const dcs_scheduler *s, uint32_t resources)
{
    const dcs_cell *cell = &s->config->cell;
    const dcs_sim_plan *plan = &s->plan;
    if (plan->subframe == 5 && plan->sfn % 2 == 0 && s->settings->system_information)
        return 0;
    for (int symbol = 0; symbol < plan->n_symbols; symbol++) {
        const int in_second_slot = symbol - dcs_symbols_per_slot(cell);
        const bool pbch = plan->subframe == 0 && in_second_slot >= 0 && in_second_slot < 4;
        if ((pbch || symbol == dcs_pss_symbol(cell, plan->subframe) ||
             symbol == dcs_sss_symbol(cell, plan->subframe)) &&
            dcs_csi_rs_mask(cell, resources, symbol))
            return 0;
    }
    return resources;
}

static void plan_csi_rs(dcs_scheduler *s)
{
    const dcs_sim_epdcch_settings *given = &s->settings->epdcch;
    const dcs_cell *cell = &s->config->cell;
    dcs_sim_plan *plan = &s->plan;
    plan->epdcch.csi_rs = plan->epdcch.zero_power = 0;
    if (!given->csi_rs_period ||
        (10 * plan->sfn + plan->subframe) % given->csi_rs_period != given->csi_rs_offset ||
        dcs_subframe_kind_of(s->config, plan->subframe) != DCS_SUBFRAME_DOWNLINK)
        return;
    plan->epdcch.csi_rs =
        unless_in_the_way(s, dcs_csi_rs_resources(cell, given->csi_rs_config, given->csi_rs_ports));
    plan->epdcch.zero_power =
        unless_in_the_way(s, dcs_csi_rs_zero_power(cell, (unsigned)given->zero_power));
}

static bool needed(const dcs_scheduler *s)
{
    for (const dcs_sim_user *user = s->users; user < s->users + DCS_SIM_USER_SLOTS; user++)
        if (user->rnti && dcs_sim_on_epdcch(s, user) &&
            (user->wants_downlink || user->wants_uplink))
            return true;
    return false;
}

void dcs_sim_epdcch_prepare(dcs_scheduler *s)
{
    const dcs_sim_epdcch_settings *given = &s->settings->epdcch;
    const dcs_cell *cell = &s->config->cell;
    dcs_sim_plan *plan = &s->plan;
    dcs_sim_epdcch_subframe *now = &plan->epdcch;
    plan_csi_rs(s);
    const bool later = given->change_at_ms > 0 && plan->tti >= given->change_at_ms;
    now->sets = later ? given->later_sets : given->sets;
    now->n_sets = later ? given->n_later_sets : given->n_sets;
    now->reserved = (dcs_bitset){{0}};
    const int control = dcs_control_symbols(cell, plan->cfi);
    const int start = given->start_symbol ? given->start_symbol : control;
    dcs_pair_shape shape;
    if (!dcs_pair_shape_of(s->config, plan->subframe, &shape) || start < control)
        now->n_sets = 0;
    if (now->n_sets == 0 || !needed(s))
        return;

    dcs_epdcch_layout_build(cell, &shape, plan->mbsfn, start,
                            given->punctured ? 0 : now->csi_rs | now->zero_power, &now->layout);
    memset(now->eregs, 0, sizeof now->eregs);
    for (int set = 0; set < now->n_sets; set++)
        for (int i = 0; i < now->sets[set].n_prbs; i++)
            dcs_bitset_add(&now->reserved, now->sets[set].prbs[i]);
    now->reserved = dcs_bitset_minus(now->reserved, dcs_bitset_union(s->taken[0], s->taken[1]));
    now->reserved = dcs_bitset_minus(now->reserved, dcs_epdcch_blocked_prbs(cell, plan->subframe));
    for (int slot = 0; slot < 2; slot++)
        s->taken[slot] = dcs_bitset_union(s->taken[slot], now->reserved);
}

bool dcs_sim_on_epdcch(const dcs_scheduler *s, const dcs_sim_user *user)
{
    return user->channel == DCS_EPDCCH && dcs_sim_configured(s, user) && s->plan.epdcch.n_sets > 0;
}

static dcs_epdcch_space space_of(const dcs_scheduler *s, int number, dcs_format format)
{
    const dcs_sim_epdcch_subframe *now = &s->plan.epdcch;
    return (dcs_epdcch_space){
        &now->sets[number], now->n_sets == 2 ? &now->sets[!number] : NULL, number,
        dcs_epdcch_case(&now->layout, s->config->cell.n_prb, dcs_format_has_two_blocks(format))};
}

/* The lowest level from the wanted one up that has candidates and room; else the highest. */
static int choose_level(const dcs_epdcch_layout *layout, const dcs_epdcch_space *space, int wanted,
                        int bits)
{
    const double bits_per_ecce = 2.0 * layout->n_elements / layout->shape.ecces_per_pair;
    int chosen = 0;
    for (int level = 1; level <= DCS_MAX_ECCE && chosen < wanted; level *= 2)
        if (dcs_epdcch_candidate_count(space, level) &&
            bits + DCS_CRC_BITS <= HIGHEST_CODE_RATE * level * bits_per_ecce)
            chosen = level;
    return chosen;
}

/* A pair has one identity's DM-RS at a time. */
static bool take_if_free(dcs_sim_epdcch_subframe *now, const dcs_epdcch_set *set, int level,
                         int ecce)
{
    uint16_t eregs[DCS_MAX_EPDCCH_PRBS];
    dcs_epdcch_eregs(&now->layout.shape, set, level, ecce, eregs);
    for (int i = 0; i < set->n_prbs; i++) {
        const int prb = set->prbs[i];
        if (eregs[i] && (!dcs_bitset_has(now->reserved, prb) || (now->eregs[prb] & eregs[i]) ||
                         (now->eregs[prb] && now->n_ids[prb] != set->n_id)))
            return false;
    }
    for (int i = 0; i < set->n_prbs; i++) {
        now->eregs[set->prbs[i]] |= eregs[i];
        if (eregs[i])
            now->n_ids[set->prbs[i]] = (int16_t)set->n_id;
    }
    return true;
}

dcs_sim_epdcch_place dcs_sim_epdcch_take(dcs_scheduler *s, const dcs_sim_user *user,
                                         const dcs_dci_layout *dci, int carrier)
{
    dcs_sim_epdcch_subframe *now = &s->plan.epdcch;
    const int first_set = dcs_random_below(&s->random, now->n_sets);
    for (int i = 0; i < now->n_sets && dcs_bitset_count(now->reserved) > 0; i++) {
        const int number = (first_set + i) % now->n_sets;
        if (s->settings->epdcch.idle_sets >> number & 1U)
            continue;
        const dcs_epdcch_space space = space_of(s, number, dci->format);
        const int level = choose_level(&now->layout, &space, dcs_sim_level(s, user), dci->bits);
        int first[DCS_MAX_EPDCCH_CANDIDATES];
        const int count =
            dcs_epdcch_candidates(&space, user->rnti, s->plan.subframe, level, carrier, first);
        const int start = dcs_random_below(&s->random, dcs_max(count, 1));
        for (int m = 0; m < count; m++) {
            const int ecce = first[(start + m) % count];
            if (take_if_free(now, space.set, level, ecce))
                return (dcs_sim_epdcch_place){
                    level, ecce, number,
                    dcs_epdcch_prbs(&now->layout.shape, space.set, level, ecce)};
        }
    }
    return (dcs_sim_epdcch_place){.level = 0};
}
