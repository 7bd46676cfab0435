/* `dciscope live`: live.c reads and checks the options, live_carriers.c chooses a tuning for
 * several carriers, and live_session.c runs it. */
#ifndef DCS_APPS_RADIO_LIVE_H
#define DCS_APPS_RADIO_LIVE_H

#include "apps/common/run.h"
#include "apps/radio/radio_options.h"

typedef struct {
    int count;
    int items[DCS_MAX_CARRIERS];
} earfcn_list;

typedef struct {
    radio_options radio;
    run_options run;
    earfcn_list earfcns;
    int band;          /* 0: none */
    double duration_s; /* 0: until stopped */
    int buffer_ms;
    const char *record;

    int n_carriers; /* to decode; 0: wherever they are found */
    double carriers_hz[DCS_MAX_CARRIERS];
} live_options;

/* Looks at the band or the EARFCNs, and sets the frequency, the rate and the carriers. Returns the
 * exit status. */
int live_choose_tuning(live_options *options);

/* Decodes from an open radio until there is a reason to stop. Returns the exit status. */
int live_session(const live_options *options, dcs_radio *radio, run *r);

#endif
