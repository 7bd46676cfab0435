#include "decoder/epdcch/epdcch.h"

#include <stdlib.h>

#include "decoder/epdcch/discovery/inquiry.h"
#include "decoder/lte/bitset.h"

#define MAX_INQUIRIES 4
#define MAX_IDENTITIES (MAX_INQUIRIES + DCS_MAX_KNOWN_SETS)

struct dcs_epdcch {
    dcs_settings settings;
    dcs_search *search;
    const dcs_reader *reader;
    dcs_sequences sequences;
    dcs_history *history;
    dcs_pair_estimator *estimator;
    dcs_offer *offer;
    dcs_registry registry;
    dcs_lookout lookout;
    int n_inquiries;
    dcs_inquiry inquiries[MAX_INQUIRIES];
    dcs_csi_watch csi;
};

/* The PRBs of a subframe in which each identity was heard. */
typedef struct {
    int count;
    int n_ids[MAX_IDENTITIES];
    dcs_bitset prbs[MAX_IDENTITIES];
    dcs_bitset all;
    dcs_granted granted; /* set if there are inquiries */
} hearing;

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
    epdcch->offer = dcs_offer_create(epdcch->estimator, config);
    if (!epdcch->history || !epdcch->estimator || !epdcch->offer) {
        dcs_epdcch_destroy(epdcch);
        return NULL;
    }
    dcs_sequences_init(&epdcch->sequences, config->cell.extended_cp);
    dcs_lookout_init(&epdcch->lookout, &epdcch->sequences, &config->cell);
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
    dcs_offer_destroy(epdcch->offer);
    free(epdcch);
}

static void hear(hearing *heard, int n_id, dcs_bitset prbs)
{
    int i = 0;
    while (i < heard->count && heard->n_ids[i] != n_id)
        i++;
    if (i == heard->count) {
        heard->n_ids[heard->count++] = n_id;
        heard->prbs[i] = prbs;
    }
    heard->prbs[i] = dcs_bitset_union(heard->prbs[i], prbs);
    heard->all = dcs_bitset_union(heard->all, prbs);
}

static void hear_sets(const dcs_epdcch *epdcch, dcs_grid *grid, const dcs_pair_shape *shape,
                      hearing *heard)
{
    const dcs_grid_info *info = dcs_grid_describe(grid);
    for (int i = 0; i < epdcch->registry.count; i++) {
        const dcs_known_set *known = &epdcch->registry.sets[i];
        if (!dcs_known_set_alive(known))
            continue;
        dcs_pilot_band band;
        dcs_pilot_band_open(&band, grid, shape, 0, info->antennas);
        uint32_t words[DCS_MAX_PRB];
        dcs_sequences_words(&epdcch->sequences, known->set.n_id, info->subframe, words);
        if (dcs_known_set_heard(known, &band, words))
            hear(heard, known->set.n_id, dcs_epdcch_members(&known->set));
    }
}

static void end_inquiries(dcs_epdcch *epdcch, int64_t tti)
{
    for (int i = epdcch->n_inquiries - 1; i >= 0; i--) {
        dcs_inquiry *inquiry = &epdcch->inquiries[i];
        const dcs_outcome outcome = dcs_inquiry_outcome(inquiry, &epdcch->registry);
        if (outcome == DCS_OUTCOME_OPEN)
            continue;
        dcs_registry_retire(&epdcch->registry, inquiry->survey.n_id, tti + 1);
        dcs_lookout_dismiss(&epdcch->lookout, inquiry->survey.n_id, outcome);
        if (i < --epdcch->n_inquiries)
            *inquiry = epdcch->inquiries[epdcch->n_inquiries];
    }
}

static void hear_others(dcs_epdcch *epdcch, dcs_grid *grid, const dcs_pair_shape *shape,
                        const dcs_detections *detections, hearing *heard)
{
    const dcs_grid_info *info = dcs_grid_describe(grid);
    end_inquiries(epdcch, info->tti);
    const bool look = dcs_lookout_due(&epdcch->lookout) && epdcch->n_inquiries < MAX_INQUIRIES;
    if (!look && epdcch->n_inquiries == 0)
        return;
    const dcs_cell *cell = &info->config->cell;
    heard->granted = dcs_granted_by(detections, epdcch->reader);
    const dcs_bitset open = dcs_bitset_minus(
        dcs_bitset_below(cell->n_prb),
        dcs_bitset_union(heard->granted.all, dcs_epdcch_blocked_prbs(cell, info->subframe)));
    if (look) {
        const dcs_suspect suspect = dcs_lookout_look(&epdcch->lookout, grid, shape, open);
        if (suspect.n_id != DCS_UNKNOWN)
            dcs_inquiry_begin(&epdcch->inquiries[epdcch->n_inquiries++], suspect, info->tti);
    }
    for (int i = 0; i < epdcch->n_inquiries; i++) {
        dcs_inquiry *inquiry = &epdcch->inquiries[i];
        dcs_pilot_band band;
        dcs_pilot_band_open(&band, grid, shape, 0, info->antennas);
        uint32_t words[DCS_MAX_PRB];
        dcs_sequences_words(&epdcch->sequences, inquiry->survey.n_id, info->subframe, words);
        dcs_inquiry_listen(inquiry, &band, words, open, cell->n_prb);
        if (dcs_bitset_count(inquiry->prbs))
            hear(heard, inquiry->survey.n_id, inquiry->prbs);
    }
}

