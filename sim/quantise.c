#include "sim/quantise.h"

#include <stdint.h>
#include <string.h>
#include <volk/volk.h>

void dcs_quantise(const dcs_cf *samples, size_t count, dcs_sample_format format, void *out)
{
    const float *values = (const float *)samples;
    if (format == DCS_CF32)
        memcpy(out, samples, count * sizeof *samples);
    else if (format == DCS_CS16)
        volk_32f_s32f_convert_16i(out, values, INT16_MAX, (unsigned)(2 * count));
    else if (format == DCS_CS8)
        volk_32f_s32f_convert_8i(out, values, INT8_MAX, (unsigned)(2 * count));
    else
        for (size_t i = 0; i < 2 * count; i++)
            ((uint8_t *)out)[i] = (uint8_t)dcs_minf(dcs_maxf(128 + 127.5F * values[i], 0), 255);
}
