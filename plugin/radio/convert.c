#include "plugin/radio/convert.h"

#include <math.h>
#include <string.h>
#include <volk/volk.h>

double dcs_format_full_scale(dcs_sample_format format)
{
    static const double scales[] = {
        [DCS_CF32] = 1, [DCS_CS16] = 32768, [DCS_CS8] = 128, [DCS_CU8] = 127.5};
    return scales[format];
}

void dcs_samples_to_floats(dcs_cf *out, const void *in, size_t count, size_t stride,
                           dcs_sample_format format, double full_scale)
{
    float scale = (float)(1 / full_scale);
    for (size_t i = 0; i < count; i++) {
        float re = dcs_sample_value(in, 2 * i * stride, format) * scale;
        float im = dcs_sample_value(in, 2 * i * stride + 1, format) * scale;
        out[i] = isfinite(re + im) ? dcs_complex(re, im) : 0;
    }
}

void dcs_samples_from_floats(void *out, const dcs_cf *in, size_t count, dcs_sample_format format)
{
    const float *values = (const float *)in;
    float scale = (float)dcs_format_full_scale(format);
    if (format == DCS_CF32)
        memcpy(out, in, count * sizeof *in);
    else if (format == DCS_CS16)
        volk_32f_s32f_convert_16i(out, values, scale, (unsigned)(2 * count));
    else if (format == DCS_CS8)
        volk_32f_s32f_convert_8i(out, values, scale, (unsigned)(2 * count));
    else
        for (size_t i = 0; i < 2 * count; i++)
            ((uint8_t *)out)[i] = (uint8_t)dcs_minf(dcs_maxf(values[i] * scale + 128, 0), 255);
}
