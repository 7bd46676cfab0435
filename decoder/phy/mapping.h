/* Modulation, precoding for transmit diversity, and mapping to resource elements (TS 36.211 7.1.2,
 * 6.3.3.3 and 6.3.4.3), for the simulator and for cancellation. `ports` has a grid for each. */
#ifndef DCS_DECODER_PHY_MAPPING_H
#define DCS_DECODER_PHY_MAPPING_H

#include "decoder/grid/sent.h"

#define DCS_HALF_POWER 0.70710678F

typedef struct {
    uint16_t symbol;
    uint16_t k;
} dcs_element;

/* From two bits a symbol, a bit to a byte. */
void dcs_qpsk(const uint8_t *bits, int n_symbols, float amplitude, dcs_cf *symbols);

/* `count` is even unless there is one port. */
void dcs_map_elements(const dcs_cell *cell, const dcs_cf *symbols, const dcs_element *elements,
                      int count, dcs_port_grid *ports);

/* Four symbols to each resource-element group. */
void dcs_map_regs(const dcs_cell *cell, const dcs_cf *symbols, const dcs_reg *regs, int count,
                  dcs_port_grid *ports);

/* Sets the power that these groups leave unknown. */
void dcs_mark_unknown(const dcs_cell *cell, const dcs_reg *regs, int count, float power,
                      dcs_sent *sent);

#endif
