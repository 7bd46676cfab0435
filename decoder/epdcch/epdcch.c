#include "decoder/epdcch/epdcch.h"

#include <stdlib.h>

#include "decoder/epdcch/discovery/identity_tracker.h"
#include "decoder/lte/bitset.h"

#define MAX_TRACKERS 4
#define MAX_IDENTITIES (MAX_TRACKERS + DCS_MAX_KNOWN_SETS)

struct dcs_epdcch {
    dcs_settings settings;
    dcs_search *search;
    const dcs_reader *reader;
    dcs_sequences sequences;
    dcs_history *history;
    dcs_pair_estimator *estimator;
    dcs_demapper *demapper;
    dcs_registry registry;
    dcs_dmrs_detector detector;
    int n_trackers;
    dcs_identity_tracker trackers[MAX_TRACKERS];
    dcs_csi_rs_detector csi;
};

/* The PRBs of a subframe in which each identity was found. */
typedef struct {
    int count;
    int n_ids[MAX_IDENTITIES];
    dcs_bitset prbs[MAX_IDENTITIES];
    dcs_bitset all;
    dcs_granted granted; /* set if there are trackers */
} dmrs_found;

dcs_epdcch *dcs_epdcch_create(const dcs_cell_config *config, const dcs_settings *settings,
                              dcs_search *search, const dcs_reader *reader)
{
    dcs_epdcch *epdcch = calloc(1, sizeof *epdcch);
    if (!epdcch)
        return NULL;
    epdcch->settings = *settings;
    epdcch->search = search;
    epdcch->reader = reader;
    if (settings->epdcch == DCS_EPDCCH_OFF)
        return epdcch;
    epdcch->history = dcs_history_create(settings->hold_ms, settings->channels);
    epdcch->estimator = dcs_pair_estimator_create(&epdcch->sequences);
    epdcch->demapper = dcs_demapper_create(epdcch->estimator, config);
    if (!epdcch->history || !epdcch->estimator || !epdcch->demapper) {
        dcs_epdcch_destroy(epdcch);
        return NULL;
    }
    dcs_sequences_init(&epdcch->sequences, config->cell.extended_cp);
    dcs_dmrs_detector_init(&epdcch->detector, &epdcch->sequences, &config->cell);
    if (settings->epdcch == DCS_EPDCCH_GIVEN)
        dcs_registry_give(&epdcch->registry, settings->epdcch_sets, settings->n_epdcch_sets,
                          config->cell.n_prb);
    return epdcch;
}

void dcs_epdcch_destroy(dcs_epdcch *epdcch)
{
    if (!epdcch)
        return;
    dcs_history_destroy(epdcch->history);
    dcs_pair_estimator_destroy(epdcch->estimator);
    dcs_demapper_destroy(epdcch->demapper);
    free(epdcch);
}

static void add_found(dmrs_found *found, int n_id, dcs_bitset prbs)
{
    int i = 0;
    while (i < found->count && found->n_ids[i] != n_id)
        i++;
    if (i == found->count) {
        found->n_ids[found->count++] = n_id;
        found->prbs[i] = prbs;
    }
    found->prbs[i] = dcs_bitset_union(found->prbs[i], prbs);
    found->all = dcs_bitset_union(found->all, prbs);
}

static void measure_known_sets(const dcs_epdcch *epdcch, dcs_grid *grid,
                               const dcs_pair_shape *shape, dmrs_found *found)
{
    const dcs_grid_info *info = dcs_grid_describe(grid);
    for (int i = 0; i < epdcch->registry.count; i++) {
        const dcs_known_set *known = &epdcch->registry.sets[i];
        if (!dcs_known_set_alive(known))
            continue;
        dcs_dmrs_band band;
        dcs_dmrs_band_open(&band, grid, shape, 0, info->antennas);
        uint32_t by_prb[DCS_MAX_PRB];
        dcs_sequences_of_identity(&epdcch->sequences, known->set.n_id, info->subframe, by_prb);
        if (dcs_known_set_has_dmrs(known, &band, by_prb))
            add_found(found, known->set.n_id, dcs_epdcch_members(&known->set));
    }
}

static void end_trackers(dcs_epdcch *epdcch, int64_t tti)
{
    for (int i = epdcch->n_trackers - 1; i >= 0; i--) {
        dcs_identity_tracker *tracker = &epdcch->trackers[i];
        const dcs_outcome outcome = dcs_identity_tracker_outcome(tracker, &epdcch->registry);
        if (outcome == DCS_OUTCOME_OPEN)
            continue;
        dcs_registry_retire(&epdcch->registry, tracker->trials.n_id, tti + 1);
        dcs_dmrs_detector_close(&epdcch->detector, tracker->trials.n_id, outcome);
        if (i < --epdcch->n_trackers)
            *tracker = epdcch->trackers[epdcch->n_trackers];
    }
}

