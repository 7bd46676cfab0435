/* The tap's decoding thread. Each retune gets a new receiver, since nothing learnt about one
 * carrier holds for another; the records' time runs on across them. */
#ifndef DCS_PLUGIN_MODULE_WORKER_H
#define DCS_PLUGIN_MODULE_WORKER_H

#include "decoder/input/config.h"
#include "plugin/module/sensors.h"
#include "plugin/radio/stream/shedding.h"
#include "plugin/sink/sink.h"

typedef struct {
    dcs_config config; /* the rate and the frequency come with each retune */
    dcs_ring *ring;
    size_t capacity; /* the ring's */
    int buffer_ms;
    dcs_sink *publisher; /* may be NULL */
    dcs_sensors *sensors;
    dcs_listener listener;
    double time_s; /* signal so far; kept up to date, for the device's next stream */
} dcs_worker_job;

/* A thread's body: decodes the job's ring until it is closed and empty. */
void *dcs_worker_run(void *job);

#endif
