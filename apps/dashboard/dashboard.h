/* The dashboard: a web page and Prometheus metrics, for receivers elsewhere or in this process.
 * It works on threads of its own. `decode`, `live` and `demo` get one through run_options. */
#ifndef DCS_APPS_DASHBOARD_DASHBOARD_H
#define DCS_APPS_DASHBOARD_DASHBOARD_H

#include "plugin/sink/sink.h"

#define DASHBOARD_MAX_RECEIVERS 32
#define DASHBOARD_MAX_HOSTS 16

typedef struct {
    const char *endpoint;
    const char *public_key; /* its CURVE key's file; NULL: not encrypted */
} dashboard_receiver;

typedef struct {
    /* "HOST:PORT", "HOST" or "PORT"; port 0 is any. NULL or "": 127.0.0.1:8080, or the next free
     * port if that one is taken. */
    const char *listen;
    int n_hosts;
    const char *const *hosts; /* further names by which browsers may ask for it */

    /* Either this process's input, by a name for the page, or receivers to subscribe to. */
    const char *input;
    int n_receivers;
    dashboard_receiver receivers[DASHBOARD_MAX_RECEIVERS];
    const char *own_key; /* the file of our secret CURVE key; NULL: a throwaway key */
} dashboard_settings;

typedef struct dashboard dashboard;

/* -EINVAL means bad settings. */
int dashboard_start(dashboard **started, const dashboard_settings *settings, dcs_error *error);
void dashboard_stop(dashboard *board);

/* "http://127.0.0.1:8080/" */
const char *dashboard_url(const dashboard *board);

/* Takes the records of the settings' `input`, and never waits for a browser. Closing it tells the
 * page that the input has ended; the dashboard goes on until it is stopped. */
dcs_sink *dashboard_sink(dashboard *board);

#endif
