#include "decoder/traffic/harq/sps.h"

#include <math.h>

#include "decoder/lte/bitset.h"
#include "decoder/traffic/parameters.h"

#define LONGEST_PHICH_DELAY 7

/* semiPersistSchedInterval; TDD rounds it down to whole frames (TS 36.331 6.3.2). */
static int interval_at(const dcs_cell_config *config, int index)
{
    static const int intervals[DCS_SPS_INTERVALS] = {10, 20, 32, 40, 64, 80, 128, 160, 320, 640};
    return config->cell.duplex == DCS_TDD ? intervals[index] / 10 * 10 : intervals[index];
}

void dcs_sps_release(dcs_sps_grants *grants, int rnti, dcs_link link)
{
    for (int i = 0; i < grants->count; i++)
        if (grants->grants[i].first.record.rnti == rnti &&
            grants->grants[i].first.record.link == link)
            grants->grants[i] = grants->grants[--grants->count];
}

void dcs_sps_activate(dcs_sps_grants *grants, const dcs_pusch *first)
{
    dcs_sps_release(grants, first->record.rnti, first->record.link);
    if (grants->count == DCS_MAX_SPS)
        return;
    dcs_sps_grant *grant = &grants->grants[grants->count++];
    *grant = (dcs_sps_grant){.first = *first, .last_used = first->tti};
    grant->first.record.cause = DCS_CAUSE_SPS;
    for (int i = 0; i < DCS_SPS_INTERVALS; i++)
        grant->odds[i] = i == 1 || i == 3 ? DCS_SPS_VOICE_ODDS : DCS_SPS_OTHER_ODDS;
}

void dcs_sps_watch(dcs_occupancy *occupancy, const dcs_cell_config *config, int64_t tti,
                   int duration_ms)
{
    dcs_occupancy_watch(occupancy, tti, 10, tti + duration_ms);
    if (config->cell.duplex == DCS_FDD)
        dcs_occupancy_watch(occupancy, tti, 32, tti + duration_ms);
}

/* A bit for each interval still tried by which the subframe `tti` is an occasion. */
static unsigned intervals_due(const dcs_sps_grant *grant, const dcs_cell_config *config,
                              int64_t tti)
{
    const int64_t elapsed = tti - grant->first.tti;
    if (elapsed <= 0 || (elapsed % 10 && elapsed % 32))
        return 0;
    if (grant->interval)
        return elapsed % grant->interval == 0;
    unsigned due = 0;
    for (int i = 0; i < DCS_SPS_INTERVALS; i++)
        if (grant->odds[i] > DCS_SPS_LOST_ODDS && elapsed % interval_at(config, i) == 0)
            due |= 1U << i;
    return due;
}

/* Whether the occasion was used. Multiples of the interval gain too, but never more than it. */
static bool weigh(dcs_sps_grant *grant, const dcs_cell_config *config, unsigned due, float evidence)
{
    if (grant->interval)
        return evidence > 0;
    float best = -INFINITY;
    for (int i = 0; i < DCS_SPS_INTERVALS; i++) {
        if (!(due >> i & 1))
            continue;
        grant->odds[i] += evidence;
        best = dcs_maxf(best, grant->odds[i]);
        if (!grant->interval && grant->odds[i] >= DCS_SPS_FOUND_ODDS)
            grant->interval = interval_at(config, i);
    }
    return evidence > 0 && best > 0;
}

static void follow_uplink(dcs_sps_grant *grant, const dcs_sps_subframe *now, int64_t sent)
{
    const unsigned due = intervals_due(grant, now->config, sent);
    if (!due || sent + dcs_phich_delay(now->config, (int)(sent % 10)) != now->tti)
        return;
    dcs_pusch pusch = grant->first;
    dcs_pusch_move(now->config, &pusch, sent, 0);
    const float evidence = dcs_uplink_probe(now->uplink, now->phich, &pusch);
    if (!weigh(grant, now->config, due,
               dcs_maxf(-DCS_SPS_PHICH_EVIDENCE, dcs_minf(evidence, DCS_SPS_PHICH_EVIDENCE))))
        return;
    grant->last_used = sent;
    now->report(now->context, &pusch.record);
    dcs_uplink_expect(now->uplink, &pusch);
}

/* Where another grant has some of the PRBs, the occasion was overridden or there is none. */
static float power_evidence(const dcs_sps_subframe *now, dcs_bitset prbs)
{
    const dcs_prb_usage *usage = dcs_occupancy_at(now->occupancy, now->tti);
    if (dcs_bitset_overlaps(prbs, now->granted))
        return -DCS_SPS_POWER_EVIDENCE;
    if (!usage)
        return 0;
    if (dcs_bitset_overlaps(prbs, usage->empty))
        return -DCS_SPS_POWER_EVIDENCE;
    return dcs_bitset_overlaps(prbs, usage->data) ? DCS_SPS_POWER_EVIDENCE : 0;
}

static void follow_downlink(dcs_sps_grant *grant, const dcs_sps_subframe *now)
{
    const unsigned due = intervals_due(grant, now->config, now->tti);
    if (!due || !weigh(grant, now->config, due, power_evidence(now, grant->first.record.prb[0])))
        return;
    grant->last_used = now->tti;
    dcs_occupancy_watch(now->occupancy, now->tti, grant->interval % 10 ? 32 : 10,
                        now->tti + DCS_SPS_LONGEST_SILENCE_MS);
    dcs_implicit_record record = grant->first.record;
    record.sfn = now->sfn;
    record.subframe = (int)(now->tti % 10);
    now->report(now->context, &record);
}

static bool has_ended(const dcs_sps_grant *grant, int64_t tti)
{
    const bool counted = grant->interval && grant->first.record.link == DCS_LINK_UL;
    return tti - grant->last_used >
           (counted ? (DCS_SPS_MOST_UNUSED + 1) * grant->interval : DCS_SPS_LONGEST_SILENCE_MS);
}

void dcs_sps_follow(dcs_sps_grants *grants, const dcs_sps_subframe *now)
{
    for (int i = grants->count - 1; i >= 0; i--) {
        dcs_sps_grant *grant = &grants->grants[i];
        if (has_ended(grant, now->tti))
            *grant = grants->grants[--grants->count];
        else if (grant->first.record.link == DCS_LINK_DL)
            follow_downlink(grant, now);
        else
            for (int delay = 4; delay <= LONGEST_PHICH_DELAY; delay++)
                follow_uplink(grant, now, now->tti - delay);
    }
}
