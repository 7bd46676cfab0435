#include "plugin/module/sensors.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/vector.h"
#include "plugin/module/cell_meter.h"
#include "plugin/records/names.h"

/* Every cell has a record each second, even one that is too wide to decode. */
#define SILENCE_S 1.5
#define NAME_SIZE 24

typedef enum { STATE, CELLS, ENDPOINT, CELL, WHOLE, TENTHS } reading_kind;

typedef struct {
    dcs_sensor_info info;
    reading_kind kind;
    size_t offset; /* of a number, in dcs_cell_readings */
} sensor;

#define TEXT(key, description, kind)                                                               \
    {                                                                                              \
        {key, description, "", SOAPY_SDR_ARG_INFO_STRING, (kind) == CELL}, kind, 0                 \
    }
#define COUNT(key, description, member)                                                            \
    {                                                                                              \
        {key, description, "", SOAPY_SDR_ARG_INFO_INT, true}, WHOLE,                               \
            offsetof(dcs_cell_readings, member)                                                    \
    }
#define REAL(key, description, units, member)                                                      \
    {                                                                                              \
        {key, description, units, SOAPY_SDR_ARG_INFO_FLOAT, true}, TENTHS,                         \
            offsetof(dcs_cell_readings, member)                                                    \
    }

static const sensor table[] = {
    TEXT("lte_state", "What the LTE receiver is doing", STATE),
    TEXT("lte_cell", "The cell in words; empty without one", CELL),
    COUNT("lte_pci", "Physical cell identity; -1 without a cell", cell.pci),
    REAL("lte_load", "Downlink PRBs granted in the last second", "%", load),
    REAL("lte_ul_load", "Uplink PRBs granted in the last second", "%", ul_load),
    COUNT("lte_users", "C-RNTIs with a DCI in the last second", users),
    REAL("lte_snr", "Signal to noise ratio; 0 without a cell", "dB", snr_db),
    TEXT("lte_endpoint", "Where the records are published", ENDPOINT),
    TEXT("lte_cells", "Each cell as PCI@OFFSET, the offset in kHz from the centre", CELLS),
    COUNT("lte_earfcn", "The cell's channel number; -1 if it is not known", earfcn),
    REAL("lte_total_load", "Downlink PRBs in use, with or without a DCI", "%", total_load),
    REAL("lte_total_ul_load", "Uplink PRBs in use, with or without a DCI", "%", total_ul_load),
    COUNT("lte_implicit", "Transmissions without a DCI in the last second", implicit),
    REAL("lte_rsrp", "RSRP in dBFS, or in dBm with calibration=; 0 without a cell", "dB", rsrp),
    REAL("lte_rsrq", "RSRQ; 0 without a cell", "dB", rsrq_db),
    REAL("lte_rssi", "RSSI in dBFS, or in dBm with calibration=; 0 without a cell", "dB", rssi),
};

static const dcs_cell_readings no_cell = {.cell.pci = DCS_UNKNOWN, .earfcn = DCS_UNKNOWN};

typedef struct {
    dcs_cell_meter *meter;
    dcs_cell_readings now;
    dcs_cell_readings shown;
    double heard_at;
} followed_cell;

struct dcs_sensors {
    char endpoint[DCS_SENSOR_TEXT];
    int max_cells;

    /* Readers take it. The feeding thread takes it to change the state, the list, or `shown`. */
    pthread_mutex_t lock;
    const char *state;
    int n_cells;
    followed_cell cells[DCS_MAX_CELLS]; /* the oldest first */
};

static const sensor *find_sensor(const char *key)
{
    size_t length = strcspn(key, ":");
    for (const sensor *s = table; s < table + DCS_COUNT(table); s++)
        if (strncmp(s->info.key, key, length) == 0 && !s->info.key[length] &&
            (!key[length] || s->info.of_cell))
            return s;
    return NULL;
}

const dcs_sensor_info *dcs_sensor_at(int index)
{
    return index < DCS_COUNT(table) ? &table[index].info : NULL;
}

const dcs_sensor_info *dcs_sensor_named(const char *key)
{
    const sensor *found = find_sensor(key);
    return found ? &found->info : NULL;
}

dcs_sensors *dcs_sensors_create(const char *endpoint, int max_cells)
{
    dcs_sensors *sensors = calloc(1, sizeof *sensors);
    if (!sensors)
        return NULL;
    pthread_mutex_init(&sensors->lock, NULL);
    snprintf(sensors->endpoint, sizeof sensors->endpoint, "%s", endpoint);
    sensors->max_cells = max_cells;
    sensors->state = "stopped";
    return sensors;
}

void dcs_sensors_destroy(dcs_sensors *sensors)
{
    if (!sensors)
        return;
    dcs_sensors_reset(sensors, "stopped");
    pthread_mutex_destroy(&sensors->lock);
    free(sensors);
}

