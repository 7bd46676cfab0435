#include "sim/transmitter.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "decoder/lte/bitset.h"
#include "decoder/lte/crs.h"
#include "decoder/lte/sync_signals.h"
#include "decoder/phy/mapping.h"
#include "decoder/phy/pbch.h"
#include "decoder/phy/pcfich.h"
#include "decoder/phy/pdcch.h"
#include "sim/broadcast/blocks.h"
#include "sim/epdcch/transmit.h"
#include "sim/pdsch.h"

struct dcs_transmitter {
    const dcs_sim_settings *settings;
    const dcs_cell *cell;
    dcs_random random;
    float amplitude; /* of the physical channels, over all ports together */
    dcs_pcfich pcfich;
    dcs_phich *phich;
    dcs_pdcch *pdcch;
    dcs_port_grid *ports;
    /* The channel being mapped. */
    dcs_cf symbols[DCS_MAX_PDSCH_ELEMENTS];
    dcs_element elements[DCS_MAX_PDSCH_ELEMENTS];
};

dcs_transmitter *dcs_transmitter_create(const dcs_sim_settings *settings)
{
    dcs_transmitter *tx = calloc(1, sizeof *tx);
    if (!tx)
        return NULL;
    tx->settings = settings;
    tx->cell = &settings->config.cell;
    tx->random = dcs_random_seeded(settings->seed, DCS_STREAM_TRANSMITTER);
    tx->amplitude = (float)pow(10, settings->control_db / 20);
    dcs_pcfich_init(&tx->pcfich, tx->cell);
    tx->phich = dcs_phich_create(tx->cell);
    tx->pdcch = dcs_pdcch_create(tx->cell);
    if (tx->phich && tx->pdcch)
        return tx;
    dcs_transmitter_destroy(tx);
    return NULL;
}

void dcs_transmitter_destroy(dcs_transmitter *transmitter)
{
    if (!transmitter)
        return;
    dcs_phich_destroy(transmitter->phich);
    dcs_pdcch_destroy(transmitter->pdcch);
    free(transmitter);
}

static void send_references(dcs_transmitter *tx, const dcs_sim_plan *plan)
{
    const dcs_cell *cell = tx->cell;
    int n_symbols = plan->mbsfn ? dcs_control_symbols(cell, plan->cfi) : plan->n_symbols;
    for (int symbol = 0; symbol < n_symbols; symbol++) {
        if (!dcs_crs_mask(cell, symbol))
            continue;
        dcs_crs_sequence(cell, plan->subframe, symbol, tx->symbols);
        for (int port = 0; port < cell->ports; port++) {
            int offset = dcs_crs_offset(cell, port, symbol);
            for (int m = 0; offset != DCS_UNKNOWN && m < 2 * cell->n_prb; m++)
                tx->ports[port][symbol][offset + 6 * m] = tx->symbols[m];
        }
    }
}

static void send_sync(dcs_transmitter *tx, int subframe)
{
    for (int symbol = 0; symbol < DCS_MAX_SYMBOLS; symbol++)
        dcs_sync_signal(tx->cell, subframe, symbol,
                        &tx->ports[0][symbol][dcs_sync_first_subcarrier(tx->cell)]);
}

static void send_phich(dcs_transmitter *tx, const dcs_sim_plan *plan)
{
    float amplitudes[DCS_MAX_PHICHS];
    memcpy(amplitudes, plan->phich, sizeof amplitudes);
    for (int unit = 0; tx->settings->traffic.fill_cces && unit < plan->map->n_phich / 3; unit++) {
        float *own = amplitudes + DCS_PHICH_PER_UNIT * unit;
        bool used = false;
        for (int i = 0; i < DCS_PHICH_PER_UNIT; i++)
            used |= own[i] != 0;
        if (!used)
            own[0] = dcs_random_chance(&tx->random, 0.5) ? 1 : -1;
    }
    dcs_phich_element elements[DCS_MAX_PHICH_ELEMENTS];
    const int count = dcs_phich_map(tx->phich, plan->map, plan->subframe, amplitudes, elements);
    for (int i = 0; i < count; i++)
        for (int port = 0; port < tx->cell->ports; port++)
            tx->ports[port][elements[i].symbol][elements[i].k] =
                tx->amplitude * elements[i].sent[port];
}

