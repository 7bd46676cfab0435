/* The receiver without a lock: which windows are searched, and for what. */
#include <math.h>

#include "decoder/carrier/state.h"
#include "decoder/cell/status.h"

/* Any 11 ms hold a whole subframe 0. Weak cells need the four frames of a MIB. */
#define SHORT_WINDOW_S 0.0112
#define WINDOW_S 0.0412
#define KEPT_S 0.06 /* before a window, to be decoded if it finds a cell */
/* Most radios are this close, and so is a cell to where it was lost. */
#define NEAR_HZ 11e3
#define EAGER_ATTEMPTS 12

void dcs_cell_search_begin(dcs_carrier *carrier, int64_t from)
{
    carrier->cell_search.earliest = carrier->cell_search.window = from;
    carrier->cell_search.attempts = 0;
    carrier->needed = 0;
}

void dcs_cell_search_report(dcs_carrier *carrier, double time, int subframes)
{
    dcs_cell_search *cell_search = &carrier->cell_search;
    if (cell_search->outage)
        dcs_carrier_emit(
            carrier, &(dcs_record){.type = DCS_RECORD_GAP,
                                   .time = cell_search->outage_time,
                                   .gap = {cell_search->reason,
                                           fmax(time - cell_search->outage_time, 0), subframes}});
    for (int i = 0; i < cell_search->n_statuses; i++)
        dcs_carrier_emit(carrier, &cell_search->statuses[i]);
    cell_search->outage = false;
    cell_search->n_statuses = 0;
}

/* Gives up what lies before `position`. */
static void give_up(dcs_carrier *carrier, int64_t position, const dcs_status_record *status)
{
    dcs_cell_search *cell_search = &carrier->cell_search;
    const double rate = carrier->settings.rate_hz;
    const int64_t first =
        (int64_t)ceil((double)cell_search->earliest / rate * DCS_STATUSES_EACH_SECOND);
    carrier->next_status = first > carrier->next_status ? first : carrier->next_status;
    for (;; carrier->next_status++) {
        const double time = (double)carrier->next_status / DCS_STATUSES_EACH_SECOND;
        if (dcs_samples_in(carrier, time) >= position)
            break;
        if (cell_search->n_statuses == DCS_STATUSES_EACH_SECOND) {
            dcs_cell_search_report(carrier, time, DCS_UNKNOWN);
            /* With a cell to wait for, the outage goes on. */
            cell_search->outage = carrier->decoder;
            cell_search->outage_time = time;
            cell_search->first_missed_tti = DCS_UNKNOWN;
        }
        cell_search->statuses[cell_search->n_statuses] = dcs_carrier_status(carrier, status);
        cell_search->statuses[cell_search->n_statuses++].time = time;
        if (!cell_search->outage)
            dcs_cell_search_report(carrier, time, DCS_UNKNOWN);
    }
    cell_search->earliest = position > cell_search->earliest ? position : cell_search->earliest;
}

static void reach(dcs_carrier *carrier, dcs_stage stage)
{
    carrier->stats.stage = stage > carrier->stats.stage ? stage : carrier->stats.stage;
}

static bool try_for(dcs_carrier *carrier, dcs_wanted wanted, int64_t from, int64_t to)
{
    dcs_acquired cell;
    int sync_pci = DCS_UNKNOWN;
    wanted.n_prb = carrier->settings.n_prb;
    const bool found = dcs_acquirer_find(carrier->acquirer, &wanted, &cell, 1, &sync_pci) > 0;
    if (found || (sync_pci >= 0 && wanted.pci < 0)) {
        carrier->stats.sync_pci = found ? cell.found.cell.pci : sync_pci;
        reach(carrier, DCS_STAGE_NO_MIB);
    }
    const int pci = carrier->settings.pci;
    return found && (pci < 0 || cell.found.cell.pci == pci) && dcs_lock(carrier, &cell, from, to);
}

/* The cheap searches first. A cell that was lost is waited for, but not for ever. */
static bool search(dcs_carrier *carrier, int64_t from, int64_t to, bool last)
{
    const dcs_cell_search *cell_search = &carrier->cell_search;
    const int pci = carrier->settings.pci;
    if (carrier->decoder) {
        const dcs_timing *timing = &carrier->tracker.timing;
        const dcs_wanted same = {carrier->pci, dcs_timing_input_cfo(timing), NEAR_HZ, 0};
        if (try_for(carrier, same, from, to))
            return true;
        const bool retuned =
            cell_search->reason == DCS_GAP_RETUNE && cell_search->attempts < EAGER_ATTEMPTS;
        if (!retuned && !last && cell_search->attempts % 8 != 2)
            return false;
    } else if (cell_search->attempts == 0 &&
               try_for(carrier, (dcs_wanted){pci, 0, NEAR_HZ, 0}, from, to)) {
        return true;
    }
    if (try_for(carrier, (dcs_wanted){pci, 0, DCS_MAX_CFO_HZ, 0}, from, to))
        return true;
    /* So that a user who asked for one cell can be told which other is there. */
    return pci >= 0 && carrier->stats.sync_pci < 0 && (last || cell_search->attempts % 8 == 1) &&
           try_for(carrier, (dcs_wanted){DCS_UNKNOWN, 0, DCS_MAX_CFO_HZ, 0}, from, to);
}

/* The strongest cell is chosen on two frames; a lost one is taken back after one. */
static double window_length(const dcs_carrier *carrier)
{
    const int rank = carrier->cell_search.attempts + !carrier->decoder;
    return rank == 0 ? SHORT_WINDOW_S : rank == 1 ? SHORT_WINDOW_S + 0.01 : WINDOW_S;
}

/* On an empty channel the full search would take a good share of a core, so it slows down. */
static double hop(const dcs_carrier *carrier)
{
    if (window_length(carrier) < WINDOW_S)
        return 0;
    return carrier->decoder || carrier->cell_search.attempts < EAGER_ATTEMPTS ? 0.02 : 0.1;
}

bool dcs_cell_search_step(dcs_carrier *carrier, bool ending)
{
    dcs_cell_search *cell_search = &carrier->cell_search;
    dcs_stream *stream = carrier->stream;
    const int64_t length = dcs_samples_in(carrier, window_length(carrier));
    int64_t from = cell_search->window, to = carrier->needed = from + length;
    const bool last = to > stream->end;
    if (last) {
        to = stream->end;
        from = to - length > cell_search->earliest ? to - length : cell_search->earliest;
        if (!ending || to - from < dcs_samples_in(carrier, DCS_SHORTEST_WINDOW_S))
            return false;
    }
    const dcs_status_record status = dcs_status_of_input(stream, from, to - from);
    dcs_carrier_status(carrier, &status);
    const bool signal = dcs_acquirer_load(carrier->acquirer, stream, from, to);
    reach(carrier, signal ? DCS_STAGE_NO_LTE : DCS_STAGE_NO_SIGNAL);
    if (signal && search(carrier, from, to, last))
        return true;

    cell_search->window = last ? to : from + dcs_samples_in(carrier, hop(carrier));
    cell_search->attempts = cell_search->attempts < 1000 ? cell_search->attempts + 1 : 993;
    give_up(carrier, last ? to : cell_search->window - dcs_samples_in(carrier, KEPT_S), &status);
    return !last;
}