void dcs_sensors_reset(dcs_sensors *sensors, const char *state)
{
    pthread_mutex_lock(&sensors->lock);
    while (sensors->n_cells)
        dcs_cell_meter_destroy(sensors->cells[--sensors->n_cells].meter);
    sensors->state = state;
    pthread_mutex_unlock(&sensors->lock);
}

static void forget(dcs_sensors *sensors, int i)
{
    dcs_cell_meter_destroy(sensors->cells[i].meter);
    pthread_mutex_lock(&sensors->lock);
    memmove(&sensors->cells[i], &sensors->cells[i + 1],
            (--sensors->n_cells - i) * sizeof *sensors->cells);
    pthread_mutex_unlock(&sensors->lock);
}

static void follow(dcs_sensors *sensors, const dcs_record *record)
{
    if (sensors->n_cells == sensors->max_cells) {
        int quietest = 0;
        for (int i = 1; i < sensors->n_cells; i++)
            quietest =
                sensors->cells[i].heard_at < sensors->cells[quietest].heard_at ? i : quietest;
        forget(sensors, quietest);
    }
    followed_cell cell = {dcs_cell_meter_create(), no_cell, no_cell, record->time};
    if (!cell.meter)
        return;
    dcs_cell_meter_add(cell.meter, record, &cell.now);
    cell.shown = cell.now;
    pthread_mutex_lock(&sensors->lock);
    sensors->cells[sensors->n_cells++] = cell;
    pthread_mutex_unlock(&sensors->lock);
}

void dcs_sensors_add(dcs_sensors *sensors, const dcs_record *record)
{
    bool unlocked = record->type == DCS_RECORD_STATUS && !record->status.locked;
    bool known = false;
    for (int i = sensors->n_cells - 1; i >= 0; i--) {
        followed_cell *cell = &sensors->cells[i];
        bool own = cell->now.cell.pci == record->pci && cell->now.offset_khz == record->offset_khz;
        bool lost = unlocked && (own || record->pci == DCS_UNKNOWN) && !cell->now.too_wide;
        if (lost || (!own && record->time > cell->heard_at + SILENCE_S)) {
            forget(sensors, i);
        } else if (own) {
            known = true;
            cell->heard_at = record->time;
            if (!dcs_cell_meter_add(cell->meter, record, &cell->now))
                continue;
            pthread_mutex_lock(&sensors->lock);
            cell->shown = cell->now;
            pthread_mutex_unlock(&sensors->lock);
        }
    }
    if (!known && record->type == DCS_RECORD_CELL)
        follow(sensors, record);
}

static void name_cell(const dcs_cell_readings *cell, char name[NAME_SIZE])
{
    snprintf(name, NAME_SIZE, "%d@%d", cell->cell.pci, cell->offset_khz);
}

/* The first cell if `wanted` is NULL. */
static const dcs_cell_readings *find_cell(const dcs_sensors *sensors, const char *wanted)
{
    for (int i = 0; i < sensors->n_cells; i++) {
        char name[NAME_SIZE];
        name_cell(&sensors->cells[i].shown, name);
        if (!wanted || strcmp(name, wanted) == 0)
            return &sensors->cells[i].shown;
    }
    return &no_cell;
}

static void list_cells(const dcs_sensors *sensors, char text[DCS_SENSOR_TEXT])
{
    for (int i = 0; i < sensors->n_cells; i++) {
        char name[NAME_SIZE];
        name_cell(&sensors->cells[i].shown, name);
        size_t used = strlen(text);
        snprintf(text + used, DCS_SENSOR_TEXT - used, "%s%s", i ? " " : "", name);
    }
}

static const char *state_of(const dcs_sensors *sensors)
{
    for (int i = 0; i < sensors->n_cells; i++)
        if (!sensors->cells[i].shown.too_wide)
            return "decoding";
    return sensors->n_cells ? "rate too low" : sensors->state;
}

static void describe_cell(const dcs_cell_readings *shown, char text[DCS_SENSOR_TEXT])
{
    const dcs_cell *cell = &shown->cell;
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

void dcs_sensors_read(dcs_sensors *sensors, const char *key, char text[DCS_SENSOR_TEXT])
{
    const sensor *asked = find_sensor(key);
    const char *colon = strchr(key, ':');
    *text = '\0';
    if (!asked)
        return;
    pthread_mutex_lock(&sensors->lock);
    const dcs_cell_readings *cell = find_cell(sensors, colon ? colon + 1 : NULL);
    const void *number = (const char *)cell + asked->offset;
    if (asked->kind == CELLS)
        list_cells(sensors, text);
    else if (asked->kind == CELL)
        describe_cell(cell, text);
    else if (asked->kind == WHOLE)
        snprintf(text, DCS_SENSOR_TEXT, "%d", *(const int *)number);
    else if (asked->kind == TENTHS)
        write_tenths(*(const double *)number, text);
    else
        snprintf(text, DCS_SENSOR_TEXT, "%s",
                 asked->kind == STATE ? state_of(sensors) : sensors->endpoint);
    pthread_mutex_unlock(&sensors->lock);
}
