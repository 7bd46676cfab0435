/* A cell's signal as the antennas receive it, rebuilt from what it sent and from its channel. */
#include <string.h>

#include "decoder/grid/parameters.h"
#include "decoder/grid/state.h"
#include "decoder/lte/crs.h"
#include "decoder/lte/sync_signals.h"
#include "dsp/channel/solve.h"
#include "dsp/phasor.h"
#include "dsp/simd.h"

#define STEP (DCS_WIDTH / 2)
#define DATA DCS_MAX_CONTROL_SYMBOLS /* the index of what serves the later symbols */

double dcs_grid_time_of(const dcs_grid *grid, int64_t tti, int symbol)
{
    return (double)tti * 1e-3 + dcs_symbol_time(dcs_grid_cell(grid)->extended_cp, symbol);
}

bool dcs_grid_moves(const dcs_grid *grid, int symbols)
{
    const dcs_channel_state state = dcs_estimator_state(grid->estimator);
    const float turn = (float)(2 * DCS_PI * 1e-3 / 14) * state.doppler_hz * (float)symbols;
    return turn * turn / 2 > dcs_maxf(DCS_STILL_NOISE_SHARE / state.snr, DCS_STILL_POWER_SHARE);
}

int dcs_grid_crs_index(const dcs_grid *grid, int symbol)
{
    for (int i = 0; i < DCS_CRS_SYMBOLS; i++)
        if (grid->crs_symbols[i] == symbol && (i % 3 != 1 || dcs_grid_cell(grid)->ports == 4))
            return i;
    return DCS_UNKNOWN;
}

dcs_symbol_channel *dcs_grid_estimate(dcs_grid *grid, int64_t tti, int symbol)
{
    /* One estimate serves for as long as the channel is still. */
    if (tti == grid->info.tti && !dcs_grid_moves(grid, symbol < DATA ? 1 : symbol - 1))
        symbol = 1;
    dcs_symbol_channel *channel =
        &grid->channels[tti == grid->info.tti ? dcs_min(symbol, DATA) : DATA];
    if (dcs_cache_hit(&channel->key, (dcs_cache_key){tti, symbol, grid->channel_version}))
        return channel;
    const double time = dcs_grid_time_of(grid, tti, symbol);
    for (int antenna = 0; antenna < grid->info.antennas; antenna++)
        for (int port = 0; port < dcs_grid_cell(grid)->ports; port++)
            channel->error[port] = dcs_estimator_get(grid->estimator, antenna, port, time,
                                                     channel->rows[antenna][port]);
    return channel;
}

/* What one symbol holds. */
typedef struct {
    bool sent;
    int crs;      /* its index, or DCS_UNKNOWN */
    bool control; /* decoded */
    bool pbch;
    bool sync;
} contents;

static contents contents_of(const dcs_grid *grid, int64_t tti, int symbol)
{
    const dcs_cell *cell = dcs_grid_cell(grid);
    const int subframe = (int)(tti % 10), in_slot = symbol - dcs_symbols_per_slot(cell);
    const bool open = tti == grid->info.tti;
    if (symbol >= dcs_downlink_symbols(grid->info.config, subframe))
        return (contents){.crs = DCS_UNKNOWN};
    return (contents){
        .sent = true,
        .crs =
            open && grid->info.mbsfn && symbol > 1 ? DCS_UNKNOWN : dcs_grid_crs_index(grid, symbol),
        .control = open && symbol < grid->sent.control_symbols,
        .pbch = open && grid->sent.has_pbch && in_slot >= 0 && in_slot < DCS_PBCH_SYMBOLS,
        .sync = open && (symbol == dcs_pss_symbol(cell, subframe) ||
                         symbol == dcs_sss_symbol(cell, subframe))};
}

static dcs_replica *replica_of(dcs_grid *grid, int symbol)
{
    return &grid->replicas[symbol < DATA ? symbol : DATA + symbol % 2];
}

/* Here and below, `count` is a multiple of 4. */
DCS_VECTORISED static void add_products(const dcs_cf *channel, const dcs_cf *sent, int count,
                                        dcs_cf *sums)
{
    for (int k = 0; k < count; k += STEP) {
        const dcs_floats h = DCS_LOAD(channel + k), x = DCS_LOAD(sent + k);
        DCS_AT(sums + k) += DCS_PRODUCT(h, x);
    }
}

