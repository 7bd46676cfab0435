/* One stream of records into several sinks, optionally from a thread of its own. */
#ifndef DCS_PLUGIN_SINK_FANOUT_H
#define DCS_PLUGIN_SINK_FANOUT_H

#include "plugin/sink/sink.h"

#define DCS_MAX_SINKS 8

/* Takes the sinks over, unless it fails. When one of them fails, the others still get every record,
 * and each later call returns that first failure.
 *
 * With `threaded`, records are queued and written in the same order by another thread; a full queue
 * blocks. A failure then shows a little later. */
int dcs_fanout_create(dcs_sink **fanout, dcs_sink *const *sinks, int count, bool threaded,
                      dcs_error *error);

#endif
