/* The payload sizes that a cell can use, for the blind search. */
#ifndef DCS_DECODER_DCI_CATALOGUE_H
#define DCS_DECODER_DCI_CATALOGUE_H

#include "decoder/lte/frame.h"

#define DCS_MAX_DCI_SIZES 48

typedef struct {
    int bits;
    float share;       /* of a typical cell's DCIs, before any is seen; the shares add up to 1 */
    bool common_space; /* formats 0, 1A, 3 and 3A without options, or 1C */
    bool user_space;   /* some format of a user's own space has this size: all but 1C's */
    bool plain;        /* ... without a carrier indicator */
    bool carrier;      /* ... with one */
} dcs_dci_size_class;

/* Each distinct size once, largest share first; returns how many. It builds every layout, so keep
 * the answer while dcs_variants_same holds. */
int dcs_dci_catalogue(const dcs_cell_config *config, dcs_channel channel,
                      dcs_dci_size_class out[DCS_MAX_DCI_SIZES]);

#endif
