#include "sim/transmitter.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "decoder/lte/bitset.h"
#include "decoder/lte/coding/convolutional.h"
#include "decoder/lte/coding/gold.h"
#include "decoder/lte/crs.h"
#include "decoder/lte/mib.h"
#include "dsp/sync/signals.h"
#include "sim/broadcast/blocks.h"
#include "sim/epdcch/transmit.h"
#include "sim/random.h"

#define HALF_POWER ((float)M_SQRT1_2)
#define QAM64_POINTS 64

typedef struct {
    uint16_t symbol;
    uint16_t k;
} element;

struct dcs_transmitter {
    const dcs_sim_settings *settings;
    const dcs_cell *cell;
    dcs_random random;
    float amplitude;            /* of the physical channels, over all ports together */
    dcs_cf qam64[QAM64_POINTS]; /* at one port's share of that */
    dcs_sim_grid *grid;
    /* The channel being mapped. */
    dcs_cf symbols[DCS_MAX_PDSCH_ELEMENTS];
    element places[DCS_MAX_PDSCH_ELEMENTS];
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
    float step = tx->amplitude / sqrtf(42.0F * tx->cell->ports);
    for (int i = 0; i < QAM64_POINTS; i++)
        tx->qam64[i] = step * dcs_complex(2 * (i & 7) - 7, 2 * (i >> 3) - 7);
    return tx;
}

void dcs_transmitter_destroy(dcs_transmitter *transmitter)
{
    free(transmitter);
}

static void modulate(dcs_transmitter *tx, const uint8_t *bits, int n_symbols)
{
    for (int i = 0; i < n_symbols; i++)
        tx->symbols[i] = HALF_POWER * dcs_complex(1 - 2 * bits[2 * i], 1 - 2 * bits[2 * i + 1]);
}

static void modulate_random(dcs_transmitter *tx, int n_symbols)
{
    for (int i = 0; i < n_symbols; i++) {
        int bits = dcs_random_below(&tx->random, 4);
        tx->symbols[i] = HALF_POWER * dcs_complex(1 - 2 * (bits & 1), 1 - (bits & 2));
    }
}

static void locate_regs(dcs_transmitter *tx, const dcs_reg *regs, int count)
{
    for (int i = 0; i < count; i++) {
        int k[4];
        dcs_reg_subcarriers(tx->cell, regs[i], k);
        for (int j = 0; j < 4; j++)
            tx->places[4 * i + j] = (element){regs[i].symbol, (uint16_t)k[j]};
    }
}

/* Maps two symbols with transmit diversity (6.3.4.3). Of four ports, pair 0 is ports 0 and 2. */
static void send_pair(dcs_transmitter *tx, int i, int pair, float amplitude)
{
    int ports = tx->cell->ports;
    float gain = amplitude * tx->amplitude * (ports > 1 ? HALF_POWER : 1);
    dcs_cf x0 = gain * tx->symbols[i];
    dcs_cf x1 = gain * tx->symbols[i + 1];
    element a = tx->places[i];
    element b = tx->places[i + 1];
    int port = ports == 4 ? pair : 0;
    tx->grid->elements[port][a.symbol][a.k] = x0;
    tx->grid->elements[port][b.symbol][b.k] = x1;
    if (ports > 1) {
        tx->grid->elements[port + ports / 2][a.symbol][a.k] = -conjf(x1);
        tx->grid->elements[port + ports / 2][b.symbol][b.k] = conjf(x0);
    }
}

static void send(dcs_transmitter *tx, int n_symbols, float amplitude)
{
    /* One port can have an odd number of elements, and needs no pairs. */
    if (tx->cell->ports == 1 && n_symbols % 2) {
        element last = tx->places[--n_symbols];
        tx->grid->elements[0][last.symbol][last.k] =
            amplitude * tx->amplitude * tx->symbols[n_symbols];
    }
    for (int i = 0; i + 1 < n_symbols; i += 2)
        send_pair(tx, i, i / 2 % 2, amplitude);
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
                tx->grid->elements[port][symbol][offset + 6 * m] = tx->symbols[m];
        }
    }
}

static void send_sync(dcs_transmitter *tx, int subframe)
{
    const dcs_cell *cell = tx->cell;
    int first = 6 * cell->n_prb - DCS_SYNC_LENGTH / 2;
    int symbol = dcs_pss_symbol(cell, subframe);
    if (symbol != DCS_UNKNOWN)
        dcs_pss_sequence(cell->pci % 3, &tx->grid->elements[0][symbol][first]);
    symbol = dcs_sss_symbol(cell, subframe);
    if (symbol != DCS_UNKNOWN) {
        int8_t sss[DCS_SYNC_LENGTH];
        dcs_sss_sequence(cell->pci, subframe == 5, sss);
        for (int n = 0; n < DCS_SYNC_LENGTH; n++)
            tx->grid->elements[0][symbol][first + n] = sss[n];
    }
}

static void send_pbch(dcs_transmitter *tx, int sfn)
{
    const dcs_cell *cell = tx->cell;
    dcs_pbch_element elements[DCS_PBCH_MAX_ELEMENTS];
    uint8_t bits[2 * DCS_PBCH_MAX_ELEMENTS];
    int count = dcs_pbch_elements(cell, elements);
    for (int i = 0; i < count; i++)
        tx->places[i] =
            (element){elements[i].symbol, (uint16_t)(6 * cell->n_prb - 36 + elements[i].k)};
    dcs_pbch_bits(cell, tx->settings->filler_mib ? 0 : dcs_mib_pack(cell, sfn), sfn, bits);
    modulate(tx, bits, count);
    send(tx, count, 1);
}

