/* Takes an unbroken block of samples at one frequency, at a gain that suits it. */
#ifndef DCS_PLUGIN_RADIO_SNAPSHOT_H
#define DCS_PLUGIN_RADIO_SNAPSHOT_H

#include "plugin/radio/device/radio.h"

/* For a radio with one channel, which it leaves stopped. `*clipping` says if the block clips. */
int dcs_snapshot(dcs_radio *radio, double frequency_hz, void *samples, size_t count, bool *clipping,
                 dcs_error *error);

#endif
