/* The grid's life, and which reference symbols go to the channel estimator. */
#include <math.h>

#include "decoder/grid/parameters.h"
#include "decoder/grid/state.h"
#include "decoder/lte/crs.h"
#include "dsp/aligned.h"

dcs_grid *dcs_grid_create(dcs_stream *stream, double rate_hz, const dcs_cell_config *config)
{
    const dcs_cell *cell = &config->cell;
    dcs_grid *grid = dcs_calloc_aligned(sizeof *grid);
    if (!grid)
        return NULL;
    grid->info = (dcs_grid_info){.config = config, .antennas = stream->channels};
    grid->stream = stream;
    grid->rate_hz = rate_hz;
    for (int i = 0; i < DCS_COUNT(grid->load); i++)
        grid->load[i] = DCS_FIRST_LOAD;
    grid->ofdm = dcs_ofdm_create(rate_hz, 12 * cell->n_prb);
    grid->estimator = dcs_estimator_create(cell->n_prb, cell->pci % 3, stream->channels);
    if (!grid->ofdm || !grid->estimator) {
        dcs_grid_destroy(grid);
        return NULL;
    }
    const int per_slot = dcs_symbols_per_slot(cell);
    for (int i = 0; i < DCS_CRS_SYMBOLS; i++) {
        grid->crs_symbols[i] = i / 3 * per_slot + (i % 3 < 2 ? i % 3 : per_slot - 3);
        for (int subframe = 0; subframe < 10; subframe++) {
            dcs_cf *sent = grid->crs[subframe][i];
            dcs_crs_sequence(cell, subframe, grid->crs_symbols[i], sent);
            for (int m = 0; m < 2 * cell->n_prb; m++)
                sent[m] = conjf(sent[m]);
        }
    }
    return grid;
}

void dcs_grid_destroy(dcs_grid *grid)
{
    if (!grid)
        return;
    dcs_ofdm_destroy(grid->ofdm);
    dcs_leakage_destroy(grid->leakage);
    dcs_estimator_destroy(grid->estimator);
    dcs_free_aligned(grid);
}

dcs_estimator *dcs_grid_estimator(dcs_grid *grid)
{
    return grid->estimator;
}

const dcs_grid_info *dcs_grid_describe(const dcs_grid *grid)
{
    return &grid->info;
}

bool dcs_grid_set_neighbours(dcs_grid *grid, dcs_grid *const *neighbours, int count)
{
    if (count && !grid->leakage)
        grid->leakage = dcs_leakage_create(12 * dcs_grid_cell(grid)->n_prb);
    grid->n_neighbours = grid->leakage ? count : 0;
    for (int i = 0; i < grid->n_neighbours; i++)
        grid->neighbours[i] = neighbours[i];
    dcs_grid_cancel_again(grid);
    return grid->n_neighbours == count;
}

bool dcs_grid_has_neighbours(const dcs_grid *grid)
{
    return grid->n_neighbours > 0;
}

void dcs_grid_cancel_again(dcs_grid *grid)
{
    memset(grid->cancelled, 0, sizeof grid->cancelled);
    grid->has_interference = 0;
    grid->pilots_of = DCS_UNKNOWN;
}

static void forget_channels(dcs_grid *grid)
{
    grid->channel_version++;
    grid->version++;
}

static void forget_symbols(dcs_grid *grid)
{
    memset(grid->demodulated, 0, sizeof grid->demodulated);
    dcs_grid_cancel_again(grid);
    forget_channels(grid);
}

void dcs_grid_set_sfn(dcs_grid *grid, int sfn)
{
    grid->info.sfn = sfn;
}

void dcs_grid_shift(dcs_grid *grid, double seconds)
{
    dcs_timing_advance(&grid->timing, seconds, grid->rate_hz);
    dcs_estimator_shift(grid->estimator, seconds);
    forget_symbols(grid);
}

/* The mean delay of the cells that share the window, weighted by their amplitudes. */
static double common_window_s(const dcs_grid *grid)
{
    double total = sqrtf(dcs_estimator_state(grid->estimator).power) + 1e-30, delay = 0;
    for (int i = 0; i < grid->n_neighbours; i++) {
        const dcs_grid *other = grid->neighbours[i];
        if (!dcs_grid_aligned(grid, other))
            continue;
        const double amplitude = sqrtf(dcs_estimator_state(other->estimator).power);
        total += amplitude;
        delay -= amplitude * remainder(dcs_grid_lag_s(grid, other), 1e-3);
    }
    return delay / total;
}

void dcs_grid_open(dcs_grid *grid, const dcs_timing *timing, int64_t tti, int sfn)
{
    dcs_grid_info *info = &grid->info;
    grid->timing = *timing;
    grid->timing.window_s = grid->n_neighbours ? common_window_s(grid) : 0;
    info->tti = tti;
    info->sfn = sfn;
    info->subframe = (int)(tti % 10);
    info->mbsfn = dcs_is_mbsfn(info->config, sfn, info->subframe);
    info->n_symbols = dcs_downlink_symbols(info->config, info->subframe);
    info->cfi = DCS_UNKNOWN;
    memset(grid->dc, 0, sizeof grid->dc);
    grid->next_pilots = grid->sent.control_symbols = 0;
    grid->sent.has_pbch = false;
    dcs_grid_expect_noise(grid, DCS_REGION_NONE);
    forget_symbols(grid);
}

void dcs_grid_set_control(dcs_grid *grid, int cfi, bool mbsfn)
{
    grid->info.cfi = cfi;
    grid->info.mbsfn = mbsfn;
}

