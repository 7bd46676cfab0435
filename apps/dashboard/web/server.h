/* The HTTP server. It runs on one thread of its own and keeps nothing for a browser between its
 * requests. */
#ifndef DCS_APPS_DASHBOARD_WEB_SERVER_H
#define DCS_APPS_DASHBOARD_WEB_SERVER_H

#include "apps/dashboard/model/store.h"
#include "apps/dashboard/web/guard.h"

typedef struct dash_server dash_server;

/* Takes over `listener`, a listening socket, also if it fails. */
dash_server *dash_server_start(dash_store *store, const dash_guard *guard, int listener);
void dash_server_stop(dash_server *server);

#endif
