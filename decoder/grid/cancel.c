/* Takes the neighbours' replicas from a cell's symbols, and adds up what they leave. */
#include <math.h>

#include "decoder/grid/parameters.h"
#include "decoder/grid/state.h"

#define PERIOD_S (1 / DCS_SUBCARRIER_HZ)
#define DATA DCS_MAX_CONTROL_SYMBOLS

/* A neighbour's symbol within an FFT window. Times are in periods from the window's opening. */
typedef struct {
    int64_t tti;
    int symbol;
    double body;
    double from;
    double to;
} overlap;

static double window_time_s(const dcs_grid *grid, int symbol)
{
    const bool extended_cp = dcs_grid_cell(grid)->extended_cp;
    return dcs_symbol_time(extended_cp, symbol) - dcs_window_lead_s(&grid->timing, extended_cp);
}

/* Returns how many of the other cell's symbols the grid's symbol meets. */
static int find_overlaps(const dcs_grid *grid, const dcs_grid *other, int symbol, overlap out[2])
{
    const double lag = dcs_grid_lag_s(grid, other);
    if (dcs_grid_aligned(grid, other)) {
        out[0] = (overlap){other->info.tti + llround(lag * 1e3), symbol, 0, 0, 1};
        return 1;
    }
    const dcs_cell *cell = dcs_grid_cell(other);
    const double opening = lag + window_time_s(grid, symbol), subframes = floor(opening * 1e3);
    const int symbols = 2 * dcs_symbols_per_slot(cell);
    int count = 0;
    for (int i = 0; count < 2 && (count == 0 || out[0].to < 1); i++) {
        const int next = i / symbols;
        const double body = ((subframes + next) * 1e-3 +
                             dcs_symbol_time(cell->extended_cp, i % symbols) - opening) /
                            PERIOD_S;
        if (body + 1 <= 0)
            continue;
        out[count] = (overlap){other->info.tti + (int64_t)subframes + next, i % symbols, body,
                               count ? out[0].to : 0, fmin(body + 1, 1)};
        count++;
    }
    return count;
}

static void subtract(dcs_grid *grid, dcs_grid *other, int antenna, int symbol, dcs_cf *row)
{
    overlap overlaps[2];
    const int count = find_overlaps(grid, other, symbol, overlaps);
    for (const overlap *its = overlaps; its < overlaps + count; its++) {
        const dcs_cf *known = dcs_replica_known(other, its->tti, its->symbol, antenna);
        if (known && dcs_grid_aligned(grid, other))
            dcs_grid_transfer(grid, other, symbol, known, -1, row);
        else if (known)
            dcs_leakage_add(
                grid->leakage,
                &(dcs_foreign_symbol){known, 12 * dcs_grid_cell(other)->n_prb, its->body, its->from,
                                      its->to,
                                      dcs_grid_gain_from(grid, other, window_time_s(grid, symbol)),
                                      (other->timing.cfo_hz - grid->timing.cfo_hz) * PERIOD_S});
    }
}

const dcs_cf *dcs_grid_symbol(dcs_grid *grid, int antenna, int symbol)
{
    const dcs_cell *cell = dcs_grid_cell(grid);
    const dcs_cf *received = dcs_grid_received(grid, antenna, symbol);
    if (grid->n_neighbours == 0)
        return received;
    dcs_cf *row = grid->cleaned[antenna][symbol];
    if (grid->cancelled[antenna] >> symbol & 1)
        return row;
    grid->cancelled[antenna] |= 1U << symbol;
    memcpy(row, received, 12 * (size_t)cell->n_prb * sizeof *row);
    for (int i = 0; i < grid->n_neighbours; i++)
        subtract(grid, grid->neighbours[i], antenna, symbol, row);
    dcs_leakage_subtract(grid->leakage,
                         dcs_window_lead_s(&grid->timing, cell->extended_cp) / PERIOD_S, row);
    return row;
}

DCS_VECTORISED static void add_scaled(const float *restrict in, float scale, float leaked,
                                      int count, float *restrict sums)
{
    float total = 0;
    if (leaked > 0)
        for (int k = 0; k < count; k++)
            total += in[k];
    const float floor = leaked * total / (float)count;
    for (int k = 0; k < count; k++)
        sums[k] += scale * (in[k] + floor);
}