/* The standard leaves it open which ports send PSS and SSS, so their weights are fitted. */
static void add_sync(dcs_grid *grid, int symbol, const dcs_row *channel, int antenna, dcs_cf *row)
{
    const dcs_cell *cell = dcs_grid_cell(grid);
    const int first = dcs_sync_first_subcarrier(cell);
    const dcs_cf *received = dcs_grid_received(grid, antenna, symbol) + first;
    dcs_cf sequence[DCS_SYNC_LENGTH], by_port[DCS_MAX_PORTS][DCS_SYNC_LENGTH];
    dcs_sync_signal(cell, grid->info.subframe, symbol, sequence);
    dcs_matrix matrix = {.size = cell->ports};
    double complex weights[DCS_MAX_PORTS];
    for (int port = 0; port < cell->ports; port++) {
        for (int n = 0; n < DCS_SYNC_LENGTH; n++)
            by_port[port][n] = channel[port][first + n] * sequence[n];
        for (int other = 0; other <= port; other++)
            matrix.at[port][other] = dcs_correlate(by_port[other], by_port[port], DCS_SYNC_LENGTH);
        matrix.at[port][port] *= 1 + DCS_SYNC_FIT_RIDGE;
        weights[port] = dcs_correlate(received, by_port[port], DCS_SYNC_LENGTH);
    }
    dcs_matrix_factor(&matrix);
    dcs_matrix_solve(&matrix, weights);
    for (int port = 0; port < cell->ports; port++)
        for (int n = 0; n < DCS_SYNC_LENGTH; n++)
            row[first + n] += (dcs_cf)weights[port] * by_port[port][n];
}

static void rebuild(dcs_grid *grid, int64_t tti, int symbol, contents has, int antenna, dcs_cf *row)
{
    const dcs_cell *cell = dcs_grid_cell(grid);
    const dcs_symbol_channel *estimate = dcs_grid_estimate(grid, tti, symbol);
    const dcs_row *channel = estimate->rows[antenna];
    const int count = 12 * cell->n_prb, centre = (count - DCS_PBCH_SUBCARRIERS) / 2;
    memset(row, 0, (size_t)count * sizeof *row);
    for (int port = 0; port < cell->ports; port++) {
        const dcs_cf *sent = grid->sent.ports[port][symbol];
        if (has.control)
            add_products(channel[port], sent, count, row);
        if (has.pbch)
            add_products(channel[port] + centre, sent + centre, DCS_PBCH_SUBCARRIERS, row + centre);
    }
    for (int port = 0; port < cell->ports && has.crs >= 0; port++) {
        const dcs_cf *crs = grid->crs[tti % 10][has.crs];
        for (int k = dcs_crs_offset(cell, port, symbol); k >= 0 && k < count;
             k += DCS_PILOT_SPACING)
            row[k] = channel[port][k] * conjf(*crs++);
    }
    if (has.sync)
        add_sync(grid, symbol, channel, antenna, row);
}

const dcs_cf *dcs_replica_known(dcs_grid *grid, int64_t tti, int symbol, int antenna)
{
    const contents has = contents_of(grid, tti, symbol);
    if (has.crs < 0 && !has.control && !has.pbch && !has.sync)
        return NULL;
    dcs_replica *replica = replica_of(grid, symbol);
    if (!dcs_cache_hit(&replica->known_key, (dcs_cache_key){tti, symbol, grid->version}))
        for (int i = 0; i < grid->info.antennas; i++)
            rebuild(grid, tti, symbol, has, i, replica->known[i]);
    return replica->known[antenna];
}

/* The power that is sent on each subcarrier and cannot be rebuilt. */
DCS_VECTORISED static void unknown_power(const dcs_grid *grid, int64_t tti, int symbol,
                                         contents has, float *out)
{
    const dcs_cell *cell = dcs_grid_cell(grid);
    const dcs_sent *sent = &grid->sent;
    const int count = 12 * cell->n_prb;
    if (has.control) {
        memcpy(out, sent->unknown[symbol], (size_t)count * sizeof *out);
    } else if (tti == grid->info.tti && sent->control_symbols) {
        const float *data = sent->data[symbol >= dcs_symbols_per_slot(cell)];
        for (int prb = 0; prb < cell->n_prb; prb++)
            for (int k = 0; k < 12; k++)
                out[12 * prb + k] = data[prb];
    } else {
        const float load = grid->load[dcs_min(symbol, DATA)];
        for (int k = 0; k < count; k++)
            out[k] = load;
    }
    if (has.pbch || has.sync)
        memset(out + (count - DCS_PBCH_SUBCARRIERS) / 2, 0, DCS_PBCH_SUBCARRIERS * sizeof *out);
}

DCS_VECTORISED static void add_powers(const float *restrict channel, float share, size_t count,
                                      float *restrict sums)
{
    for (size_t k = 0; k < count; k++)
        sums[k] +=
            share * (channel[2 * k] * channel[2 * k] + channel[2 * k + 1] * channel[2 * k + 1]);
}

