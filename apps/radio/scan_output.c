#include "apps/radio/scan_output.h"

#include <jansson.h>
#include <math.h>
#include <stdio.h>

#include "plugin/records/names.h"

typedef struct {
    double carrier_hz;
    const dcs_band *band; /* NULL outside every band */
    int earfcn;
} channel;

/* Bands overlap: the cell's own word comes first, then the user's. */
static channel channel_of(const scan_view *view, const dcs_scan_cell *cell)
{
    channel c = {.carrier_hz = dcs_scan_carrier_hz(cell)};
    const dcs_band *bands[] = {
        cell->has_sib1 ? dcs_band_by_number(cell->sib1.band) : NULL, view->band,
        dcs_band_by_frequency(c.carrier_hz, cell->found.cell.duplex == DCS_TDD)};
    for (int i = 0; i < 3 && view->absolute && !c.band; i++) {
        c.earfcn = bands[i] ? dcs_band_earfcn(bands[i], c.carrier_hz) : -1;
        c.band = c.earfcn >= 0 ? bands[i] : NULL;
    }
    return c;
}

static json_t *tenths(double value)
{
    return isfinite(value) ? json_real(round(value * 10) / 10) : json_null();
}

static json_t *integer_if(bool known, double value)
{
    return known ? json_integer(llround(value)) : json_null();
}

static void add_power(json_t *object, const dcs_cell_power *power, double calibration_db)
{
    json_object_set_new(object, "rsrp_dbfs", tenths(power->rsrp_dbfs));
    json_object_set_new(object, "rssi_dbfs", tenths(power->rssi_dbfs));
    json_object_set_new(object, "rsrq_db", tenths(power->rsrq_db));
    json_object_set_new(object, "measured_prbs", json_integer(power->n_prb));
    if (isnan(calibration_db))
        return;
    json_object_set_new(object, "rsrp_dbm", tenths(power->rsrp_dbfs + calibration_db));
    json_object_set_new(object, "rssi_dbm", tenths(power->rssi_dbfs + calibration_db));
}

static void print_json(const scan_view *view, const dcs_scan_cell *scanned)
{
    const dcs_cell *cell = &scanned->found.cell;
    const dcs_sib1_record *sib1 = &scanned->sib1;
    channel c = channel_of(view, scanned);
    json_t *object = json_pack(
        "{si ss si so so so so ss si si ss ss ss sb so so so ss? so so}", "v", 1, "type", "scan",
        "pci", cell->pci, "earfcn", integer_if(c.band, c.earfcn), "band",
        integer_if(c.band, c.band ? c.band->number : 0), "frequency_hz",
        integer_if(view->absolute, c.carrier_hz), "offset_hz",
        integer_if(true, scanned->frequency_hz - (view->absolute ? c.carrier_hz : 0)), "duplex",
        dcs_name_of_duplex(cell->duplex), "n_prb", cell->n_prb, "ports", cell->ports, "cp",
        cell->extended_cp ? "extended" : "normal", "phich_duration",
        cell->extended_phich ? "extended" : "normal", "phich_ng",
        dcs_name_of_phich_ng(cell->phich_ng), "mirrored", scanned->found.mirrored, "level_dbfs",
        tenths(scanned->found.level_dbfs), "gain_db", tenths(scanned->gain_db), "snr_db",
        tenths(scanned->found.snr_db), "plmn", scanned->has_sib1 ? sib1->plmns[0] : NULL, "tac",
        integer_if(scanned->has_sib1, sib1->tac), "eci", integer_if(scanned->has_sib1, sib1->eci));
    add_power(object, &scanned->power, view->calibration_db);
    json_dumpf(object, stdout, JSON_COMPACT | JSON_REAL_PRECISION(6));
    putchar('\n');
    json_decref(object);
}

static void print_row(const scan_view *view, const dcs_scan_cell *scanned)
{
    const dcs_cell *cell = &scanned->found.cell;
    channel c = channel_of(view, scanned);
    if (c.band)
        printf("%6d  %4d", c.earfcn, c.band->number);
    else
        printf("%6s  %4s", "-", "-");
    if (view->absolute)
        printf("  %10.1f", c.carrier_hz / 1e6);
    else
        printf("  %+10.3f", scanned->frequency_hz / 1e6);
    printf("  %3d  %-6s  %5s MHz  %5d  %8.1f  %6.1f  %-7s", cell->pci,
           cell->duplex == DCS_TDD ? "TDD" : "FDD", dcs_name_of_bandwidth(cell->n_prb), cell->ports,
           dcs_scan_level_db(scanned), scanned->found.snr_db,
           scanned->has_sib1 ? scanned->sib1.plmns[0] : "-");
    const double added_db = isnan(view->calibration_db) ? 0 : view->calibration_db;
    printf("  %9.1f  %7.1f  %9.1f\n", scanned->power.rsrp_dbfs + added_db, scanned->power.rsrq_db,
           scanned->power.rssi_dbfs + added_db);
}

void scan_print(const scan_view *view, const dcs_scan_list *list)
{
    const bool dbm = !isnan(view->calibration_db);
    if (!view->json && list->count)
        printf("EARFCN  Band  %10s  PCI  Duplex  Bandwidth  Ports  Level dB  SNR dB  PLMN     %9s  "
               "RSRQ dB  %9s\n",
               view->absolute ? "MHz" : "Offset MHz", dbm ? "RSRP dBm" : "RSRP dBFS",
               dbm ? "RSSI dBm" : "RSSI dBFS");
    for (int i = 0; i < list->count; i++)
        (view->json ? print_json : print_row)(view, &list->cells[i]);
}
