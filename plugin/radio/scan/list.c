#include <math.h>
#include <stdlib.h>

#include "decoder/lte/bands.h"
#include "plugin/radio/scan/survey.h"

bool dcs_scan_same_carrier(double a_hz, double b_hz)
{
    return fabs(a_hz - b_hz) < DCS_RASTER_HZ / 2;
}

double dcs_scan_level_db(const dcs_scan_cell *cell)
{
    return cell->found.level_dbfs - cell->gain_db;
}

void dcs_scan_add(dcs_scan_list *list, const dcs_scan_cell *cell)
{
    for (int i = 0; i < list->count; i++) {
        dcs_scan_cell *known = &list->cells[i];
        if (known->found.cell.pci != cell->found.cell.pci ||
            !dcs_scan_same_carrier(known->frequency_hz, cell->frequency_hz))
            continue;
        if (dcs_scan_level_db(cell) > dcs_scan_level_db(known))
            *known = *cell;
        return;
    }
    if (list->count < DCS_SCAN_MAX_CELLS)
        list->cells[list->count++] = *cell;
}

static int by_level(const void *a, const void *b)
{
    double difference = dcs_scan_level_db(b) - dcs_scan_level_db(a);
    return (difference > 0) - (difference < 0);
}

void dcs_scan_sort(dcs_scan_list *list)
{
    qsort(list->cells, list->count, sizeof list->cells[0], by_level);
}

/* A cheap crystal can be a whole channel out. The same crystal times the samples, so the drift of
 * the cell's frames tells by how much. A carrier right on the raster was corrected by other means.
 */
double dcs_scan_carrier_hz(const dcs_scan_cell *cell)
{
    double heard = cell->frequency_hz / DCS_RASTER_HZ;
    double corrected = isnan(cell->clock_ppm) ? heard : heard * (1 + cell->clock_ppm * 1e-6);
    bool on_raster = fabs(heard - round(heard)) < fmin(0.02, fabs(corrected - round(corrected)));
    return round(on_raster ? heard : corrected) * DCS_RASTER_HZ;
}
