/* The public receiver. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "decoder/input/input.h"

/* At a time: positions must stay exact as doubles. */
#define MOST_SAMPLES (UINT64_C(1) << 48)

struct dcs_receiver {
    dcs_record_fn *emit;
    void *context;
    bool first_types_only; /* its program may have arrays by the type of record */
    int64_t samples;
    dcs_input *input;
};

static void deliver(void *receiver, const dcs_record *record)
{
    const dcs_receiver *self = receiver;
    if (!self->first_types_only || record->type <= DCS_RECORD_BLOCK)
        self->emit(self->context, record);
}

int dcs_receiver_open(dcs_receiver **receiver, const dcs_config *config, dcs_record_fn *emit,
                      void *context)
{
    if (!receiver || !config || !emit || dcs_config_check(config))
        return -EINVAL;
    dcs_receiver *self = *receiver = calloc(1, sizeof *self);
    if (!self)
        return -ENOMEM;
    *self = (dcs_receiver){.emit = emit, .context = context};
    self->input = dcs_input_create(config, deliver, self);
    if (self->input)
        return 0;
    free(self);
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
    dcs_input_destroy(receiver->input);
    free(receiver);
}

static int take(dcs_receiver *receiver, size_t count)
{
    receiver->samples += (int64_t)count;
    return dcs_input_decode(receiver->input);
}

int dcs_receiver_push(dcs_receiver *receiver, const void *samples, size_t count)
{
    if (!receiver || (!samples && count) || (uint64_t)count > MOST_SAMPLES)
        return -EINVAL;
    dcs_stream_lend(dcs_input_stream(receiver->input), samples, count);
    return take(receiver, count);
}

int dcs_receiver_pull(dcs_receiver *receiver, dcs_fetch_fn *fetch, void *context, size_t count)
{
    if (!receiver || !fetch || (uint64_t)count > MOST_SAMPLES)
        return -EINVAL;
    dcs_stream_offer(dcs_input_stream(receiver->input), fetch, context, count);
    return take(receiver, count);
}

int dcs_receiver_gap(dcs_receiver *receiver, uint64_t count, dcs_gap_reason reason)
{
    if (!receiver || count > MOST_SAMPLES || (unsigned)reason > DCS_GAP_RECORDING)
        return -EINVAL;
    return dcs_input_gap(receiver->input, (int64_t)count, reason);
}

int dcs_receiver_set_frequency(dcs_receiver *receiver, double frequency_hz)
{
    if (!receiver || !(frequency_hz >= 0 && frequency_hz <= DCS_MAX_FREQUENCY_HZ))
        return -EINVAL;
    dcs_input_set_frequency(receiver->input, frequency_hz);
    return 0;
}

int dcs_receiver_finish(dcs_receiver *receiver)
{
    return receiver ? dcs_input_finish(receiver->input) : -EINVAL;
}

void dcs_receiver_set_effort(dcs_receiver *receiver, dcs_effort effort)
{
    dcs_input_set_effort(receiver->input, effort);
}

void dcs_receiver_limit_cells(dcs_receiver *receiver, int cells)
{
    dcs_input_limit_cells(receiver->input, dcs_max(cells, 1));
}

dcs_stats dcs_receiver_stats(const dcs_receiver *receiver)
{
    dcs_stats stats = dcs_input_get_stats(receiver->input).totals;
    stats.samples = receiver->samples;
    return stats;
}

double dcs_receiver_query(const dcs_receiver *receiver, dcs_statistic statistic)
{
    const dcs_input_stats input = dcs_input_get_stats(receiver->input);
    const dcs_stats stats = input.totals;
    const double values[] = {[DCS_STAT_STAGE] = stats.stage,
                             [DCS_STAT_SYNC_PCI] = stats.sync_pci,
                             [DCS_STAT_LEVEL_DBFS] = stats.level_dbfs,
                             [DCS_STAT_CLIPPING] = stats.clipping,
                             [DCS_STAT_SAMPLES] = (double)receiver->samples,
                             [DCS_STAT_INVALID_SAMPLES] = (double)stats.invalid_samples,
                             [DCS_STAT_SUBFRAMES] = (double)stats.subframes,
                             [DCS_STAT_DCIS] = (double)stats.dcis,
                             [DCS_STAT_GAPS] = (double)stats.gaps,
                             [DCS_STAT_DECODES] = (double)stats.decodes,
                             [DCS_STAT_REJECTED_SEARCH_SPACE] = (double)stats.rejected_place,
                             [DCS_STAT_REJECTED_EVIDENCE] = (double)stats.rejected_evidence,
                             [DCS_STAT_REJECTED_DISPLACED] = (double)stats.rejected_displaced,
                             [DCS_STAT_CELLS] = input.cells,
                             [DCS_STAT_CARRIERS] = input.carriers,
                             [DCS_STAT_THREADS] = input.threads};
    return (size_t)statistic < sizeof values / sizeof *values ? values[statistic] : NAN;
}
