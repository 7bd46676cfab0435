/* Records over ZeroMQ: a topic frame, then the record's JSON with its `seq`. */
#ifndef DCS_PLUGIN_SINK_PUBLISHER_H
#define DCS_PLUGIN_SINK_PUBLISHER_H

#include "plugin/sink/sink.h"

#define DCS_DEFAULT_ENDPOINT "tcp://127.0.0.1:5566"
#define DCS_ENDPOINT_MAX 256

/* "5566", ":5566", "tcp://:5566" and "localhost:5566" mean loopback, and "HOST:PORT" means TCP. */
int dcs_endpoint_complete(const char *text, char endpoint[DCS_ENDPOINT_MAX], dcs_error *error);

typedef struct {
    const char *endpoint;
    const char *key_file;    /* the publisher's secret CURVE key; NULL: no encryption */
    const char *allow_path;  /* a public key file, or a folder of them; NULL: any subscriber */
    bool lossless;           /* wait for a first subscriber, and for slow ones; else never block */
    bool (*cancelled)(void); /* ends those waits with -ECANCELED; may be NULL */
} dcs_publisher_settings;

int dcs_publisher_create(dcs_sink **sink, const dcs_publisher_settings *settings, dcs_error *error);

/* As bound, with the port that the system chose for a "*". */
const char *dcs_publisher_endpoint(const dcs_sink *sink);

/* Blocks until somebody has subscribed. */
int dcs_publisher_wait(dcs_sink *sink, dcs_error *error);

#endif
