#include "decoder/epdcch/discovery/sighting.h"

#include <string.h>

dcs_sighting dcs_sighting_of(const dcs_work *work, const dcs_epdcch_set *set,
                             const dcs_detection *detection)
{
    const dcs_decoded_dci *word = &detection->dci;
    const dcs_origin origin = dcs_origin_of(detection);
    const dcs_guess guess = {.start_symbol = origin.start_symbol,
                             .csi_rs = work->csi_rs[origin.csi_guess]};
    const int per_pair = work->snapshot->shape.ecces_per_pair;
    dcs_sighting sighting = {.tti = work->snapshot->info.tti,
                             .rnti = word->rnti,
                             .subframe = word->subframe,
                             .level = word->level,
                             .ecces_per_pair = per_pair,
                             .cases =
                                 dcs_offer_cases(work->offer, work->snapshot, &guess, word->bits),
                             .where = *set,
                             .ecce = word->cce};
    if (!set->distributed) {
        sighting.ecce = word->cce % per_pair;
        sighting.where.n_prbs = dcs_max(word->level / per_pair, 1);
        for (int i = 0; i < sighting.where.n_prbs; i++)
            sighting.where.prbs[i] = set->prbs[word->cce / per_pair + i];
    }
    return sighting;
}

bool dcs_sightings_share_pairs(const dcs_sighting *a, const dcs_sighting *b)
{
    return a->where.distributed == b->where.distributed && a->where.n_prbs == b->where.n_prbs &&
           memcmp(a->where.prbs, b->where.prbs, (size_t)a->where.n_prbs * sizeof(int)) == 0;
}

void dcs_sightings_add(dcs_sightings *sightings, const dcs_sighting *sighting)
{
    for (int i = 0; i < sightings->count; i++) {
        dcs_sighting *old = &sightings->items[i];
        if (old->rnti != sighting->rnti || old->subframe != sighting->subframe ||
            old->level != sighting->level || old->ecce != sighting->ecce ||
            !dcs_sightings_share_pairs(old, sighting))
            continue;
        for (int member = 0; member < old->where.n_prbs; member++)
            old->support[member] += sighting->support[member];
        old->repeats++;
        old->stray |= sighting->stray;
        sightings->fresh += sighting->stray && old->where.distributed;
        return;
    }
    if (sightings->count == DCS_MAX_SIGHTINGS)
        memmove(sightings->items, sightings->items + 1,
                (size_t)--sightings->count * sizeof *sighting);
    sightings->items[sightings->count++] = *sighting;
    sightings->fresh++;
}
