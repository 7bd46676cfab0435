/* EREGs, ECCEs and the mapping to elements (TS 36.211 6.2.4A and 6.8A). */
#include "decoder/epdcch/rules/layout.h"

#include <string.h>

#include "decoder/epdcch/rules/csi_rs.h"
#include "decoder/lte/bitset.h"
#include "decoder/lte/crs.h"

/* The special subframe configurations of Table 6.8A.1-1 and 6.10.3A.2 group by DwPTS's length. */
bool dcs_pair_shape_of(const dcs_cell_config *config, int subframe, dcs_pair_shape *shape)
{
    int n = dcs_downlink_symbols(config, subframe);
    if (config->cell.extended_cp) {
        *shape = (dcs_pair_shape){true, n, 2, n == 12 ? 4 : 2, {4, 5, 10, 11}};
        return n >= 8;
    }
    if (n == 14)
        *shape = (dcs_pair_shape){false, n, 4, 4, {5, 6, 12, 13}};
    else if (n >= 11)
        *shape = (dcs_pair_shape){false, n, 4, 4, {2, 3, 9, 10}};
    else
        *shape = (dcs_pair_shape){false, n, 2, n > 6 ? 4 : 2, {2, 3, 5, 6}};
    return n >= 6;
}

unsigned dcs_dmrs_mask(const dcs_pair_shape *shape, int symbol)
{
    for (int d = 0; d < shape->n_dmrs_symbols; d++)
        if (shape->dmrs_symbols[d] == symbol)
            return shape->extended_cp ? 0x492U << (d / 2) : 0xc63U;
    return 0;
}

void dcs_epdcch_layout_build(const dcs_cell *cell, const dcs_pair_shape *shape, bool mbsfn,
                             int start_symbol, uint32_t csi_rs, dcs_epdcch_layout *layout)
{
    layout->shape = *shape;
    int n = 0;
    /* Elements that other signals take are counted too: they leave only after the numbering. */
    int count = 0;
    for (int symbol = 0; symbol < shape->n_symbols; symbol++) {
        unsigned dmrs = dcs_dmrs_mask(shape, symbol);
        unsigned taken = symbol < start_symbol ? 0xfffU : dcs_csi_rs_mask(cell, csi_rs, symbol);
        if (!mbsfn || symbol < 2)
            taken |= dcs_crs_mask(cell, symbol);
        for (int k = 0; k < 12; k++) {
            if (dmrs >> k & 1U)
                continue;
            int port = count / DCS_EREGS % 2 ? dcs_epdcch_second_port(shape) : 0;
            if (!(taken >> k & 1U))
                layout->elements[n++] = (dcs_pair_element){symbol, k, count % DCS_EREGS, port};
            count++;
        }
    }
    layout->n_elements = n;
}

void dcs_epdcch_eregs(const dcs_pair_shape *shape, const dcs_epdcch_set *set, int level, int ecce,
                      uint16_t eregs[DCS_MAX_EPDCCH_PRBS])
{
    int per_pair = shape->ecces_per_pair;
    int per_ecce = DCS_EREGS / per_pair;
    int stride = dcs_max(1, set->n_prbs / per_ecce);
    memset(eregs, 0, DCS_MAX_EPDCCH_PRBS * sizeof *eregs);
    for (int n = ecce; n < ecce + level; n++) {
        int first = set->distributed ? n / set->n_prbs : n % per_pair;
        for (int j = 0; j < per_ecce; j++) {
            int member = set->distributed ? (n + j * stride) & (set->n_prbs - 1) : n / per_pair;
            eregs[member] |= 1U << (first + j * per_pair);
        }
    }
}

dcs_bitset dcs_epdcch_prbs(const dcs_pair_shape *shape, const dcs_epdcch_set *set, int level,
                           int ecce)
{
    uint16_t eregs[DCS_MAX_EPDCCH_PRBS];
    dcs_epdcch_eregs(shape, set, level, ecce, eregs);
    dcs_bitset prbs = {{0}};
    for (int i = 0; i < set->n_prbs; i++)
        if (eregs[i] && set->prbs[i] != DCS_UNKNOWN)
            dcs_bitset_add(&prbs, set->prbs[i]);
    return prbs;
}

int dcs_epdcch_map(const dcs_epdcch_layout *layout, const dcs_epdcch_set *set, int level, int ecce,
                   dcs_epdcch_element *out)
{
    uint16_t eregs[DCS_MAX_EPDCCH_PRBS];
    dcs_epdcch_eregs(&layout->shape, set, level, ecce, eregs);
    int n = 0;
    for (int from = 0, to = 0; from < layout->n_elements; from = to) {
        while (to < layout->n_elements &&
               layout->elements[to].symbol == layout->elements[from].symbol)
            to++;
        for (int member = 0; member < set->n_prbs; member++)
            for (int i = from; eregs[member] && i < to; i++)
                if (eregs[member] >> layout->elements[i].ereg & 1U)
                    out[n++] = (dcs_epdcch_element){member, i};
    }
    return n;
}

int dcs_epdcch_localized_port(const dcs_pair_shape *shape, int level, int ecce, int rnti)
{
    int per_pair = shape->ecces_per_pair;
    int index = ecce % per_pair + rnti % dcs_min(level, per_pair);
    return per_pair == 2 ? index * dcs_epdcch_second_port(shape) : index;
}

dcs_bitset dcs_epdcch_blocked_prbs(const dcs_cell *cell, int subframe)
{
    if (dcs_pss_symbol(cell, subframe) == DCS_UNKNOWN &&
        dcs_sss_symbol(cell, subframe) == DCS_UNKNOWN)
        return (dcs_bitset){{0}};
    return dcs_bitset_range(cell->n_prb / 2 - 3, 6 + cell->n_prb % 2);
}
