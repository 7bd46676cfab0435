/* One cell's last second, summed from its records. */
#ifndef DCS_PLUGIN_MODULE_CELL_METER_H
#define DCS_PLUGIN_MODULE_CELL_METER_H

#include <dciscope/records.h>

typedef struct {
    dcs_cell cell; /* n_prb is 0 without one */
    int offset_khz;
    int earfcn; /* or DCS_UNKNOWN */
    bool too_wide;
    char plmn[8];
    /* In percent. The totals include the transmissions that have no DCI. */
    double load;
    double ul_load;
    double total_load;
    double total_ul_load;
    int implicit;
    int users;
    /* 0 until they are known. The levels are in dBm if there is a calibration, else in dBFS. */
    double snr_db;
    double rsrp;
    double rsrq_db;
    double rssi;
} dcs_cell_readings;

typedef struct dcs_cell_meter dcs_cell_meter;

/* NULL without memory. */
dcs_cell_meter *dcs_cell_meter_create(void);
void dcs_cell_meter_destroy(dcs_cell_meter *meter);

/* Takes one of its cell's records. True if `readings` is worth showing again. */
bool dcs_cell_meter_add(dcs_cell_meter *meter, const dcs_record *record,
                        dcs_cell_readings *readings);

#endif
