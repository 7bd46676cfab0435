#include "decoder/traffic/pdsch/occupancy.h"

#include <math.h>

#include "decoder/grid/grid_source.h"
#include "decoder/lte/bitset.h"
#include "decoder/lte/crs.h"
#include "decoder/traffic/parameters.h"

#define ROWS 2

/* The first symbols of slot 0 that hold nothing but data. */
static int choose_rows(const dcs_grid_info *info, int symbols[ROWS])
{
    const dcs_cell *cell = &info->config->cell;
    const int end = info->mbsfn ? 0 : dcs_min(info->n_symbols, dcs_symbols_per_slot(cell));
    int count = 0;
    for (int symbol = dcs_control_symbols(cell, info->cfi); symbol < end && count < ROWS; symbol++)
        if (!dcs_crs_mask(cell, symbol) && symbol != dcs_pss_symbol(cell, info->subframe) &&
            symbol != dcs_sss_symbol(cell, info->subframe))
            symbols[count++] = symbol;
    return count;
}

static void add_powers(const dcs_cf *row, int n_prb, float scale, float *powers)
{
    for (int prb = 0; prb < n_prb; prb++) {
        float sum = 0;
        for (int k = 12 * prb; k < 12 * prb + 12; k++)
            sum += dcs_power(row[k]);
        powers[prb] += scale * sum / 12;
    }
}

static void classify(dcs_grid *grid, const int *symbols, int rows, dcs_prb_usage *usage)
{
    const dcs_grid_info *info = dcs_grid_describe(grid);
    const dcs_cell *cell = &info->config->cell;
    float received[DCS_MAX_PRB] = {0}, signal[DCS_MAX_PRB] = {0}, noise[DCS_MAX_PRB] = {0};
    for (int antenna = 0; antenna < info->antennas; antenna++) {
        for (int row = 0; row < rows; row++)
            add_powers(dcs_grid_symbol(grid, antenna, symbols[row]), cell->n_prb, 1 / (float)rows,
                       received);
        for (int port = 0; port < cell->ports; port++)
            add_powers(dcs_grid_early_channel(grid, antenna, port, 0), cell->n_prb,
                       1 / (float)cell->ports, signal);
        const float *own = dcs_grid_noise(grid, antenna);
        for (int prb = 0; prb < cell->n_prb; prb++)
            noise[prb] += own[prb];
    }
    for (int prb = 0; prb < cell->n_prb; prb++) {
        if (!(signal[prb] > DCS_OCCUPANCY_LEAST_SNR * noise[prb]))
            continue;
        const float beyond = received[prb] - DCS_OCCUPANCY_SIGNAL_SHARE * signal[prb];
        if (beyond > DCS_OCCUPANCY_DATA_NOISE * noise[prb])
            dcs_bitset_add(&usage->data, prb);
        else if (beyond < DCS_OCCUPANCY_EMPTY_NOISE * noise[prb])
            dcs_bitset_add(&usage->empty, prb);
    }
}

void dcs_occupancy_measure(dcs_occupancy *occupancy, dcs_grid *grid, dcs_bitset granted)
{
    const dcs_grid_info *info = dcs_grid_describe(grid);
    const bool due = info->tti >= occupancy->next_tti;
    if (!due && info->tti >= occupancy->watched_until[0][info->tti % 10] &&
        info->tti >= occupancy->watched_until[1][info->tti % 32])
        return;
    int symbols[ROWS];
    const int rows = choose_rows(info, symbols);
    if (rows == 0 || occupancy->count == DCS_OCCUPANCY_HELD)
        return;
    if (due) {
        const bool early = occupancy->samples < DCS_OCCUPANCY_FIRST_MEASUREMENTS;
        occupancy->samples += early;
        occupancy->next_tti = info->tti + (early ? DCS_OCCUPANCY_FIRST_EVERY : DCS_OCCUPANCY_EVERY);
    }
    dcs_prb_usage *usage =
        &occupancy->waiting[(occupancy->oldest + occupancy->count++) % DCS_OCCUPANCY_HELD];
    *usage = (dcs_prb_usage){.tti = info->tti, .granted = granted};
    classify(grid, symbols, rows, usage);
}

void dcs_occupancy_watch(dcs_occupancy *occupancy, int64_t tti, int period, int64_t until)
{
    int64_t *watched = &occupancy->watched_until[period != 10][tti % period];
    if (until > *watched)
        *watched = until;
}

static void drop_oldest(dcs_occupancy *occupancy)
{
    occupancy->oldest = (occupancy->oldest + 1) % DCS_OCCUPANCY_HELD;
    occupancy->count--;
}

const dcs_prb_usage *dcs_occupancy_at(dcs_occupancy *occupancy, int64_t tti)
{
    while (occupancy->count > 0 && occupancy->waiting[occupancy->oldest].tti < tti)
        drop_oldest(occupancy);
    const dcs_prb_usage *usage = &occupancy->waiting[occupancy->oldest];
    return occupancy->count > 0 && usage->tti == tti ? usage : NULL;
}

static float count_explained(const dcs_prb_usage *usage, dcs_bitset granted)
{
    return (float)(dcs_bitset_count(usage->data) -
                   dcs_bitset_count(dcs_bitset_minus(usage->data, granted)));
}

void dcs_occupancy_explain(dcs_occupancy *occupancy, int64_t tti, dcs_bitset reported)
{
    const dcs_prb_usage *usage = dcs_occupancy_at(occupancy, tti);
    if (!usage)
        return;
    const float kept = 1 - 1 / DCS_OCCUPANCY_MEMORY;
    occupancy->with_data = kept * occupancy->with_data + (float)dcs_bitset_count(usage->data);
    occupancy->explained = kept * occupancy->explained + count_explained(usage, reported);
    drop_oldest(occupancy);
}

double dcs_occupancy_explained(const dcs_occupancy *occupancy)
{
    float with_data = occupancy->with_data, explained = occupancy->explained;
    /* Held subframes serve only at first, as they lack the DCIs that are confirmed later. */
    for (int i = 0; i < occupancy->count && occupancy->with_data < 1; i++) {
        const dcs_prb_usage *usage =
            &occupancy->waiting[(occupancy->oldest + i) % DCS_OCCUPANCY_HELD];
        with_data += (float)dcs_bitset_count(usage->data);
        explained += count_explained(usage, usage->granted);
    }
    return with_data >= 1 ? explained / with_data : NAN;
}
