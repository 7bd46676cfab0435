#include "decoder/carrier/cell_search.h"

#include <math.h>

#include "decoder/carrier/cell_list.h"
#include "decoder/carrier/outage.h"
#include "decoder/carrier/parameters.h"
#include "decoder/cell/status.h"

static bool covers(const dcs_carrier *carrier, const dcs_cell *cell)
{
    return carrier->given.settings.rate_hz >= (12 * cell->n_prb + 2) * DCS_SUBCARRIER_HZ;
}

static bool reports_several(const dcs_carrier *carrier)
{
    return carrier->given.cells > 1 && carrier->given.settings.pci < 0;
}

static bool has_room(const dcs_carrier *carrier)
{
    return carrier->n_locked < dcs_min(carrier->most_decoded, DCS_MAX_CARRIER_CELLS);
}

/* A cell is worth a decoder if it may be reported, or interferes with one that is. */
static bool matters(const dcs_carrier *carrier, const dcs_found_cell *found)
{
    const float level = dcs_found_level(found);
    bool interferes = false;
    for (int i = 0; i < carrier->n_locked; i++)
        interferes |= level > DCS_NEGLIGIBLE_SHARE * carrier->cells[i].level;
    return interferes || reports_several(carrier);
}

/* In the window that the acquirer has loaded. Returns whether there were any. */
static bool lock_further(dcs_carrier *carrier, int64_t from, int64_t to)
{
    const int n_known = carrier->n_locked;
    dcs_known_cell known[DCS_MAX_CARRIER_CELLS];
    dcs_acquired found[DCS_MAX_CARRIER_CELLS];
    for (int i = 0; i < n_known; i++) {
        const dcs_cell_decoder *decoder = carrier->cells[i].decoder;
        const dcs_tracker *tracker = &decoder->tracker;
        const int sfn = dcs_tracker_sfn(tracker);
        known[i] = (dcs_known_cell){decoder->config.cell, tracker->timing, (int)(tracker->tti % 10),
                                    sfn, sfn < 0 ? decoder->mib : dcs_mib_at(decoder->mib, sfn)};
    }
    const int64_t earliest = (int64_t)dcs_cell_list_position(carrier);
    const bool mirrored = carrier->cells[0].decoder->tracker.timing.mirrored;
    const int count = dcs_acquirer_find_further(carrier->acquirer, known, n_known, found,
                                                DCS_MAX_CARRIER_CELLS - n_known);
    for (int i = 0; i < count && has_room(carrier); i++)
        if (found[i].sfn >= 0 && found[i].timing.mirrored == mirrored &&
            covers(carrier, &found[i].found.cell) && matters(carrier, &found[i].found))
            dcs_cell_list_lock(carrier, &found[i], from, to, earliest);
    return carrier->n_locked > n_known;
}

int64_t dcs_cell_search_next_window(const dcs_carrier *carrier)
{
    return carrier->next_neighbour_search - dcs_samples_in(carrier, reports_several(carrier)
                                                                        ? DCS_LONG_WINDOW_S
                                                                        : DCS_MIDDLE_WINDOW_S);
}

/* In the strongest cell, beyond what its known neighbours explain. */
static float noise_of(const dcs_carrier *carrier)
{
    const dcs_tracker *tracker = &carrier->cells[0].decoder->tracker;
    return dcs_estimator_state(dcs_grid_estimator(tracker->grid)).noise / tracker->timing.gain /
           tracker->timing.gain;
}

/* A neighbour would not be reported, and none that matters can be there: it would show as noise on
 * the reference signals, or as power in CCEs that no DCI explains. */
static bool is_undisturbed(const dcs_carrier *carrier)
{
    const dcs_cell_decoder *decoder = carrier->cells[0].decoder;
    const dcs_channel_state channel =
        dcs_estimator_state(dcs_grid_estimator(decoder->tracker.grid));
    return carrier->n_cells == 1 && decoder->reported && !reports_several(carrier) &&
           channel.noise < DCS_NEGLIGIBLE_SHARE * channel.power &&
           decoder->unexplained_share < DCS_UNDISTURBED_SHARE;
}

/* Keeps the window ahead of the decoding. */
static void postpone(dcs_carrier *carrier)
{
    const int64_t overlap =
        (int64_t)dcs_cell_list_position(carrier) - dcs_cell_search_next_window(carrier);
    carrier->next_neighbour_search += overlap > 0 ? overlap : 0;
}

