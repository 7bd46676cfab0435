/* The payload sizes that a cell can use, for the blind search. */
#include "decoder/dci/catalogue.h"

#include <assert.h>
#include <stdlib.h>

#include "decoder/dci/parameters.h"
#include "decoder/dci/variants.h"

static int by_falling_share(const void *left, const void *right)
{
    const dcs_dci_size_class *a = left;
    const dcs_dci_size_class *b = right;
    return a->share != b->share ? (a->share < b->share ? 1 : -1) : a->bits - b->bits;
}

int dcs_dci_catalogue(const dcs_cell_config *config, dcs_channel channel,
                      dcs_dci_size_class out[DCS_MAX_DCI_SIZES])
{
    dcs_variants variants;
    float prior[DCS_SETUPS];
    dcs_variants_build(&variants, config, channel);
    dcs_setups_prior(&config->cell, prior);
    dcs_variants_weigh(&variants, prior);
    int bits_1a = dcs_dci_layout_of(config, DCS_FORMAT_1A, DCS_PDCCH, 0).bits;
    int bits_1c = dcs_dci_layout_of(config, DCS_FORMAT_1C, DCS_PDCCH, 0).bits;

    int count = 0;
    float total = 0;
    for (int bits = 0; bits < DCS_DCI_BITS_LIMIT; bits++) {
        dcs_dci_size_class size = {.bits = bits};
        size.common_space = channel == DCS_PDCCH && (bits == bits_1a || bits == bits_1c);
        size.share = size.common_space ? DCS_BROADCAST_SHARE : 0;
        for (int i = 0; i < variants.of_size[bits].count; i++) {
            const dcs_variant *variant = &variants.list[variants.of_size[bits].members[i]];
            bool carrier = dcs_dci_has(&variant->layout, DCS_FIELD_CARRIER);
            size.share += variant->usage * variant->prior;
            size.user_space = true;
            size.carrier |= carrier;
            size.plain |= !carrier;
        }
        if (size.share > 0) {
            assert(count < DCS_MAX_DCI_SIZES);
            out[count++] = size;
            total += size.share;
        }
    }
    for (int i = 0; i < count; i++)
        out[i].share /= total;
    qsort(out, count, sizeof *out, by_falling_share);
    return count;
}
