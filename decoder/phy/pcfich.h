/* PCFICH, which carries the CFI (TS 36.211 6.7; TS 36.212 5.3.4): decoding, and mapping. */
#ifndef DCS_DECODER_PHY_PCFICH_H
#define DCS_DECODER_PHY_PCFICH_H

#include "decoder/grid/sent.h"
#include "decoder/phy/equaliser.h"

#define DCS_PCFICH_REGS 4

typedef struct {
    dcs_cell cell;
    dcs_reg regs[DCS_PCFICH_REGS];
    uint8_t bits[10][3][DCS_PCFICH_BITS]; /* by subframe and CFI */
} dcs_pcfich;

void dcs_pcfich_init(dcs_pcfich *pcfich, const dcs_cell *cell);

/* The log-likelihoods of CFI 1, 2 and 3, from a subframe's first symbol. */
void dcs_pcfich_decode(const dcs_pcfich *pcfich, int subframe, const dcs_equalised *symbol,
                       float likelihoods[3]);

/* The amplitude at which this CFI was received, drawn towards 1 as far as noise blurs it. */
float dcs_pcfich_amplitude(const dcs_pcfich *pcfich, int subframe, const dcs_equalised *symbol,
                           int cfi);

void dcs_pcfich_map(const dcs_pcfich *pcfich, int subframe, int cfi, float amplitude,
                    dcs_port_grid *ports);

#endif
