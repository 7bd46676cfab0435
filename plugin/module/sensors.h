/* The cell, its load and its users, summed from records on one thread and read on any. */
#ifndef DCS_PLUGIN_MODULE_SENSORS_H
#define DCS_PLUGIN_MODULE_SENSORS_H

#include <SoapySDR/Types.h>
#include <dciscope/records.h>

#define DCS_SENSOR_TEXT 320

typedef enum {
    DCS_SENSOR_STATE,
    DCS_SENSOR_CELL,
    DCS_SENSOR_PCI,
    DCS_SENSOR_LOAD,
    DCS_SENSOR_UL_LOAD,
    DCS_SENSOR_USERS,
    DCS_SENSOR_SNR,
    DCS_SENSOR_ENDPOINT,
    DCS_SENSOR_COUNT
} dcs_sensor;

typedef struct {
    const char *key;
    const char *description;
    const char *units;
    SoapySDRArgInfoType type;
} dcs_sensor_info;

const dcs_sensor_info *dcs_sensor_describe(dcs_sensor sensor);

typedef struct dcs_sensors dcs_sensors;

/* NULL without memory. */
dcs_sensors *dcs_sensors_create(const char *endpoint);
void dcs_sensors_destroy(dcs_sensors *sensors);

/* Forgets the cell. `state` is a literal. */
void dcs_sensors_reset(dcs_sensors *sensors, const char *state);
void dcs_sensors_add(dcs_sensors *sensors, const dcs_record *record);

/* From any thread. */
void dcs_sensors_read(dcs_sensors *sensors, dcs_sensor sensor, char text[DCS_SENSOR_TEXT]);

#endif
