#include "decoder/carrier/roster.h"

#include <errno.h>
#include <math.h>

#include "decoder/carrier/outage.h"
#include "decoder/carrier/parameters.h"
#include "decoder/cell/lock.h"

#define EARLY_START_S 10e-6 /* by which the next lock may place the same subframe earlier */

_Static_assert(DCS_MAX_CARRIER_CELLS <= DCS_MAX_NEIGHBOURS + 1, "a grid holds every other cell");

double dcs_roster_position(const dcs_carrier *carrier)
{
    double position = INFINITY;
    for (int i = 0; i < carrier->n_locked; i++)
        position = fmin(position, carrier->members[i].decoder->tracker.timing.start);
    return position;
}

float dcs_found_level(const dcs_found_cell *found)
{
    return (float)pow(10, found->level_dbfs / 10) / DCS_PBCH_SUBCARRIERS;
}

float dcs_member_level(const dcs_member *member)
{
    const dcs_tracker *tracker = &member->decoder->tracker;
    return dcs_estimator_state(dcs_grid_estimator(tracker->grid)).power / tracker->timing.gain /
           tracker->timing.gain;
}

static bool precedes(const dcs_member *a, const dcs_member *b)
{
    return a->locked != b->locked ? a->locked : a->level > DCS_ORDER_MARGIN * b->level;
}

static void sort(dcs_carrier *carrier)
{
    dcs_member *members = carrier->members;
    for (int i = 1; i < carrier->n_members; i++) {
        for (int at = i; at > 0 && precedes(&members[at], &members[at - 1]); at--) {
            const dcs_member moved = members[at];
            members[at] = members[at - 1];
            members[at - 1] = moved;
        }
    }
}

/* After a cell has been locked or unlocked. */
static void connect_grids(dcs_carrier *carrier)
{
    sort(carrier);
    carrier->n_locked = 0;
    for (int i = 0; i < carrier->n_members; i++)
        carrier->n_locked += carrier->members[i].locked;
    carrier->stats.locked = carrier->n_locked > 0;
    carrier->needed = 0;
    for (int i = 0; i < carrier->n_members; i++) {
        dcs_grid *others[DCS_MAX_CARRIER_CELLS] = {0};
        int count = 0;
        for (int j = 0; j < carrier->n_locked && i < carrier->n_locked; j++)
            if (j != i)
                others[count++] = carrier->members[j].decoder->tracker.grid;
        if (!dcs_grid_set_neighbours(carrier->members[i].decoder->tracker.grid, others, count))
            carrier->error = -ENOMEM;
    }
}

void dcs_roster_forget(dcs_carrier *carrier, int index, double time)
{
    dcs_member *member = &carrier->members[index];
    if (member->outage.time < time)
        dcs_outage_report(member, time);
    dcs_cell_decoder_finish(member->decoder, time);
    dcs_cell_decoder_destroy(member->decoder);
    for (carrier->n_members--; index < carrier->n_members; index++)
        carrier->members[index] = carrier->members[index + 1];
}

static bool same_cell(const dcs_cell *a, const dcs_cell *b, bool phich)
{
    return a->pci == b->pci && a->n_prb == b->n_prb && a->ports == b->ports &&
           a->duplex == b->duplex && a->extended_cp == b->extended_cp &&
           (!phich || (a->phich_ng == b->phich_ng && a->extended_phich == b->extended_phich));
}

