/* The newest entries of an endless series. Entries are numbered from 0 for ever, so a reader needs
 * only the number it has reached, and the writer needs to know nothing of its readers. */
#ifndef DCS_APPS_DASHBOARD_MODEL_RING_H
#define DCS_APPS_DASHBOARD_MODEL_RING_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint8_t *entries;
    size_t entry_size;
    uint64_t capacity;
    uint64_t first; /* the oldest entry still held */
    uint64_t end;   /* one past the newest */
} dash_ring;

int dash_ring_init(dash_ring *ring, size_t entry_size, size_t capacity);
void dash_ring_free(dash_ring *ring);

void dash_ring_push(dash_ring *ring, const void *entry);
const void *dash_ring_at(const dash_ring *ring, uint64_t number);

/* Copies `count` held entries, and returns the byte after them. */
uint8_t *dash_ring_copy(const dash_ring *ring, uint64_t from, uint64_t count, uint8_t *out);

#endif
