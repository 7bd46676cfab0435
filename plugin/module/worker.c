#include "plugin/module/worker.h"

#include <math.h>

#include "plugin/clock.h"

#define IDLE_S 0.05
/* A receiver gives up on a cell that is too wide, but that may have been the last frequency's. */
#define LOOK_AGAIN_S 1.0

typedef struct {
    dcs_worker_job *job;
    dcs_receiver *receiver; /* NULL at a rate that is of no use */
    dcs_shedder shedder;
    double origin_s;                 /* the job's time at the receiver's first sample */
    int n_cells;                     /* that this tuning has had */
    dcs_record cells[DCS_MAX_CELLS]; /* the latest cell record of each */
    bool publishing_failed;
} worker;

static void check_publishing(worker *w, int status, const dcs_error *error)
{
    if (status && !w->publishing_failed)
        dcs_notice(&w->job->listener, "%s", error->text);
    w->publishing_failed |= status != 0;
}

static void deliver(worker *w, const dcs_record *record)
{
    dcs_sink *publisher = w->job->publisher;
    dcs_error error;
    dcs_sensors_add(w->job->sensors, record);
    if (publisher)
        check_publishing(w, publisher->write(publisher, record, &error), &error);
}

static void flush(worker *w)
{
    dcs_sink *publisher = w->job->publisher;
    dcs_error error;
    if (publisher && publisher->flush)
        check_publishing(w, publisher->flush(publisher, &error), &error);
}

static void note_cell(worker *w, const dcs_record *record)
{
    int i = 0;
    while (i < w->n_cells &&
           (w->cells[i].pci != record->pci || w->cells[i].offset_khz != record->offset_khz))
        i++;
    /* With room for one cell, a new one has taken the old one's place. */
    if (i == w->job->config.input.cells)
        i--;
    w->n_cells += i == w->n_cells;
    w->cells[i] = *record;
}

static void on_record(void *context, const dcs_record *record)
{
    worker *w = context;
    if (record->type == DCS_RECORD_NOTICE) {
        dcs_notice(&w->job->listener, "%s", record->notice.text);
        return;
    }
    if (record->type == DCS_RECORD_CELL)
        note_cell(w, record);
    dcs_record shifted = *record;
    shifted.time += w->origin_s;
    if (record->type == DCS_RECORD_USER) {
        shifted.user.first_time += w->origin_s;
        shifted.user.last_time += w->origin_s;
    }
    deliver(w, &shifted);
}

static void end_receiver(worker *w)
{
    if (!w->receiver)
        return;
    dcs_receiver_finish(w->receiver);
    dcs_receiver_destroy(w->receiver);
    w->receiver = NULL;
}

static void begin_receiver(worker *w, size_t backlog)
{
    dcs_settings *settings = &w->job->config.settings;
    settings->start_utc = dcs_clock_utc() - (double)backlog / settings->rate_hz;
    w->origin_s = w->job->time_s;
    if (dcs_receiver_open(&w->receiver, &w->job->config, on_record, w))
        w->receiver = NULL;
}

/* One gap for each cell, or one for none. */
static void report_retune(worker *w)
{
    for (int i = 0; i == 0 || i < w->n_cells; i++) {
        dcs_record record = w->n_cells ? w->cells[i] : (dcs_record){.pci = DCS_UNKNOWN};
        record.type = DCS_RECORD_GAP;
        record.time = w->job->time_s;
        record.utc = dcs_clock_utc();
        record.gap = (dcs_gap_record){.reason = DCS_GAP_RETUNE, .subframes = DCS_UNKNOWN};
        deliver(w, &record);
    }
    w->n_cells = 0;
}

static void retune(worker *w, const dcs_sample_block *block)
{
    dcs_worker_job *job = w->job;
    end_receiver(w);
    if (job->time_s > 0)
        report_retune(w);
    double frequency_hz = block->gap.frequency_hz;
    job->config.input.frequency_hz = isfinite(frequency_hz) ? fmax(frequency_hz, 0) : 0;
    double rate_hz = job->config.settings.rate_hz = fmax(block->gap.rate_hz, 1);
    double buffer = fmin((double)job->capacity, ceil(rate_hz * job->buffer_ms / 1000));
    w->shedder =
        (dcs_shedder){.listener = job->listener, .rate_hz = rate_hz, .buffer = (size_t)buffer};
    job->time_s += (double)block->gap.lost / rate_hz;
    begin_receiver(w, block->backlog);
    dcs_sensors_reset(job->sensors, w->receiver ? "searching" : "rate too low");
}

static void decode(worker *w, dcs_sample_block *block)
{
    dcs_worker_job *job = w->job;
    dcs_shedder_judge(&w->shedder, block);
    job->time_s += (double)(block->gap.lost + block->count) / job->config.settings.rate_hz;
    dcs_shedder_apply(&w->shedder, w->receiver);
    if (block->gap.present)
        dcs_receiver_gap(w->receiver, block->gap.lost, block->gap.reason);
    if (block->count)
        dcs_receiver_push(w->receiver, block->samples, block->count);
    if (dcs_receiver_stats(w->receiver).stage == DCS_STAGE_TOO_NARROW &&
        job->time_s > w->origin_s + LOOK_AGAIN_S) {
        end_receiver(w);
        begin_receiver(w, block->backlog - block->count);
    }
}

void *dcs_worker_run(void *job)
{
    worker w = {.job = job};
    dcs_sample_block block;
    while (dcs_ring_take(w.job->ring, &block,
                         dcs_block_limit(fmax(w.job->config.settings.rate_hz, DCS_MIN_RATE_HZ)),
                         IDLE_S)) {
        if (block.gap.present && block.gap.reason == DCS_GAP_RETUNE) {
            retune(&w, &block);
            block.gap = (dcs_gap){0};
        }
        if (w.receiver)
            decode(&w, &block);
        else if (block.count)
            w.job->time_s += (double)block.count / w.job->config.settings.rate_hz;
        flush(&w);
    }
    end_receiver(&w);
    flush(&w);
    dcs_sensors_reset(w.job->sensors, "stopped");
    return NULL;
}
