/* Cuts narrow channels out of a wide block. One long transform is shared by all of them; each is
 * then a slice of its bins, transformed back. */
#ifndef DCS_PLUGIN_RADIO_CHANNELISER_H
#define DCS_PLUGIN_RADIO_CHANNELISER_H

#include <dciscope/dciscope.h>

#include "dsp/fft.h"

typedef struct {
    dcs_fft *spectrum;
    double seconds;
} dcs_channeliser;

/* Takes the first channel's whole 5 ms periods. -EINVAL if there is none. */
int dcs_channeliser_init(dcs_channeliser *wide, const dcs_settings *layout, const void *samples,
                         size_t count);
void dcs_channeliser_free(dcs_channeliser *wide);

/* A transform for channels of this rate, to be destroyed by the caller. NULL without memory. */
dcs_fft *dcs_channel_create(const dcs_channeliser *wide, double rate_hz);

/* Leaves the samples around `offset_hz` in channel->out, at a full scale of 1. */
void dcs_channel_extract(const dcs_channeliser *wide, dcs_fft *channel, double offset_hz);

/* The same, with every subcarrier at one power, so that spurs and narrow signals count for little.
 */
void dcs_channel_extract_flat(const dcs_channeliser *wide, dcs_fft *channel, double offset_hz);

/* The bins' mean in dB, which a spur hardly moves. The offsets may wrap, as aliases do. */
double dcs_channeliser_level_db(const dcs_channeliser *wide, double low_hz, double high_hz);

#endif
