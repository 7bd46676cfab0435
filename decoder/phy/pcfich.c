#include "decoder/phy/pcfich.h"

#include "decoder/llr/llr.h"
#include "decoder/phy/mapping.h"
#include "decoder/phy/parameters.h"

void dcs_pcfich_init(dcs_pcfich *pcfich, const dcs_cell *cell)
{
    pcfich->cell = *cell;
    dcs_pcfich_regs(cell, pcfich->regs);
    for (int subframe = 0; subframe < 10; subframe++)
        for (int cfi = 1; cfi <= 3; cfi++)
            dcs_pcfich_bits(cell, subframe, cfi, pcfich->bits[subframe][cfi - 1]);
}

static int index_of(const dcs_pcfich *pcfich, int bit)
{
    return DCS_REG_BITS * pcfich->regs[bit / DCS_REG_BITS].index + bit % DCS_REG_BITS;
}

void dcs_pcfich_decode(const dcs_pcfich *pcfich, int subframe, const dcs_equalised *symbol,
                       float likelihoods[3])
{
    const float limit = 0.5F * DCS_LLR_LIMIT / DCS_LLR_PER_NAT;
    likelihoods[0] = likelihoods[1] = likelihoods[2] = 0;
    for (int i = 0; i < DCS_PCFICH_BITS; i++) {
        const float half_llr =
            dcs_minf(dcs_maxf(symbol->matched[index_of(pcfich, i)], -limit), limit);
        for (int cfi = 0; cfi < 3; cfi++)
            likelihoods[cfi] += half_llr * (float)(1 - 2 * pcfich->bits[subframe][cfi][i]);
    }
}

float dcs_pcfich_amplitude(const dcs_pcfich *pcfich, int subframe, const dcs_equalised *symbol,
                           int cfi)
{
    float total = 1 / (DCS_AMPLITUDE_SPREAD * DCS_AMPLITUDE_SPREAD), along = total;
    for (int i = 0; i < DCS_PCFICH_BITS; i++) {
        along += symbol->matched[index_of(pcfich, i)] *
                 (float)(1 - 2 * pcfich->bits[subframe][cfi - 1][i]);
        total += symbol->snr[index_of(pcfich, i)];
    }
    return along / total;
}

void dcs_pcfich_map(const dcs_pcfich *pcfich, int subframe, int cfi, float amplitude,
                    dcs_port_grid *ports)
{
    dcs_cf symbols[DCS_PCFICH_BITS / 2];
    dcs_qpsk(pcfich->bits[subframe][cfi - 1], DCS_COUNT(symbols), amplitude, symbols);
    dcs_map_regs(&pcfich->cell, symbols, pcfich->regs, DCS_PCFICH_REGS, ports);
}
