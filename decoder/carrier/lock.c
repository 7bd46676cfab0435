/* Taking up a cell, and letting it go. */
#include <errno.h>
#include <math.h>

#include "decoder/carrier/state.h"
#include "decoder/cell/training.h"

#define SFN_CYCLE 10240

static bool same_cell(const dcs_cell *a, const dcs_cell *b, bool phich)
{
    return a->pci == b->pci && a->n_prb == b->n_prb && a->ports == b->ports &&
           a->duplex == b->duplex && a->extended_cp == b->extended_cp &&
           (!phich || (a->phich_ng == b->phich_ng && a->extended_phich == b->extended_phich));
}

/* Ends the cell's records and frees its decoder. */
static void forget_cell(dcs_carrier *carrier)
{
    if (carrier->decoder)
        dcs_reporter_finish(carrier->decoder->reporter, carrier->latest_time);
    dcs_grid_destroy(carrier->tracker.grid);
    dcs_cell_decoder_destroy(carrier->decoder);
    carrier->tracker.grid = NULL;
    carrier->decoder = NULL;
}

static bool meet_cell(dcs_carrier *carrier, const dcs_cell *cell)
{
    forget_cell(carrier);
    carrier->cell_search.first_missed_tti = DCS_UNKNOWN;
    carrier->decoder = dcs_cell_decoder_create(cell, &carrier->settings, &carrier->stats,
                                               dcs_carrier_emit, carrier);
    if (carrier->decoder)
        carrier->tracker.grid =
            dcs_grid_create(carrier->stream, carrier->settings.rate_hz, &carrier->decoder->config);
    if (!carrier->tracker.grid) {
        carrier->error = -ENOMEM;
        return false;
    }
    dcs_cell_decoder_set_effort(carrier->decoder, carrier->effort);
    dcs_pbch_set_cell(carrier->pbch, cell);
    return true;
}

static void report_too_narrow(dcs_carrier *carrier, const dcs_acquired *cell)
{
    const double time = (double)carrier->cell_search.earliest / carrier->settings.rate_hz;
    dcs_cell_search_report(carrier, time, DCS_UNKNOWN);
    forget_cell(carrier);
    carrier->pci = cell->found.cell.pci;
    carrier->stats.stage = DCS_STAGE_TOO_NARROW;
    dcs_carrier_emit(
        carrier,
        &(dcs_record){.type = DCS_RECORD_CELL,
                      .time = time,
                      .cell = {cell->found.cell, DCS_UNKNOWN, cell->found.mirrored,
                               cell->found.cfo_hz, dcs_standard_rate_hz(cell->found.cell.n_prb)}});
}

/* Without a MIB, the PHICH's settings are those under which the most DCIs decode. */
static void guess_phich(dcs_carrier *carrier, int64_t from, int64_t to)
{
    enum { SETTINGS = 8 };
    dcs_cell_decoder *decoder = carrier->decoder;
    dcs_cell_config config = decoder->config;
    int explained[SETTINGS] = {0}, best = 0;
    dcs_tracker probe = carrier->tracker;
    for (dcs_tracker_seek(&probe, from); dcs_tracker_end(&probe, 0) <= to;
         dcs_tracker_step(&probe, 1)) {
        if (!dcs_tracker_in_downlink(&probe) ||
            dcs_tracker_doubts(&probe, dcs_tracker_open(&probe).presence))
            continue;
        dcs_grid_lead(probe.grid, true);
        for (int i = 0; i < SETTINGS; i++) {
            config.cell.phich_ng = (dcs_phich_ng)(i % 4);
            config.cell.extended_phich = i / 4;
            explained[i] += dcs_try_layout(decoder, probe.grid, &config);
        }
    }
    for (int i = 1; i < SETTINGS; i++)
        best = explained[i] > explained[best] ? i : best;
    decoder->config.cell.phich_ng = (dcs_phich_ng)(best % 4);
    decoder->config.cell.extended_phich = best / 4;
    dcs_estimator_reset(dcs_grid_estimator(probe.grid), false);
}

