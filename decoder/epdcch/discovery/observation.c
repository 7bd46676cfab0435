#include "decoder/epdcch/discovery/observation.h"

#include <string.h>

dcs_observation dcs_observation_of(const dcs_epdcch_pass *pass, const dcs_epdcch_set *set,
                                   const dcs_detection *detection)
{
    const dcs_decoded_dci *dci = &detection->dci;
    const dcs_origin origin = dcs_origin_of(detection);
    const dcs_mapping_guess guess = {.start_symbol = origin.start_symbol,
                                     .csi_rs = pass->csi_rs[origin.csi_guess]};
    const int per_pair = pass->snapshot->shape.ecces_per_pair;
    dcs_observation observation = {
        .tti = pass->snapshot->info.tti,
        .rnti = dci->rnti,
        .subframe = dci->subframe,
        .level = dci->level,
        .ecces_per_pair = per_pair,
        .cases = dcs_demapper_cases(pass->demapper, pass->snapshot, &guess, dci->bits),
        .where = *set,
        .ecce = dci->cce};
    if (!set->distributed) {
        observation.ecce = dci->cce % per_pair;
        observation.where.n_prbs = dcs_max(dci->level / per_pair, 1);
        for (int i = 0; i < observation.where.n_prbs; i++)
            observation.where.prbs[i] = set->prbs[dci->cce / per_pair + i];
    }
    return observation;
}

bool dcs_observations_share_pairs(const dcs_observation *a, const dcs_observation *b)
{
    return a->where.distributed == b->where.distributed && a->where.n_prbs == b->where.n_prbs &&
           memcmp(a->where.prbs, b->where.prbs, (size_t)a->where.n_prbs * sizeof(int)) == 0;
}

void dcs_observations_add(dcs_observations *observations, const dcs_observation *observation)
{
    for (int i = 0; i < observations->count; i++) {
        dcs_observation *old = &observations->items[i];
        if (old->rnti != observation->rnti || old->subframe != observation->subframe ||
            old->level != observation->level || old->ecce != observation->ecce ||
            !dcs_observations_share_pairs(old, observation))
            continue;
        for (int member = 0; member < old->where.n_prbs; member++)
            old->support[member] += observation->support[member];
        old->repeats++;
        old->unassigned |= observation->unassigned;
        observations->fresh += observation->unassigned && old->where.distributed;
        return;
    }
    if (observations->count == DCS_MAX_OBSERVATIONS)
        memmove(observations->items, observations->items + 1,
                (size_t)--observations->count * sizeof *observation);
    observations->items[observations->count++] = *observation;
    observations->fresh++;
}
