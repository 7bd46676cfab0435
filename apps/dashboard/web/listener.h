/* The socket on which the dashboard is served. */
#ifndef DCS_APPS_DASHBOARD_WEB_LISTENER_H
#define DCS_APPS_DASHBOARD_WEB_LISTENER_H

#include "apps/dashboard/web/guard.h"

typedef struct {
    int socket;
    char url[DASH_HOST_SIZE + 32];
} dash_listener;

/* `address` is as dashboard_settings.listen. Adds the names that it goes by to the guard. */
int dash_listen(dash_listener *listener, const char *address, dash_guard *guard, dcs_error *error);

#endif
