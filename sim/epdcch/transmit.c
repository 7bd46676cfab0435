#include "sim/epdcch/transmit.h"

#include "decoder/dci/layout.h"
#include "decoder/epdcch/rules/csi_rs.h"
#include "decoder/epdcch/rules/dmrs.h"
#include "decoder/lte/bitset.h"
#include "decoder/lte/coding/convolutional.h"
#include "decoder/lte/coding/gold.h"

/* Of power 1 over all the antennas. */
typedef struct {
    dcs_cf weights[DCS_MAX_PORTS];
} precoder;

typedef struct {
    const dcs_sim_settings *settings;
    const dcs_sim_plan *plan;
    const dcs_cell *cell;
    dcs_random *random;
    dcs_sim_grid *grid;
    float amplitude;
    /* By PRB: the ports whose DM-RS have been sent, and their precoders. */
    uint8_t ports[DCS_MAX_PRB];
    precoder precoders[DCS_MAX_PRB][DCS_EPDCCH_PORTS];
} sender;

static dcs_cf qpsk(int first, int second)
{
    return (float)M_SQRT1_2 * dcs_complex(1 - 2 * first, 1 - 2 * second);
}

static void add(const sender *tx, const precoder *w, int symbol, int k, dcs_cf value)
{
    for (int antenna = 0; antenna < tx->cell->ports; antenna++)
        tx->grid->elements[antenna][symbol][k] += w->weights[antenna] * value;
}

static void clear(const sender *tx, int symbol, int k)
{
    for (int antenna = 0; antenna < tx->cell->ports; antenna++)
        tx->grid->elements[antenna][symbol][k] = 0;
}

/* Random for each pair and subframe, from the codebook of one layer on two antennas and its like on
 * four. The ports of a pair never share one (TS 36.101 B.4.4 and B.4.5). */
static void draw_precoders(const sender *tx, precoder out[DCS_EPDCCH_PORTS])
{
    static const dcs_cf turns[4] = {1, I, -1, -I};
    const int antennas = tx->cell->ports;
    int order[DCS_EPDCCH_PORTS];
    for (int port = 0; port < DCS_EPDCCH_PORTS; port++) {
        const int other = dcs_random_below(tx->random, port + 1);
        order[port] = other < port ? order[other] : port;
        order[other] = port;
    }
    for (int port = 0; port < DCS_EPDCCH_PORTS; port++) {
        for (int antenna = 0; antenna < antennas; antenna++) {
            const int turn = antenna == antennas - 1 ? order[port]
                             : antenna == 0          ? 0
                                                     : dcs_random_below(tx->random, 4);
            out[port].weights[antenna] = turns[turn] / sqrtf((float)antennas);
        }
    }
}

static void send_dmrs(const sender *tx, const dcs_pair_shape *shape, const precoder *w, int prb,
                      int port, uint32_t sequence, float amplitude)
{
    for (int d = 0; d < shape->n_dmrs_symbols; d++) {
        for (int m = 0; m < dcs_dmrs_per_symbol(shape); m++) {
            const int sign = port % 2 ? dcs_dmrs_cover(shape, prb, d, m) : 1;
            add(tx, w, shape->dmrs_symbols[d],
                12 * prb + dcs_dmrs_subcarrier(shape, port / 2, d, m),
                (float)sign * amplitude * dcs_dmrs_value(sequence, d, m));
        }
    }
}

/* Ports 7 and up, one for each layer. Only format 2B is given the second scrambling identity. */
static void send_data_dmrs(const sender *tx, const dcs_dci_record *grant)
{
    const dcs_cell_config *config = &tx->settings->config;
    dcs_pair_shape shape;
    if (!dcs_pair_shape_of(config, tx->plan->subframe, &shape))
        return;
    const dcs_dci_layout layout = dcs_dci_layout_of(config, grant->format, grant->channel,
                                                    grant->carrier == 0 ? DCS_OPTION_CARRIER : 0);
    const int scid = dcs_dci_get(&layout, grant->payload, DCS_FIELD_SCRAMBLING);
    uint32_t sequences[DCS_MAX_PRB];
    dcs_dmrs_sequences(shape.extended_cp, dcs_dmrs_c_init(tx->cell->pci, scid, grant->subframe),
                       sequences);
    const int layers = dcs_min(grant->layers, 2 * dcs_dmrs_groups(&shape));
    const dcs_bitset prbs =
        dcs_bitset_minus(grant->prb[0], dcs_epdcch_blocked_prbs(tx->cell, grant->subframe));
    for (int prb = 0; prb < tx->cell->n_prb; prb++) {
        if (!dcs_bitset_has(prbs, prb))
            continue;
        for (int group = 0; 2 * group < layers; group++)
            for (int d = 0; d < shape.n_dmrs_symbols; d++)
                for (int m = 0; m < dcs_dmrs_per_symbol(&shape); m++)
                    clear(tx, shape.dmrs_symbols[d],
                          12 * prb + dcs_dmrs_subcarrier(&shape, group, d, m));
        precoder w[DCS_EPDCCH_PORTS];
        draw_precoders(tx, w);
        for (int port = 0; port < layers; port++)
            send_dmrs(tx, &shape, &w[port], prb, port, sequences[prb],
                      tx->amplitude * (layers > 1 ? (float)M_SQRT1_2 : 1));
    }
}