static dcs_work begin_work(dcs_epdcch *epdcch, dcs_snapshot *snapshot, dcs_detections *detections)
{
    dcs_work work = {.search = epdcch->search,
                     .offer = epdcch->offer,
                     .estimator = epdcch->estimator,
                     .snapshot = snapshot,
                     .detections = detections};
    dcs_csi_watch_guess(&epdcch->csi, snapshot, work.csi_rs);
    return work;
}

static bool is_given(const dcs_settings *settings, int rnti)
{
    for (int i = 0; i < settings->n_rntis; i++)
        if (settings->rntis[i] == rnti)
            return true;
    return settings->n_rntis == 0;
}

/* Discovery learns from everyone's DCIs, whichever RNTIs were asked for. Returns whether it has
 * left a finding that lacks its set. */
static bool drop_others(const dcs_epdcch *epdcch, dcs_detections *detections, int first)
{
    int count = first;
    for (int i = first; i < detections->count; i++)
        if (is_given(&epdcch->settings, detections->items[i].dci.rnti))
            detections->items[count++] = detections->items[i];
    detections->count = count;
    return count > first;
}

static void count_clashes(dcs_epdcch *epdcch, dcs_inquiry *inquiry, const dcs_granted *granted,
                          const dcs_detections *detections)
{
    const int n_id = inquiry->survey.n_id;
    const bool doubted = inquiry->clashes > 0;
    for (int i = 0; i < detections->count; i++)
        if (dcs_registry_identity(&epdcch->registry, &detections->items[i]) == n_id &&
            dcs_detection_wins(detections, i, DCS_SURE_SCORE))
            inquiry->clashes = dcs_count_clash(inquiry->clashes, granted, epdcch->reader,
                                               &detections->items[i].dci);
    /* It reaches into the next subframe, in which the inquiry may end. */
    if (inquiry->clashes > 0)
        epdcch->registry.withheld_until[n_id] = detections->tti + 2;
    else if (doubted)
        epdcch->registry.withheld_until[n_id] = 0;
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
    dcs_registry_tick(&epdcch->registry, info->tti);
    hearing heard = {.count = 0};
    hear_sets(epdcch, grid, &shape, &heard);
    if (discover)
        hear_others(epdcch, grid, &shape, detections, &heard);
    if (heard.count == 0)
        return;

    dcs_snapshot *snapshot = dcs_history_take(epdcch->history, grid, &shape, heard.all);
    dcs_pair_estimator_select(epdcch->estimator, snapshot);
    if (effort < DCS_EFFORT_MINIMAL && dcs_csi_watch_due(&epdcch->csi, snapshot)) {
        dcs_csi_watch_band(&epdcch->csi, snapshot, grid);
        for (int i = 0; i < heard.count; i++)
            dcs_csi_watch_pairs(&epdcch->csi, snapshot, epdcch->estimator, heard.n_ids[i],
                                heard.prbs[i]);
    }
    dcs_work work = begin_work(epdcch, snapshot, detections);
    snapshot->version = epdcch->registry.version;
    snapshot->csi_rs = work.csi_rs[0];
    dcs_registry_decode(&epdcch->registry, &work);

    bool keep = work.n_sure == 0;
    const int first = detections->count;
    for (int i = 0; discover && i < epdcch->n_inquiries; i++) {
        keep |= dcs_inquiry_pursue(&epdcch->inquiries[i], &work, &epdcch->registry,
                                   epdcch->settings.n_rntis == 0);
        count_clashes(epdcch, &epdcch->inquiries[i], &heard.granted, detections);
    }
    for (int i = 0; i < heard.count && !keep; i++)
        keep = dcs_work_has_loose(&work, heard.n_ids[i], heard.prbs[i]);
    snapshot->provisional = drop_others(epdcch, detections, first);
    if (keep)
        dcs_history_keep(epdcch->history);
}

static bool same_dci(const dcs_decoded_dci *a, const dcs_decoded_dci *b)
{
    return a->channel == b->channel && a->rnti == b->rnti && a->payload == b->payload &&
           a->bits == b->bits;
}

/* A new reading of a DCI takes the place of the old, and must not be learned from a second time. */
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

static bool go_back(dcs_epdcch *epdcch, dcs_detections *detections)
{
    dcs_snapshot *snapshot = dcs_history_find(epdcch->history, detections->tti);
    if (!snapshot)
        return false;
    dcs_detections again;
    dcs_work work = begin_work(epdcch, snapshot, &again);
    if (!snapshot->provisional && snapshot->version == epdcch->registry.version &&
        snapshot->csi_rs == work.csi_rs[0])
        return false;
    dcs_detections_like(&again, detections);
    dcs_pair_estimator_select(epdcch->estimator, snapshot);
    dcs_registry_decode(&epdcch->registry, &work);
    merge(detections, &again);
    for (int i = 0; i < detections->count; i++)
        if (detections->items[i].dci.channel == DCS_EPDCCH)
            dcs_registry_place(&epdcch->registry, snapshot, &detections->items[i]);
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
    const bool changed = epdcch->registry.count > 0 && go_back(epdcch, detections);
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
