/* The DM-RS sequence (TS 36.211 6.10.3A.1). */
#include "decoder/epdcch/rules/dmrs.h"

#include "decoder/lte/coding/gold.h"

/* The sequence is laid out for the widest carrier, whatever the cell's bandwidth. */
enum { WIDEST = 110 };

void dcs_dmrs_sequences(bool extended_cp, uint32_t c_init, uint32_t *by_prb)
{
    int per_pair = extended_cp ? 8 : 6;
    uint8_t bits[4 * 8 * WIDEST];
    dcs_gold(c_init, 4 * per_pair * WIDEST, bits);
    for (int prb = 0; prb < DCS_MAX_PRB; prb++) {
        uint32_t sequence = 0;
        for (int d = 0; d < 4; d++)
            for (int i = 0; i < per_pair; i++)
                sequence |= (uint32_t)bits[per_pair * (d * WIDEST + prb) + i] << (8 * d + i);
        by_prb[prb] = sequence;
    }
}
