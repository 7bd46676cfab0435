#include "decoder/grid/grid_source.h"

#include <stdlib.h>
#include <string.h>

#include "decoder/lte/crs.h"

#define PILOT_SYMBOLS 6 /* with four ports */
/* Below these ratios the second pilot symbol, then all of them, are worth their transforms. */
#define WEAK_SNR 32.0F
#define VERY_WEAK_SNR 8.0F

struct dcs_grid {
    dcs_grid_info info;
    dcs_stream *stream;
    dcs_ofdm *ofdm;
    dcs_estimator *estimator;
    dcs_timing timing;
    int pilot_symbols[PILOT_SYMBOLS];
    dcs_cf sent[10][PILOT_SYMBOLS][DCS_MAX_PILOTS]; /* conjugated */

    unsigned demodulated[DCS_MAX_CHANNELS];
    dcs_cf dc[DCS_MAX_CHANNELS];
    int next_pilots; /* the first of pilot_symbols that the estimator has not been offered */
    int pilots_of;   /* the symbol in `pilots` */
    dcs_crs_symbol pilots;
    int channel_of[DCS_MAX_CHANNELS][DCS_MAX_PORTS];
    _Alignas(32) dcs_cf channels[DCS_MAX_CHANNELS][DCS_MAX_PORTS][DCS_MAX_SUBCARRIERS];
    dcs_cf rows[DCS_MAX_CHANNELS][DCS_MAX_SYMBOLS][DCS_MAX_SUBCARRIERS];
};

