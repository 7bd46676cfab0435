#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "decoder/carrier/state.h"

/* A correction can move a subframe's start back a little. */
#define KEPT_BEFORE_S 20e-6

dcs_carrier *dcs_carrier_create(const dcs_carrier_settings *settings, dcs_stream *stream,
                                dcs_record_fn *emit, void *context)
{
    dcs_carrier *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->settings = settings->settings;
    self->emit = emit;
    self->context = context;
    self->pci = DCS_UNKNOWN;
    self->stats = (dcs_stats){.sync_pci = DCS_UNKNOWN, .level_dbfs = NAN};
    self->stream = stream;
    self->acquirer = dcs_acquirer_create(self->settings.rate_hz, stream->channels);
    self->pbch = dcs_pbch_create();
    dcs_cell_search_begin(self, stream->begin);
    if (self->acquirer && self->pbch)
        return self;
    dcs_carrier_destroy(self);
    return NULL;
}

void dcs_carrier_destroy(dcs_carrier *carrier)
{
    if (!carrier)
        return;
    dcs_grid_destroy(carrier->tracker.grid);
    dcs_cell_decoder_destroy(carrier->decoder);
    dcs_pbch_destroy(carrier->pbch);
    dcs_acquirer_destroy(carrier->acquirer);
    free(carrier);
}

void dcs_carrier_emit(void *carrier, const dcs_record *record)
{
    dcs_carrier *self = carrier;
    dcs_record whole = *record;
    whole.pci = self->pci;
    /* A subframe can start a fraction of its prefix before the first sample, or before a gap ends.
     */
    whole.time = self->latest_time = fmax(record->time, self->latest_time);
    self->stats.dcis += record->type == DCS_RECORD_DCI;
    self->stats.subframes += record->type == DCS_RECORD_SUBFRAME;
    self->stats.gaps += record->type == DCS_RECORD_GAP;
    self->emit(self->context, &whole);
}

dcs_record dcs_carrier_status(dcs_carrier *carrier, const dcs_status_record *status)
{
    dcs_record record = {.type = DCS_RECORD_STATUS, .status = *status};
    record.status.samples_lost = carrier->samples_lost;
    record.status.effort = (int)carrier->effort;
    carrier->stats.level_dbfs = status->level_dbfs;
    carrier->stats.clipping = status->clipping;
    return record;
}

static void run(dcs_carrier *carrier, bool ending)
{
    while (!carrier->error && !carrier->stream->error &&
           carrier->stats.stage != DCS_STAGE_TOO_NARROW &&
           (ending || carrier->stream->end >= carrier->needed) &&
           (carrier->stats.locked ? dcs_locked_step(carrier, ending)
                                  : dcs_cell_search_step(carrier, ending)))
        continue;
}

int dcs_carrier_run(dcs_carrier *carrier)
{
    run(carrier, false);
    return carrier->error;
}

int64_t dcs_carrier_oldest_needed(const dcs_carrier *carrier)
{
    if (carrier->error || carrier->stats.stage == DCS_STAGE_TOO_NARROW)
        return carrier->stream->end;
    if (carrier->stats.locked)
        return (int64_t)carrier->tracker.timing.start - dcs_samples_in(carrier, KEPT_BEFORE_S);
    return carrier->cell_search.earliest;
}

double dcs_carrier_horizon_s(const dcs_carrier *carrier)
{
    if (carrier->stats.locked || carrier->cell_search.outage)
        return carrier->latest_time;
    return (double)dcs_carrier_oldest_needed(carrier) / carrier->settings.rate_hz - KEPT_BEFORE_S;
}

int dcs_carrier_list_cells(const dcs_carrier *carrier, dcs_carrier_cell out[DCS_MAX_CARRIER_CELLS])
{
    if (!carrier->stats.locked)
        return 0;
    const dcs_timing *timing = &carrier->tracker.timing;
    const float power = dcs_estimator_state(dcs_grid_estimator(carrier->tracker.grid)).power;
    out[0] = (dcs_carrier_cell){carrier->decoder->config.cell,
                                10 * log10(power / (timing->gain * timing->gain) + 1e-30),
                                dcs_timing_input_cfo(timing), true};
    return 1;
}

int dcs_carrier_gap(dcs_carrier *carrier, int64_t count, dcs_gap_reason reason)
{
    run(carrier, true);
    dcs_cell_search *cell_search = &carrier->cell_search;
    if (carrier->stats.locked) {
        dcs_unlock(carrier, reason);
    } else if (!cell_search->outage) {
        cell_search->outage = true;
        cell_search->outage_time = (double)carrier->stream->end / carrier->settings.rate_hz;
        cell_search->first_missed_tti = DCS_UNKNOWN;
    }
    cell_search->reason = reason;
    carrier->samples_lost += count;
    dcs_cell_search_begin(carrier, carrier->stream->end + count);
    return carrier->error;
}

int dcs_carrier_finish(dcs_carrier *carrier)
{
    run(carrier, true);
    const double end = (double)carrier->stream->end / carrier->settings.rate_hz;
    dcs_cell_search_report(carrier, end, DCS_UNKNOWN);
    if (carrier->decoder) {
        dcs_hold_release(carrier->decoder->hold, INT64_MAX);
        dcs_reporter_finish(carrier->decoder->reporter, end);
    }
    return carrier->error;
}

void dcs_carrier_set_effort(dcs_carrier *carrier, dcs_effort effort)
{
    carrier->effort = effort;
    if (carrier->decoder)
        dcs_cell_decoder_set_effort(carrier->decoder, effort);
}

dcs_stats dcs_carrier_stats(const dcs_carrier *carrier)
{
    dcs_stats stats = carrier->stats;
    stats.invalid_samples = carrier->stream->invalid;
    return stats;
}
