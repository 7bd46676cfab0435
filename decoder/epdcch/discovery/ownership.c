#include "decoder/epdcch/discovery/ownership.h"

#include "decoder/lte/bitset.h"

static bool peek_downlink(const dcs_reader *reader, const dcs_decoded_dci *dci,
                          dcs_dci_record *grant)
{
    dcs_reader_peek(reader, dci, grant);
    return grant->link == DCS_LINK_DL && grant->carrier <= 0;
}

dcs_granted dcs_granted_by(const dcs_detections *detections, const dcs_reader *reader, int n_prb)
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
    granted.load = (float)dcs_bitset_count(granted.exclusive[0]) / (float)n_prb;
    return granted;
}

void dcs_ownership_add_grant(dcs_ownership *ownership, const dcs_granted *granted,
                             const dcs_reader *reader, const dcs_decoded_dci *dci)
{
    dcs_dci_record grant;
    const bool tested =
        dcs_bitset_count(granted->exclusive[0]) > 0 && peek_downlink(reader, dci, &grant);
    if (dcs_bitset_overlaps(granted->all, dci->epdcch_prbs) ||
        (tested && (dcs_bitset_overlaps(granted->exclusive[0], grant.prb[0]) ||
                    dcs_bitset_overlaps(granted->exclusive[1], grant.prb[1])))) {
        ownership->conflicts++;
        ownership->agreements = dcs_max(ownership->agreements - OWN_CELL_AGREEMENTS, 0);
        return;
    }
    ownership->conflicts = dcs_maxf(
        ownership->conflicts - (tested ? NO_CONFLICT_CREDIT : UNTESTED_CREDIT), LEAST_CONFLICTS);
    if (tested && granted->load >= AGREEMENT_LEAST_LOAD)
        ownership->agreements = dcs_min(ownership->agreements + 1, MOST_AGREEMENTS);
}

static float within(float value, float limit)
{
    return dcs_minf(dcs_maxf(value, -limit), limit);
}

/* The precoder is unknown, so the DM-RS's power is taken to be exponential about the channel's. */
static float log_likelihood(float power, float mean)
{
    return -logf(mean) - power / mean;
}

void dcs_ownership_add_power(dcs_ownership *ownership, const dcs_rivals *rivals,
                             const dcs_epdcch_pass *pass, int n_id, const dcs_detection *detection)
{
    const dcs_snapshot *snapshot = pass->snapshot;
    for (int slot = 0; rivals->count > 0 && slot < snapshot->n_kept; slot++) {
        const int prb = snapshot->prbs[slot];
        if (!dcs_bitset_has(detection->dci.epdcch_prbs, prb))
            continue;
        const int port = __builtin_ctz(dcs_origin_of(detection).ports);
        const float power = dcs_pair_estimator_match(pass->estimator, n_id, slot)->powers[port];
        const float error =
            POWER_ERROR_SHARE * snapshot->pairs[slot * snapshot->info.antennas].noise;
        float rival = -INFINITY;
        for (int i = 0; i < rivals->count; i++)
            rival = dcs_maxf(rival, log_likelihood(power, rivals->items[i].powers[prb] + error));
        const float nats = log_likelihood(power, rivals->own[prb] + error) - rival;
        ownership->subframe_nats += within(nats, MOST_PAIR_POWER_NATS);
    }
}

bool dcs_ownership_in_doubt(dcs_ownership *ownership, const dcs_rivals *rivals, int n_id)
{
    ownership->power_nats =
        within(ownership->power_nats + within(ownership->subframe_nats, MOST_SUBFRAME_POWER_NATS),
               MOST_POWER_NATS);
    ownership->subframe_nats = 0;
    ownership->rival_memory =
        rivals->count > 0 ? RIVAL_MEMORY_SUBFRAMES : dcs_max(ownership->rival_memory - 1, 0);
    if (ownership->conflicts > 0)
        return true;
    float needed = OWN_POWER_NATS;
    for (int i = 0; i < rivals->count; i++)
        needed += rivals->items[i].pci == n_id ? RIVAL_IDENTITY_NATS : 0;
    return ownership->rival_memory > 0 && ownership->agreements < OWN_CELL_AGREEMENTS &&
           ownership->power_nats < needed;
}