void dcs_cell_search_neighbours(dcs_carrier *carrier)
{
    /* A new cell shows first as noise. */
    const float noise = noise_of(carrier);
    if (noise > DCS_NEW_CELL_NOISE * carrier->peak_noise) {
        carrier->peak_noise = noise;
        dcs_cell_list_search_soon(carrier);
    }
    if (is_undisturbed(carrier))
        postpone(carrier);
    const int64_t to = carrier->next_neighbour_search;
    /* The subframe before has waited for the samples up to there. */
    if (dcs_cell_list_position(carrier) < (double)(to + dcs_samples_in(carrier, 1e-3)))
        return;
    const bool several = reports_several(carrier);
    const int64_t from = dcs_cell_search_next_window(carrier);
    const bool affordable =
        carrier->effort < DCS_EFFORT_NO_DISCOVERY || carrier->n_locked < carrier->most_reported;
    if (affordable && has_room(carrier) &&
        dcs_acquirer_load(carrier->acquirer, carrier->stream, from, to) &&
        lock_further(carrier, from, to)) {
        for (int i = 0; i < carrier->n_locked; i++)
            dcs_outage_report(&carrier->cells[i], 0);
        dcs_cell_list_update(carrier, NULL);
    }
    carrier->peak_noise = dcs_maxf(noise, carrier->peak_noise / 2);
    carrier->neighbour_interval_s =
        fmin(2 * carrier->neighbour_interval_s,
             several ? DCS_REPORTED_NEIGHBOUR_SEARCH_S : DCS_CANCELLED_NEIGHBOUR_SEARCH_S);
    carrier->next_neighbour_search = to + dcs_samples_in(carrier, carrier->neighbour_interval_s);
}

static void report_too_narrow(dcs_carrier *carrier, const dcs_found_cell *found)
{
    const double time = dcs_time_at(carrier, carrier->search.earliest);
    dcs_outage_report_all(carrier, time);
    while (carrier->n_cells)
        dcs_cell_list_forget(carrier, carrier->n_cells - 1, time);
    carrier->stats.stage = DCS_STAGE_TOO_NARROW;
    dcs_carrier_emit(
        carrier, &(dcs_record){.type = DCS_RECORD_CELL,
                               .pci = found->cell.pci,
                               .time = time,
                               .cell = {found->cell, DCS_UNKNOWN, found->mirrored, found->cfo_hz,
                                        dcs_standard_rate_hz(found->cell.n_prb)}});
}

static bool lock_first(dcs_carrier *carrier, const dcs_acquired *cell, int64_t from, int64_t to)
{
    if (!covers(carrier, &cell->found.cell)) {
        report_too_narrow(carrier, &cell->found);
        return true;
    }
    const dcs_cell_decoder *first =
        dcs_cell_list_lock(carrier, cell, from, to, carrier->search.earliest);
    if (!first)
        return false;
    if (has_room(carrier))
        lock_further(carrier, from, to);
    dcs_outage_report_all(carrier, dcs_tracker_time(&first->tracker));
    dcs_cell_list_update(carrier, first);
    carrier->search.window = from;
    carrier->peak_noise = noise_of(carrier);
    const bool eager = reports_several(carrier) || carrier->n_cells > carrier->n_locked;
    carrier->neighbour_interval_s =
        eager ? DCS_EAGER_NEIGHBOUR_SEARCH_S : DCS_FIRST_NEIGHBOUR_SEARCH_S;
    carrier->next_neighbour_search = to + dcs_samples_in(carrier, carrier->neighbour_interval_s);
    return true;
}

static void reach(dcs_carrier *carrier, dcs_stage stage)
{
    carrier->stats.stage = stage > carrier->stats.stage ? stage : carrier->stats.stage;
}

static bool try_for(dcs_carrier *carrier, dcs_wanted wanted, int64_t from, int64_t to)
{
    dcs_acquired cell;
    int sync_pci = DCS_UNKNOWN;
    wanted.n_prb = carrier->given.settings.n_prb;
    const bool found = dcs_acquirer_find(carrier->acquirer, &wanted, &cell, 1, &sync_pci) > 0;
    if (found || (sync_pci >= 0 && (wanted.pci < 0 || carrier->stats.sync_pci < 0))) {
        carrier->stats.sync_pci = found ? cell.found.cell.pci : sync_pci;
        reach(carrier, DCS_STAGE_NO_MIB);
    }
    const int pci = carrier->given.settings.pci;
    return found && (pci < 0 || cell.found.cell.pci == pci) && lock_first(carrier, &cell, from, to);
}

