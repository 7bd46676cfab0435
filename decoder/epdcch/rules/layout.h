/* Where an EPDCCH lies: EREGs, ECCEs and the mapping to elements (TS 36.211 6.2.4A and 6.8A).
 *
 * Antenna ports 107 to 110 are numbered 0 to 3. */
#ifndef DCS_DECODER_EPDCCH_RULES_LAYOUT_H
#define DCS_DECODER_EPDCCH_RULES_LAYOUT_H

#include "decoder/lte/frame.h"

#define DCS_EPDCCH_PORTS 4
#define DCS_EREGS 16
#define DCS_MAX_ECCE 32
#define DCS_MAX_START_SYMBOL 4
#define DCS_PAIR_ELEMENTS 144
#define DCS_MAX_EPDCCH_ELEMENTS (DCS_MAX_EPDCCH_PRBS * DCS_PAIR_ELEMENTS)

/* What the cyclic prefix and the length of the subframe make of every PRB pair. */
typedef struct {
    bool extended_cp;
    int n_symbols;
    int ecces_per_pair; /* 4 or 2 */
    int n_dmrs_symbols; /* 4 or 2 */
    int dmrs_symbols[4];
} dcs_pair_shape;

/* False in a subframe that cannot carry EPDCCH. */
bool dcs_pair_shape_of(const dcs_cell_config *config, int subframe, dcs_pair_shape *shape);

/* Bit k: subcarrier k of this symbol is kept for the DM-RS of some port. */
unsigned dcs_dmrs_mask(const dcs_pair_shape *shape, int symbol);

typedef struct {
    uint8_t symbol;
    uint8_t k; /* within the pair */
    uint8_t ereg;
    uint8_t port; /* in a distributed set */
} dcs_pair_element;

/* The elements of a pair that are left for EPDCCH, by symbol and then by subcarrier. */
typedef struct {
    dcs_pair_shape shape;
    int n_elements; /* the specification's n_EPDCCH */
    dcs_pair_element elements[DCS_PAIR_ELEMENTS];
} dcs_epdcch_layout;

/* `csi_rs` is a set of resources as in csi_rs.h, 0 for none. */
void dcs_epdcch_layout_build(const dcs_cell *cell, const dcs_pair_shape *shape, bool mbsfn,
                             int start_symbol, uint32_t csi_rs, dcs_epdcch_layout *layout);

/* The EREGs (bit i: EREG i) that `level` ECCEs from `ecce` on take in each pair of the set. */
void dcs_epdcch_eregs(const dcs_pair_shape *shape, const dcs_epdcch_set *set, int level, int ecce,
                      uint16_t eregs[DCS_MAX_EPDCCH_PRBS]);

/* The PRBs that those ECCEs touch. A member that is DCS_UNKNOWN is left out. */
dcs_bitset dcs_epdcch_prbs(const dcs_pair_shape *shape, const dcs_epdcch_set *set, int level,
                           int ecce);

typedef struct {
    uint8_t member;  /* the pair's position in the set */
    uint8_t element; /* in the layout */
} dcs_epdcch_element;

/* The elements of one EPDCCH in the order of its symbols; returns how many. */
int dcs_epdcch_map(const dcs_epdcch_layout *layout, const dcs_epdcch_set *set, int level, int ecce,
                   dcs_epdcch_element *out);

/* The one port of a localized EPDCCH (Table 6.8A.5-1). */
int dcs_epdcch_localized_port(const dcs_pair_shape *shape, int level, int ecce, int rnti);

/* The port that a distributed set uses in turn with port 0. */
static inline int dcs_epdcch_second_port(const dcs_pair_shape *shape)
{
    return shape->extended_cp ? 1 : 2;
}

/* The PRBs that share frequencies with PBCH, PSS or SSS in this subframe. A candidate that touches
 * one is not used (TS 36.213 9.1.4). */
dcs_bitset dcs_epdcch_blocked_prbs(const dcs_cell *cell, int subframe);

static inline uint32_t dcs_epdcch_c_init(int n_id, int subframe)
{
    return (uint32_t)(subframe * 512 + n_id);
}

#endif
