#include "plugin/module/sensors.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "plugin/sink/names.h"

#define WINDOW_MS 1000
#define REFRESH_MS 20
#define RNTIS 65536

static const dcs_sensor_info infos[DCS_SENSOR_COUNT] = {
    {"lte_state", "What the LTE receiver is doing", "", SOAPY_SDR_ARG_INFO_STRING},
    {"lte_cell", "The cell in words; empty without one", "", SOAPY_SDR_ARG_INFO_STRING},
    {"lte_pci", "Physical cell identity; -1 without a cell", "", SOAPY_SDR_ARG_INFO_INT},
    {"lte_load", "Downlink PRBs granted in the last second", "%", SOAPY_SDR_ARG_INFO_FLOAT},
    {"lte_ul_load", "Uplink PRBs granted in the last second", "%", SOAPY_SDR_ARG_INFO_FLOAT},
    {"lte_users", "C-RNTIs with a DCI in the last second", "", SOAPY_SDR_ARG_INFO_INT},
    {"lte_snr", "Signal to noise ratio; 0 without a cell", "dB", SOAPY_SDR_ARG_INFO_FLOAT},
    {"lte_endpoint", "Where the records are published", "", SOAPY_SDR_ARG_INFO_STRING},
};

typedef struct {
    const char *state;
    dcs_cell cell; /* n_prb is 0 without one */
    char plmn[8];
    double load;
    double ul_load;
    int users;
    double snr_db;
} readings;

typedef struct {
    int64_t ms; /* from 1, so that 0 means never */
    int dl_prbs;
    int ul_prbs;
} subframe_load;

struct dcs_sensors {
    readings now;
    int64_t refreshed_ms;
    subframe_load subframes[WINDOW_MS];
    int64_t last_seen_ms[RNTIS];
    char endpoint[DCS_SENSOR_TEXT];

    pthread_mutex_t lock;
    readings shown;
};

const dcs_sensor_info *dcs_sensor_describe(dcs_sensor sensor)
{
    return &infos[sensor];
}

static void show(dcs_sensors *sensors)
{
    pthread_mutex_lock(&sensors->lock);
    sensors->shown = sensors->now;
    pthread_mutex_unlock(&sensors->lock);
}

dcs_sensors *dcs_sensors_create(const char *endpoint)
{
    dcs_sensors *sensors = calloc(1, sizeof *sensors);
    if (!sensors)
        return NULL;
    pthread_mutex_init(&sensors->lock, NULL);
    snprintf(sensors->endpoint, sizeof sensors->endpoint, "%s", endpoint);
    dcs_sensors_reset(sensors, "stopped");
    return sensors;
}

void dcs_sensors_destroy(dcs_sensors *sensors)
{
    if (sensors)
        pthread_mutex_destroy(&sensors->lock);
    free(sensors);
}

void dcs_sensors_reset(dcs_sensors *sensors, const char *state)
{
    sensors->now = (readings){.state = state, .cell.pci = DCS_UNKNOWN};
    sensors->refreshed_ms = 0;
    memset(sensors->subframes, 0, sizeof sensors->subframes);
    memset(sensors->last_seen_ms, 0, sizeof sensors->last_seen_ms);
    show(sensors);
}

static void refresh(dcs_sensors *sensors, int64_t ms)
{
    int64_t oldest = ms > WINDOW_MS ? ms - WINDOW_MS : 0;
    double offered = 0, dl = 0, ul = 0;
    for (int i = 0; i < WINDOW_MS; i++)
        if (sensors->subframes[i].ms > oldest) {
            offered += sensors->now.cell.n_prb;
            dl += sensors->subframes[i].dl_prbs;
            ul += sensors->subframes[i].ul_prbs;
        }
    int users = 0;
    for (int rnti = 0; rnti < RNTIS; rnti++)
        users += sensors->last_seen_ms[rnti] > oldest;
    sensors->now.load = 100 * dl / fmax(offered, 1);
    sensors->now.ul_load = 100 * ul / fmax(offered, 1);
    sensors->now.users = users;
    sensors->refreshed_ms = ms;
    show(sensors);
}

