#include "plugin/sink/fanout.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* A batch is tens of milliseconds of a busy cell, so that the threads seldom meet. */
enum { BATCH_RECORDS = 256, BATCH_BYTES = 16384, N_BATCHES = 8 };

typedef struct {
    int count;
    bool flush;
    size_t bytes_used;
    dcs_record records[BATCH_RECORDS];
    uint8_t bytes[BATCH_BYTES]; /* of the block records, whose own do not outlive the call */
} batch;

typedef struct {
    dcs_sink sink;
    int n_sinks;
    dcs_sink *sinks[DCS_MAX_SINKS];
    bool broken[DCS_MAX_SINKS];
    atomic_int failure; /* set once, after `error` */
    dcs_error error;

    batch *batches; /* NULL: no thread */
    bool unflushed;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    uint64_t submitted;
    uint64_t done;
    bool closing;
} fanout_sink;

static void note_result(fanout_sink *self, int i, int result, const dcs_error *error)
{
    if (result >= 0)
        return;
    self->broken[i] = true;
    if (self->failure == 0) {
        self->error = *error;
        self->failure = result;
    }
}

static int outcome(const fanout_sink *self, dcs_error *error)
{
    int failure = self->failure;
    if (failure)
        *error = self->error;
    return failure;
}

static void write_each(fanout_sink *self, const dcs_record *record)
{
    dcs_error error;
    for (int i = 0; i < self->n_sinks; i++)
        if (!self->broken[i])
            note_result(self, i, self->sinks[i]->write(self->sinks[i], record, &error), &error);
}

static void flush_each(fanout_sink *self)
{
    dcs_error error;
    for (int i = 0; i < self->n_sinks; i++)
        if (!self->broken[i] && self->sinks[i]->flush)
            note_result(self, i, self->sinks[i]->flush(self->sinks[i], &error), &error);
}

static void *write_batches(void *argument)
{
    fanout_sink *self = argument;
    pthread_mutex_lock(&self->lock);
    while (self->done < self->submitted || !self->closing) {
        if (self->done == self->submitted) {
            pthread_cond_wait(&self->changed, &self->lock);
            continue;
        }
        batch *next = &self->batches[self->done % N_BATCHES];
        pthread_mutex_unlock(&self->lock);
        for (int i = 0; i < next->count; i++)
            write_each(self, &next->records[i]);
        if (next->flush)
            flush_each(self);
        next->count = 0;
        next->bytes_used = 0;
        pthread_mutex_lock(&self->lock);
        self->done++;
        pthread_cond_broadcast(&self->changed);
    }
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

static batch *open_batch(const fanout_sink *self)
{
    return &self->batches[self->submitted % N_BATCHES];
}

/* Hands the open batch over, and waits until the next is free. */
static void submit(fanout_sink *self, bool flush)
{
    open_batch(self)->flush = flush;
    pthread_mutex_lock(&self->lock);
    self->submitted++;
    pthread_cond_broadcast(&self->changed);
    while (self->submitted - self->done == N_BATCHES)
        pthread_cond_wait(&self->changed, &self->lock);
    pthread_mutex_unlock(&self->lock);
}

static int enqueue(fanout_sink *self, const dcs_record *record, dcs_error *error)
{
    size_t n_bytes = record->type == DCS_RECORD_BLOCK ? record->block.n_bytes : 0;
    if (n_bytes > BATCH_BYTES)
        return dcs_fail(error, -EINVAL, "a broadcast block of %zu bytes is too long", n_bytes);
    if (open_batch(self)->count == BATCH_RECORDS ||
        open_batch(self)->bytes_used + n_bytes > BATCH_BYTES)
        submit(self, false);
    batch *open = open_batch(self);
    dcs_record *copy = &open->records[open->count++];
    *copy = *record;
    if (n_bytes)
        copy->block.bytes = memcpy(open->bytes + open->bytes_used, record->block.bytes, n_bytes);
    open->bytes_used += n_bytes;
    self->unflushed = true;
    return outcome(self, error);
}

static int write_record(dcs_sink *sink, const dcs_record *record, dcs_error *error)
{
    fanout_sink *self = (fanout_sink *)sink;
    if (self->batches)
        return enqueue(self, record, error);
    write_each(self, record);
    return outcome(self, error);
}

static int flush_sinks(dcs_sink *sink, dcs_error *error)
{
    fanout_sink *self = (fanout_sink *)sink;
    if (!self->batches)
        flush_each(self);
    else if (self->unflushed)
        submit(self, true);
    self->unflushed = false;
    return outcome(self, error);
}

static int close_sinks(dcs_sink *sink, dcs_error *error)
{
    fanout_sink *self = (fanout_sink *)sink;
    flush_sinks(sink, error);
    if (self->batches) {
        pthread_mutex_lock(&self->lock);
        self->closing = true;
        pthread_cond_broadcast(&self->changed);
        pthread_mutex_unlock(&self->lock);
        pthread_join(self->thread, NULL);
    }
    for (int i = 0; i < self->n_sinks; i++)
        note_result(self, i, self->sinks[i]->close(self->sinks[i], error), error);
    int result = outcome(self, error);
    free(self->batches);
    free(self);
    return result;
}

int dcs_fanout_create(dcs_sink **fanout, dcs_sink *const *sinks, int count, bool threaded,
                      dcs_error *error)
{
    *fanout = NULL;
    if (count > DCS_MAX_SINKS)
        return dcs_fail(error, -EINVAL, "records can go to at most %d sinks", DCS_MAX_SINKS);
    fanout_sink *self = malloc(sizeof *self);
    if (!self)
        return dcs_fail(error, -ENOMEM, "out of memory");
    *self = (fanout_sink){.sink = {write_record, flush_sinks, close_sinks},
                          .n_sinks = count,
                          .batches = threaded ? calloc(N_BATCHES, sizeof(batch)) : NULL,
                          .lock = PTHREAD_MUTEX_INITIALIZER,
                          .changed = PTHREAD_COND_INITIALIZER};
    for (int i = 0; i < count; i++)
        self->sinks[i] = sinks[i];
    /* The records are the same without the thread, so its failure is no reason to stop. */
    if (self->batches && pthread_create(&self->thread, NULL, write_batches, self) != 0) {
        free(self->batches);
        self->batches = NULL;
    }
    *fanout = &self->sink;
    return 0;
}
