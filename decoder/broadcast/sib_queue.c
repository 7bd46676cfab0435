#include "decoder/broadcast/sib_queue.h"

#include <string.h>

enum { SIB2, SIB3, SIB4, FIRST_FREQUENCY };

static void keep(dcs_sib_queue *queue, uint32_t bits, void *kept, const void *read, size_t size)
{
    if ((queue->known & bits) != bits || memcmp(kept, read, size) != 0)
        queue->waiting |= bits;
    queue->known |= bits;
    memcpy(kept, read, size);
}

void dcs_sib_queue_add(dcs_sib_queue *queue, const dcs_sibs *read)
{
    dcs_sibs *sibs = &queue->sibs;
    if (read->has_sib2)
        keep(queue, 1U << SIB2, &sibs->sib2, &read->sib2, sizeof sibs->sib2);
    if (read->has_sib3)
        keep(queue, 1U << SIB3, &sibs->sib3, &read->sib3, sizeof sibs->sib3);
    if (read->has_sib4)
        keep(queue, 1U << SIB4, &sibs->sib4, &read->sib4, sizeof sibs->sib4);
    if (!read->n_sib5)
        return;
    const uint32_t end = 1U << (FIRST_FREQUENCY + read->n_sib5);
    queue->known &= end - 1;
    queue->waiting &= end - 1;
    keep(queue, end - (1U << FIRST_FREQUENCY), sibs->sib5, read->sib5,
         (size_t)read->n_sib5 * sizeof *sibs->sib5);
}

bool dcs_sib_queue_take(dcs_sib_queue *queue, dcs_record *record)
{
    if (!queue->waiting)
        return false;
    const dcs_sibs *sibs = &queue->sibs;
    const int next = __builtin_ctz(queue->waiting);
    queue->waiting &= queue->waiting - 1;
    if (next == SIB2)
        *record = (dcs_record){.type = DCS_RECORD_SIB2, .sib2 = sibs->sib2};
    else if (next == SIB3)
        *record = (dcs_record){.type = DCS_RECORD_SIB3, .sib3 = sibs->sib3};
    else if (next == SIB4)
        *record = (dcs_record){.type = DCS_RECORD_SIB4, .sib4 = sibs->sib4};
    else
        *record = (dcs_record){.type = DCS_RECORD_SIB5, .sib5 = sibs->sib5[next - FIRST_FREQUENCY]};
    return true;
}
