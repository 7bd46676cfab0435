#include "tests/broadcast/fake_grid.h"

#include "tests/broadcast/noise.h"

static dcs_cf gain(int antenna, int port)
{
    float phase = 1.9F * (float)port + 0.8F * (float)(antenna * (port + 1)) + 0.3F;
    return dcs_complex(cosf(phase), sinf(phase));
}

/* TS 36.211 6.3.4.3 */
static dcs_cf received(int ports, int antenna, const dcs_cf *symbols, int i)
{
    if (ports == 1)
        return gain(antenna, 0) * symbols[i];
    int first = ports == 4 ? i / 2 % 2 : 0, second = first + ports / 2;
    dcs_cf other = i % 2 ? conjf(symbols[i - 1]) : -conjf(symbols[i + 1]);
    return (gain(antenna, first) * symbols[i] + gain(antenna, second) * other) * (float)M_SQRT1_2;
}

static void add_noise(dcs_grid *grid)
{
    int n_prb = grid->info.config->cell.n_prb;
    for (int prb = 0; prb < n_prb; prb++)
        grid->noise[prb] = (float)pow(10, -grid->snr_db / 10);
    float sigma = sqrtf(grid->noise[0] / 2);
    for (int antenna = 0; antenna < grid->info.antennas; antenna++) {
        for (int symbol = 0; symbol < DCS_MAX_SYMBOLS; symbol++) {
            for (int k = 0; k < 12 * n_prb; k++) {
                float re = gaussian(&grid->random);
                grid->elements[antenna][symbol][k] =
                    sigma * dcs_complex(re, gaussian(&grid->random));
            }
        }
    }
}

void fake_grid_send(dcs_grid *grid, int64_t tti, const dcs_dci_record *grant, int rv,
                    const uint8_t *bytes)
{
    dcs_grid_info *info = &grid->info;
    const dcs_cell *cell = &info->config->cell;
    info->tti = tti;
    info->sfn = (int)(tti / 10 % 1024);
    info->subframe = (int)(tti % 10);
    info->n_symbols = dcs_downlink_symbols(info->config, info->subframe);
    grid->symbols_read = 0;
    add_noise(grid);

    dcs_cf symbols[DCS_MAX_PDSCH_ELEMENTS];
    int count = dcs_pdsch_element_count(info->config, info->subframe, info->cfi, grant->prb);
    if (dcs_broadcast_encode(cell, info->subframe, grant->rnti, bytes, grant->blocks[0].tbs, rv,
                             count, symbols) < 0)
        return;
    for (int symbol = 0, i = 0; symbol < DCS_MAX_SYMBOLS; symbol++) {
        uint16_t k[DCS_MAX_SUBCARRIERS];
        int n =
            dcs_pdsch_subcarriers(info->config, info->subframe, info->cfi, grant->prb, symbol, k);
        for (int j = 0; j < n; j++, i++)
            for (int antenna = 0; antenna < info->antennas; antenna++)
                grid->elements[antenna][symbol][k[j]] += received(cell->ports, antenna, symbols, i);
    }
}

const dcs_grid_info *dcs_grid_describe(const dcs_grid *grid)
{
    return &grid->info;
}

const dcs_cf *dcs_grid_symbol(dcs_grid *grid, int antenna, int symbol)
{
    grid->symbols_read |= 1U << symbol;
    return grid->elements[antenna][symbol];
}

void dcs_grid_channel(dcs_grid *grid, int antenna, int port, int symbol, dcs_cf *out)
{
    grid->symbols_read |= 1U << symbol;
    for (int k = 0; k < 12 * grid->info.config->cell.n_prb; k++)
        out[k] = gain(antenna, port);
}

const float *dcs_grid_noise(dcs_grid *grid, __attribute__((unused)) int antenna)
{
    return grid->noise;
}
