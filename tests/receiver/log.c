/* Records kept in memory. */
#include "tests/receiver/score.h"

#include <stdlib.h>

void log_add(void *log, const dcs_record *record)
{
    record_log *self = log;
    if (self->count == self->room) {
        self->room = 2 * self->room + 256;
        dcs_record *grown = realloc(self->records, (size_t)self->room * sizeof *grown);
        if (!grown)
            abort();
        self->records = grown;
    }
    dcs_record *kept = &self->records[self->count++];
    *kept = *record;
    if (kept->type == DCS_RECORD_BLOCK)
        kept->block.bytes = NULL;
}

int log_count(const record_log *log, dcs_record_type type)
{
    int count = 0;
    for (int i = 0; i < log->count; i++)
        count += log->records[i].type == type;
    return count;
}

const dcs_record *log_first(const record_log *log, dcs_record_type type)
{
    for (int i = 0; i < log->count; i++)
        if (log->records[i].type == type)
            return &log->records[i];
    return NULL;
}

const dcs_record *log_last(const record_log *log, dcs_record_type type)
{
    for (int i = log->count - 1; i >= 0; i--)
        if (log->records[i].type == type)
            return &log->records[i];
    return NULL;
}
