#include "decoder/broadcast/demodulator.h"

#include "decoder/lte/coding/gold.h"
#include "decoder/phy/diversity.h"

#include <string.h>

void dcs_demodulator_start(dcs_demodulator *demodulator, dcs_grid *grid,
                           const dcs_dci_record *grant)
{
    const dcs_grid_info *info = dcs_grid_describe(grid);
    demodulator->grid = grid;
    memcpy(demodulator->prb, grant->prb, sizeof demodulator->prb);
    demodulator->count = 0;
    demodulator->next_symbol = 0;
    demodulator->information = 0;
    dcs_gold(dcs_pdsch_c_init(&info->config->cell, info->subframe, grant->rnti),
             2 * dcs_pdsch_element_count(info->config, info->subframe, info->cfi, grant->prb),
             demodulator->scrambling);
}

static void add_antenna(dcs_demodulator *d, int antenna, int symbol, int n_elements)
{
    int ports = dcs_grid_describe(d->grid)->config->cell.ports;
    const dcs_cf *row = dcs_grid_symbol(d->grid, antenna, symbol);
    const float *noise = dcs_grid_noise(d->grid, antenna);
    for (int i = 0; i < n_elements; i++) {
        d->received[i] = row[d->subcarriers[i]];
        d->weight[i] = 1 / noise[d->subcarriers[i] / 12];
    }

    /* On four ports, pairs use ports 0 and 2, then 1 and 3, in turn. If the earlier symbols held an
     * odd number of pairs, this one starts with the second kind. */
    int swap = ports == 4 ? d->count / 4 % 2 : 0;
    dcs_elements elements = {.received = d->received, .weight = d->weight};
    for (int port = 0; port < ports; port++) {
        dcs_cf *channel = d->channel[port];
        dcs_grid_channel(d->grid, antenna, port, symbol, channel);
        for (int i = 0; i < n_elements; i++) /* in place, as the subcarriers ascend */
            channel[i] = channel[d->subcarriers[i]];
        elements.channel[port ^ swap] = channel;
    }
    dcs_combine(ports, &elements, n_elements, d->llrs + d->count, d->snr);
}

static void add_symbol(dcs_demodulator *d, int symbol, int n_elements)
{
    int n_bits = 2 * n_elements;
    float *llrs = d->llrs + d->count;
    memset(llrs, 0, (size_t)n_bits * sizeof *llrs);
    memset(d->snr, 0, (size_t)n_bits * sizeof *d->snr);
    for (int antenna = 0; antenna < dcs_grid_describe(d->grid)->antennas; antenna++)
        add_antenna(d, antenna, symbol, n_elements);

    const uint8_t *scrambling = d->scrambling + d->count;
    float information = 0;
#pragma omp simd reduction(+ : information)
    for (int i = 0; i < n_bits; i++) {
        llrs[i] *= (float)(1 - 2 * scrambling[i]);
        information += d->snr[i] / (d->snr[i] + 1); /* near a binary channel's capacity */
    }
    d->information += information;
    d->count += n_bits;
}

bool dcs_demodulator_gather(dcs_demodulator *demodulator, float information)
{
    const dcs_grid_info *info = dcs_grid_describe(demodulator->grid);
    for (; demodulator->next_symbol < info->n_symbols; demodulator->next_symbol++) {
        if (demodulator->information >= information)
            return true;
        int n_elements =
            dcs_pdsch_subcarriers(info->config, info->subframe, info->cfi, demodulator->prb,
                                  demodulator->next_symbol, demodulator->subcarriers);
        if (n_elements > 0)
            add_symbol(demodulator, demodulator->next_symbol, n_elements);
    }
    return false;
}
