#include "plugin/radio/stream/ring.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "plugin/clock.h"

#define MAX_MARKS 256

typedef struct {
    uint64_t position;
    dcs_gap gap;
} mark;

struct dcs_ring {
    uint8_t *bytes;
    size_t capacity;
    size_t frame_size;
    size_t batch;
    size_t taken; /* the reader's span */

    /* Held only to move the counters, never while samples are copied or read. */
    pthread_mutex_t lock;
    pthread_cond_t ready;
    uint64_t written;
    uint64_t read;
    mark marks[MAX_MARKS];
    uint64_t marks_written;
    uint64_t marks_read;
    bool closed;
};

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

void dcs_gap_join(dcs_gap *gap, dcs_gap later)
{
    if (!later.present)
        return;
    uint64_t lost = gap->lost + later.lost;
    /* The first cause names the gap, but a retune must reach the reader, and a stall may prove to
     * be something worse. */
    if (!gap->present || later.reason == DCS_GAP_RETUNE || gap->reason == DCS_GAP_STALL)
        *gap = later;
    gap->lost = lost;
}

dcs_ring *dcs_ring_create(size_t capacity, size_t frame_size, size_t batch)
{
    dcs_ring *ring = calloc(1, sizeof *ring);
    uint8_t *bytes = calloc(capacity, frame_size);
    if (!ring || !bytes) {
        free(ring);
        free(bytes);
        return NULL;
    }
    ring->bytes = bytes;
    ring->capacity = capacity;
    ring->frame_size = frame_size;
    ring->batch = batch;
    pthread_mutex_init(&ring->lock, NULL);
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&ring->ready, &attributes);
    pthread_condattr_destroy(&attributes);
    return ring;
}

void dcs_ring_destroy(dcs_ring *ring)
{
    if (!ring)
        return;
    pthread_cond_destroy(&ring->ready);
    pthread_mutex_destroy(&ring->lock);
    free(ring->bytes);
    free(ring);
}

void *dcs_ring_reserve(dcs_ring *ring, size_t *count)
{
    pthread_mutex_lock(&ring->lock);
    size_t offset = ring->written % ring->capacity;
    size_t room = ring->capacity - (size_t)(ring->written - ring->read);
    /* Samples are accepted only while a gap before them and one after could both be marked. */
    if (ring->marks_written - ring->marks_read > MAX_MARKS - 2)
        room = 0;
    pthread_mutex_unlock(&ring->lock);
    if (!room)
        return NULL;
    *count = least(*count, least(room, ring->capacity - offset));
    return ring->bytes + offset * ring->frame_size;
}

static bool worth_waking(const dcs_ring *ring)
{
    return ring->closed || ring->marks_written > ring->marks_read ||
           ring->written - ring->read >= ring->batch;
}

/* Signalling after the unlock spares the reader from waking only to wait for the lock. */
static void unlock_and_wake(dcs_ring *ring)
{
    bool wake = worth_waking(ring);
    pthread_mutex_unlock(&ring->lock);
    if (wake)
        pthread_cond_signal(&ring->ready);
}

void dcs_ring_commit(dcs_ring *ring, size_t count)
{
    pthread_mutex_lock(&ring->lock);
    ring->written += count;
    unlock_and_wake(ring);
}

void dcs_ring_mark(dcs_ring *ring, dcs_gap gap)
{
    if (!gap.present)
        return;
    pthread_mutex_lock(&ring->lock);
    mark *last = &ring->marks[(ring->marks_written - 1) % MAX_MARKS];
    if (ring->marks_written > ring->marks_read && last->position == ring->written)
        dcs_gap_join(&last->gap, gap);
    else
        ring->marks[ring->marks_written++ % MAX_MARKS] = (mark){ring->written, gap};
    unlock_and_wake(ring);
}

static inline void weave(uint8_t *out, const uint8_t *a, const uint8_t *b, size_t count,
                         size_t size)
{
    for (size_t i = 0; i < count; i++) {
        memcpy(out + 2 * i * size, a + i * size, size);
        memcpy(out + (2 * i + 1) * size, b + i * size, size);
    }
}

/* Each call has a constant size, so that its copies become plain moves. */
static void interleave(uint8_t *out, const uint8_t *a, const uint8_t *b, size_t count, size_t size)
{
    if (size == 2)
        weave(out, a, b, count, 2);
    else if (size == 4)
        weave(out, a, b, count, 4);
    else
        weave(out, a, b, count, 8);
}

void dcs_ring_write(dcs_ring *ring, const void *const *buffers, int channels, size_t count)
{
    size_t size = ring->frame_size / channels;
    for (size_t done = 0; done < count;) {
        size_t piece = count - done;
        uint8_t *out = dcs_ring_reserve(ring, &piece);
        if (!out) {
            dcs_ring_mark(ring, (dcs_gap){.present = true, .reason = DCS_GAP_CPU, .lost = piece});
            return;
        }
        const uint8_t *first = (const uint8_t *)buffers[0] + done * size;
        if (channels == 1)
            memcpy(out, first, piece * size);
        else
            interleave(out, first, (const uint8_t *)buffers[1] + done * size, piece, size);
        dcs_ring_commit(ring, piece);
        done += piece;
    }
}

void dcs_ring_close(dcs_ring *ring)
{
    pthread_mutex_lock(&ring->lock);
    ring->closed = true;
    unlock_and_wake(ring);
}

static const mark *next_mark(const dcs_ring *ring)
{
    return ring->marks_read < ring->marks_written ? &ring->marks[ring->marks_read % MAX_MARKS]
                                                  : NULL;
}

bool dcs_ring_take(dcs_ring *ring, dcs_span *span, size_t limit, double timeout_s)
{
    double until = dcs_clock_steady() + timeout_s;
    struct timespec deadline = {(time_t)until, (long)(fmod(until, 1) * 1e9)};
    pthread_mutex_lock(&ring->lock);
    ring->read += ring->taken;
    while (!worth_waking(ring) && !pthread_cond_timedwait(&ring->ready, &ring->lock, &deadline))
        ;
    size_t offset = ring->read % ring->capacity;
    *span = (dcs_span){.samples = ring->bytes + offset * ring->frame_size,
                       .backlog = ring->written - ring->read};
    const mark *next = next_mark(ring);
    if (next && next->position == ring->read) {
        span->gap = next->gap;
        ring->marks_read++;
        next = next_mark(ring);
    }
    size_t unbroken = next ? next->position - ring->read : span->backlog;
    span->count = ring->taken = least(least(unbroken, limit), ring->capacity - offset);
    bool more = !ring->closed || span->count || span->gap.present;
    pthread_mutex_unlock(&ring->lock);
    return more;
}