static void add_cell(dcs_sensors *sensors, const dcs_cell_record *record)
{
    const char *state = record->rate_needed_hz > 0 ? "rate too low" : "decoding";
    if (record->cell.pci != sensors->now.cell.pci)
        dcs_sensors_reset(sensors, state);
    sensors->now.state = state;
    sensors->now.cell = record->cell;
    show(sensors);
}

void dcs_sensors_add(dcs_sensors *sensors, const dcs_record *record)
{
    int64_t ms = llround(fmax(record->time, 0) * 1e3) + 1;
    if (record->type == DCS_RECORD_DCI && record->dci.rnti_type == DCS_RNTI_C) {
        sensors->last_seen_ms[record->dci.rnti] = ms;
    } else if (record->type == DCS_RECORD_SUBFRAME) {
        sensors->subframes[ms % WINDOW_MS] =
            (subframe_load){ms, record->subframe.dl_prbs, record->subframe.ul_prbs};
        if (ms >= sensors->refreshed_ms + REFRESH_MS)
            refresh(sensors, ms);
    } else if (record->type == DCS_RECORD_CELL) {
        add_cell(sensors, &record->cell);
    } else if (record->type == DCS_RECORD_SIB1) {
        memcpy(sensors->now.plmn, record->sib1.plmns[0], sizeof sensors->now.plmn);
    } else if (record->type == DCS_RECORD_STATUS) {
        if (record->status.locked)
            sensors->now.snr_db = isfinite(record->status.snr_db) ? record->status.snr_db : 0;
        else if (strcmp(sensors->now.state, "decoding") == 0)
            dcs_sensors_reset(sensors, "searching");
    }
}

static void describe_cell(const readings *shown, char text[DCS_SENSOR_TEXT])
{
    const dcs_cell *cell = &shown->cell;
    *text = '\0';
    if (cell->n_prb)
        snprintf(text, DCS_SENSOR_TEXT, "PCI %d, %s, %s MHz, %d port%s%s%s", cell->pci,
                 cell->duplex == DCS_TDD ? "TDD" : "FDD", dcs_name_of_bandwidth(cell->n_prb),
                 cell->ports, cell->ports > 1 ? "s" : "", *shown->plmn ? ", PLMN " : "",
                 shown->plmn);
}

/* Not %f: the host's locale may write a decimal comma. */
static void write_tenths(double value, char text[DCS_SENSOR_TEXT])
{
    long tenths = lround(fabs(value) * 10);
    snprintf(text, DCS_SENSOR_TEXT, "%s%ld.%ld", value < 0 ? "-" : "", tenths / 10, tenths % 10);
}

void dcs_sensors_read(dcs_sensors *sensors, dcs_sensor sensor, char text[DCS_SENSOR_TEXT])
{
    pthread_mutex_lock(&sensors->lock);
    readings shown = sensors->shown;
    pthread_mutex_unlock(&sensors->lock);
    switch (sensor) {
    case DCS_SENSOR_CELL:
        describe_cell(&shown, text);
        break;
    case DCS_SENSOR_PCI:
    case DCS_SENSOR_USERS:
        snprintf(text, DCS_SENSOR_TEXT, "%d",
                 sensor == DCS_SENSOR_PCI ? shown.cell.pci : shown.users);
        break;
    case DCS_SENSOR_LOAD:
    case DCS_SENSOR_UL_LOAD:
        write_tenths(sensor == DCS_SENSOR_LOAD ? shown.load : shown.ul_load, text);
        break;
    case DCS_SENSOR_SNR:
        write_tenths(shown.snr_db, text);
        break;
    default:
        snprintf(text, DCS_SENSOR_TEXT, "%s",
                 sensor == DCS_SENSOR_STATE ? shown.state : sensors->endpoint);
    }
}
