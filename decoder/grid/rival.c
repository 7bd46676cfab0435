#include "decoder/grid/state.h"

/* Adds `factor` times the power of the cell's channel, as a mean over its ports, to `n_prb` PRBs
 * with the same centre. A PRB outside the cell gets nothing. */
static void add_powers(dcs_grid *grid, float factor, int n_prb, float *powers)
{
    const dcs_cell *cell = dcs_grid_cell(grid);
    const dcs_symbol_channel *channel = dcs_grid_estimate(grid, grid->info.tti, 1);
    for (int prb = 0; prb < n_prb; prb++) {
        const int k = 12 * prb + 6 + 6 * (cell->n_prb - n_prb);
        for (int i = 0; k >= 0 && k < 12 * cell->n_prb && i < grid->info.antennas * cell->ports;
             i++)
            powers[prb] += factor / (float)cell->ports *
                           dcs_power(channel->rows[i / cell->ports][i % cell->ports][k]);
    }
}

int dcs_grid_rivals(dcs_grid *grid, float own[DCS_MAX_PRB], dcs_rival rivals[DCS_MAX_NEIGHBOURS])
{
    const dcs_cell *cell = dcs_grid_cell(grid);
    int count = 0;
    for (int i = 0; i < grid->n_neighbours; i++) {
        dcs_grid *other = grid->neighbours[i];
        if (dcs_grid_cell(other)->pci % 3 != cell->pci % 3 || !dcs_grid_aligned(grid, other))
            continue;
        rivals[count] = (dcs_rival){.pci = dcs_grid_cell(other)->pci};
        add_powers(other, dcs_power(dcs_grid_gain_from(grid, other, 0)), cell->n_prb,
                   rivals[count++].powers);
    }
    for (int prb = 0; prb < cell->n_prb; prb++)
        own[prb] = 0;
    if (count > 0)
        add_powers(grid, 1, cell->n_prb, own);
    return count;
}
