#include "decoder/carrier/cell_list.h"

#include <errno.h>
#include <math.h>

#include "decoder/carrier/outage.h"
#include "decoder/carrier/parameters.h"
#include "decoder/cell/lock.h"

#define EARLY_START_S 10e-6 /* by which the next lock may place the same subframe earlier */

_Static_assert(DCS_MAX_CARRIER_CELLS <= DCS_MAX_NEIGHBOURS + 1, "a grid holds every other cell");

double dcs_cell_list_position(const dcs_carrier *carrier)
{
    double position = INFINITY;
    for (int i = 0; i < carrier->n_locked; i++)
        position = fmin(position, carrier->cells[i].decoder->tracker.timing.start);
    return position;
}

float dcs_found_level(const dcs_found_cell *found)
{
    return (float)pow(10, found->level_dbfs / 10) / DCS_PBCH_SUBCARRIERS;
}

float dcs_tracked_level(const dcs_tracked_cell *tracked)
{
    const dcs_tracker *tracker = &tracked->decoder->tracker;
    return dcs_estimator_state(dcs_grid_estimator(tracker->grid)).power / tracker->timing.gain /
           tracker->timing.gain;
}

static bool precedes(const dcs_tracked_cell *a, const dcs_tracked_cell *b)
{
    return a->locked != b->locked ? a->locked : a->level > DCS_ORDER_MARGIN * b->level;
}

static void sort(dcs_carrier *carrier)
{
    dcs_tracked_cell *cells = carrier->cells;
    for (int i = 1; i < carrier->n_cells; i++) {
        for (int at = i; at > 0 && precedes(&cells[at], &cells[at - 1]); at--) {
            const dcs_tracked_cell moved = cells[at];
            cells[at] = cells[at - 1];
            cells[at - 1] = moved;
        }
    }
}

/* After a cell has been locked or unlocked. */
static void connect_grids(dcs_carrier *carrier)
{
    sort(carrier);
    carrier->n_locked = 0;
    for (int i = 0; i < carrier->n_cells; i++)
        carrier->n_locked += carrier->cells[i].locked;
    carrier->stats.locked = carrier->n_locked > 0;
    carrier->needed = 0;
    for (int i = 0; i < carrier->n_cells; i++) {
        dcs_grid *others[DCS_MAX_CARRIER_CELLS] = {0};
        int count = 0;
        for (int j = 0; j < carrier->n_locked && i < carrier->n_locked; j++)
            if (j != i)
                others[count++] = carrier->cells[j].decoder->tracker.grid;
        if (!dcs_grid_set_neighbours(carrier->cells[i].decoder->tracker.grid, others, count))
            carrier->error = -ENOMEM;
    }
}

void dcs_cell_list_forget(dcs_carrier *carrier, int index, double time)
{
    dcs_tracked_cell *tracked = &carrier->cells[index];
    if (tracked->outage.time < time)
        dcs_outage_report(tracked, time);
    dcs_cell_decoder_finish(tracked->decoder, time);
    dcs_cell_decoder_destroy(tracked->decoder);
    for (carrier->n_cells--; index < carrier->n_cells; index++)
        carrier->cells[index] = carrier->cells[index + 1];
}

static bool same_cell(const dcs_cell *a, const dcs_cell *b, bool phich)
{
    return a->pci == b->pci && a->n_prb == b->n_prb && a->ports == b->ports &&
           a->duplex == b->duplex && a->extended_cp == b->extended_cp &&
           (!phich || (a->phich_ng == b->phich_ng && a->extended_phich == b->extended_phich));
}

/* The cell's old place, or a new one; NULL if there is no room. */
static dcs_tracked_cell *entry_for(dcs_carrier *carrier, const dcs_acquired *cell, double time)
{
    const dcs_cell *found = &cell->found.cell;
    for (int i = carrier->n_cells - 1; i >= 0; i--) {
        dcs_tracked_cell *tracked = &carrier->cells[i];
        if (tracked->decoder->config.cell.pci != found->pci)
            continue;
        if (tracked->locked)
            return NULL;
        if (same_cell(&tracked->decoder->config.cell, found, cell->sfn >= 0))
            return tracked;
        dcs_outage_report_all(carrier, time);
        dcs_cell_list_forget(carrier, i, time);
    }
    if (carrier->n_locked == DCS_MAX_CARRIER_CELLS)
        return NULL;
    if (carrier->n_cells == DCS_MAX_CARRIER_CELLS) {
        dcs_outage_report_all(carrier, time);
        dcs_cell_list_forget(carrier, carrier->n_cells - 1, time);
    }
    dcs_cell_decoder *decoder =
        dcs_cell_decoder_create(found, &carrier->given.settings, carrier->stream, &carrier->stats,
                                dcs_carrier_emit, carrier);
    if (!decoder) {
        carrier->error = -ENOMEM;
        return NULL;
    }
    dcs_cell_decoder_set_effort(decoder, carrier->effort);
    decoder->latest_time = fmax(time, 0);
    carrier->cells[carrier->n_cells] = (dcs_tracked_cell){.decoder = decoder};
    return &carrier->cells[carrier->n_cells++];
}

