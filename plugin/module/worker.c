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
    double origin_s; /* the job's time at the receiver's first sample */
    int pci;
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

static void on_record(void *context, const dcs_record *record)
{
    worker *w = context;
    dcs_record shifted = *record;
    shifted.time += w->origin_s;
    if (record->type == DCS_RECORD_USER) {
        shifted.user.first_time += w->origin_s;
        shifted.user.last_time += w->origin_s;
    }
    w->pci = record->pci;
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
    dcs_settings *settings = &w->job->settings;
    settings->start_utc = dcs_clock_utc() - (double)backlog / settings->rate_hz;
    w->origin_s = w->job->time_s;
    if (dcs_receiver_create(&w->receiver, settings, on_record, w))
        w->receiver = NULL;
}

static void retune(worker *w, const dcs_sample_block *block)
{
    dcs_worker_job *job = w->job;
    end_receiver(w);
    if (job->time_s > 0)
        deliver(w, &(dcs_record){.type = DCS_RECORD_GAP,
                                 .pci = w->pci,
                                 .time = job->time_s,
                                 .utc = dcs_clock_utc(),
                                 .gap = {.reason = DCS_GAP_RETUNE, .subframes = DCS_UNKNOWN}});
    double rate_hz = job->settings.rate_hz = fmax(block->gap.rate_hz, 1);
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
    job->time_s += (double)(block->gap.lost + block->count) / job->settings.rate_hz;
    dcs_receiver_set_effort(w->receiver, w->shedder.effort);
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
    worker w = {.job = job, .pci = DCS_UNKNOWN};
    dcs_sample_block block;
    while (dcs_ring_take(w.job->ring, &block,
                         dcs_block_limit(fmax(w.job->settings.rate_hz, DCS_MIN_RATE_HZ)), IDLE_S)) {
        if (block.gap.present && block.gap.reason == DCS_GAP_RETUNE) {
            retune(&w, &block);
            block.gap = (dcs_gap){0};
        }
        if (w.receiver)
            decode(&w, &block);
        else if (block.count)
            w.job->time_s += (double)block.count / w.job->settings.rate_hz;
        flush(&w);
    }
    end_receiver(&w);
    flush(&w);
    dcs_sensors_reset(w.job->sensors, "stopped");
    return NULL;
}
