/* Two ways in which ZeroMQ's ipc:// transport loses things, and their remedies. */
#ifndef DCS_PLUGIN_SINK_ZMQ_IPC_H
#define DCS_PLUGIN_SINK_ZMQ_IPC_H

#include <stdbool.h>

/* Binding deletes whatever is at the path, be it a recording or another publisher's socket. */
bool dcs_ipc_path_taken(const char *path);

/* A slow subscriber that sees its publisher hang up drops what it has not yet read. So the
 * connections are held open while ZeroMQ closes its side, and then ended as TCP would end them. */
typedef struct {
    int count;
    int fds[64];
} dcs_ipc_connections;

dcs_ipc_connections dcs_ipc_hold(const char *path);

/* Waits until every subscriber has read to the end. `cancelled` may be NULL. */
void dcs_ipc_release(const dcs_ipc_connections *held, bool (*cancelled)(void));

#endif
