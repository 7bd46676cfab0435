#include "decoder/input/queue.h"

#include <stdlib.h>
#include <string.h>

#define FIRST_CAPACITY 256

static bool make_room(dcs_record_queue *queue)
{
    if (queue->end < queue->capacity)
        return true;
    const size_t count = queue->end - queue->first;
    if (2 * count >= queue->capacity) {
        const size_t capacity = queue->capacity ? 2 * queue->capacity : FIRST_CAPACITY;
        dcs_record **records = realloc(queue->records, capacity * sizeof(dcs_record *));
        if (!records)
            return false;
        queue->records = records;
        queue->capacity = capacity;
    }
    memmove(queue->records, queue->records + queue->first, count * sizeof(dcs_record *));
    queue->first = 0;
    queue->end = count;
    return true;
}

dcs_record *dcs_queue_add(dcs_record_queue *queue, const dcs_record *record)
{
    const size_t n_bytes = record->type == DCS_RECORD_BLOCK ? record->block.n_bytes : 0;
    dcs_record *copy = make_room(queue) ? malloc(sizeof *copy + n_bytes) : NULL;
    if (!copy)
        return NULL;
    *copy = *record;
    if (n_bytes)
        copy->block.bytes = memcpy(copy + 1, record->block.bytes, n_bytes);
    size_t at = queue->end++;
    for (; at > queue->first && queue->records[at - 1]->time > copy->time; at--)
        queue->records[at] = queue->records[at - 1];
    queue->records[at] = copy;
    return copy;
}

void dcs_queue_pop(dcs_record_queue *queue)
{
    free(queue->records[queue->first++]);
}

void dcs_queue_drop(dcs_record_queue *queue, int pci)
{
    size_t kept = queue->first;
    for (size_t i = queue->first; i < queue->end; i++) {
        if (queue->records[i]->pci == pci)
            free(queue->records[i]);
        else
            queue->records[kept++] = queue->records[i];
    }
    queue->end = kept;
}

void dcs_queue_clear(dcs_record_queue *queue)
{
    while (dcs_queue_front(queue))
        dcs_queue_pop(queue);
    free(queue->records);
    *queue = (dcs_record_queue){0};
}
