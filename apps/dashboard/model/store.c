#include "apps/dashboard/model/store.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <jansson.h>

dash_store *dash_store_create(void)
{
    dash_store *store = calloc(1, sizeof *store);
    if (!store)
        return NULL;
    pthread_mutex_init(&store->lock, NULL);
    store->started_utc = dcs_clock_utc();
    return store;
}

void dash_store_destroy(dash_store *store)
{
    if (!store)
        return;
    for (int i = 0; i < store->n_cells; i++)
        dash_cell_destroy(store->cells[i]);
    pthread_mutex_destroy(&store->lock);
    free(store);
}

int dash_store_add_source(dash_store *store, const char *name, dash_link link)
{
    assert(store->n_sources < DASH_MAX_SOURCES);
    dash_source *source = &store->sources[store->n_sources];
    *source = (dash_source){.link = link, .heard_at = NAN, .level_dbfs = NAN};
    snprintf(source->name, sizeof source->name, "%s", name);
    /* A file's name may be in any encoding, or cut above; JSON and Prometheus need valid UTF-8. */
    json_t *valid = json_string(source->name);
    for (char *c = source->name; !valid && *c; c++)
        if ((unsigned char)*c > 127)
            *c = '?';
    json_decref(valid);
    return store->n_sources++;
}

/* A free index, or that of the cell that has been quiet for longest; -1 if all are active. */
static int index_for_cell(const dash_store *store, double now)
{
    if (store->n_cells < DASH_MAX_CELLS)
        return store->n_cells;
    int oldest = 0;
    for (int i = 1; i < store->n_cells; i++)
        if (store->cells[i]->heard_at < store->cells[oldest]->heard_at)
            oldest = i;
    return now - store->cells[oldest]->heard_at > DASH_QUIET_S ? oldest : -1;
}

static dash_cell *cell_for(dash_store *store, int source, const dcs_record *record, double now)
{
    for (int i = 0; i < store->n_cells; i++)
        if (store->cells[i]->source == source &&
            dcs_profile_owns(&store->cells[i]->profile, record))
            return store->cells[i];
    int index = index_for_cell(store, now);
    dash_cell *cell =
        index < 0 ? NULL
                  : dash_cell_create(store->next_id++, source, record, index < DASH_LONG_HISTORIES);
    if (!cell)
        return NULL;
    if (index == store->n_cells)
        store->n_cells++;
    dash_cell_destroy(store->cells[index]);
    store->cells[index] = cell;
    return cell;
}

void dash_store_add(dash_store *store, int source, const dcs_record *record, int64_t lost)
{
    double now = dcs_clock_steady();
    pthread_mutex_lock(&store->lock);
    dash_source *from = &store->sources[source];
    from->heard_at = now;
    from->records++;
    from->lost += from->lost < INT64_MAX / 2 ? lost : 0; /* a false seq must not overflow it */
    if (record->type == DCS_RECORD_STATUS)
        from->level_dbfs = record->status.level_dbfs;
    if (record->type == DCS_RECORD_SPECTRUM) {
        from->spectrum = record->spectrum;
        from->frequency_hz = record->frequency_hz;
    } else if (record->pci != DCS_UNKNOWN && record->type != DCS_RECORD_NOTICE) {
        dash_cell *cell = cell_for(store, source, record, now);
        if (cell) {
            cell->heard_at = now;
            dash_cell_add(cell, record);
        } else {
            from->dropped[DASH_DROP_NO_ROOM]++;
        }
    }
    pthread_mutex_unlock(&store->lock);
}

void dash_store_count_drop(dash_store *store, int source, dash_drop reason)
{
    pthread_mutex_lock(&store->lock);
    store->sources[source].dropped[reason]++;
    pthread_mutex_unlock(&store->lock);
}

void dash_store_set_link(dash_store *store, int source, dash_link link)
{
    pthread_mutex_lock(&store->lock);
    store->sources[source].link = link;
    pthread_mutex_unlock(&store->lock);
}
