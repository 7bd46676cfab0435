/* Whole buffers between sample formats, off the decoding path. Floats have a full scale of 1. */
#ifndef DCS_PLUGIN_RADIO_CONVERT_H
#define DCS_PLUGIN_RADIO_CONVERT_H

#include <dciscope/samples.h>
#include <stdint.h>

#include "dsp/vector.h"

/* Value `i`, counting I and Q alike, on the format's own scale. */
static inline float dcs_sample_value(const void *samples, size_t i, dcs_sample_format format)
{
    switch (format) {
    case DCS_CS16:
        return ((const int16_t *)samples)[i];
    case DCS_CS8:
        return ((const int8_t *)samples)[i];
    case DCS_CU8:
        return (float)((const uint8_t *)samples)[i] - 127.5F;
    default:
        return ((const float *)samples)[i];
    }
}

double dcs_format_full_scale(dcs_sample_format format);

/* Reads every `stride`th sample. What is not a number becomes 0. */
void dcs_samples_to_floats(dcs_cf *out, const void *in, size_t count, size_t stride,
                           dcs_sample_format format, double full_scale);

/* Rounds and clips, as a converter does. */
void dcs_samples_from_floats(void *out, const dcs_cf *in, size_t count, dcs_sample_format format);

#endif
