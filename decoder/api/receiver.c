/* The public receiver. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "decoder/carrier/carrier.h"
#include "decoder/input/config.h"

/* At a time: positions must stay exact as doubles. */
#define MOST_SAMPLES (UINT64_C(1) << 48)

struct dcs_receiver {
    dcs_config config;
    dcs_record_fn *emit;
    void *context;
    bool first_types_only;
    int64_t samples;
    dcs_stream *stream;
    dcs_carrier *carrier;
};

static void deliver(void *receiver, const dcs_record *record)
{
    const dcs_receiver *self = receiver;
    dcs_record whole = *record;
    whole.utc = self->config.settings.start_utc + whole.time;
    if (!self->first_types_only || record->type <= DCS_RECORD_BLOCK)
        self->emit(self->context, &whole);
}

int dcs_receiver_open(dcs_receiver **receiver, const dcs_config *config, dcs_record_fn *emit,
                      void *context)
{
    if (!receiver || !config || !emit || dcs_config_check(config))
        return -EINVAL;
    dcs_receiver *self = *receiver = calloc(1, sizeof *self);
    if (!self)
        return -ENOMEM;
    const dcs_settings *settings = &config->settings;
    *self = (dcs_receiver){.config = *config, .emit = emit, .context = context};
    self->stream = dcs_stream_create(settings->format, settings->channels, settings->full_scale,
                                     llround(DCS_CARRIER_HISTORY_S * settings->rate_hz));
    const dcs_carrier_settings carrier = {*settings, config->input.cells, 0, config->input.ppm};
    if (self->stream)
        self->carrier = dcs_carrier_create(&carrier, self->stream, deliver, self);
    if (self->carrier)
        return 0;
    dcs_receiver_destroy(self);
    *receiver = NULL;
    return -ENOMEM;
}

int dcs_receiver_create(dcs_receiver **receiver, const dcs_settings *settings, dcs_record_fn *emit,
                        void *context)
{
    if (!settings)
        return -EINVAL;
    const dcs_config config = {*settings, dcs_input_settings_default()};
    const int result = dcs_receiver_open(receiver, &config, emit, context);
    if (result == 0)
        (*receiver)->first_types_only = true;
    return result;
}

void dcs_receiver_destroy(dcs_receiver *receiver)
{
    if (!receiver)
        return;
    dcs_carrier_destroy(receiver->carrier);
    dcs_stream_destroy(receiver->stream);
    free(receiver);
}

static int take(dcs_receiver *receiver, size_t count)
{
    receiver->samples += (int64_t)count;
    const int error = dcs_carrier_run(receiver->carrier);
    dcs_stream_keep(receiver->stream, dcs_carrier_oldest_needed(receiver->carrier));
    return error ? error : receiver->stream->error;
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
    const int error = dcs_carrier_gap(receiver->carrier, (int64_t)count, reason);
    dcs_stream_skip(receiver->stream, (int64_t)count);
    return error;
}

int dcs_receiver_finish(dcs_receiver *receiver)
{
    return receiver ? dcs_carrier_finish(receiver->carrier) : -EINVAL;
}

void dcs_receiver_set_effort(dcs_receiver *receiver, dcs_effort effort)
{
    dcs_carrier_set_effort(receiver->carrier, effort);
}

void dcs_receiver_limit_cells(dcs_receiver *receiver, int cells)
{
    receiver->config.input.cells = dcs_max(cells, 1);
}

dcs_stats dcs_receiver_stats(const dcs_receiver *receiver)
{
    dcs_stats stats = dcs_carrier_stats(receiver->carrier);
    stats.samples = receiver->samples;
    return stats;
}

double dcs_receiver_query(const dcs_receiver *receiver, dcs_statistic statistic)
{
    const dcs_stats stats = dcs_receiver_stats(receiver);
    const double values[] = {[DCS_STAT_STAGE] = stats.stage,
                             [DCS_STAT_SYNC_PCI] = stats.sync_pci,
                             [DCS_STAT_LEVEL_DBFS] = stats.level_dbfs,
                             [DCS_STAT_CLIPPING] = stats.clipping,
                             [DCS_STAT_SAMPLES] = (double)stats.samples,
                             [DCS_STAT_INVALID_SAMPLES] = (double)stats.invalid_samples,
                             [DCS_STAT_SUBFRAMES] = (double)stats.subframes,
                             [DCS_STAT_DCIS] = (double)stats.dcis,
                             [DCS_STAT_GAPS] = (double)stats.gaps,
                             [DCS_STAT_DECODES] = (double)stats.decodes,
                             [DCS_STAT_REJECTED_SEARCH_SPACE] = (double)stats.rejected_place,
                             [DCS_STAT_REJECTED_EVIDENCE] = (double)stats.rejected_evidence,
                             [DCS_STAT_REJECTED_DISPLACED] = (double)stats.rejected_displaced,
                             [DCS_STAT_CELLS] = stats.locked,
                             [DCS_STAT_CARRIERS] = stats.locked,
                             [DCS_STAT_THREADS] = 1};
    return (size_t)statistic < sizeof values / sizeof *values ? values[statistic] : NAN;
}
