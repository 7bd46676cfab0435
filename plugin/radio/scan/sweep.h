/* Steps a radio across a range, then returns to each carrier that it met to read SIB1. */
#ifndef DCS_PLUGIN_RADIO_SWEEP_H
#define DCS_PLUGIN_RADIO_SWEEP_H

#include "plugin/radio/device/radio.h"
#include "plugin/radio/scan/survey.h"

typedef struct {
    double low_hz; /* of the carriers' centres */
    double high_hz;
    double ppm; /* as in the radio's request */
    dcs_listener listener;
    /* Before each tuning, with the share done, from 0 to 1. May be NULL. */
    void (*progress)(double frequency_hz, double share, int cells);
    bool (*cancelled)(void);
} dcs_sweep;

/* What was found before a failure or a cancellation stays in the list. -EINVAL if the radio tunes
 * to none of the range. */
int dcs_sweep_run(const dcs_sweep *sweep, dcs_radio *radio, dcs_scan_list *list, dcs_error *error);

#endif
