#include "apps/dashboard/model/ring.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

int dash_ring_init(dash_ring *ring, size_t entry_size, size_t capacity)
{
    *ring = (dash_ring){
        .entries = calloc(capacity, entry_size), .entry_size = entry_size, .capacity = capacity};
    return ring->entries ? 0 : -ENOMEM;
}

void dash_ring_free(dash_ring *ring)
{
    free(ring->entries);
}

static uint8_t *slot(const dash_ring *ring, uint64_t number)
{
    return ring->entries + (number % ring->capacity) * ring->entry_size;
}

void dash_ring_push(dash_ring *ring, const void *entry)
{
    memcpy(slot(ring, ring->end), entry, ring->entry_size);
    ring->end++;
    if (ring->end - ring->first > ring->capacity)
        ring->first++;
}

const void *dash_ring_at(const dash_ring *ring, uint64_t number)
{
    assert(number >= ring->first && number < ring->end);
    return slot(ring, number);
}

uint8_t *dash_ring_copy(const dash_ring *ring, uint64_t from, uint64_t count, uint8_t *out)
{
    assert(count == 0 || (from >= ring->first && from + count <= ring->end));
    uint64_t before_wrap = ring->capacity - from % ring->capacity;
    if (before_wrap > count)
        before_wrap = count;
    memcpy(out, slot(ring, from), before_wrap * ring->entry_size);
    memcpy(out + before_wrap * ring->entry_size, ring->entries,
           (count - before_wrap) * ring->entry_size);
    return out + count * ring->entry_size;
}
