/* The sinks that a run's options ask for. */
#ifndef DCS_APPS_COMMON_RUN_SINKS_H
#define DCS_APPS_COMMON_RUN_SINKS_H

#include "apps/common/run.h"
#include "apps/dashboard/dashboard.h"
#include "plugin/sink/fanout.h"

typedef struct {
    int count;
    dcs_sink *items[DCS_MAX_SINKS];
    dcs_sink *publisher; /* one of the items, or NULL */
    dashboard *board;    /* outlives its sink, or NULL */
} run_sinks;

/* Returns the exit status. The caller closes the items, even on failure. */
int run_sinks_open(run_sinks *sinks, const run_options *options);

/* Once the items are closed. With `linger`, first serves the page until Ctrl-C. */
void run_sinks_stop_dashboard(run_sinks *sinks, bool linger);

#endif