/* The count of subframes goes on from the last lock, in step with the SFN and the time passed. */
static int64_t number_frame(const dcs_carrier *carrier, const dcs_acquired *cell)
{
    const dcs_tracker *last = &carrier->tracker;
    const int cycle = cell->sfn < 0 ? 10 : SFN_CYCLE;
    const double passed_ms =
        (cell->timing.start - last->timing.start) / carrier->settings.rate_hz * 1e3;
    const int64_t least = last->tti > 0 ? last->tti + (int64_t)passed_ms - 3 : SFN_CYCLE;
    const int64_t wanted = cell->sfn < 0 ? 0 : 10 * cell->sfn;
    return least + ((wanted - least) % cycle + cycle) % cycle;
}

/* Goes back to the first subframe that the samples kept have of the cell. */
static bool rewind_to_start(dcs_carrier *carrier, int64_t to)
{
    dcs_tracker *tracker = &carrier->tracker;
    for (dcs_tracker_seek(tracker, carrier->cell_search.earliest);
         dcs_tracker_end(tracker, 0) <= to; dcs_tracker_step(tracker, 1))
        if (dcs_tracker_in_downlink(tracker) &&
            !dcs_tracker_doubts(tracker, dcs_tracker_open(tracker).presence))
            return true;
    return false;
}

bool dcs_lock(dcs_carrier *carrier, const dcs_acquired *cell, int64_t from, int64_t to)
{
    const dcs_cell *found = &cell->found.cell;
    if (carrier->settings.rate_hz < (12 * found->n_prb + 2) * DCS_SUBCARRIER_HZ) {
        report_too_narrow(carrier, cell);
        return true;
    }
    const bool known =
        carrier->decoder && same_cell(&carrier->decoder->config.cell, found, cell->sfn >= 0);
    if (!known && !meet_cell(carrier, found))
        return false;
    dcs_cell_decoder *decoder = carrier->decoder;
    dcs_tracker *tracker = &carrier->tracker;
    const dcs_tracker before = *tracker;
    *tracker = (dcs_tracker){.grid = before.grid,
                             .config = &decoder->config,
                             .rate_hz = carrier->settings.rate_hz,
                             .timing = cell->timing,
                             .delay_variance = 0.1e-12F,
                             .tti = number_frame(carrier, cell),
                             .sfn_known = cell->sfn >= 0};
    tracker->timing.clock = before.timing.clock;
    const bool trained = dcs_tracker_train(tracker, from, to, known ? NULL : &decoder->config);
    if (trained && !known) {
        dcs_cell_decoder_configure(decoder);
        if (cell->sfn < 0)
            guess_phich(carrier, from, to);
    }
    if (!trained || !rewind_to_start(carrier, to)) {
        *tracker = before;
        if (!known)
            forget_cell(carrier);
        return false;
    }
    while (tracker->tti < before.tti) /* the signal has gone back, as a recording that loops does */
        tracker->tti += tracker->sfn_known ? SFN_CYCLE : 10;

    const int64_t missed = carrier->cell_search.first_missed_tti;
    const bool counted = missed >= 0 && tracker->sfn_known && tracker->tti - missed < INT32_MAX;
    dcs_cell_search_report(carrier, tracker->timing.start / tracker->rate_hz,
                           counted ? (int)(tracker->tti - missed) : DCS_UNKNOWN);
    carrier->pci = found->pci;
    carrier->mib = cell->mib;
    carrier->confirmed_tti = carrier->next_cell_tti = carrier->next_mib_tti = tracker->tti;
    carrier->absent_frames = 0;
    carrier->repeats = known;
    carrier->needed = 0;
    carrier->cell_search.window = from;
    carrier->stats.locked = true;
    carrier->stats.stage = DCS_STAGE_DECODED;
    return true;
}

void dcs_unlock(dcs_carrier *carrier, dcs_gap_reason reason)
{
    dcs_cell_search *cell_search = &carrier->cell_search;
    const dcs_tracker *tracker = &carrier->tracker;
    dcs_hold_release(carrier->decoder->hold, INT64_MAX);
    carrier->stats.locked = false;
    cell_search->outage = true;
    cell_search->reason = reason;
    cell_search->outage_time = tracker->timing.start / tracker->rate_hz;
    cell_search->first_missed_tti = tracker->tti;

    /* Always some way on from the last window, so that a lock that fails at once cannot recur. */
    const int64_t onward = cell_search->window + dcs_samples_in(carrier, 0.005);
    const int64_t here = (int64_t)ceil(tracker->timing.start - 10e-6 * tracker->rate_hz);
    dcs_cell_search_begin(carrier, here > onward ? here : onward);
}
