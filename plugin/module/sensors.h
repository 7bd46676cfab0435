/* The module's sensors: fed with records on one thread, and read on any. */
#ifndef DCS_PLUGIN_MODULE_SENSORS_H
#define DCS_PLUGIN_MODULE_SENSORS_H

#include <SoapySDR/Types.h>
#include <dciscope/dciscope.h>

/* Room for the names of the most cells that there can be. */
#define DCS_SENSOR_TEXT (12 * DCS_MAX_CELLS)

typedef struct {
    const char *key;
    const char *description;
    const char *units;
    SoapySDRArgInfoType type;
    bool of_cell; /* the key may be followed by a colon and a cell's name */
} dcs_sensor_info;

/* NULL past the last. */
const dcs_sensor_info *dcs_sensor_at(int index);

/* NULL if the key is not ours. */
const dcs_sensor_info *dcs_sensor_named(const char *key);

typedef struct dcs_sensors dcs_sensors;

/* Beyond `max_cells`, a new cell takes the place of the one that has been silent for longest. NULL
 * without memory. */
dcs_sensors *dcs_sensors_create(const char *endpoint, int max_cells);
void dcs_sensors_destroy(dcs_sensors *sensors);

/* Forgets the cells. `state` is a literal, and holds while there is none. */
void dcs_sensors_reset(dcs_sensors *sensors, const char *state);
void dcs_sensors_add(dcs_sensors *sensors, const dcs_record *record);

/* From any thread, with a key that is ours. A cell that has gone reads as no cell. */
void dcs_sensors_read(dcs_sensors *sensors, const char *key, char text[DCS_SENSOR_TEXT]);

#endif