/* The cheap searches first. A cell that was lost is waited for, but not for ever. */
static bool search_window(dcs_carrier *carrier, int64_t from, int64_t to, bool last)
{
    const dcs_cell_search *search = &carrier->search;
    const dcs_tracked_cell *lost = dcs_first_reported_cell(carrier);
    const int turn = search->attempts % DCS_ATTEMPTS_EACH_FULL_SEARCH;
    if (lost) {
        const dcs_wanted same = {lost->decoder->config.cell.pci,
                                 dcs_timing_input_cfo(&lost->decoder->tracker.timing),
                                 DCS_NEAR_CFO_HZ, 0};
        if (try_for(carrier, same, from, to))
            return true;
        const bool retuned =
            search->reason == DCS_GAP_RETUNE && search->attempts < DCS_EAGER_ATTEMPTS;
        if (!retuned && !last && turn != 2)
            return false;
    }
    const dcs_wanted any = {carrier->given.settings.pci, carrier->given.expected_cfo_hz,
                            DCS_FAR_CFO_HZ, 0};
    return try_for(carrier, any, from, to);
}

/* A lost cell is taken back after one frame. */
static double window_length_s(const dcs_carrier *carrier)
{
    const int first = carrier->n_cells ? 0 : reports_several(carrier) ? 2 : 1;
    const int rank = first + carrier->search.attempts;
    return rank == 0 ? DCS_SHORT_WINDOW_S : rank == 1 ? DCS_MIDDLE_WINDOW_S : DCS_LONG_WINDOW_S;
}

static double hop_s(const dcs_carrier *carrier)
{
    if (window_length_s(carrier) < DCS_LONG_WINDOW_S)
        return 0;
    return carrier->n_cells || carrier->search.attempts < DCS_EAGER_ATTEMPTS ? DCS_EAGER_HOP_S
                                                                             : DCS_IDLE_HOP_S;
}

bool dcs_cell_search_run(dcs_carrier *carrier, bool ending)
{
    enum { MOST_ATTEMPTS = DCS_ATTEMPTS_EACH_DEEP_SEARCH * DCS_ATTEMPTS_EACH_FULL_SEARCH };
    dcs_cell_search *search = &carrier->search;
    dcs_stream *stream = carrier->stream;
    const int64_t length = dcs_samples_in(carrier, window_length_s(carrier));
    int64_t from = search->window, to = carrier->needed = from + length;
    const bool last = to > stream->end;
    if (last) {
        to = stream->end;
        from = to - length > search->earliest ? to - length : search->earliest;
        if (!ending || to - from < dcs_samples_in(carrier, DCS_SHORTEST_WINDOW_S))
            return false;
    }
    const dcs_status_record status = dcs_status_of_input(stream, from, to - from);
    carrier->stats.level_dbfs = status.level_dbfs;
    carrier->stats.clipping = status.clipping;
    if (has_room(carrier)) {
        const bool signal = dcs_acquirer_load(carrier->acquirer, stream, from, to);
        reach(carrier, signal ? DCS_STAGE_NO_LTE : DCS_STAGE_NO_SIGNAL);
        if (signal && (last || search->attempts % DCS_ATTEMPTS_EACH_DEEP_SEARCH == 1))
            dcs_acquirer_insist(carrier->acquirer, last ? DCS_MAX_CFO_HZ : DCS_DEEP_CFO_HZ);
        if (signal && search_window(carrier, from, to, last))
            return true;
    }
    search->window = last ? to : from + dcs_samples_in(carrier, hop_s(carrier));
    if (++search->attempts == MOST_ATTEMPTS)
        search->attempts = MOST_ATTEMPTS / 2;
    /* What was skipped for want of time is not made up for. */
    const int64_t kept = has_room(carrier) ? dcs_samples_in(carrier, DCS_KEPT_S) : 0;
    dcs_outage_give_up(carrier, last ? to : search->window - kept, &status);
    return !last;
}
