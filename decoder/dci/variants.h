/* Every layout that a user's DCI can have in one cell, by size, with the user set-ups that give it.
 */
#ifndef DCS_DECODER_DCI_VARIANTS_H
#define DCS_DECODER_DCI_VARIANTS_H

#include "decoder/dci/layout.h"

/* A set-up is a transmission mode's downlink format, and a choice of carrier indicator, SRS request
 * and two-bit CSI request: set-up s has the options s % 8. */
#define DCS_SETUPS 64
#define DCS_OPTION_SETS 8
#define DCS_MAX_VARIANTS 96

typedef struct {
    dcs_dci_layout layout;
    uint64_t setups; /* bit s: set-up s uses this layout */
    float usage;     /* the format's usual share of such a user's DCIs */
} dcs_variant;

typedef struct {
    dcs_variant list[DCS_MAX_VARIANTS];
    uint8_t first[65]; /* those of b bits are list[first[b]] up to list[first[b + 1]] */
} dcs_variants;

void dcs_variants_build(dcs_variants *variants, const dcs_cell_config *config, dcs_channel channel);

/* How common each set-up is in such a cell, before any user is seen. */
void dcs_setups_prior(const dcs_cell *cell, float prior[DCS_SETUPS]);

static inline float dcs_variant_belief(const dcs_variant *variant, const float belief[DCS_SETUPS])
{
    float sum = 0;
    for (uint64_t rest = variant->setups; rest; rest &= rest - 1)
        sum += belief[__builtin_ctzll(rest)];
    return sum;
}

#endif
