/* Keeps other web sites from reading the dashboard through a visitor's browser: by DNS rebinding,
 * which shows in the Host header, or by a cross-origin request, which shows in Origin. */
#ifndef DCS_APPS_DASHBOARD_WEB_GUARD_H
#define DCS_APPS_DASHBOARD_WEB_GUARD_H

#include "apps/dashboard/dashboard.h"

#define DASH_HOST_SIZE 256

/* The names that the dashboard answers to, besides loopback's. */
typedef struct {
    int n_names;
    char names[DASHBOARD_MAX_HOSTS + 2][DASH_HOST_SIZE]; /* with --listen's and the machine's */
} dash_guard;

/* Splits "HOST", "HOST:PORT" or "[IPV6]:PORT". The port is -1 where there is none. */
bool dash_split_authority(const char *authority, char host[DASH_HOST_SIZE], int *port);

bool dash_is_loopback(const char *name);

/* False if `authority` is no host name or address. Its port is ignored. */
bool dash_guard_allow(dash_guard *guard, const char *authority);

/* `local_address` is the numeric address on which the request arrived. */
bool dash_guard_host_ok(const dash_guard *guard, const char *host, const char *local_address);

/* The page itself sends its own origin, or none (NULL). */
bool dash_guard_origin_ok(const char *origin, const char *host);

#endif