dcs_cell_decoder *dcs_cell_list_lock(dcs_carrier *carrier, const dcs_acquired *cell, int64_t from,
                                     int64_t to, int64_t earliest)
{
    const double time = dcs_time_at(carrier, earliest);
    dcs_tracked_cell *tracked = entry_for(carrier, cell, time);
    if (!tracked)
        return NULL;
    dcs_cell_decoder *decoder = tracked->decoder;
    const dcs_lock_window window = {from,
                                    to,
                                    earliest,
                                    carrier->given.clock_ppm * 1e-6,
                                    carrier->n_locked ? &carrier->cells[0].decoder->tracker : NULL,
                                    dcs_found_level(&cell->found) < carrier->cells[0].level};
    if (!dcs_cell_lock(decoder, cell, &window)) {
        if (decoder->tracker.tti == 0)
            dcs_cell_list_forget(carrier, carrier->n_cells - 1, time);
        return NULL;
    }
    tracked->locked = true;
    tracked->level = dcs_tracked_level(tracked);
    tracked->presence = DCS_MOST_HEARD_PRESENCE;
    tracked->heard_tti = decoder->tracker.tti;
    tracked->success_rate[0] = tracked->success_rate[1] = 1;
    if (decoder->next_status < carrier->search.next_status)
        decoder->next_status = carrier->search.next_status;
    carrier->stats.stage = DCS_STAGE_DECODED;
    connect_grids(carrier);
    return decoder;
}

static void let_go(dcs_tracked_cell *tracked, dcs_gap_reason reason, int64_t good_tti)
{
    dcs_cell_decoder *decoder = tracked->decoder;
    const dcs_held *first = dcs_hold_drop_after(decoder->hold, good_tti);
    tracked->locked = false;
    tracked->lost_time = dcs_tracker_time(&decoder->tracker);
    tracked->outage =
        (dcs_outage){decoder->reported, reason, first ? first->time : tracked->lost_time,
                     first ? first->detections.tti : decoder->tracker.tti};
    dcs_hold_release(decoder->hold, INT64_MAX);
}

/* The search resumes at `position`. */
static void let_all_go(dcs_carrier *carrier, dcs_gap_reason reason, double position)
{
    dcs_cell_search *search = &carrier->search;
    for (int i = 0; i < carrier->n_cells; i++) {
        dcs_tracked_cell *tracked = &carrier->cells[i];
        if (tracked->locked)
            let_go(tracked, reason, INT64_MAX);
        if (tracked->decoder->reported && tracked->decoder->next_status > search->next_status)
            search->next_status = tracked->decoder->next_status;
    }
    connect_grids(carrier);
    const int64_t onward = search->window + dcs_samples_in(carrier, DCS_LEAST_PROGRESS_S);
    const int64_t here = (int64_t)ceil(position) - dcs_samples_in(carrier, EARLY_START_S);
    search->earliest = search->window = here > onward ? here : onward;
    search->attempts = 0;
    search->reason = reason;
}

void dcs_cell_list_unlock_all(dcs_carrier *carrier, dcs_gap_reason reason)
{
    if (carrier->n_locked)
        let_all_go(carrier, reason, dcs_cell_list_position(carrier));
}

static int count_reported(const dcs_carrier *carrier, int among)
{
    int count = 0;
    for (int i = 0; i < among; i++)
        count += carrier->cells[i].decoder->reported;
    return count;
}

void dcs_cell_list_search_soon(dcs_carrier *carrier)
{
    const int64_t soon =
        (int64_t)dcs_cell_list_position(carrier) + dcs_samples_in(carrier, DCS_LONG_WINDOW_S);
    carrier->neighbour_interval_s = DCS_EAGER_NEIGHBOUR_SEARCH_S;
    if (soon < carrier->next_neighbour_search)
        carrier->next_neighbour_search = soon;
}

