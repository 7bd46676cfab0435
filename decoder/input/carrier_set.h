/* The input's carriers: running them side by side, and taking their records in order. */
#ifndef DCS_DECODER_INPUT_CARRIER_SET_H
#define DCS_DECODER_INPUT_CARRIER_SET_H

#include "decoder/input/input_carrier.h"
#include "decoder/input/pool.h"

typedef struct {
    const dcs_config *config;
    dcs_stream *stream;
    dcs_pool *pool;
    dcs_effort effort;
    int64_t samples_lost;
    int error;
    dcs_stats retired; /* the work of the carriers that are gone */
    int count;
    dcs_input_carrier *items[DCS_MAX_CARRIERS]; /* the oldest first */
} dcs_carrier_set;

void dcs_carrier_set_free(dcs_carrier_set *set);

/* NULL if the set is full, or without memory, which sets `error`. */
dcs_input_carrier *dcs_carrier_set_add(dcs_carrier_set *set, dcs_carrier_tuning tuning,
                                       int64_t from);

/* The carrier that is still running near this offset, or NULL. */
dcs_input_carrier *dcs_carrier_set_find(const dcs_carrier_set *set, double offset_hz);

/* Brings every carrier up to a position; if `ending`, finishes them there. */
void dcs_carrier_set_run(dcs_carrier_set *set, int64_t to, bool ending);

/* Frees the carriers that have finished, once their records are out. */
void dcs_carrier_set_retire(dcs_carrier_set *set);

/* Hands on, in the order of their times, the records that no other can still come before. `own` has
 * the input's own records, and nothing earlier than `horizon_s` will come from a new carrier or be
 * added to it. */
void dcs_carrier_set_merge(dcs_carrier_set *set, dcs_record_queue *own, double horizon_s,
                           void (*deliver)(void *context, dcs_record *record), void *context);

/* The search's work and the furthest stage; the counts of records are left at 0. */
dcs_stats dcs_carrier_set_stats(const dcs_carrier_set *set);

#endif
