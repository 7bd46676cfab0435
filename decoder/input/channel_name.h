/* What records call a carrier: its offset from the input's centre, and its E-UTRA channel. */
#ifndef DCS_DECODER_INPUT_CHANNEL_NAME_H
#define DCS_DECODER_INPUT_CHANNEL_NAME_H

#include "decoder/input/config.h"

typedef struct {
    int offset_khz;
    double frequency_hz; /* 0: not known, or not yet */
    int earfcn;
} dcs_channel_name;

/* Where a carrier at the input's very centre appears, by the oscillator's known error. */
double dcs_expected_cfo_hz(const dcs_input_settings *input);

/* The `offset_khz` of a carrier that was measured at this offset. It lies on the channel raster
 * where that can be told, so that it is the same from run to run. */
int dcs_name_offset_khz(const dcs_input_settings *input, double measured_hz);

/* Learns the channel from a carrier's cell and sib1 records, and puts the name on every record.
 * `cfo_hz` must count from the named offset. */
void dcs_name_record(dcs_channel_name *name, const dcs_input_settings *input, dcs_record *record);

#endif