void dcs_cell_list_unlock(dcs_carrier *carrier, const dcs_cell_decoder *decoder,
                          dcs_gap_reason reason, int64_t good_tti)
{
    for (int i = 0; i < carrier->n_locked; i++)
        if (carrier->cells[i].decoder == decoder)
            let_go(&carrier->cells[i], reason, good_tti);
    connect_grids(carrier);
    if (carrier->n_locked == 0 ||
        (decoder->reported && !count_reported(carrier, carrier->n_locked))) {
        let_all_go(carrier, reason, decoder->tracker.timing.start);
    } else if (decoder->reported) {
        dcs_cell_list_search_soon(carrier);
    }
}

/* The weakest cell among the first `among` that is reported, or is not; DCS_UNKNOWN if none. */
static int last_of(const dcs_carrier *carrier, int among, bool reported)
{
    while (among > 0 && carrier->cells[among - 1].decoder->reported != reported)
        among--;
    return among - 1;
}

static void stop_reporting(dcs_tracked_cell *tracked, double time)
{
    if (tracked->outage.time < time)
        dcs_outage_report(tracked, time);
    tracked->outage.active = false;
    dcs_cell_decoder_finish(tracked->decoder, time);
}

/* A place among the reported: a free one, a lost cell's if no other is being reported, or that of a
 * far weaker cell. */
static bool make_place(dcs_carrier *carrier, const dcs_tracked_cell *tracked, double time)
{
    if (count_reported(carrier, carrier->n_cells) < carrier->most_reported)
        return true;
    const int last = last_of(carrier, carrier->n_cells, true);
    if (last < 0)
        return false;
    dcs_tracked_cell *rival = &carrier->cells[last];
    const bool yields =
        rival->locked ? carrier->given.cells > 1 && tracked->level > DCS_SWAP_MARGIN * rival->level
                      : count_reported(carrier, carrier->n_locked) == 0;
    if (yields)
        stop_reporting(rival, time);
    return yields;
}

static void offer_place(dcs_carrier *carrier, dcs_tracked_cell *tracked, double time)
{
    const int pci = carrier->given.settings.pci;
    dcs_cell_decoder *decoder = tracked->decoder;
    if (!decoder->reported && (pci < 0 || pci == decoder->config.cell.pci) &&
        make_place(carrier, tracked, time))
        dcs_cell_decoder_report(decoder);
}

static void forget_lost(dcs_carrier *carrier, double time)
{
    for (int i = carrier->n_cells - 1; i >= carrier->n_locked; i--) {
        dcs_tracked_cell *tracked = &carrier->cells[i];
        /* One that was given up for want of time waits for as long as that lasts. */
        if (tracked->outage.active && tracked->outage.reason == DCS_GAP_CPU &&
            carrier->n_locked >= carrier->most_decoded)
            tracked->lost_time = time;
        if (time - tracked->lost_time >= DCS_LOST_KEPT_S)
            dcs_cell_list_forget(carrier, i, time);
        else if (time - tracked->outage.time >= DCS_SHORT_GAP_S)
            dcs_outage_report(tracked, time);
    }
}

void dcs_cell_list_update(dcs_carrier *carrier, const dcs_cell_decoder *preferred)
{
    sort(carrier);
    while (carrier->n_locked > carrier->most_decoded) {
        const int unreported = last_of(carrier, carrier->n_locked, false);
        const int index = unreported >= 0 ? unreported : carrier->n_locked - 1;
        dcs_cell_list_unlock(carrier, carrier->cells[index].decoder, DCS_GAP_CPU, INT64_MAX);
    }
    if (carrier->n_locked == 0)
        return;
    const double time = dcs_cell_list_position(carrier) / carrier->given.settings.rate_hz;
    forget_lost(carrier, time);
    while (count_reported(carrier, carrier->n_cells) > carrier->most_reported)
        stop_reporting(&carrier->cells[last_of(carrier, carrier->n_cells, true)], time);
    for (int i = 0; i < carrier->n_locked; i++)
        if (carrier->cells[i].decoder == preferred)
            offer_place(carrier, &carrier->cells[i], time);
    for (int i = 0; i < carrier->n_locked; i++)
        offer_place(carrier, &carrier->cells[i], time);
}
