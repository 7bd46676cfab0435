/* Our own gain control. A radio's AGC, where there is one, moves within a subframe and spoils the
 * channel estimate; this one settles at the start and then seldom moves. */
#ifndef DCS_PLUGIN_RADIO_GAIN_H
#define DCS_PLUGIN_RADIO_GAIN_H

#include <dciscope/samples.h>
#include <stdbool.h>

/* The size of the I and Q values, from a thin selection of them. Starts as zeros. */
typedef struct {
    double peak; /* share of full scale */
    long values;
    long clipped;
} dcs_meter;

void dcs_meter_add(dcs_meter *meter, const void *samples, size_t count, dcs_sample_format format,
                   double full_scale);

/* Clipping enough to raise the noise floor. */
bool dcs_meter_clipping(const dcs_meter *meter);

/* Set the first three fields, and leave the rest zero. */
typedef struct {
    double min_db;
    double max_db;
    double gain_db;

    bool settled;
    bool raised;       /* the last change was upwards */
    double quiet_s;    /* for how long the peaks have been low */
    double quiet_peak; /* the highest of them */
} dcs_gain_control;

/* Takes `seconds` of signal measured at the present gain. True if `gain_db` has changed. */
bool dcs_gain_update(dcs_gain_control *control, const dcs_meter *meter, double seconds);

#endif