/* The mean over each PRB's pilots. */
static void expect_interference(dcs_grid *grid, int symbol, dcs_crs_symbol *pilots)
{
    const dcs_covariance *interference = dcs_grid_interference(grid, symbol);
    for (int antenna = 0; antenna < pilots->antennas; antenna++) {
        float *by_prb = grid->pilot_interference[antenna];
        pilots->interference[antenna] = interference ? by_prb : NULL;
        if (!interference)
            continue;
        const float *a = interference->power[antenna] + pilots->offsets[0],
                    *b = interference->power[antenna] + pilots->offsets[pilots->ports - 1];
        for (int prb = 0; prb < pilots->count / 2; prb++)
            by_prb[prb] = (a[12 * prb] + a[12 * prb + 6] + b[12 * prb] + b[12 * prb + 6]) / 4;
    }
}

static const dcs_crs_symbol *pilots_at(dcs_grid *grid, int index)
{
    const dcs_cell *cell = &grid->info.config->cell;
    const int symbol = grid->crs_symbols[index];
    dcs_crs_symbol *pilots = &grid->pilots;
    if (grid->pilots_of == symbol)
        return pilots;
    grid->pilots_of = symbol;
    pilots->time = dcs_grid_time_of(grid, grid->info.tti, symbol);
    pilots->pair = index % 3 == 1;
    pilots->ports = dcs_min(cell->ports, 2);
    pilots->antennas = grid->info.antennas;
    pilots->count = 2 * cell->n_prb;
    const dcs_cf *sent = grid->crs[grid->info.subframe][index];
    for (int port = 0; port < pilots->ports; port++) {
        pilots->offsets[port] = dcs_crs_offset(cell, 2 * pilots->pair + port, symbol);
        for (int antenna = 0; antenna < pilots->antennas; antenna++) {
            const dcs_cf *row = dcs_grid_symbol(grid, antenna, symbol) + pilots->offsets[port];
            for (int m = 0; m < pilots->count; m++)
                pilots->values[antenna][port][m] = row[DCS_PILOT_SPACING * m] * sent[m];
        }
    }
    expect_interference(grid, symbol, pilots);
    return pilots;
}

dcs_crs_measurement dcs_grid_measure_crs(dcs_grid *grid, int symbol)
{
    return dcs_crs_measure(pilots_at(grid, dcs_grid_crs_index(grid, symbol)));
}

dcs_drift dcs_grid_lead(dcs_grid *grid, bool trusted)
{
    const dcs_drift drift = dcs_estimator_lead(grid->estimator, pilots_at(grid, 0), trusted);
    const dcs_channel_state state = dcs_estimator_state(grid->estimator);
    grid->info.doppler_hz = state.doppler_hz;
    grid->info.delay_spread_s = state.delay_spread_s;
    if (drift.broken || grid->next_pilots <= 2)
        grid->next_pilots = 1;
    forget_channels(grid);
    return drift;
}

/* Offers the estimator the pilot symbols up to index `last`. */
static void take_pilots(dcs_grid *grid, int last)
{
    const dcs_grid_info *info = &grid->info;
    for (; grid->next_pilots <= last; grid->next_pilots++) {
        const int index = grid->next_pilots, symbol = grid->crs_symbols[index];
        if (symbol >= info->n_symbols || (symbol > 1 && info->mbsfn))
            return;
        if (index % 3 == 1 && info->config->cell.ports < 4)
            continue;
        const dcs_crs_symbol *pilots = pilots_at(grid, index);
        /* An MBSFN subframe looks like any other until SIB2 has been read. */
        if (pilots->pair == 0 && !dcs_estimator_recognises(grid->estimator, pilots)) {
            grid->next_pilots = DCS_CRS_SYMBOLS;
            return;
        }
        dcs_estimator_add(grid->estimator, pilots);
        forget_channels(grid);
    }
}

void dcs_grid_take_second(dcs_grid *grid)
{
    take_pilots(grid, 2);
}

void dcs_grid_take_early(dcs_grid *grid)
{
    dcs_estimator_add(grid->estimator, pilots_at(grid, 0));
    if (dcs_grid_cell(grid)->ports == 4)
        dcs_estimator_add(grid->estimator, pilots_at(grid, 1));
    grid->next_pilots = dcs_max(grid->next_pilots, 2);
    forget_channels(grid);
}

bool dcs_grid_prepare_control(dcs_grid *grid, dcs_pilot_choice choice)
{
    const float snr = dcs_estimator_state(grid->estimator).snr;
    const unsigned before = grid->channel_version;
    int last = 1;
    if (choice >= DCS_PILOTS_USEFUL && snr < DCS_WEAK_SNR)
        last = snr < DCS_VERY_WEAK_SNR ? DCS_CRS_SYMBOLS - 1 : 2;
    if (choice >= DCS_PILOTS_FOLLOWING && dcs_grid_moves(grid, 2))
        last = dcs_max(last, dcs_grid_cell(grid)->ports == 4 ? 4 : 2);
    take_pilots(grid, last);
    return grid->channel_version != before;
}

const dcs_cf *dcs_grid_early_channel(dcs_grid *grid, int antenna, int port, int symbol)
{
    return dcs_grid_estimate(grid, grid->info.tti, symbol)->rows[antenna][port];
}

void dcs_grid_channel(dcs_grid *grid, int antenna, int port, int symbol, dcs_cf *out)
{
    int last = 0;
    while (last + 1 < DCS_CRS_SYMBOLS &&
           (grid->crs_symbols[last] < symbol || (last % 3 == 1) != (port >= 2)))
        last++;
    take_pilots(grid, last);
    dcs_estimator_get(grid->estimator, antenna, port,
                      dcs_grid_time_of(grid, grid->info.tti, symbol), out);
}
