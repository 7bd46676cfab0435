#include "decoder/epdcch/discovery/grant_conflicts.h"

#include "decoder/epdcch/pass.h"
#include "decoder/lte/bitset.h"

static bool peek_downlink(const dcs_reader *reader, const dcs_decoded_dci *dci,
                          dcs_dci_record *grant)
{
    dcs_reader_peek(reader, dci, grant);
    return grant->link == DCS_LINK_DL && grant->carrier <= 0;
}

dcs_granted dcs_granted_by(const dcs_detections *detections, const dcs_reader *reader)
{
    dcs_granted granted = {.all = {{0}}};
    for (int i = 0; i < detections->count; i++) {
        const dcs_detection *detection = &detections->items[i];
        dcs_dci_record grant;
        if (detection->dci.channel != DCS_PDCCH || detection->score < LAYOUT_SCORE_NATS ||
            !peek_downlink(reader, &detection->dci, &grant))
            continue;
        const bool shareable = grant.format == DCS_FORMAT_1D ||
                               (grant.format >= DCS_FORMAT_2B && grant.format <= DCS_FORMAT_2D);
        for (int slot = 0; slot < 2; slot++) {
            granted.all = dcs_bitset_union(granted.all, grant.prb[slot]);
            if (!shareable)
                granted.exclusive[slot] =
                    dcs_bitset_union(granted.exclusive[slot], grant.prb[slot]);
        }
    }
    return granted;
}

float dcs_count_conflict(float count, const dcs_granted *granted, const dcs_reader *reader,
                         const dcs_decoded_dci *dci)
{
    if (dcs_bitset_overlaps(granted->all, dci->epdcch_prbs))
        return count + 1;
    dcs_dci_record grant;
    if (dcs_bitset_count(granted->exclusive[0]) == 0 || !peek_downlink(reader, dci, &grant))
        return dcs_maxf(count - UNTESTED_CREDIT, LEAST_CONFLICTS);
    if (dcs_bitset_overlaps(granted->exclusive[0], grant.prb[0]) ||
        dcs_bitset_overlaps(granted->exclusive[1], grant.prb[1]))
        return count + 1;
    return dcs_maxf(count - NO_CONFLICT_CREDIT, LEAST_CONFLICTS);
}
