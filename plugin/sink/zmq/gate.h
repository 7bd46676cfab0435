/* Admits only the subscribers whose public keys are listed: ZeroMQ's authentication protocol
 * (ZAP, RFC 27), answered by a thread. Encryption alone admits anybody who has our public key.
 * libzmq has no handler of its own, and docs/development.md says why CZMQ's does not serve. */
#ifndef DCS_PLUGIN_SINK_ZMQ_GATE_H
#define DCS_PLUGIN_SINK_ZMQ_GATE_H

#include "plugin/error.h"

typedef struct dcs_gate dcs_gate;

/* `path` is a public key file, or a folder of files that end in ".key". */
int dcs_gate_create(dcs_gate **gate, void *context, const char *path, dcs_error *error);

/* The context must have been told to shut down or terminate. NULL is allowed. */
void dcs_gate_destroy(dcs_gate *gate);

#endif