static void send_pcfich(dcs_transmitter *tx, const dcs_sim_plan *plan)
{
    dcs_reg regs[4];
    uint8_t bits[DCS_PCFICH_BITS];
    dcs_pcfich_regs(tx->cell, regs);
    dcs_pcfich_bits(tx->cell, plan->subframe, plan->cfi, bits);
    locate_regs(tx, regs, 4);
    modulate(tx, bits, DCS_PCFICH_BITS / 2);
    send(tx, DCS_PCFICH_BITS / 2, 1);
}

/* Nothing reads the indicators, so a busy mapping unit carries random symbols in their place. */
static void send_phich(dcs_transmitter *tx, const dcs_sim_plan *plan)
{
    const dcs_sim_traffic *traffic = &tx->settings->traffic;
    for (int unit = 0; unit < plan->map->n_phich / 3; unit++) {
        if (!traffic->fill_cces && !dcs_random_chance(&tx->random, traffic->load / 2))
            continue;
        locate_regs(tx, &plan->map->phich[3 * unit], 3);
        modulate_random(tx, 12);
        for (int i = 0; i < 12; i += 2)
            send_pair(tx, i, (i / 4 + unit) % 2, 1);
    }
}

static void send_cces(dcs_transmitter *tx, const dcs_control_map *map, int cce, int level,
                      float amplitude)
{
    locate_regs(tx, &map->pdcch[cce * DCS_REGS_PER_CCE], level * DCS_REGS_PER_CCE);
    send(tx, level * DCS_CCE_BITS / 2, amplitude);
}

static void send_pdcch(dcs_transmitter *tx, const dcs_sim_plan *plan)
{
    uint8_t scrambling[DCS_MAX_CCE * DCS_CCE_BITS];
    dcs_gold(dcs_pdcch_c_init(tx->cell, plan->subframe), plan->map->n_cce * DCS_CCE_BITS,
             scrambling);
    for (int i = 0; i < plan->n_dcis; i++) {
        const dcs_dci_record *dci = &plan->dcis[i].record;
        if (dci->channel != DCS_PDCCH)
            continue;
        uint8_t bits[8 * DCS_CCE_BITS];
        int count = dci->level * DCS_CCE_BITS;
        dcs_conv_encode(dci->payload, dci->bits, (uint16_t)dci->rnti, count, bits);
        for (int j = 0; j < count; j++)
            bits[j] ^= scrambling[dci->cce * DCS_CCE_BITS + j];
        modulate(tx, bits, count / 2);
        send_cces(tx, plan->map, dci->cce, dci->level, plan->dcis[i].amplitude);
    }
    for (int cce = 0; tx->settings->traffic.fill_cces && cce < plan->map->n_cce; cce++)
        if (!dcs_bitset_has(plan->cces, cce)) {
            modulate_random(tx, DCS_CCE_BITS / 2);
            send_cces(tx, plan->map, cce, 1, 1);
        }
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
            tx->places[count++] = (element){(uint16_t)symbol, k[i]};
    }
    if (dcs_broadcast_encode(tx->cell, plan->subframe, grant->rnti, block->bytes,
                             grant->blocks[0].tbs, block->rv, count, tx->symbols) == 0)
        send(tx, count, 1);
}

/* Users' data and paging records do not exist here: their elements carry random 64QAM. */
static void send_data(dcs_transmitter *tx, const dcs_sim_plan *plan)
{
    for (int symbol = 0; symbol < plan->n_symbols; symbol++) {
        uint16_t k[DCS_MAX_SUBCARRIERS];
        int count = dcs_pdsch_subcarriers(&tx->settings->config, plan->subframe, plan->cfi,
                                          plan->data, symbol, k);
        for (int port = 0; port < tx->cell->ports; port++) {
            dcs_cf *row = tx->grid->elements[port][symbol];
            uint64_t bits = 0;
            for (int i = 0; i < count; i++) {
                bits = i % 8 ? bits >> 8 : dcs_random_bits(&tx->random);
                row[k[i]] = tx->qam64[bits % QAM64_POINTS];
            }
        }
    }
}

void dcs_transmitter_run(dcs_transmitter *transmitter, const dcs_sim_plan *plan, dcs_sim_grid *grid)
{
    const dcs_cell *cell = transmitter->cell;
    transmitter->grid = grid;
    for (int port = 0; port < cell->ports; port++)
        for (int symbol = 0; symbol < DCS_MAX_SYMBOLS; symbol++)
            memset(grid->elements[port][symbol], 0, sizeof(dcs_cf) * 12 * cell->n_prb);
    if (plan->n_symbols == 0)
        return;
    send_data(transmitter, plan);
    for (int i = 0; i < plan->n_blocks; i++)
        send_block(transmitter, plan, &plan->blocks[i]);
    send_references(transmitter, plan);
    send_sync(transmitter, plan->subframe);
    if (plan->subframe == 0)
        send_pbch(transmitter, plan->sfn);
    send_pcfich(transmitter, plan);
    send_phich(transmitter, plan);
    send_pdcch(transmitter, plan);
    dcs_sim_send_precoded(transmitter->settings, plan, &transmitter->random, grid);
}
