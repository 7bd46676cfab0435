/* The public receiver. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "decoder/carrier/state.h"

/* The longest window, what is kept before it, and some to spare. */
#define HISTORY_S 0.13
/* A correction can move a subframe's start back a little. */
#define KEPT_BEFORE_S 20e-6
/* At a time: positions must stay exact as doubles. */
#define MOST_SAMPLES (UINT64_C(1) << 48)

int dcs_receiver_create(dcs_receiver **receiver, const dcs_settings *settings, dcs_record_fn *emit,
                        void *context)
{
    if (!receiver || !settings || !emit || dcs_settings_check(settings))
        return -EINVAL;
    dcs_receiver *self = *receiver = calloc(1, sizeof *self);
    if (!self)
        return -ENOMEM;
    self->settings = *settings;
    self->emit = emit;
    self->context = context;
    self->pci = DCS_UNKNOWN;
    self->stats = (dcs_stats){.sync_pci = DCS_UNKNOWN, .level_dbfs = NAN};
    self->stream = dcs_stream_create(settings->format, settings->channels, settings->full_scale,
                                     dcs_samples_in(self, HISTORY_S));
    self->acquirer = dcs_acquirer_create(settings->rate_hz, settings->channels);
    self->pbch = dcs_pbch_create();
    if (self->stream && self->acquirer && self->pbch)
        return 0;
    dcs_receiver_destroy(self);
    *receiver = NULL;
    return -ENOMEM;
}

void dcs_receiver_destroy(dcs_receiver *receiver)
{
    if (!receiver)
        return;
    dcs_grid_destroy(receiver->tracker.grid);
    dcs_cell_decoder_destroy(receiver->decoder);
    dcs_pbch_destroy(receiver->pbch);
    dcs_acquirer_destroy(receiver->acquirer);
    dcs_stream_destroy(receiver->stream);
    free(receiver);
}

void dcs_receiver_emit(void *receiver, const dcs_record *record)
{
    dcs_receiver *self = receiver;
    dcs_record whole = *record;
    whole.pci = self->pci;
    /* A subframe can start a fraction of its prefix before the first sample, or before a gap ends.
     */
    whole.time = self->latest_time = fmax(record->time, self->latest_time);
    whole.utc = self->settings.start_utc + whole.time;
    self->stats.dcis += record->type == DCS_RECORD_DCI;
    self->stats.subframes += record->type == DCS_RECORD_SUBFRAME;
    self->stats.gaps += record->type == DCS_RECORD_GAP;
    self->emit(self->context, &whole);
}

dcs_record dcs_receiver_status(dcs_receiver *receiver, const dcs_status_record *status)
{
    dcs_record record = {.type = DCS_RECORD_STATUS, .status = *status};
    record.status.samples_lost = receiver->samples_lost;
    record.status.effort = (int)receiver->effort;
    receiver->stats.level_dbfs = status->level_dbfs;
    receiver->stats.clipping = status->clipping;
    return record;
}

static void run(dcs_receiver *receiver, bool ending)
{
    while (!receiver->error && !receiver->stream->error &&
           receiver->stats.stage != DCS_STAGE_TOO_NARROW &&
           (ending || receiver->stream->end >= receiver->needed) &&
           (receiver->stats.locked ? dcs_locked_step(receiver, ending)
                                   : dcs_cell_search_step(receiver, ending)))
        continue;
}

/* Decodes the samples that the stream has just been given, and keeps those still needed. */
static int take(dcs_receiver *receiver, size_t count)
{
    receiver->stats.samples += (int64_t)count;
    run(receiver, false);
    int64_t from = receiver->cell_search.earliest;
    if (receiver->stats.locked)
        from = (int64_t)receiver->tracker.timing.start - dcs_samples_in(receiver, KEPT_BEFORE_S);
    if (receiver->error || receiver->stats.stage == DCS_STAGE_TOO_NARROW)
        from = receiver->stream->end;
    dcs_stream_keep(receiver->stream, from);
    return receiver->error ? receiver->error : receiver->stream->error;
}

int dcs_receiver_push(dcs_receiver *receiver, const void *samples, size_t count)
{
    if (!receiver || (!samples && count) || (uint64_t)count > MOST_SAMPLES)
        return -EINVAL;
    dcs_stream_lend(receiver->stream, samples, count);
    return take(receiver, count);
}

int dcs_receiver_pull(dcs_receiver *receiver, dcs_fetch_fn *fetch, void *context, size_t count)
{
    if (!receiver || !fetch || (uint64_t)count > MOST_SAMPLES)
        return -EINVAL;
    dcs_stream_offer(receiver->stream, fetch, context, count);
    return take(receiver, count);
}

int dcs_receiver_gap(dcs_receiver *receiver, uint64_t count, dcs_gap_reason reason)
{
    if (!receiver || count > MOST_SAMPLES || (unsigned)reason > DCS_GAP_RECORDING)
        return -EINVAL;
    run(receiver, true);
    dcs_cell_search *cell_search = &receiver->cell_search;
    if (receiver->stats.locked) {
        dcs_unlock(receiver, reason);
    } else if (!cell_search->outage) {
        cell_search->outage = true;
        cell_search->outage_time = (double)receiver->stream->end / receiver->settings.rate_hz;
        cell_search->first_missed_tti = DCS_UNKNOWN;
    }
    cell_search->reason = reason;
    receiver->samples_lost += (int64_t)count;
    dcs_stream_skip(receiver->stream, (int64_t)count);
    dcs_cell_search_begin(receiver, receiver->stream->end);
    return receiver->error;
}

int dcs_receiver_finish(dcs_receiver *receiver)
{
    if (!receiver)
        return -EINVAL;
    run(receiver, true);
    const double end = (double)receiver->stream->end / receiver->settings.rate_hz;
    dcs_cell_search_report(receiver, end, DCS_UNKNOWN);
    if (receiver->decoder) {
        dcs_hold_release(receiver->decoder->hold, INT64_MAX);
        dcs_reporter_finish(receiver->decoder->reporter, end);
    }
    return receiver->error;
}

void dcs_receiver_set_effort(dcs_receiver *receiver, dcs_effort effort)
{
    receiver->effort = effort;
    if (receiver->decoder)
        dcs_cell_decoder_set_effort(receiver->decoder, effort);
}

dcs_stats dcs_receiver_stats(const dcs_receiver *receiver)
{
    dcs_stats stats = receiver->stats;
    stats.invalid_samples = receiver->stream->invalid;
    return stats;
}
