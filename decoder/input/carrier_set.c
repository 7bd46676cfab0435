#include "decoder/input/carrier_set.h"

#include <errno.h>
#include <math.h>

#include "decoder/input/parameters.h"

void dcs_carrier_set_free(dcs_carrier_set *set)
{
    dcs_pool_destroy(set->pool);
    for (int i = 0; i < set->count; i++)
        dcs_input_carrier_destroy(set->items[i]);
}

dcs_input_carrier *dcs_carrier_set_add(dcs_carrier_set *set, dcs_carrier_tuning tuning,
                                       int64_t from)
{
    if (set->count == DCS_MAX_CARRIERS)
        return NULL;
    dcs_input_carrier *carrier = dcs_input_carrier_create(set->config, tuning, set->stream, from);
    if (!carrier) {
        set->error = -ENOMEM;
        return NULL;
    }
    carrier->samples_lost = set->samples_lost;
    dcs_carrier_set_effort(carrier->carrier, set->effort);
    return set->items[set->count++] = carrier;
}

dcs_input_carrier *dcs_carrier_set_find(const dcs_carrier_set *set, double offset_hz)
{
    for (int i = 0; i < set->count; i++)
        if (!set->items[i]->finished &&
            fabs(set->items[i]->tuning.offset_hz - offset_hz) < DCS_SAME_CARRIER_HZ)
            return set->items[i];
    return NULL;
}

typedef struct {
    const dcs_stream *stream;
    int64_t to;
    bool ending;
    dcs_input_carrier *carriers[DCS_MAX_CARRIERS];
} step;

static void run_carrier(void *context, int index)
{
    const step *work = context;
    dcs_input_carrier_run(work->carriers[index], work->stream, work->to);
    if (work->ending)
        dcs_input_carrier_finish(work->carriers[index]);
}

/* Roughly in proportion to its CPU time. A cell costs more beside others, which are cancelled. */
static int cost_of(const dcs_input_carrier *carrier)
{
    const int cells = dcs_min(dcs_max(carrier->n_cells, 1), carrier->decoded);
    return cells * cells *
           (carrier->n_cells ? carrier->cells[0].cell.n_prb : carrier->tuning.n_prb);
}

void dcs_carrier_set_run(dcs_carrier_set *set, int64_t to, bool ending)
{
    step work = {set->stream, to, ending, {NULL}};
    int count = 0;
    /* The dearest first, so that the threads end together. */
    for (int i = 0; i < set->count; i++) {
        dcs_input_carrier *carrier = set->items[i];
        if (carrier->finished || (carrier->view.end == to && !ending))
            continue;
        int at = count++;
        for (; at > 0 && cost_of(work.carriers[at - 1]) < cost_of(carrier); at--)
            work.carriers[at] = work.carriers[at - 1];
        work.carriers[at] = carrier;
    }
    dcs_pool_run(set->pool, run_carrier, &work, count);
    for (int i = 0; i < count; i++) {
        if (!set->error)
            set->error = work.carriers[i]->error;
        if (!set->stream->error)
            set->stream->error = work.carriers[i]->view.error;
    }
}

static void add_stats(dcs_stats *sum, const dcs_input_carrier *carrier)
{
    const dcs_stats stats = dcs_carrier_stats(carrier->carrier);
    if (sum->sync_pci < 0 || (stats.stage > sum->stage && stats.sync_pci >= 0))
        sum->sync_pci = stats.sync_pci;
    sum->stage = stats.stage > sum->stage ? stats.stage : sum->stage;
    /* Carriers read the same samples. */
    if (carrier->view.invalid > sum->invalid_samples)
        sum->invalid_samples = carrier->view.invalid;
    sum->decodes += stats.decodes;
    sum->rejected_place += stats.rejected_place;
    sum->rejected_evidence += stats.rejected_evidence;
    sum->rejected_displaced += stats.rejected_displaced;
    if (carrier->finished)
        return;
    sum->locked |= stats.locked;
    /* A cell wider than the input ends the decoding, whatever came before it. */
    if (stats.stage == DCS_STAGE_TOO_NARROW)
        sum->stage = stats.stage;
}

void dcs_carrier_set_retire(dcs_carrier_set *set)
{
    int kept = 0;
    for (int i = 0; i < set->count; i++) {
        dcs_input_carrier *carrier = set->items[i];
        if (carrier->finished && !dcs_queue_front(&carrier->queue)) {
            add_stats(&set->retired, carrier);
            dcs_input_carrier_destroy(carrier);
        } else {
            set->items[kept++] = carrier;
        }
    }
    set->count = kept;
}

dcs_stats dcs_carrier_set_stats(const dcs_carrier_set *set)
{
    dcs_stats sum = set->retired;
    for (int i = 0; i < set->count; i++)
        add_stats(&sum, set->items[i]);
    return sum;
}

/* Of records with one time, the older carrier's go first, and the input's own last. A record
 * therefore waits while an earlier source could still add one of the same time. */
void dcs_carrier_set_merge(dcs_carrier_set *set, dcs_record_queue *own, double horizon_s,
                           void (*deliver)(void *context, dcs_record *record), void *context)
{
    dcs_record_queue *queues[DCS_MAX_CARRIERS + 1];
    double horizons[DCS_MAX_CARRIERS + 1];
    for (int i = 0; i < set->count; i++) {
        queues[i] = &set->items[i]->queue;
        horizons[i] = dcs_input_carrier_horizon_s(set->items[i]);
    }
    queues[set->count] = own;
    horizons[set->count] = horizon_s;
    for (;;) {
        int first = 0;
        double earliest = INFINITY;
        for (int i = 0; i <= set->count; i++) {
            const dcs_record *front = dcs_queue_front(queues[i]);
            const double time = front && front->time < horizons[i] ? front->time : horizons[i];
            if (time < earliest) {
                first = i;
                earliest = time;
            }
        }
        dcs_record *record = dcs_queue_front(queues[first]);
        if (!record || record->time > earliest)
            return;
        deliver(context, record);
        dcs_queue_pop(queues[first]);
    }
}