static void measure_other_pairs(dcs_epdcch *epdcch, dcs_grid *grid, const dcs_pair_shape *shape,
                                const dcs_detections *detections, dmrs_found *found)
{
    const dcs_grid_info *info = dcs_grid_describe(grid);
    end_trackers(epdcch, info->tti);
    const bool due = dcs_dmrs_detector_due(&epdcch->detector) && epdcch->n_trackers < MAX_TRACKERS;
    if (!due && epdcch->n_trackers == 0)
        return;
    const dcs_cell *cell = &info->config->cell;
    found->granted = dcs_granted_by(detections, epdcch->reader, cell->n_prb);
    const dcs_bitset open = dcs_bitset_minus(
        dcs_bitset_below(cell->n_prb),
        dcs_bitset_union(found->granted.all, dcs_epdcch_blocked_prbs(cell, info->subframe)));
    if (due) {
        const dcs_detected_identity detected =
            dcs_dmrs_detector_measure(&epdcch->detector, grid, shape, open);
        if (detected.n_id != DCS_UNKNOWN)
            dcs_identity_tracker_begin(&epdcch->trackers[epdcch->n_trackers++], detected,
                                       info->tti);
    }
    for (int i = 0; i < epdcch->n_trackers; i++) {
        dcs_identity_tracker *tracker = &epdcch->trackers[i];
        dcs_dmrs_band band;
        dcs_dmrs_band_open(&band, grid, shape, 0, info->antennas);
        uint32_t by_prb[DCS_MAX_PRB];
        dcs_sequences_of_identity(&epdcch->sequences, tracker->trials.n_id, info->subframe, by_prb);
        dcs_identity_tracker_measure(tracker, &band, by_prb, open, cell->n_prb);
        if (dcs_bitset_count(tracker->prbs))
            add_found(found, tracker->trials.n_id, tracker->prbs);
    }
}

static dcs_epdcch_pass begin_pass(dcs_epdcch *epdcch, dcs_snapshot *snapshot,
                                  dcs_detections *detections)
{
    dcs_epdcch_pass pass = {.search = epdcch->search,
                            .demapper = epdcch->demapper,
                            .estimator = epdcch->estimator,
                            .snapshot = snapshot,
                            .detections = detections};
    dcs_csi_rs_detector_guess(&epdcch->csi, snapshot, pass.csi_rs);
    return pass;
}

static bool is_given(const dcs_settings *settings, int rnti)
{
    for (int i = 0; i < settings->n_rntis; i++)
        if (settings->rntis[i] == rnti)
            return true;
    return settings->n_rntis == 0;
}

/* Discovery learns from everyone's DCIs, whichever RNTIs were asked for. Returns whether it has
 * left a detection that lacks its set. */
static bool drop_others(const dcs_epdcch *epdcch, dcs_detections *detections, int first)
{
    int count = first;
    for (int i = first; i < detections->count; i++)
        if (is_given(&epdcch->settings, detections->items[i].dci.rnti))
            detections->items[count++] = detections->items[i];
    detections->count = count;
    return count > first;
}

static void check_ownership(dcs_epdcch *epdcch, dcs_identity_tracker *tracker,
                            const dcs_granted *granted, const dcs_rivals *rivals,
                            const dcs_epdcch_pass *pass)
{
    const dcs_detections *detections = pass->detections;
    const int n_id = tracker->trials.n_id;
    for (int i = 0; i < detections->count; i++) {
        const dcs_detection *detection = &detections->items[i];
        if (dcs_registry_identity(&epdcch->registry, detection) != n_id ||
            !dcs_detection_wins(detections, i, LAYOUT_SCORE_NATS))
            continue;
        dcs_ownership_add_grant(&tracker->ownership, granted, epdcch->reader, &detection->dci);
        dcs_ownership_add_power(&tracker->ownership, rivals, pass, n_id, detection);
    }
    const bool doubted = tracker->withheld;
    tracker->withheld = dcs_ownership_in_doubt(&tracker->ownership, rivals, n_id);
    if (doubted && !tracker->withheld)
        epdcch->registry.withheld_until[n_id] = 0;
}

/* It reaches into the next subframe, in which the tracker may end. */
static void withhold_doubted(dcs_epdcch *epdcch, int64_t tti)
{
    for (int i = 0; i < epdcch->n_trackers; i++)
        if (epdcch->trackers[i].withheld)
            epdcch->registry.withheld_until[epdcch->trackers[i].trials.n_id] = tti + 2;
}

