#include "plugin/radio/device/gain.h"

#include <math.h>
#include <stdint.h>

/* Odd, so that I and Q take turns. */
#define STRIDE 37
/* 12-bit converters stop a little short of a 16-bit full scale, and 8-bit ones at 127 of 128. */
#define CLIP_LEVEL 0.98
#define CLIP_SHARE 2e-4
#define HEAVY_CLIP_SHARE 0.02

/* An idle cell's peaks grow by several dB under load, and an 8-bit converter has little to spare.
 */
#define TARGET_PEAK_DB (-9.0)
#define START_TOLERANCE_DB 5.0
#define START_STEP_DB 20.0
#define LOW_PEAK_DB (-18.0)
#define RAISE_AFTER_S 5.0
#define RAISE_STEP_DB 3.0

/* Value `i`, counting I and Q alike, on the format's own scale. */
static float value_at(const void *samples, size_t i, dcs_sample_format format)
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

void dcs_meter_add(dcs_meter *meter, const void *samples, size_t count, dcs_sample_format format,
                   double full_scale)
{
    double scale = 1 / full_scale;
    for (size_t i = 0; i < 2 * count; i += STRIDE) {
        double size = fabsf(value_at(samples, i, format)) * scale;
        if (size > meter->peak)
            meter->peak = size;
        meter->clipped += size >= CLIP_LEVEL;
        meter->values++;
    }
}

bool dcs_meter_clipping(const dcs_meter *meter)
{
    return meter->clipped > 1 && (double)meter->clipped > CLIP_SHARE * (double)meter->values;
}

static double decibels(double peak)
{
    return 20 * log10(fmax(peak, 1e-6));
}

static double wanted_step(dcs_gain_control *control, const dcs_meter *meter, double seconds)
{
    if (dcs_meter_clipping(meter))
        return (double)meter->clipped > HEAVY_CLIP_SHARE * (double)meter->values ? -12 : -4;
    if (!control->settled) {
        double error_db = TARGET_PEAK_DB - decibels(meter->peak);
        return fabs(error_db) > START_TOLERANCE_DB ? fmin(error_db, START_STEP_DB) : 0;
    }
    control->quiet_peak = fmax(control->quiet_peak, meter->peak);
    control->quiet_s += seconds;
    if (control->quiet_s < RAISE_AFTER_S)
        return 0;
    bool low = decibels(control->quiet_peak) < LOW_PEAK_DB;
    control->quiet_s = control->quiet_peak = 0;
    return low ? RAISE_STEP_DB : 0;
}

bool dcs_gain_update(dcs_gain_control *control, const dcs_meter *meter, double seconds)
{
    double step_db = round(wanted_step(control, meter, seconds));
    double gain_db = fmin(fmax(control->gain_db + step_db, control->min_db), control->max_db);
    bool changed = gain_db != control->gain_db;
    /* Having overshot once is enough: bursts from a nearby handset would keep it oscillating. */
    control->settled |= !changed || (control->raised && step_db < 0);
    if (changed) {
        control->raised = step_db > 0;
        control->quiet_s = control->quiet_peak = 0;
    }
    control->gain_db = gain_db;
    return changed;
}
