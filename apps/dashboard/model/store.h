/* Everything the dashboard knows, behind one lock. The lock is held to copy, never to wait on a
 * socket, which is why a slow browser slows nobody. */
#ifndef DCS_APPS_DASHBOARD_MODEL_STORE_H
#define DCS_APPS_DASHBOARD_MODEL_STORE_H

#include <assert.h>
#include <pthread.h>

#include <dciscope/dciscope.h>

#include "apps/dashboard/dashboard.h"
#include "apps/dashboard/model/cell.h"
#include "plugin/clock.h"

#define DASH_MAX_SOURCES DASHBOARD_MAX_RECEIVERS
#define DASH_MAX_CELLS DCS_MAX_CELLS
/* The further cells keep a shorter history, which bounds the memory. */
#define DASH_LONG_HISTORIES 32
/* After this many seconds without a record, a receiver or a cell is quiet. */
#define DASH_QUIET_S 2.0

typedef enum {
    DASH_LINK_CONNECTING,
    DASH_LINK_CONNECTED,
    DASH_LINK_REFUSED, /* something listens there, but the handshake fails */
    DASH_LINK_ENDED    /* this process's own input is over */
} dash_link;

typedef enum {
    DASH_DROP_MALFORMED,
    DASH_DROP_OVERSIZED,
    DASH_DROP_NO_ROOM, /* a further cell, while DASH_MAX_CELLS are active */
    DASH_N_DROPS
} dash_drop;

/* A receiver. */
typedef struct {
    char name[256];
    dash_link link;
    double heard_at; /* NaN: never */
    double level_dbfs;
    dcs_spectrum_record spectrum; /* the latest; its rate is 0 if there was none */
    double frequency_hz;          /* of its centre, or 0 */
    int64_t records;
    int64_t lost; /* by the holes in `seq` */
    int64_t dropped[DASH_N_DROPS];
} dash_source;

typedef struct {
    pthread_mutex_t lock;
    double started_utc; /* tells a page that the server has restarted */
    int n_sources;
    dash_source sources[DASH_MAX_SOURCES];
    int n_cells;
    dash_cell *cells[DASH_MAX_CELLS];
    int next_id;
} dash_store;

dash_store *dash_store_create(void);
void dash_store_destroy(dash_store *store);

/* Before any thread uses the store. Returns the source's index. */
int dash_store_add_source(dash_store *store, const char *name, dash_link link);

/* These take the lock. `lost` counts the records known to be missing before this one. */
void dash_store_add(dash_store *store, int source, const dcs_record *record, int64_t lost);
void dash_store_count_drop(dash_store *store, int source, dash_drop reason);
void dash_store_set_link(dash_store *store, int source, dash_link link);

#endif
