#include "plugin/module/cell_meter.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "plugin/records/rnti_count.h"

#define WINDOW_MS 1000
#define REFRESH_MS 20

typedef struct {
    int64_t ms; /* from 1, so that 0 means never */
    int dl_prbs;
    int ul_prbs;
    int implicit_dl_prbs;
    int implicit_ul_prbs;
    int implicit;
} subframe_load;

struct dcs_cell_meter {
    int64_t refreshed_ms;
    int implicit; /* since the last subframe record */
    subframe_load subframes[WINDOW_MS];
    dcs_rnti_count users;
};

dcs_cell_meter *dcs_cell_meter_create(void)
{
    return calloc(1, sizeof(dcs_cell_meter));
}

void dcs_cell_meter_destroy(dcs_cell_meter *meter)
{
    free(meter);
}

static void refresh(dcs_cell_meter *meter, int64_t ms, dcs_cell_readings *readings)
{
    int64_t oldest = ms > WINDOW_MS ? ms - WINDOW_MS : 0;
    subframe_load sum = {0};
    double offered = 0;
    for (const subframe_load *s = meter->subframes; s < meter->subframes + WINDOW_MS; s++)
        if (s->ms > oldest) {
            offered += readings->cell.n_prb;
            sum.dl_prbs += s->dl_prbs;
            sum.ul_prbs += s->ul_prbs;
            sum.implicit_dl_prbs += s->implicit_dl_prbs;
            sum.implicit_ul_prbs += s->implicit_ul_prbs;
            sum.implicit += s->implicit;
        }
    double percent = 100 / fmax(offered, 1);
    readings->load = percent * sum.dl_prbs;
    readings->ul_load = percent * sum.ul_prbs;
    readings->total_load = percent * (sum.dl_prbs + sum.implicit_dl_prbs);
    readings->total_ul_load = percent * (sum.ul_prbs + sum.implicit_ul_prbs);
    readings->implicit = sum.implicit;
    readings->users = meter->users.active;
    meter->refreshed_ms = ms;
}

static double known_or_zero(double value)
{
    return isfinite(value) ? value : 0;
}

static void add_status(const dcs_status_record *status, dcs_cell_readings *readings)
{
    double calibration_db = known_or_zero(status->calibration_db);
    readings->snr_db = known_or_zero(status->snr_db);
    readings->rsrp = known_or_zero(status->rsrp_dbfs + calibration_db);
    readings->rssi = known_or_zero(status->rssi_dbfs + calibration_db);
    readings->rsrq_db = known_or_zero(status->rsrq_db);
}

bool dcs_cell_meter_add(dcs_cell_meter *meter, const dcs_record *record,
                        dcs_cell_readings *readings)
{
    int64_t ms = llround(fmax(record->time, 0) * 1e3) + 1;
    const dcs_subframe_record *subframe = &record->subframe;
    readings->earfcn = record->frequency_hz > 0 ? record->earfcn : DCS_UNKNOWN;
    dcs_rnti_count_add(&meter->users, record);
    switch (record->type) {
    case DCS_RECORD_CELL:
        readings->cell = record->cell.cell;
        readings->offset_khz = record->offset_khz;
        readings->too_wide = record->cell.rate_needed_hz > 0;
        return true;
    case DCS_RECORD_SIB1:
        memcpy(readings->plmn, record->sib1.plmns[0], sizeof readings->plmn);
        return false;
    case DCS_RECORD_STATUS:
        if (record->status.locked)
            add_status(&record->status, readings);
        return false;
    case DCS_RECORD_IMPLICIT:
        meter->implicit++;
        return false;
    case DCS_RECORD_SUBFRAME:
        meter->subframes[ms % WINDOW_MS] = (subframe_load){ms,
                                                           subframe->dl_prbs,
                                                           subframe->ul_prbs,
                                                           subframe->implicit_dl_prbs,
                                                           subframe->implicit_ul_prbs,
                                                           meter->implicit};
        meter->implicit = 0;
        if (ms < meter->refreshed_ms + REFRESH_MS)
            return false;
        refresh(meter, ms, readings);
        return true;
    default:
        return false;
    }
}
