#include "apps/dashboard/web/views.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define MAX_SUBFRAMES 4096
#define MAX_DCIS 8192

typedef struct {
    uint64_t first;
    uint64_t end;
} span;

static span span_from(const dash_ring *ring, uint64_t cursor)
{
    return (span){cursor < ring->first || cursor > ring->end ? ring->first : cursor, ring->end};
}

static uint64_t first_dci(const dash_cell *cell, uint64_t subframe)
{
    const dash_ring *subframes = &cell->rings[DASH_SUBFRAMES];
    if (subframe == subframes->end)
        return cell->rings[DASH_DCIS].end;
    return (uint64_t)((const dash_subframe *)dash_ring_at(subframes, subframe))->first_dci;
}

/* Narrows the subframes to those whose DCIs are still held and fit, and returns those DCIs. */
static span fit_subframes(const dash_cell *cell, span *subframes)
{
    while (first_dci(cell, subframes->first) < cell->rings[DASH_DCIS].first)
        subframes->first++;
    uint64_t first = first_dci(cell, subframes->first);
    uint64_t end = subframes->first;
    while (end < subframes->end && end - subframes->first < MAX_SUBFRAMES &&
           first_dci(cell, end + 1) - first <= MAX_DCIS)
        end++;
    subframes->end = end;
    return (span){first, first_dci(cell, end)};
}

static int write_feed(const dash_cell *cell, const uint64_t cursors[DASH_DCIS], uint8_t **body,
                      size_t *size)
{
    span spans[DASH_N_RINGS];
    for (int i = 0; i < DASH_DCIS; i++)
        spans[i] = span_from(&cell->rings[i], cursors[i]);
    spans[DASH_DCIS] = fit_subframes(cell, &spans[DASH_SUBFRAMES]);

    dash_feed_header header = {
        .waiting = (double)(cell->rings[DASH_SUBFRAMES].end - spans[DASH_SUBFRAMES].end)};
    *size = sizeof header;
    for (int i = 0; i < DASH_N_RINGS; i++) {
        header.first[i] = (double)spans[i].first;
        header.count[i] = (double)(spans[i].end - spans[i].first);
        *size += (spans[i].end - spans[i].first) * cell->rings[i].entry_size;
    }
    *body = malloc(*size);
    if (!*body)
        return -ENOMEM;
    memcpy(*body, &header, sizeof header);
    uint8_t *out = *body + sizeof header;
    for (int i = 0; i < DASH_N_RINGS; i++)
        out = dash_ring_copy(&cell->rings[i], spans[i].first, spans[i].end - spans[i].first, out);
    return 0;
}

int dash_view_feed(dash_store *store, int cell_id, const uint64_t cursors[DASH_DCIS],
                   uint8_t **body, size_t *size)
{
    int result = -ENOENT;
    pthread_mutex_lock(&store->lock);
    for (int i = 0; i < store->n_cells; i++)
        if (store->cells[i]->id == cell_id)
            result = write_feed(store->cells[i], cursors, body, size);
    pthread_mutex_unlock(&store->lock);
    return result;
}