DCS_VECTORISED static void add_cross(const dcs_cf *first, const dcs_cf *second, float share,
                                     int count, dcs_cf *sums)
{
    for (int k = 0; k < count; k += STEP) {
        const dcs_floats a = DCS_LOAD(first + k), b = DCS_LOAD(second + k);
        DCS_AT(sums + k) += share * DCS_CONJUGATE_PRODUCT(a, b);
    }
}

static const dcs_covariance *fully_loaded(const dcs_grid *grid, dcs_symbol_channel *channel)
{
    const dcs_cell *cell = dcs_grid_cell(grid);
    const int count = 12 * cell->n_prb, antennas = grid->info.antennas;
    const float share = 1 / (float)cell->ports;
    dcs_covariance *out = &channel->loaded;
    if (dcs_cache_hit(&channel->loaded_key, channel->key))
        return out;
    dcs_covariance_clear(out, antennas, count);
    for (int port = 0; port < cell->ports; port++) {
        for (int antenna = 0; antenna < antennas; antenna++)
            add_powers((const float *)channel->rows[antenna][port], share, (size_t)count,
                       out->power[antenna]);
        if (antennas == 2)
            add_cross(channel->rows[0][port], channel->rows[1][port], share, count, out->cross);
    }
    return out;
}

DCS_VECTORISED static void scale(const dcs_covariance *restrict in, const float *restrict sent,
                                 int antennas, int count, dcs_covariance *restrict out)
{
    for (int antenna = 0; antenna < antennas; antenna++)
        for (int k = 0; k < count; k++)
            out->power[antenna][k] = sent[k] * in->power[antenna][k];
    for (int k = 0; k < count && antennas == 2; k += STEP)
        DCS_AT(out->cross + k) = (dcs_floats){DCS_TWICE(sent + k)} * DCS_LOAD(in->cross + k);
}

/* What a reference signal leaves is the error of the channel estimate. */
static void set_crs_errors(const dcs_grid *grid, int symbol, const dcs_symbol_channel *channel,
                           dcs_covariance *out)
{
    const dcs_cell *cell = dcs_grid_cell(grid);
    for (int port = 0; port < cell->ports; port++) {
        const int first = dcs_crs_offset(cell, port, symbol), count = 12 * cell->n_prb;
        if (first < 0)
            continue;
        const float error = channel->error[port];
        for (int antenna = 0; antenna < grid->info.antennas; antenna++)
            for (int k = first; k < count; k += DCS_PILOT_SPACING)
                out->power[antenna][k] = error;
        for (int k = first; k < count && grid->info.antennas == 2; k += DCS_PILOT_SPACING)
            out->cross[k] = 0;
    }
}

const dcs_covariance *dcs_replica_unknown(dcs_grid *grid, int64_t tti, int symbol)
{
    const contents has = contents_of(grid, tti, symbol);
    if (!has.sent)
        return NULL;
    dcs_replica *replica = replica_of(grid, symbol);
    dcs_covariance *out = &replica->unknown;
    if (dcs_cache_hit(&replica->unknown_key, (dcs_cache_key){tti, symbol, grid->version}))
        return out;
    /* The channel's power changes slowly; the phase between two antennas does not. */
    dcs_symbol_channel *channel = grid->info.antennas == 1 && has.crs < 0
                                      ? dcs_grid_estimate(grid, grid->info.tti, 1)
                                      : dcs_grid_estimate(grid, tti, symbol);
    float sent[DCS_MAX_SUBCARRIERS];
    unknown_power(grid, tti, symbol, has, sent);
    scale(fully_loaded(grid, channel), sent, grid->info.antennas, 12 * dcs_grid_cell(grid)->n_prb,
          out);
    if (has.crs >= 0)
        set_crs_errors(grid, symbol, channel, out);
    return out;
}

dcs_sent *dcs_grid_sent(dcs_grid *grid)
{
    grid->version++;
    return &grid->sent;
}

void dcs_grid_learn_load(dcs_grid *grid, float control)
{
    const dcs_sent *sent = &grid->sent;
    const int n_prb = dcs_grid_cell(grid)->n_prb;
    float data = 0;
    for (int prb = 0; prb < n_prb; prb++)
        data += sent->data[0][prb] / (float)n_prb;
    grid->loads = dcs_min(grid->loads + 1, DCS_LOAD_MEMORY);
    for (int i = 0; i <= DATA; i++)
        grid->load[i] += ((i < sent->control_symbols ? control : data) - grid->load[i]) /
                         (float)(grid->loads + 1);
}
