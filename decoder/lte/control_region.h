/* Where PCFICH, PHICH and PDCCH lie (TS 36.211 6.2.4 and 6.7 to 6.9), and their scrambling. */
#ifndef DCS_DECODER_LTE_CONTROL_REGION_H
#define DCS_DECODER_LTE_CONTROL_REGION_H

#include "decoder/lte/frame.h"

#define DCS_MAX_CONTROL_SYMBOLS 4
#define DCS_MAX_CCE 88
#define DCS_REGS_PER_CCE 9
#define DCS_REG_BITS 8
#define DCS_CCE_BITS 72
#define DCS_MAX_PHICH_REGS 150
#define DCS_PCFICH_BITS 32

/* A resource-element group: the index-th, counted up in frequency, of its symbol. */
typedef struct {
    uint16_t symbol;
    uint16_t index;
} dcs_reg;

/* All that shapes the control region of a given cell. Compare with memcmp. */
typedef struct {
    int cfi;
    int phich_units;   /* mapping units of three groups each, the TDD factor included */
    int phich_symbols; /* 1, 2 or 3 */
} dcs_control_shape;

typedef struct {
    int n_cce;
    dcs_reg pdcch[DCS_MAX_CCE * DCS_REGS_PER_CCE]; /* in the order of the CCEs' bits */
    int n_phich;
    dcs_reg phich[DCS_MAX_PHICH_REGS];
} dcs_control_map;

/* 2 in a symbol with room for reference signals, else 3. */
static inline int dcs_regs_per_prb(const dcs_cell *cell, int symbol)
{
    bool references =
        symbol == 0 || (symbol == 1 && cell->ports == 4) || (symbol == 3 && cell->extended_cp);
    return references ? 2 : 3;
}

static inline void dcs_reg_subcarriers(const dcs_cell *cell, dcs_reg reg, int out[4])
{
    if (dcs_regs_per_prb(cell, reg.symbol) == 3) {
        for (int i = 0; i < 4; i++)
            out[i] = 4 * reg.index + i;
        return;
    }
    /* A cell with one port leaves the second port's elements empty too. */
    static const uint8_t beside[3][4] = {{1, 2, 4, 5}, {0, 2, 3, 5}, {0, 1, 3, 4}};
    for (int i = 0; i < 4; i++)
        out[i] = 6 * reg.index + beside[cell->pci % 3][i];
}

dcs_control_shape dcs_control_shape_of(const dcs_cell_config *config, int subframe, bool mbsfn,
                                       int cfi);

/* Whether the subframe can have this CFI (Table 6.7-1, and room for the PHICH). */
bool dcs_cfi_allowed(const dcs_cell_config *config, int subframe, bool mbsfn, int cfi);

/* A PHICH that does not fit the CFI's symbols gives no CCEs. */
void dcs_control_map_build(const dcs_cell *cell, dcs_control_shape shape, dcs_control_map *map);

void dcs_pcfich_regs(const dcs_cell *cell, dcs_reg out[4]);

/* The code word of TS 36.212 5.3.4, scrambled; a bit to a byte. */
void dcs_pcfich_bits(const dcs_cell *cell, int subframe, int cfi, uint8_t out[DCS_PCFICH_BITS]);

static inline uint32_t dcs_pdcch_c_init(const dcs_cell *cell, int subframe)
{
    return (uint32_t)(subframe * 512 + cell->pci);
}

#endif
