#include <math.h>
#include <stdlib.h>

#include "decoder/carrier/cell_list.h"
#include "decoder/carrier/cell_search.h"
#include "decoder/carrier/joint_decoding.h"
#include "decoder/carrier/outage.h"
#include "decoder/carrier/parameters.h"

/* A correction can move a subframe's start back a little. */
#define KEPT_BEFORE_S 20e-6
/* A cell's last subframe is read for as long as it overlaps a neighbour's. */
#define SUBFRAME_S 1e-3

dcs_carrier *dcs_carrier_create(const dcs_carrier_settings *settings, dcs_stream *stream,
                                dcs_record_fn *emit, void *context)
{
    dcs_carrier *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->given = *settings;
    self->stream = stream;
    self->emit = emit;
    self->context = context;
    self->stats = (dcs_stats){.sync_pci = DCS_UNKNOWN, .level_dbfs = NAN};
    self->most_reported = settings->cells;
    self->most_decoded = DCS_MAX_CARRIER_CELLS;
    self->search.earliest = self->search.window = stream->begin;
    self->acquirer = dcs_acquirer_create(settings->settings.rate_hz, stream->channels);
    if (self->acquirer)
        return self;
    dcs_carrier_destroy(self);
    return NULL;
}

void dcs_carrier_destroy(dcs_carrier *carrier)
{
    if (!carrier)
        return;
    for (int i = 0; i < carrier->n_cells; i++)
        dcs_cell_decoder_destroy(carrier->cells[i].decoder);
    dcs_acquirer_destroy(carrier->acquirer);
    free(carrier);
}

static bool has_stopped(const dcs_carrier *carrier)
{
    return carrier->error || carrier->stats.stage == DCS_STAGE_TOO_NARROW;
}

static bool step(dcs_carrier *carrier, bool ending)
{
    if (carrier->n_locked == 0)
        return dcs_cell_search_run(carrier, ending);
    if (!dcs_decode_next_subframes(carrier, ending))
        return false;
    if (carrier->n_locked)
        dcs_cell_search_neighbours(carrier);
    return true;
}

static void run(dcs_carrier *carrier, bool ending)
{
    while (!has_stopped(carrier) && !carrier->stream->error &&
           (ending || carrier->stream->end >= carrier->needed) && step(carrier, ending))
        continue;
}

int dcs_carrier_run(dcs_carrier *carrier)
{
    run(carrier, false);
    return carrier->error;
}

int64_t dcs_carrier_oldest_needed(const dcs_carrier *carrier)
{
    if (has_stopped(carrier))
        return carrier->stream->end;
    if (carrier->n_locked == 0)
        return carrier->search.earliest;
    const int64_t decoded =
        (int64_t)dcs_cell_list_position(carrier) -
        dcs_samples_in(carrier, KEPT_BEFORE_S + (carrier->n_locked > 1 ? SUBFRAME_S : 0));
    const int64_t searched = dcs_cell_search_next_window(carrier);
    return decoded < searched ? decoded : searched;
}

double dcs_carrier_horizon_s(const dcs_carrier *carrier)
{
    if (has_stopped(carrier))
        return INFINITY;
    const dcs_cell_search *search = &carrier->search;
    const double next =
        carrier->n_locked ? dcs_cell_list_position(carrier) : (double)search->earliest;
    double horizon = next / carrier->given.settings.rate_hz - KEPT_BEFORE_S;
    if (search->outage.active)
        horizon = fmin(horizon, search->outage.time);
    if (search->n_statuses)
        horizon = fmin(horizon, search->statuses[0].time);
    for (int i = 0; i < carrier->n_cells; i++) {
        const dcs_tracked_cell *tracked = &carrier->cells[i];
        horizon = fmin(horizon, dcs_hold_oldest_time(tracked->decoder->hold));
        if (tracked->outage.active)
            horizon = fmin(horizon, tracked->outage.time);
    }
    return horizon;
}

int dcs_carrier_list_cells(const dcs_carrier *carrier, dcs_carrier_cell out[DCS_MAX_CARRIER_CELLS])
{
    for (int i = 0; i < carrier->n_locked; i++) {
        const dcs_tracked_cell *tracked = &carrier->cells[i];
        const dcs_cell_decoder *decoder = tracked->decoder;
        const dcs_carrier_cell cell = {decoder->config.cell, 10 * log10(tracked->level + 1e-30),
                                       dcs_timing_input_cfo(&decoder->tracker.timing),
                                       decoder->reported};
        int at = i;
        for (; at > 0 && out[at - 1].rsrp_dbfs < cell.rsrp_dbfs; at--)
            out[at] = out[at - 1];
        out[at] = cell;
    }
    return carrier->n_locked;
}

void dcs_carrier_set_cells(dcs_carrier *carrier, int reported, int decoded)
{
    if (decoded > carrier->most_decoded && carrier->n_locked)
        dcs_cell_list_search_soon(carrier);
    carrier->most_reported = dcs_max(reported, 0);
    carrier->most_decoded = dcs_max(decoded, 0);
    dcs_cell_list_update(carrier, NULL);
}

int dcs_carrier_gap(dcs_carrier *carrier, int64_t count, dcs_gap_reason reason)
{
    run(carrier, true);
    dcs_cell_list_unlock_all(carrier, reason);
    dcs_cell_search *search = &carrier->search;
    for (int i = 0; i < carrier->n_cells; i++)
        carrier->cells[i].outage.reason = reason;
    if (!dcs_first_reported_cell(carrier) && !search->outage.active)
        search->outage =
            (dcs_outage){true, reason, dcs_time_at(carrier, carrier->stream->end), DCS_UNKNOWN};
    search->reason = search->outage.reason = reason;
    search->earliest = search->window = carrier->stream->end + count;
    search->attempts = 0;
    carrier->samples_lost += count;
    carrier->needed = 0;
    return carrier->error;
}

int dcs_carrier_finish(dcs_carrier *carrier)
{
    run(carrier, true);
    const double end = dcs_time_at(carrier, carrier->stream->end);
    dcs_outage_report_all(carrier, end);
    for (int i = 0; i < carrier->n_cells; i++) {
        carrier->cells[i].outage.active = false;
        dcs_cell_decoder_finish(carrier->cells[i].decoder, end);
    }
    return carrier->error;
}

void dcs_carrier_set_effort(dcs_carrier *carrier, dcs_effort effort)
{
    carrier->effort = effort;
    for (int i = 0; i < carrier->n_cells; i++)
        dcs_cell_decoder_set_effort(carrier->cells[i].decoder, effort);
}

dcs_stats dcs_carrier_stats(const dcs_carrier *carrier)
{
    dcs_stats stats = carrier->stats;
    stats.invalid_samples = carrier->stream->invalid;
    return stats;
}