/* The cell's old place, or a new one; NULL if there is no room. */
static dcs_member *member_for(dcs_carrier *carrier, const dcs_acquired *cell, double time)
{
    const dcs_cell *found = &cell->found.cell;
    for (int i = carrier->n_members - 1; i >= 0; i--) {
        dcs_member *member = &carrier->members[i];
        if (member->decoder->config.cell.pci != found->pci)
            continue;
        if (member->locked)
            return NULL;
        if (same_cell(&member->decoder->config.cell, found, cell->sfn >= 0))
            return member;
        dcs_outage_report_all(carrier, time);
        dcs_roster_forget(carrier, i, time);
    }
    if (carrier->n_locked == DCS_MAX_CARRIER_CELLS)
        return NULL;
    if (carrier->n_members == DCS_MAX_CARRIER_CELLS) {
        dcs_outage_report_all(carrier, time);
        dcs_roster_forget(carrier, carrier->n_members - 1, time);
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
    carrier->members[carrier->n_members] = (dcs_member){.decoder = decoder};
    return &carrier->members[carrier->n_members++];
}

dcs_cell_decoder *dcs_roster_lock(dcs_carrier *carrier, const dcs_acquired *cell, int64_t from,
                                  int64_t to, int64_t earliest)
{
    const double time = dcs_time_at(carrier, earliest);
    dcs_member *member = member_for(carrier, cell, time);
    if (!member)
        return NULL;
    dcs_cell_decoder *decoder = member->decoder;
    const dcs_lock_window window = {from,
                                    to,
                                    earliest,
                                    carrier->given.clock_ppm * 1e-6,
                                    carrier->n_locked ? &carrier->members[0].decoder->tracker
                                                      : NULL,
                                    dcs_found_level(&cell->found) < carrier->members[0].level};
    if (!dcs_cell_lock(decoder, cell, &window)) {
        if (decoder->tracker.tti == 0)
            dcs_roster_forget(carrier, carrier->n_members - 1, time);
        return NULL;
    }
    member->locked = true;
    member->level = dcs_member_level(member);
    member->presence = DCS_MOST_HEARD_PRESENCE;
    member->heard_tti = decoder->tracker.tti;
    member->payoff[0] = member->payoff[1] = 1;
    if (decoder->next_status < carrier->search.next_status)
        decoder->next_status = carrier->search.next_status;
    carrier->stats.stage = DCS_STAGE_DECODED;
    connect_grids(carrier);
    return decoder;
}

static void let_go(dcs_member *member, dcs_gap_reason reason, int64_t good_tti)
{
    dcs_cell_decoder *decoder = member->decoder;
    const dcs_held *first = dcs_hold_drop_after(decoder->hold, good_tti);
    member->locked = false;
    member->lost_time = dcs_tracker_time(&decoder->tracker);
    member->outage =
        (dcs_outage){decoder->reported, reason, first ? first->time : member->lost_time,
                     first ? first->detections.tti : decoder->tracker.tti};
    dcs_hold_release(decoder->hold, INT64_MAX);
}

/* The search resumes at `position`. */
static void let_all_go(dcs_carrier *carrier, dcs_gap_reason reason, double position)
{
    dcs_cell_search *search = &carrier->search;
    for (int i = 0; i < carrier->n_members; i++) {
        dcs_member *member = &carrier->members[i];
        if (member->locked)
            let_go(member, reason, INT64_MAX);
        if (member->decoder->reported && member->decoder->next_status > search->next_status)
            search->next_status = member->decoder->next_status;
    }
    connect_grids(carrier);
    const int64_t onward = search->window + dcs_samples_in(carrier, DCS_LEAST_PROGRESS_S);
    const int64_t here = (int64_t)ceil(position) - dcs_samples_in(carrier, EARLY_START_S);
    search->earliest = search->window = here > onward ? here : onward;
    search->attempts = 0;
    search->reason = reason;
}

void dcs_roster_unlock_all(dcs_carrier *carrier, dcs_gap_reason reason)
{
    if (carrier->n_locked)
        let_all_go(carrier, reason, dcs_roster_position(carrier));
}

static int count_reported(const dcs_carrier *carrier, int among)
{
    int count = 0;
    for (int i = 0; i < among; i++)
        count += carrier->members[i].decoder->reported;
    return count;
}

void dcs_roster_search_soon(dcs_carrier *carrier)
{
    const int64_t soon =
        (int64_t)dcs_roster_position(carrier) + dcs_samples_in(carrier, DCS_LONG_WINDOW_S);
    carrier->neighbour_interval_s = DCS_EAGER_NEIGHBOUR_SEARCH_S;
    if (soon < carrier->next_neighbour_search)
        carrier->next_neighbour_search = soon;
}

void dcs_roster_unlock(dcs_carrier *carrier, const dcs_cell_decoder *decoder, dcs_gap_reason reason,
                       int64_t good_tti)
{
    for (int i = 0; i < carrier->n_locked; i++)
        if (carrier->members[i].decoder == decoder)
            let_go(&carrier->members[i], reason, good_tti);
    connect_grids(carrier);
    if (carrier->n_locked == 0 ||
        (decoder->reported && !count_reported(carrier, carrier->n_locked))) {
        let_all_go(carrier, reason, decoder->tracker.timing.start);
    } else if (decoder->reported) {
        dcs_roster_search_soon(carrier);
    }
}

/* The weakest cell among the first `among` that is reported, or is not; DCS_UNKNOWN if none. */
static int last_of(const dcs_carrier *carrier, int among, bool reported)
{
    while (among > 0 && carrier->members[among - 1].decoder->reported != reported)
        among--;
    return among - 1;
}

static void stop_reporting(dcs_member *member, double time)
{
    if (member->outage.time < time)
        dcs_outage_report(member, time);
    member->outage.active = false;
    dcs_cell_decoder_finish(member->decoder, time);
}

/* A place among the reported: a free one, a lost cell's if no other is being reported, or that of a
 * far weaker cell. */
static bool make_place(dcs_carrier *carrier, const dcs_member *member, double time)
{
    if (count_reported(carrier, carrier->n_members) < carrier->most_reported)
        return true;
    const int last = last_of(carrier, carrier->n_members, true);
    if (last < 0)
        return false;
    dcs_member *rival = &carrier->members[last];
    const bool yields =
        rival->locked ? carrier->given.cells > 1 && member->level > DCS_SWAP_MARGIN * rival->level
                      : count_reported(carrier, carrier->n_locked) == 0;
    if (yields)
        stop_reporting(rival, time);
    return yields;
}

static void offer_place(dcs_carrier *carrier, dcs_member *member, double time)
{
    const int pci = carrier->given.settings.pci;
    dcs_cell_decoder *decoder = member->decoder;
    if (!decoder->reported && (pci < 0 || pci == decoder->config.cell.pci) &&
        make_place(carrier, member, time))
        dcs_cell_decoder_report(decoder);
}

static void forget_lost(dcs_carrier *carrier, double time)
{
    for (int i = carrier->n_members - 1; i >= carrier->n_locked; i--) {
        dcs_member *member = &carrier->members[i];
        /* One that was given up for want of time waits for as long as that lasts. */
        if (member->outage.active && member->outage.reason == DCS_GAP_CPU &&
            carrier->n_locked >= carrier->most_decoded)
            member->lost_time = time;
        if (time - member->lost_time >= DCS_LOST_KEPT_S)
            dcs_roster_forget(carrier, i, time);
        else if (time - member->outage.time >= DCS_SHORT_GAP_S)
            dcs_outage_report(member, time);
    }
}

void dcs_roster_update(dcs_carrier *carrier, const dcs_cell_decoder *preferred)
{
    sort(carrier);
    while (carrier->n_locked > carrier->most_decoded) {
        const int unreported = last_of(carrier, carrier->n_locked, false);
        const int index = unreported >= 0 ? unreported : carrier->n_locked - 1;
        dcs_roster_unlock(carrier, carrier->members[index].decoder, DCS_GAP_CPU, INT64_MAX);
    }
    if (carrier->n_locked == 0)
        return;
    const double time = dcs_roster_position(carrier) / carrier->given.settings.rate_hz;
    forget_lost(carrier, time);
    while (count_reported(carrier, carrier->n_members) > carrier->most_reported)
        stop_reporting(&carrier->members[last_of(carrier, carrier->n_members, true)], time);
    for (int i = 0; i < carrier->n_locked; i++)
        if (carrier->members[i].decoder == preferred)
            offer_place(carrier, &carrier->members[i], time);
    for (int i = 0; i < carrier->n_locked; i++)
        offer_place(carrier, &carrier->members[i], time);
}