/* Sends the port's DM-RS in this pair if they are not there yet. */
static const precoder *use_port(sender *tx, int prb, int port, uint32_t sequence, float amplitude)
{
    if (!tx->ports[prb])
        draw_precoders(tx, tx->precoders[prb]);
    if (!(tx->ports[prb] >> port & 1U))
        send_dmrs(tx, &tx->plan->epdcch.layout.shape, &tx->precoders[prb][port], prb, port,
                  sequence, amplitude);
    tx->ports[prb] |= 1U << port;
    return &tx->precoders[prb][port];
}

static void send_epdcch(sender *tx, const dcs_sim_dci *sent)
{
    const dcs_dci_record *dci = &sent->record;
    const dcs_epdcch_layout *layout = &tx->plan->epdcch.layout;
    const dcs_epdcch_set *set = &tx->plan->epdcch.sets[dci->epdcch_set];
    dcs_epdcch_element map[DCS_MAX_EPDCCH_ELEMENTS];
    const int count = dcs_epdcch_map(layout, set, dci->level, dci->cce, map);
    uint8_t bits[2 * DCS_MAX_EPDCCH_ELEMENTS], scrambling[2 * DCS_MAX_EPDCCH_ELEMENTS];
    dcs_conv_encode(dci->payload, dci->bits, (uint16_t)dci->rnti, 2 * count, bits);
    dcs_gold(dcs_epdcch_c_init(set->n_id, dci->subframe), 2 * count, scrambling);
    uint32_t sequences[DCS_MAX_PRB];
    dcs_dmrs_sequences(layout->shape.extended_cp,
                       dcs_dmrs_c_init(set->n_id, DCS_EPDCCH_SCID, dci->subframe), sequences);

    /* A distributed set's DM-RS serve all its users, and so keep the nominal power. */
    const float amplitude = tx->amplitude * sent->amplitude;
    const int own = dcs_epdcch_localized_port(&layout->shape, dci->level, dci->cce, sent->c_rnti);
    for (int i = 0; i < count; i++) {
        const dcs_pair_element *element = &layout->elements[map[i].element];
        const int prb = set->prbs[map[i].member];
        const precoder *w = set->distributed
                                ? use_port(tx, prb, element->port, sequences[prb], tx->amplitude)
                                : use_port(tx, prb, own, sequences[prb], amplitude);
        add(tx, w, element->symbol, 12 * prb + element->k,
            amplitude *
                qpsk(bits[2 * i] ^ scrambling[2 * i], bits[2 * i + 1] ^ scrambling[2 * i + 1]));
    }
}

static void fill_unused(const sender *tx, int prb)
{
    const dcs_sim_epdcch_subframe *now = &tx->plan->epdcch;
    precoder w[DCS_EPDCCH_PORTS];
    draw_precoders(tx, w);
    for (int i = 0; i < now->layout.n_elements; i++) {
        const dcs_pair_element *element = &now->layout.elements[i];
        const int bits = dcs_random_below(tx->random, 4);
        if (!(now->eregs[prb] >> element->ereg & 1U))
            add(tx, &w[0], element->symbol, 12 * prb + element->k,
                tx->amplitude * qpsk(bits & 1, bits >> 1));
    }
}

/* Each resource has two ports, told apart by a cover code over its two symbols. */
static void send_csi_rs(const sender *tx)
{
    const dcs_sim_epdcch_settings *given = &tx->settings->epdcch;
    const dcs_sim_epdcch_subframe *now = &tx->plan->epdcch;
    dcs_cell seed = *tx->cell;
    seed.pci = given->csi_rs_id == DCS_UNKNOWN ? seed.pci : given->csi_rs_id;
    int port = 0;
    for (uint32_t rest = now->csi_rs | now->zero_power; rest; rest &= rest - 1) {
        const dcs_csi_resource at = dcs_csi_resource_of(tx->cell, __builtin_ctz(rest));
        const int ports =
            now->csi_rs >> __builtin_ctz(rest) & 1U ? dcs_min(given->csi_rs_ports, 2) : 0;
        for (int i = 0; i < 2; i++) {
            dcs_cf values[DCS_MAX_PRB];
            dcs_csi_rs_sequence(&seed, tx->plan->subframe, at.symbols[i], values);
            for (int prb = 0; prb < seed.n_prb; prb++) {
                clear(tx, at.symbols[i], 12 * prb + at.k);
                for (int p = 0; p < ports; p++)
                    tx->grid->elements[(port + p) % seed.ports][at.symbols[i]][12 * prb + at.k] +=
                        i && p ? -values[prb] : values[prb];
            }
        }
        port += ports;
    }
}

void dcs_sim_send_precoded(const dcs_sim_settings *settings, const dcs_sim_plan *plan,
                           dcs_random *random, dcs_sim_grid *grid)
{
    sender tx = {.settings = settings,
                 .plan = plan,
                 .cell = &settings->config.cell,
                 .random = random,
                 .grid = grid,
                 .amplitude = (float)pow(10, settings->control_db / 20)};
    for (int i = 0; i < plan->n_dcis; i++) {
        const dcs_dci_record *dci = &plan->dcis[i].record;
        if (dci->channel == DCS_EPDCCH)
            send_epdcch(&tx, &plan->dcis[i]);
        if (dci->format >= DCS_FORMAT_2B && dci->format <= DCS_FORMAT_2D && dci->carrier <= 0)
            send_data_dmrs(&tx, dci);
    }
    for (int prb = 0; settings->traffic.fill_cces && prb < tx.cell->n_prb; prb++)
        if (tx.ports[prb])
            fill_unused(&tx, prb);
    send_csi_rs(&tx);
}
