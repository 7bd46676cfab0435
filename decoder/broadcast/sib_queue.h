/* A cell's SIB2 to SIB5, and which of their records wait to be reported. All zeros is none. */
#ifndef DCS_DECODER_BROADCAST_SIB_QUEUE_H
#define DCS_DECODER_BROADCAST_SIB_QUEUE_H

#include "decoder/broadcast/messages/messages.h"

typedef struct {
    dcs_sibs sibs;
    /* A bit for each of SIB2, SIB3 and SIB4, and then for each frequency of SIB5. */
    uint32_t known;
    uint32_t waiting;
} dcs_sib_queue;

/* Keeps the SIBs of a message, and queues those that are new or have changed. */
void dcs_sib_queue_add(dcs_sib_queue *queue, const dcs_sibs *read);

/* Sets the record's type and contents. False if none is waiting. */
bool dcs_sib_queue_take(dcs_sib_queue *queue, dcs_record *record);

static inline void dcs_sib_queue_repeat(dcs_sib_queue *queue)
{
    queue->waiting = queue->known;
}

/* System information has changed. What is kept is repeated no more until it is read again, as the
 * cell may have stopped sending it. */
static inline void dcs_sib_queue_expire(dcs_sib_queue *queue)
{
    queue->known = 0;
}

#endif