static void add_unknown(const dcs_grid *grid, dcs_grid *other, int symbol, dcs_covariance *sums)
{
    const int own = 6 * dcs_grid_cell(grid)->n_prb, wide = 6 * dcs_grid_cell(other)->n_prb;
    const int half = dcs_min(own, wide), from = wide - half, to = own - half;
    const float gain = grid->timing.gain / other->timing.gain;
    const float leaked = dcs_grid_aligned(grid, other) ? 0 : DCS_LEAKED_SHARE;
    overlap overlaps[2];
    const int count = find_overlaps(grid, other, symbol, overlaps);
    for (const overlap *its = overlaps; its < overlaps + count; its++) {
        const dcs_covariance *unknown = dcs_replica_unknown(other, its->tti, its->symbol);
        if (!unknown)
            continue;
        const float scale = gain * gain * (float)(its->to - its->from);
        for (int antenna = 0; antenna < grid->info.antennas; antenna++)
            add_scaled(unknown->power[antenna] + from, scale, leaked, 2 * half,
                       sums->power[antenna] + to);
        if (grid->info.antennas == 2)
            add_scaled((const float *)(unknown->cross + from), scale, 0, 4 * half,
                       (float *)(sums->cross + to));
    }
}

/* One neighbour on the very same subcarriers and scale needs no sum. NULL otherwise. */
static const dcs_covariance *sole_interference(const dcs_grid *grid, int symbol)
{
    dcs_grid *other = grid->neighbours[0];
    overlap overlaps[2];
    if (grid->n_neighbours > 1 || dcs_grid_cell(other)->n_prb != dcs_grid_cell(grid)->n_prb ||
        other->timing.gain != grid->timing.gain || !dcs_grid_aligned(grid, other))
        return NULL;
    find_overlaps(grid, other, symbol, overlaps);
    return dcs_replica_unknown(other, overlaps[0].tti, symbol);
}

const dcs_covariance *dcs_grid_interference(dcs_grid *grid, int symbol)
{
    if (grid->n_neighbours == 0)
        return NULL;
    const dcs_covariance *sole = sole_interference(grid, symbol);
    if (sole)
        return sole;
    dcs_covariance *sums = &grid->interference[dcs_min(symbol, DATA)];
    if (symbol < DATA && grid->has_interference >> symbol & 1)
        return sums;
    grid->has_interference |= 1U << symbol;
    dcs_covariance_clear(sums, grid->info.antennas, 12 * dcs_grid_cell(grid)->n_prb);
    for (int i = 0; i < grid->n_neighbours; i++)
        add_unknown(grid, grid->neighbours[i], symbol, sums);
    return sums;
}

DCS_VECTORISED static void add_to_noise(dcs_grid *grid, int symbol, float share)
{
    const dcs_covariance *interference = dcs_grid_interference(grid, symbol);
    for (int antenna = 0; antenna < grid->info.antennas; antenna++) {
        for (int prb = 0; prb < dcs_grid_cell(grid)->n_prb; prb++) {
            float total = 0;
            for (int k = 0; k < 12; k++)
                total += interference->power[antenna][12 * prb + k];
            grid->noise[antenna][prb] += share * total / 12;
        }
    }
}

static void sum_noise(dcs_grid *grid)
{
    const dcs_cell *cell = dcs_grid_cell(grid);
    grid->has_noise = true;
    for (int antenna = 0; antenna < grid->info.antennas; antenna++)
        memcpy(grid->noise[antenna], dcs_estimator_noise(grid->estimator, antenna),
               (size_t)cell->n_prb * sizeof(float));
    if (grid->noise_region == DCS_REGION_CONTROL) {
        add_to_noise(grid, 0, 1);
        return;
    }
    /* A symbol of each slot that has no signal of a synchronised neighbour but its data. */
    add_to_noise(grid, DATA, 0.5F);
    add_to_noise(grid, dcs_symbols_per_slot(cell) + DATA, 0.5F);
}

const float *dcs_grid_noise(dcs_grid *grid, int antenna)
{
    if (grid->noise_region == DCS_REGION_NONE || grid->n_neighbours == 0)
        return dcs_estimator_noise(grid->estimator, antenna);
    if (!grid->has_noise)
        sum_noise(grid);
    return grid->noise[antenna];
}

void dcs_grid_expect_noise(dcs_grid *grid, dcs_region region)
{
    grid->noise_region = region;
    grid->has_noise = false;
}
