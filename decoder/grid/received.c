/* The symbols as they were received, and the way from one cell's grid to another's. */
#include <string.h>

#include "decoder/grid/parameters.h"
#include "decoder/grid/state.h"
#include "dsp/phasor.h"

double dcs_grid_lag_s(const dcs_grid *grid, const dcs_grid *other)
{
    return (grid->timing.start - other->timing.start) / (grid->rate_hz * (1 + other->timing.clock));
}

bool dcs_grid_aligned(const dcs_grid *grid, const dcs_grid *other)
{
    const double lag = dcs_grid_lag_s(grid, other);
    return fabs(lag - 1e-3 * round(lag * 1e3)) < DCS_ALIGNED_S &&
           fabs(grid->timing.cfo_hz - other->timing.cfo_hz) < DCS_ALIGNED_HZ &&
           dcs_grid_cell(grid)->extended_cp == dcs_grid_cell(other)->extended_cp;
}

dcs_cf dcs_grid_gain_from(const dcs_grid *grid, const dcs_grid *other, double time_s)
{
    const dcs_timing *own = &grid->timing, *its = &other->timing;
    const double its_time_s = time_s + (own->start - its->start) / grid->rate_hz;
    return own->gain / its->gain *
           (dcs_cf)dcs_turn(its->phase + its->cfo_hz * its_time_s - own->phase -
                            own->cfo_hz * time_s);
}

void dcs_grid_transfer(const dcs_grid *grid, const dcs_grid *other, int symbol, const dcs_cf *row,
                       float factor, dcs_cf *sums)
{
    const dcs_cell *cell = dcs_grid_cell(grid);
    const int own = 6 * cell->n_prb, its = 6 * dcs_grid_cell(other)->n_prb,
              half = dcs_min(own, its);
    const double middle = dcs_symbol_time(cell->extended_cp, symbol) + 0.5 / DCS_SUBCARRIER_HZ;
    const dcs_cf gain = factor * dcs_grid_gain_from(grid, other, middle);
    const double slope = remainder(dcs_grid_lag_s(grid, other), 1e-3) * DCS_SUBCARRIER_HZ;
    dcs_rotate_add(row + its - half, half, gain * (dcs_cf)dcs_turn(-slope * half), slope,
                   sums + own - half);
    dcs_rotate_add(row + its, half, gain * (dcs_cf)dcs_turn(slope), slope, sums + own);
}

/* A neighbour that has already transformed this symbol, over all of the cell's band. */
static const dcs_grid *shared_transform(const dcs_grid *grid, int antenna, int symbol)
{
    for (int i = 0; i < grid->n_neighbours; i++) {
        const dcs_grid *other = grid->neighbours[i];
        if (other->demodulated[antenna] >> symbol & 1 &&
            dcs_grid_cell(other)->n_prb >= dcs_grid_cell(grid)->n_prb &&
            fabs(dcs_grid_lag_s(grid, other)) < DCS_ALIGNED_S && dcs_grid_aligned(grid, other))
            return other;
    }
    return NULL;
}

const dcs_cf *dcs_grid_received(dcs_grid *grid, int antenna, int symbol)
{
    const dcs_cell *cell = dcs_grid_cell(grid);
    dcs_cf *row = grid->received[antenna][symbol];
    if (grid->demodulated[antenna] >> symbol & 1)
        return row;
    const dcs_grid *other = shared_transform(grid, antenna, symbol);
    if (other) {
        memset(row, 0, 12 * (size_t)cell->n_prb * sizeof *row);
        dcs_grid_transfer(grid, other, symbol, other->received[antenna][symbol], 1, row);
    } else {
        grid->dc[antenna] += dcs_ofdm_demodulate(grid->ofdm, grid->stream, antenna, &grid->timing,
                                                 cell->extended_cp, symbol, row);
    }
    grid->demodulated[antenna] |= 1U << symbol;
    return row;
}

dcs_cf dcs_grid_dc(const dcs_grid *grid, int antenna)
{
    return grid->dc[antenna] / (float)dcs_max(__builtin_popcount(grid->demodulated[antenna]), 1);
}