dcs_grid *dcs_grid_create(dcs_stream *stream, double rate_hz, const dcs_cell_config *config)
{
    const dcs_cell *cell = &config->cell;
    dcs_grid *grid = aligned_alloc(_Alignof(dcs_grid), sizeof *grid);
    if (!grid)
        return NULL;
    memset(grid, 0, offsetof(dcs_grid, channels));
    grid->info = (dcs_grid_info){.config = config, .antennas = stream->channels};
    grid->stream = stream;
    grid->ofdm = dcs_ofdm_create(rate_hz, 12 * cell->n_prb);
    grid->estimator = dcs_estimator_create(cell->n_prb, cell->pci % 3, stream->channels);
    if (!grid->ofdm || !grid->estimator) {
        dcs_grid_destroy(grid);
        return NULL;
    }
    const int per_slot = dcs_symbols_per_slot(cell);
    for (int i = 0; i < PILOT_SYMBOLS; i++) {
        grid->pilot_symbols[i] = i / 3 * per_slot + (i % 3 < 2 ? i % 3 : per_slot - 3);
        for (int subframe = 0; subframe < 10; subframe++) {
            dcs_cf *sent = grid->sent[subframe][i];
            dcs_crs_sequence(cell, subframe, grid->pilot_symbols[i], sent);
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
    dcs_estimator_destroy(grid->estimator);
    free(grid);
}

dcs_estimator *dcs_grid_estimator(dcs_grid *grid)
{
    return grid->estimator;
}

const dcs_grid_info *dcs_grid_describe(const dcs_grid *grid)
{
    return &grid->info;
}

void dcs_grid_open(dcs_grid *grid, const dcs_timing *timing, int64_t tti, int sfn)
{
    dcs_grid_info *info = &grid->info;
    grid->timing = *timing;
    info->tti = tti;
    info->sfn = sfn;
    info->subframe = (int)(tti % 10);
    info->mbsfn = dcs_is_mbsfn(info->config, sfn, info->subframe);
    info->n_symbols = dcs_downlink_symbols(info->config, info->subframe);
    info->cfi = DCS_UNKNOWN;
    memset(grid->demodulated, 0, sizeof grid->demodulated);
    memset(grid->dc, 0, sizeof grid->dc);
    grid->next_pilots = 0;
    grid->pilots_of = DCS_UNKNOWN;
}

void dcs_grid_set_control(dcs_grid *grid, int cfi, bool mbsfn)
{
    grid->info.cfi = cfi;
    grid->info.mbsfn = mbsfn;
}

const dcs_cf *dcs_grid_symbol(dcs_grid *grid, int antenna, int symbol)
{
    dcs_cf *row = grid->rows[antenna][symbol];
    if (!(grid->demodulated[antenna] >> symbol & 1)) {
        grid->dc[antenna] += dcs_ofdm_demodulate(grid->ofdm, grid->stream, antenna, &grid->timing,
                                                 grid->info.config->cell.extended_cp, symbol, row);
        grid->demodulated[antenna] |= 1U << symbol;
    }
    return row;
}

dcs_cf dcs_grid_dc(const dcs_grid *grid, int antenna)
{
    return grid->dc[antenna] / (float)dcs_max(__builtin_popcount(grid->demodulated[antenna]), 1);
}

static double time_of(const dcs_grid *grid, int symbol)
{
    return (double)grid->info.tti * 1e-3 +
           dcs_symbol_time(grid->info.config->cell.extended_cp, symbol);
}

static const dcs_crs_symbol *pilots_at(dcs_grid *grid, int index)
{
    const dcs_cell *cell = &grid->info.config->cell;
    const int symbol = grid->pilot_symbols[index];
    dcs_crs_symbol *pilots = &grid->pilots;
    if (grid->pilots_of == symbol)
        return pilots;
    grid->pilots_of = symbol;
    pilots->time = time_of(grid, symbol);
    pilots->pair = index % 3 == 1;
    pilots->ports = dcs_min(cell->ports, 2);
    pilots->antennas = grid->info.antennas;
    pilots->count = 2 * cell->n_prb;
    const dcs_cf *sent = grid->sent[grid->info.subframe][index];
    for (int port = 0; port < pilots->ports; port++) {
        pilots->offsets[port] = dcs_crs_offset(cell, 2 * pilots->pair + port, symbol);
        for (int antenna = 0; antenna < pilots->antennas; antenna++) {
            const dcs_cf *row = dcs_grid_symbol(grid, antenna, symbol) + pilots->offsets[port];
            for (int m = 0; m < pilots->count; m++)
                pilots->values[antenna][port][m] = row[DCS_PILOT_SPACING * m] * sent[m];
        }
    }
    return pilots;
}

dcs_crs_measurement dcs_grid_measure_crs(dcs_grid *grid, int symbol)
{
    int index = 0;
    while (index + 1 < PILOT_SYMBOLS && grid->pilot_symbols[index] != symbol)
        index++;
    return dcs_crs_measure(pilots_at(grid, index));
}

static void forget_channels(dcs_grid *grid)
{
    memset(grid->channel_of, DCS_UNKNOWN, sizeof grid->channel_of);
}

dcs_drift dcs_grid_lead(dcs_grid *grid, bool trusted)
{
    const dcs_drift drift = dcs_estimator_lead(grid->estimator, pilots_at(grid, 0), trusted);
    const dcs_channel_state state = dcs_estimator_state(grid->estimator);
    grid->info.doppler_hz = state.doppler_hz;
    grid->info.delay_spread_s = state.delay_spread_s;
    grid->next_pilots = 1;
    forget_channels(grid);
    return drift;
}

/* Offers the estimator the pilot symbols up to index `last`. */
static void take_pilots(dcs_grid *grid, int last)
{
    const dcs_grid_info *info = &grid->info;
    for (; grid->next_pilots <= last; grid->next_pilots++) {
        const int index = grid->next_pilots, symbol = grid->pilot_symbols[index];
        if (symbol >= info->n_symbols || (symbol > 1 && info->mbsfn))
            return;
        if (index % 3 == 1 && info->config->cell.ports < 4)
            continue;
        const dcs_crs_symbol *pilots = pilots_at(grid, index);
        /* An MBSFN subframe looks like any other until SIB2 has been read. */
        if (pilots->pair == 0 && !dcs_estimator_recognises(grid->estimator, pilots)) {
            grid->next_pilots = PILOT_SYMBOLS;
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

/* Whether the channel moves, over this many symbols, by more than the noise hides. */
static bool moves(const dcs_grid *grid, int symbols)
{
    const dcs_channel_state state = dcs_estimator_state(grid->estimator);
    const float turn = (float)(2 * DCS_PI * 1e-3 / 14) * state.doppler_hz * (float)symbols;
    return turn * turn / 2 > dcs_maxf(0.1F / state.snr, 0.003F);
}

void dcs_grid_prepare_control(dcs_grid *grid, bool thrifty)
{
    const float snr = dcs_estimator_state(grid->estimator).snr;
    const bool fast = moves(grid, 2);
    if (thrifty)
        take_pilots(grid, 1);
    else if (snr < VERY_WEAK_SNR)
        take_pilots(grid, PILOT_SYMBOLS - 1);
    else if (fast && grid->info.config->cell.ports == 4)
        take_pilots(grid, 4);
    else
        take_pilots(grid, snr < WEAK_SNR || fast ? 2 : 1);
}

const dcs_cf *dcs_grid_early_channel(dcs_grid *grid, int antenna, int port, int symbol)
{
    if (symbol < 4 && !moves(grid, 1))
        symbol = 1; /* one estimate serves the whole control region */
    dcs_cf *row = grid->channels[antenna][port];
    if (grid->channel_of[antenna][port] != symbol)
        dcs_estimator_get(grid->estimator, antenna, port, time_of(grid, symbol), row);
    grid->channel_of[antenna][port] = symbol;
    return row;
}

void dcs_grid_channel(dcs_grid *grid, int antenna, int port, int symbol, dcs_cf *out)
{
    int last = 0;
    while (last + 1 < PILOT_SYMBOLS &&
           (grid->pilot_symbols[last] < symbol || (last % 3 == 1) != (port >= 2)))
        last++;
    take_pilots(grid, last);
    dcs_estimator_get(grid->estimator, antenna, port, time_of(grid, symbol), out);
}

const float *dcs_grid_noise(const dcs_grid *grid, int antenna)
{
    return dcs_estimator_noise(grid->estimator, antenna);
}
