#include "decoder/input/channel_name.h"

#include <math.h>

#include "decoder/input/parameters.h"
#include "decoder/lte/bands.h"

double dcs_expected_cfo_hz(const dcs_input_settings *input)
{
    return -input->ppm * 1e-6 * input->frequency_hz;
}

static double on_raster(double frequency_hz)
{
    return round(frequency_hz / DCS_RASTER_HZ) * DCS_RASTER_HZ;
}

int dcs_name_offset_khz(const dcs_input_settings *input, double measured_hz)
{
    const double offset_hz = measured_hz - dcs_expected_cfo_hz(input);
    for (int i = 0; i < input->n_carriers; i++)
        if (fabs(offset_hz - input->offsets_hz[i]) < DCS_SAME_CARRIER_HZ)
            return (int)lround(input->offsets_hz[i] / 1e3);
    if (fabs(offset_hz) < DCS_SAME_CARRIER_HZ)
        return 0;
    const double nearest_hz = on_raster(input->frequency_hz + offset_hz) - input->frequency_hz;
    const bool near =
        input->frequency_hz > 0 || fabs(nearest_hz - offset_hz) < DCS_RASTER_TOLERANCE_HZ;
    return (int)lround((near ? nearest_hz : offset_hz) / 1e3);
}

static double frequency_of(const dcs_channel_name *name, const dcs_input_settings *input,
                           double cfo_hz)
{
    const double named_hz = input->frequency_hz + 1e3 * name->offset_khz;
    const double error_hz = cfo_hz - dcs_expected_cfo_hz(input);
    const bool tuned = fabs(named_hz - on_raster(named_hz)) < 1e3 &&
                       fabs(error_hz) < DCS_POOREST_CRYSTAL_PPM * 1e-6 * named_hz;
    return on_raster(tuned ? named_hz : named_hz + error_hz);
}

/* Bands overlap, so the first that fits serves until SIB1 names the cell's own. */
void dcs_name_record(dcs_channel_name *name, const dcs_input_settings *input, dcs_record *record)
{
    if (record->type == DCS_RECORD_CELL && name->frequency_hz == 0 && input->frequency_hz > 0) {
        name->frequency_hz = frequency_of(name, input, record->cell.cfo_hz);
        const dcs_band *band =
            dcs_band_by_frequency(name->frequency_hz, record->cell.cell.duplex == DCS_TDD);
        name->earfcn = band ? dcs_band_earfcn(band, name->frequency_hz) : DCS_UNKNOWN;
    }
    if (record->type == DCS_RECORD_SIB1 && name->frequency_hz > 0) {
        const dcs_band *band = dcs_band_by_number(record->sib1.band);
        if (band && dcs_band_earfcn(band, name->frequency_hz) >= 0)
            name->earfcn = dcs_band_earfcn(band, name->frequency_hz);
    }
    record->offset_khz = name->offset_khz;
    record->frequency_hz = name->frequency_hz;
    record->earfcn = name->frequency_hz > 0 ? name->earfcn : DCS_UNKNOWN;
}
