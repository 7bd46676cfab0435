/* Fills the store from receivers' ZeroMQ publishers, on a thread of its own. */
#ifndef DCS_APPS_DASHBOARD_INPUT_SUBSCRIBER_H
#define DCS_APPS_DASHBOARD_INPUT_SUBSCRIBER_H

#include "apps/dashboard/dashboard.h"
#include "apps/dashboard/model/store.h"

/* The largest record that is read. Ours stay under a quarter of it. */
#define DASH_MAX_RECORD 16384

typedef struct dash_subscriber dash_subscriber;

/* Adds a source to the store for each of the settings' receivers. */
int dash_subscriber_start(dash_subscriber **started, dash_store *store,
                          const dashboard_settings *settings, dcs_error *error);
void dash_subscriber_stop(dash_subscriber *subscriber);

#endif
