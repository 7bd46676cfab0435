#include "decoder/cell/status.h"

#include <math.h>

#include "decoder/lte/crs.h"

#define QUIETEST_DB (-200.0)
#define LONGEST_CONTROL_REGION 4 /* symbols */
/* To keep its cost small, the level is measured on one sample in so many, and the power of the PRBs
 * on so many symbols. */
#define LEVEL_STRIDE 32
#define SPECTRUM_SYMBOLS 3

static double decibels(double ratio)
{
    return ratio > 1e-20 ? 10 * log10(ratio) : QUIETEST_DB;
}

dcs_status_record dcs_status_of_input(dcs_stream *stream, int64_t from, int64_t count)
{
    const dcs_level level = dcs_stream_measure(stream, from, count, LEVEL_STRIDE);
    return (dcs_status_record){.snr_db = NAN,
                               .cfo_hz = NAN,
                               .clock_ppm = NAN,
                               .doppler_hz = NAN,
                               .delay_spread_us = NAN,
                               .level_dbfs = decibels(level.power),
                               .clipping = level.clipping,
                               .cpu_load = NAN,
                               .rsrp_dbfs = NAN,
                               .rssi_dbfs = NAN,
                               .rsrq_db = NAN,
                               .calibration_db = NAN,
                               .prb_explained = NAN};
}

static void measure_spectrum(dcs_status_record *status, dcs_grid *grid, float reference)
{
    const dcs_grid_info *info = dcs_grid_describe(grid);
    const dcs_cell *cell = &info->config->cell;
    float powers[DCS_MAX_PRB] = {0};
    int rows = 0;
    /* From the end, where no control region reaches; reference signals would show as load. */
    for (int symbol = info->n_symbols - 1;
         symbol >= LONGEST_CONTROL_REGION && rows < SPECTRUM_SYMBOLS * info->antennas; symbol--) {
        for (int antenna = 0; antenna < info->antennas && !dcs_crs_mask(cell, symbol);
             antenna++, rows++) {
            const dcs_cf *row = dcs_grid_symbol(grid, antenna, symbol);
            for (int k = 0; k < 12 * cell->n_prb; k++)
                powers[k / 12] += dcs_power(row[k]);
        }
    }
    for (int prb = 0; prb < cell->n_prb && rows; prb++)
        status->prb_power_db[prb] = (float)decibels(powers[prb] / (12 * (float)rows * reference));
}

static float total_power(const dcs_cf *row, int count)
{
    float sum = 0;
    for (int k = 0; k < count; k++)
        sum += dcs_power(row[k]);
    return sum;
}

/* TS 36.214 5.1.1 and 5.1.3, over the symbols that carry port 0's reference signals, or only the
 * first of them. Of several antennas the best counts. */
static void measure_rsrp(dcs_status_record *status, dcs_grid *grid, float gain, bool all_symbols)
{
    const dcs_grid_info *info = dcs_grid_describe(grid);
    const dcs_cell *cell = &info->config->cell;
    const int count = 12 * cell->n_prb, end = all_symbols && !info->mbsfn ? info->n_symbols : 1;
    status->rsrp_dbfs = status->rsrq_db = -INFINITY;
    for (int antenna = 0; antenna < info->antennas; antenna++) {
        double rsrp = 0, rssi = 0, symbols = 0;
        for (int symbol = 0; symbol < end; symbol++) {
            if (dcs_crs_offset(cell, 0, symbol) == DCS_UNKNOWN)
                continue;
            dcs_cf channel[DCS_MAX_SUBCARRIERS];
            dcs_grid_channel(grid, antenna, 0, symbol, channel);
            rsrp += total_power(channel, count) / (float)count;
            rssi += total_power(dcs_grid_received(grid, antenna, symbol), count);
            symbols++;
        }
        const double scale = 1 / (symbols * gain * gain);
        status->rsrq_db = fmax(status->rsrq_db, decibels(cell->n_prb * rsrp / rssi));
        if (decibels(rsrp * scale) > status->rsrp_dbfs) {
            status->rsrp_dbfs = decibels(rsrp * scale);
            status->rssi_dbfs = decibels(rssi * scale);
        }
    }
}

void dcs_status_add_cell(dcs_status_record *status, const dcs_tracker *tracker, bool spectrum)
{
    const dcs_channel_state state = dcs_estimator_state(dcs_grid_estimator(tracker->grid));
    status->locked = true;
    status->snr_db = decibels(state.snr);
    status->cfo_hz = dcs_timing_input_cfo(&tracker->timing);
    status->clock_ppm = tracker->timing.clock * 1e6;
    status->doppler_hz = state.doppler_hz;
    status->delay_spread_us = state.delay_spread_s * 1e6;
    status->n_prb = tracker->config->cell.n_prb;
    for (int prb = 0; prb < status->n_prb; prb++)
        status->prb_power_db[prb] = NAN;
    measure_rsrp(status, tracker->grid, tracker->timing.gain, spectrum);
    if (spectrum)
        measure_spectrum(status, tracker->grid, state.power);
}
