/* Watches a running stream's level: moves the gain if it is ours, and warns of clipping. */
#ifndef DCS_PLUGIN_RADIO_LEVELLER_H
#define DCS_PLUGIN_RADIO_LEVELLER_H

#include "plugin/radio/device/gain.h"
#include "plugin/radio/device/radio.h"

typedef struct {
    dcs_radio *radio;
    dcs_listener listener;
    dcs_gain_control control;
    dcs_meter meter;
    double measured_s; /* negative while samples from before a change may still arrive */
    double silent_s;   /* until the next warning may be given */
} dcs_leveller;

dcs_leveller dcs_leveller_make(dcs_radio *radio, const dcs_listener *listener);

/* A buffer for each channel. They share one gain, which the louder decides. */
void dcs_leveller_add(dcs_leveller *leveller, void *const *buffers, size_t count);

#endif
