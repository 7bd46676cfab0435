#include "decoder/epdcch/discovery/identity_tracker.h"

#include <string.h>

#include "decoder/epdcch/discovery/set_estimation.h"
#include "decoder/lte/bitset.h"

void dcs_identity_tracker_begin(dcs_identity_tracker *tracker, dcs_detected_identity detected,
                                int64_t tti)
{
    memset(tracker, 0, sizeof *tracker);
    tracker->began = tti;
    tracker->trials.n_id = detected.n_id;
    tracker->trials.allowance = detected.sure ? TRACKER_WORK : TRACKER_DOUBTFUL_WORK;
}

void dcs_identity_tracker_measure(dcs_identity_tracker *tracker, const dcs_dmrs_band *band,
                                  const uint32_t *by_prb, dcs_bitset allowed, int n_prb)
{
    dcs_trial_decoder *trials = &tracker->trials;
    dcs_bitset wanted = {{0}};
    bool present = false;
    for (int prb = 0; prb < n_prb; prb++) {
        float *recent_dmrs = &trials->recent_dmrs[prb];
        *recent_dmrs = dcs_maxf(*recent_dmrs - PAIR_FADING_NATS, 0);
        if (!dcs_bitset_has(allowed, prb))
            continue;
        const bool recent = *recent_dmrs > PAIR_RECENT_NATS;
        float ratio = 0;
        if (recent || dcs_dmrs_band_powered(band, prb)) {
            const dcs_match match = dcs_dmrs_band_match(band, prb, by_prb[prb]);
            ratio = dcs_pair_ratio(&match);
        }
        *recent_dmrs =
            dcs_minf(*recent_dmrs + dcs_maxf(ratio - PAIR_HINT_NATS, 0), PAIR_MOST_RECENT_NATS);
        present |= ratio > (recent ? PAIR_HINT_NATS : PAIR_PRESENT_NATS);
        if (recent || ratio > PAIR_HINT_NATS)
            dcs_bitset_add(&wanted, prb);
    }
    tracker->prbs = present ? wanted : (dcs_bitset){{0}};
    tracker->since_dmrs = present ? 0 : dcs_min(tracker->since_dmrs + 1, TRACKER_FORGET_SUBFRAMES);
    tracker->since_unassigned = dcs_min(tracker->since_unassigned + 1, OBSERVATIONS_KEPT_SUBFRAMES);
    if (tracker->since_unassigned == OBSERVATIONS_KEPT_SUBFRAMES && !tracker->doubts)
        trials->observations.count = 0;
    if (tracker->proven)
        trials->allowance = dcs_minf(trials->allowance + TRACKER_INCOME_WORK, TRACKER_WORK);
    else
        trials->allowance -= dcs_cost_of_symbols(
            n_prb, (present ? DCS_MAX_SYMBOLS : DMRS_ONLY_SYMBOLS) * band->antennas);
}

/* While there are DCIs without a set, the known sets' DCIs are observations too: a new set may
 * share their pairs.
 */
static void observe_known_sets(dcs_identity_tracker *tracker, const dcs_epdcch_pass *pass,
                               const dcs_registry *registry)
{
    for (int i = 0; i < pass->detections->count; i++) {
        const dcs_detection *detection = &pass->detections->items[i];
        if (!dcs_detection_wins(pass->detections, i, LAYOUT_SCORE_NATS))
            continue;
        const dcs_known_set *known = dcs_registry_find(registry, dcs_origin_of(detection).serial);
        if (!known || known->set.n_id != tracker->trials.n_id)
            continue;
        const dcs_observation observation = dcs_observation_of(pass, &known->set, detection);
        dcs_observations_add(&tracker->trials.observations, &observation);
    }
}

static bool has_sets(const dcs_identity_tracker *tracker, const dcs_registry *registry)
{
    for (int i = 0; i < registry->count; i++)
        if (dcs_known_set_alive(&registry->sets[i]) &&
            registry->sets[i].set.n_id == tracker->trials.n_id)
            return true;
    return false;
}

/* A few DCIs without a set in the pairs of known sets do not make a new one: the DCIs of users with
 * a carrier indicator, and semi-persistent ones, lie where the plain hash does not put them. */
