#include "sim/pdsch.h"

#include <math.h>

#include "decoder/broadcast/pdsch.h"
#include "decoder/dci/grant.h"
#include "decoder/lte/bitset.h"
#include "decoder/phy/mapping.h"
#include "decoder/traffic/pdsch/symbols.h"

#define QPSK 2
#define MOST_LEVELS 32

typedef struct {
    const dcs_cell_config *config;
    const dcs_sim_plan *plan;
    float amplitude;
    dcs_random *random;
    dcs_sim_grid *grid;
} sender;

static void draw(dcs_random *random, int modulation, float amplitude, int count, dcs_cf *out)
{
    const int levels = 1 << modulation / 2;
    const float step = amplitude * sqrtf(1.5F / (float)(levels * levels - 1));
    uint64_t bits = 0;
    for (int i = 0; i < count; i++) {
        bits = i % 6 ? bits / MOST_LEVELS / MOST_LEVELS : dcs_random_bits(random);
        const int re = (int)(bits % MOST_LEVELS), im = (int)(bits / MOST_LEVELS % MOST_LEVELS);
        out[i] = step * dcs_complex((float)(2 * (re & (levels - 1)) + 1 - levels),
                                    (float)(2 * (im & (levels - 1)) + 1 - levels));
    }
}

static void send_diversity(const sender *s, int symbol, const uint16_t *k, const dcs_cf *x,
                           int count)
{
    dcs_element elements[DCS_MAX_SUBCARRIERS];
    for (int i = 0; i < count; i++)
        elements[i] = (dcs_element){(uint16_t)symbol, k[i]};
    dcs_map_elements(&s->config->cell, x, elements, count, s->grid->elements);
}

/* Without a precoder, each port sends symbols of its own, as with several layers. */
static void send(const sender *s, const dcs_bitset prb[2], int modulation,
                 const dcs_precoder *precoder)
{
    const int ports = s->config->cell.ports;
    const float amplitude = precoder ? s->amplitude : s->amplitude / sqrtf((float)ports);
    for (int symbol = 0; symbol < s->plan->n_symbols; symbol++) {
        uint16_t k[DCS_MAX_SUBCARRIERS];
        dcs_cf x[DCS_MAX_SUBCARRIERS];
        const int count =
            dcs_pdsch_subcarriers(s->config, s->plan->subframe, s->plan->cfi, prb, symbol, k);
        for (int port = 0; port < ports; port++) {
            if (port == 0 || !precoder)
                draw(s->random, modulation, amplitude, count, x);
            if (precoder && precoder->diversity) {
                send_diversity(s, symbol, k, x, count);
                break;
            }
            const dcs_cf weight = precoder ? precoder->weights[port] : 1;
            for (int i = 0; i < count; i++)
                s->grid->elements[port][symbol][k[i]] = weight * x[i];
        }
    }
}

void dcs_sim_send_data(const dcs_cell_config *config, const dcs_sim_plan *plan, float amplitude,
                       dcs_random *random, dcs_sim_grid *grid)
{
    const sender s = {config, plan, amplitude, random, grid};
    dcs_bitset left[2] = {plan->data[0], plan->data[1]};
    for (const dcs_sim_dci *dci = plan->dcis; dci < plan->dcis + plan->n_dcis; dci++) {
        const dcs_dci_record *grant = &dci->record;
        if (grant->rnti_type != DCS_RNTI_C || grant->link != DCS_LINK_DL || !grant->n_blocks ||
            grant->carrier > 0)
            continue;
        dcs_precoder precoder;
        const bool known = dcs_precoder_of(&config->cell, &dci->layout, grant, &precoder);
        send(&s, grant->prb, dcs_dl_modulation(grant->blocks[0].mcs, dcs_grant_table(grant)),
             known ? &precoder : NULL);
        for (int slot = 0; slot < 2; slot++)
            left[slot] = dcs_bitset_minus(left[slot], grant->prb[slot]);
    }
    send(&s, left, QPSK, NULL);
}