void dcs_epdcch_subframe(dcs_epdcch *epdcch, dcs_grid *grid, dcs_effort effort,
                         dcs_detections *detections)
{
    const dcs_grid_info *info = dcs_grid_describe(grid);
    dcs_pair_shape shape;
    if (!epdcch->history || !dcs_pair_shape_of(info->config, info->subframe, &shape))
        return;
    const bool discover =
        epdcch->settings.epdcch == DCS_EPDCCH_AUTO && effort < DCS_EFFORT_NO_DISCOVERY;
    withhold_doubted(epdcch, info->tti);
    dcs_registry_tick(&epdcch->registry, info->tti);
    dmrs_found found = {.count = 0};
    measure_known_sets(epdcch, grid, &shape, &found);
    if (discover)
        measure_other_pairs(epdcch, grid, &shape, detections, &found);
    if (found.count == 0)
        return;

    dcs_snapshot *snapshot = dcs_history_take(epdcch->history, grid, &shape, found.all);
    dcs_pair_estimator_select(epdcch->estimator, snapshot);
    if (effort < DCS_EFFORT_MINIMAL && dcs_csi_rs_detector_due(&epdcch->csi, snapshot)) {
        dcs_csi_rs_detector_band(&epdcch->csi, snapshot, grid);
        for (int i = 0; i < found.count; i++)
            dcs_csi_rs_detector_pairs(&epdcch->csi, snapshot, epdcch->estimator, found.n_ids[i],
                                      found.prbs[i]);
    }
    dcs_epdcch_pass pass = begin_pass(epdcch, snapshot, detections);
    snapshot->version = epdcch->registry.version;
    snapshot->csi_rs = pass.csi_rs[0];
    dcs_registry_decode(&epdcch->registry, &pass);

    bool keep = pass.n_sure == 0;
    const int first = detections->count;
    dcs_rivals rivals;
    rivals.count = dcs_grid_rivals(grid, rivals.own, rivals.items);
    for (int i = 0; discover && i < epdcch->n_trackers; i++) {
        keep |= dcs_identity_tracker_decode(&epdcch->trackers[i], &pass, &epdcch->registry,
                                            epdcch->settings.n_rntis == 0);
        check_ownership(epdcch, &epdcch->trackers[i], &found.granted, &rivals, &pass);
    }
    withhold_doubted(epdcch, info->tti);
    for (int i = 0; i < found.count && !keep; i++)
        keep = dcs_has_unexplained_port(&pass, found.n_ids[i], found.prbs[i]);
    snapshot->provisional = drop_others(epdcch, detections, first);
    if (keep)
        dcs_history_keep(epdcch->history);
}

static bool same_dci(const dcs_decoded_dci *a, const dcs_decoded_dci *b)
{
    return a->channel == b->channel && a->rnti == b->rnti && a->payload == b->payload &&
           a->bits == b->bits;
}

/* A new reading of a DCI replaces the old, and must not be learned from a second time. */
static void merge(dcs_detections *detections, dcs_detections *again)
{
    int count = 0;
    for (int i = 0; i < detections->count; i++) {
        const dcs_detection *old = &detections->items[i];
        bool stays = true;
        for (int j = 0; j < again->count; j++) {
            dcs_detection *fresh = &again->items[j];
            if (!same_dci(&old->dci, &fresh->dci))
                continue;
            stays = false;
            fresh->vote = old->counted ? old->vote : fresh->vote;
            fresh->counted |= old->counted;
        }
        if (stays)
            detections->items[count++] = *old;
    }
    for (int j = 0; j < again->count && count < DCS_MAX_DETECTIONS; j++)
        detections->items[count++] = again->items[j];
    detections->count = count;
}

static bool decode_again(dcs_epdcch *epdcch, dcs_detections *detections)
{
    dcs_snapshot *snapshot = dcs_history_find(epdcch->history, detections->tti);
    if (!snapshot)
        return false;
    dcs_detections again;
    dcs_epdcch_pass pass = begin_pass(epdcch, snapshot, &again);
    if (!snapshot->provisional && snapshot->version == epdcch->registry.version &&
        snapshot->csi_rs == pass.csi_rs[0])
        return false;
    dcs_detections_like(&again, detections);
    dcs_pair_estimator_select(epdcch->estimator, snapshot);
    dcs_registry_decode(&epdcch->registry, &pass);
    merge(detections, &again);
    for (int i = 0; i < detections->count; i++)
        if (detections->items[i].dci.channel == DCS_EPDCCH)
            dcs_registry_assign(&epdcch->registry, snapshot, &detections->items[i]);
    return again.count > 0;
}

static void withhold(const dcs_registry *registry, dcs_detections *detections)
{
    int count = 0;
    for (int i = 0; i < detections->count; i++) {
        const int n_id = dcs_registry_identity(registry, &detections->items[i]);
        if (n_id != DCS_UNKNOWN && detections->tti < registry->withheld_until[n_id])
            continue;
        if (count < i)
            detections->items[count] = detections->items[i];
        count++;
    }
    detections->count = count;
}

bool dcs_epdcch_release(dcs_epdcch *epdcch, dcs_detections *detections, double time,
                        dcs_record_fn *emit, void *context)
{
    const bool changed = epdcch->registry.count > 0 && decode_again(epdcch, detections);
    withhold(&epdcch->registry, detections);
    dcs_registry_announce(&epdcch->registry, &epdcch->csi, detections->tti, time, emit, context);
    return changed;
}

void dcs_epdcch_repeat(dcs_epdcch *epdcch, int64_t tti)
{
    /* Under the longest hold, the last request is still waiting. */
    if (!epdcch->registry.repeat_at)
        epdcch->registry.repeat_at = tti;
}