static void fill_cce(dcs_transmitter *tx, const dcs_control_map *map, int cce)
{
    uint8_t bits[DCS_CCE_BITS];
    for (int i = 0; i < DCS_CCE_BITS; i++)
        bits[i] = (uint8_t)dcs_random_below(&tx->random, 2);
    dcs_qpsk(bits, DCS_CCE_BITS / 2, tx->amplitude, tx->symbols);
    dcs_map_regs(tx->cell, tx->symbols, map->pdcch + cce * DCS_REGS_PER_CCE, DCS_REGS_PER_CCE,
                 tx->ports);
}

static void send_pdcch(dcs_transmitter *tx, const dcs_sim_plan *plan)
{
    for (int i = 0; i < plan->n_dcis; i++) {
        const dcs_dci_record *record = &plan->dcis[i].record;
        const dcs_decoded_dci dci = {.payload = record->payload,
                                     .bits = record->bits,
                                     .rnti = record->rnti,
                                     .level = record->level,
                                     .cce = record->cce};
        if (record->channel == DCS_PDCCH)
            dcs_pdcch_map(tx->pdcch, plan->map, plan->subframe, &dci,
                          tx->amplitude * plan->dcis[i].amplitude, tx->ports);
    }
    for (int cce = 0; tx->settings->traffic.fill_cces && cce < plan->map->n_cce; cce++)
        if (!dcs_bitset_has(plan->cces, cce))
            fill_cce(tx, plan->map, cce);
}

static void send_block(dcs_transmitter *tx, const dcs_sim_plan *plan, const dcs_sim_block *block)
{
    const dcs_dci_record *grant = block->grant;
    int count = 0;
    for (int symbol = 0; symbol < plan->n_symbols; symbol++) {
        uint16_t k[DCS_MAX_SUBCARRIERS];
        int n = dcs_pdsch_subcarriers(&tx->settings->config, plan->subframe, plan->cfi, grant->prb,
                                      symbol, k);
        for (int i = 0; i < n; i++)
            tx->elements[count++] = (dcs_element){(uint16_t)symbol, k[i]};
    }
    if (dcs_broadcast_encode(tx->cell, plan->subframe, grant->rnti, block->bytes,
                             grant->blocks[0].tbs, block->rv, count, tx->symbols))
        return;
    for (int i = 0; i < count; i++)
        tx->symbols[i] *= tx->amplitude;
    dcs_map_elements(tx->cell, tx->symbols, tx->elements, count, tx->ports);
}

void dcs_transmitter_run(dcs_transmitter *transmitter, const dcs_sim_plan *plan, dcs_sim_grid *grid)
{
    const dcs_sim_settings *settings = transmitter->settings;
    const dcs_cell *cell = transmitter->cell;
    const float amplitude = transmitter->amplitude;
    transmitter->ports = grid->elements;
    for (int port = 0; port < cell->ports; port++)
        for (int symbol = 0; symbol < DCS_MAX_SYMBOLS; symbol++)
            memset(grid->elements[port][symbol], 0, sizeof(dcs_cf) * 12 * cell->n_prb);
    if (plan->n_symbols == 0)
        return;
    dcs_sim_send_data(&settings->config, plan, amplitude, &transmitter->random, grid);
    for (int i = 0; i < plan->n_blocks; i++)
        send_block(transmitter, plan, &plan->blocks[i]);
    if (plan->subframe == 0)
        dcs_pbch_map(cell, settings->filler_mib ? 0 : dcs_mib_pack(cell, plan->sfn), plan->sfn,
                     amplitude, grid->elements);
    send_references(transmitter, plan);
    send_sync(transmitter, plan->subframe);
    dcs_pcfich_map(&transmitter->pcfich, plan->subframe, plan->cfi, amplitude, grid->elements);
    send_phich(transmitter, plan);
    send_pdcch(transmitter, plan);
    dcs_sim_send_precoded(settings, plan, &transmitter->random, grid);
}