static bool is_new_set(const dcs_set_estimate *estimated, const dcs_registry *registry)
{
    dcs_bitset members = dcs_epdcch_members(&estimated->set);
    const bool complete = dcs_bitset_count(members) == estimated->set.n_prbs;
    for (int i = 0; i < registry->count; i++) {
        const dcs_known_set *known = &registry->sets[i];
        const dcs_bitset own = dcs_epdcch_members(&known->set);
        if (dcs_known_set_alive(known) && known->set.n_id == estimated->set.n_id &&
            !known->set.distributed && dcs_bitset_count(own) == known->set.n_prbs)
            members = dcs_bitset_minus(members, own);
    }
    if (estimated->set.distributed || dcs_bitset_count(members) > 0)
        return estimated->n_unassigned > 0;
    return complete && estimated->n_unassigned >= NEW_SET_IN_KNOWN_PAIRS_DCIS;
}

static void fit(dcs_identity_tracker *tracker, dcs_registry *registry)
{
    dcs_observations *observations = &tracker->trials.observations;
    observations->fresh = 0;
    int n_unassigned = 0;
    for (int i = 0; i < observations->count; i++)
        n_unassigned += observations->items[i].unassigned;
    dcs_set_estimate estimated[DCS_MAX_SET_ESTIMATES];
    const int count = dcs_estimate_sets(observations, estimated);
    const int earlier = has_sets(tracker, registry) ? 0 : SET_BACKDATED_SUBFRAMES;
    int explained = 0;
    for (int i = 0; i < count; i++) {
        if (!is_new_set(&estimated[i], registry) &&
            !dcs_registry_includes(registry, &estimated[i].set))
            continue;
        explained += estimated[i].n_unassigned;
        const int64_t since = estimated[i].first_tti - earlier;
        dcs_registry_adopt(
            registry, &(dcs_known_set){.set = estimated[i].set,
                                       .number = estimated[i].number,
                                       .either_hash = estimated[i].either_hash,
                                       .since = since > tracker->began ? since : tracker->began,
                                       .votes = tracker->trials.votes});
    }
    tracker->doubts = dcs_registry_has_doubts(registry, tracker->trials.n_id);
    if (!tracker->doubts && explained >= n_unassigned)
        observations->count = 0;
}

bool dcs_identity_tracker_decode(dcs_identity_tracker *tracker, dcs_epdcch_pass *pass,
                                 dcs_registry *registry, bool all_users)
{
    dcs_trial_decoder *trials = &tracker->trials;
    const float allowance = trials->allowance;
    const int found = dcs_trial_decoder_run(trials, pass, tracker->prbs);
    if (found) {
        tracker->proven = true;
        tracker->since_unassigned = 0;
        if (all_users || tracker->doubts || !has_sets(tracker, registry))
            trials->allowance = allowance;
    }
    if (trials->observations.count == 0)
        return false;
    observe_known_sets(tracker, pass, registry);
    /* Each observation matters at first. Once there are many, the answer seldom changes. */
    const int count = trials->observations.count;
    if (trials->observations.fresh > (count < DCS_MAX_OBSERVATIONS
                                          ? count / ESTIMATE_FRESH_DIVISOR
                                          : count / ESTIMATE_FULL_DIVISOR) ||
        (trials->observations.fresh > 0 &&
         pass->snapshot->info.tti % ESTIMATE_PERIOD_SUBFRAMES == 0))
        fit(tracker, registry);
    return true;
}

dcs_outcome dcs_identity_tracker_outcome(const dcs_identity_tracker *tracker,
                                         const dcs_registry *registry)
{
    if (tracker->ownership.conflicts >= OTHER_CELL_CONFLICTS)
        return DCS_OUTCOME_NEIGHBOUR;
    if (has_sets(tracker, registry))
        return DCS_OUTCOME_OPEN;
    if (tracker->trials.own_cell <= OTHER_CELL_NATS)
        return DCS_OUTCOME_NEIGHBOUR;
    if (tracker->proven)
        return tracker->since_dmrs >= TRACKER_FORGET_SUBFRAMES ? DCS_OUTCOME_DECODED
                                                               : DCS_OUTCOME_OPEN;
    return tracker->trials.allowance <= 0 || tracker->since_dmrs >= TRACKER_GIVE_UP_SUBFRAMES
               ? DCS_OUTCOME_NOTHING
               : DCS_OUTCOME_OPEN;
}
