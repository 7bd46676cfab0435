#include "plugin/radio/stream/ring.h"

#include <math.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "plugin/clock.h"

#define MAX_MARKS 256
/* For a gap before the samples that are reserved, and one at the close. */
#define KEPT_MARKS 2

typedef struct {
    uint64_t position;
    dcs_gap gap;
} mark;

struct dcs_ring {
    uint8_t *bytes;
    size_t capacity;
    size_t frame_size;
    size_t batch;
    size_t taken;    /* the reader's block */
    dcs_gap pending; /* the writer's, not yet among the marks */

    /* There is no lock: on a busy machine, a reader preempted while holding one would keep the
     * writer waiting for longer than a radio's own buffer lasts. */
    _Atomic uint64_t written;
    _Atomic uint64_t read;
    mark marks[MAX_MARKS];
    _Atomic uint64_t marks_written;
    _Atomic uint64_t marks_read;
    atomic_bool closed;
    atomic_bool sleeping;
    sem_t wake;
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
    sem_init(&ring->wake, 0, 0);
    return ring;
}

void dcs_ring_destroy(dcs_ring *ring)
{
    if (!ring)
        return;
    sem_destroy(&ring->wake);
    free(ring->bytes);
    free(ring);
}

static bool worth_waking(const dcs_ring *ring)
{
    return ring->closed || ring->marks_written > ring->marks_read ||
           ring->written - ring->read >= ring->batch;
}

static void wake_reader(dcs_ring *ring)
{
    if (worth_waking(ring) && atomic_exchange(&ring->sleeping, false))
        sem_post(&ring->wake);
}

static uint64_t free_marks(const dcs_ring *ring)
{
    return MAX_MARKS - (ring->marks_written - ring->marks_read);
}

static void publish_gap(dcs_ring *ring)
{
    if (!ring->pending.present)
        return;
    ring->marks[ring->marks_written % MAX_MARKS] = (mark){ring->written, ring->pending};
    ring->marks_written++;
    ring->pending = (dcs_gap){0};
}

void *dcs_ring_reserve(dcs_ring *ring, size_t *count)
{
    size_t offset = ring->written % ring->capacity;
    size_t room = ring->capacity - (size_t)(ring->written - ring->read);
    if (!room || free_marks(ring) <= KEPT_MARKS)
        return NULL;
    *count = least(*count, least(room, ring->capacity - offset));
    return ring->bytes + offset * ring->frame_size;
}

void dcs_ring_commit(dcs_ring *ring, size_t count)
{
    publish_gap(ring);
    ring->written += count;
    wake_reader(ring);
}

void dcs_ring_mark(dcs_ring *ring, dcs_gap gap)
{
    dcs_gap_join(&ring->pending, gap);
    if (gap.present && free_marks(ring) > KEPT_MARKS) {
        publish_gap(ring);
        wake_reader(ring);
    }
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
            dcs_gap_join(&ring->pending,
                         (dcs_gap){.present = true, .reason = DCS_GAP_CPU, .lost = piece});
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
    publish_gap(ring);
    ring->closed = true;
    wake_reader(ring);
}

static const mark *next_mark(const dcs_ring *ring)
{
    return ring->marks_read < ring->marks_written ? &ring->marks[ring->marks_read % MAX_MARKS]
                                                  : NULL;
}

static void await_samples(dcs_ring *ring, double timeout_s)
{
    double until = dcs_clock_steady() + timeout_s;
    struct timespec deadline = {(time_t)until, (long)(fmod(until, 1) * 1e9)};
    do
        ring->sleeping = true;
    while (!worth_waking(ring) && sem_clockwait(&ring->wake, CLOCK_MONOTONIC, &deadline) == 0);
    ring->sleeping = false;
}

bool dcs_ring_take(dcs_ring *ring, dcs_sample_block *block, size_t limit, double timeout_s)
{
    uint64_t read = ring->read + ring->taken;
    ring->read = read;
    await_samples(ring, timeout_s);
    /* The writer stores marks, then samples, then the close, so they are loaded the other way. */
    bool closed = ring->closed;
    size_t offset = read % ring->capacity;
    *block = (dcs_sample_block){.samples = ring->bytes + offset * ring->frame_size,
                                .backlog = ring->written - read};
    const mark *next;
    for (; (next = next_mark(ring)) && next->position == read; ring->marks_read++)
        dcs_gap_join(&block->gap, next->gap);
    size_t unbroken = next ? least(next->position - read, block->backlog) : block->backlog;
    block->count = ring->taken = least(least(unbroken, limit), ring->capacity - offset);
    return !closed || block->count || block->gap.present;
}
