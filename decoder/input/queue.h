/* Records that wait for those of other carriers, in the order of their times. Records of one time
 * keep the order in which they came. */
#ifndef DCS_DECODER_INPUT_QUEUE_H
#define DCS_DECODER_INPUT_QUEUE_H

#include <dciscope/records.h>

/* All zeros is an empty queue. */
typedef struct {
    dcs_record **records;
    size_t first;
    size_t end;
    size_t capacity;
} dcs_record_queue;

/* Copies the record, and a block's bytes. Returns the copy, or NULL without memory. */
dcs_record *dcs_queue_add(dcs_record_queue *queue, const dcs_record *record);

/* NULL if it is empty. */
static inline dcs_record *dcs_queue_front(const dcs_record_queue *queue)
{
    return queue->first < queue->end ? queue->records[queue->first] : NULL;
}

void dcs_queue_pop(dcs_record_queue *queue);

/* Drops the records of one cell. */
void dcs_queue_drop(dcs_record_queue *queue, int pci);

/* Frees its memory, and leaves it empty. */
void dcs_queue_clear(dcs_record_queue *queue);

#endif
