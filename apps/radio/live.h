/* `dciscope live`: live.c reads and checks the options, and live_session.c runs them. */
#ifndef DCS_APPS_RADIO_LIVE_H
#define DCS_APPS_RADIO_LIVE_H

#include "apps/common/run.h"
#include "apps/radio/radio_options.h"

typedef struct {
    radio_options radio;
    run_options run;
    int earfcn;        /* or DCS_UNKNOWN */
    double duration_s; /* 0: until stopped */
    int buffer_ms;
    const char *record;
} live_options;

/* Decodes from an open radio until there is a reason to stop. Returns the exit status. */
int live_session(const live_options *options, dcs_radio *radio, run *r);

#endif
