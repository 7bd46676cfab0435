/* Every layout that a user's DCI can have in one cell, by size, with the user set-ups that give it.
 */
#ifndef DCS_DECODER_DCI_VARIANTS_H
#define DCS_DECODER_DCI_VARIANTS_H

#include "decoder/dci/setups.h"

#define DCS_MAX_VARIANTS 448
#define DCS_MAX_VARIANTS_OF_SIZE 60

typedef struct {
    float usage; /* the format's usual share of such a user's DCIs */
    float prior; /* of its set-ups together, as of the last dcs_variants_weigh */
    dcs_dci_layout layout;
    dcs_setup_set setups; /* those that use this layout */
} dcs_variant;

/* Formats 0 and 1A, the mode's own, and format 4 for two ports and for four. */
#define DCS_FORMATS_OF_SETUP 5

/* Points into itself, so it cannot be copied. */
typedef struct {
    int count;
    dcs_variant list[DCS_MAX_VARIANTS];
    struct {
        uint16_t count;
        uint16_t members[DCS_MAX_VARIANTS_OF_SIZE]; /* indices into `list` */
    } of_size[DCS_DCI_BITS_LIMIT];
    uint16_t setups[DCS_FORMATS_OF_SETUP * DCS_SETUPS];
} dcs_variants;

void dcs_variants_build(dcs_variants *variants, const dcs_cell_config *config, dcs_channel channel);

/* Sets each one's `prior`. */
void dcs_variants_weigh(dcs_variants *variants, const float prior[DCS_SETUPS]);

/* Whether the two cells have the same layouts. */
bool dcs_variants_same(const dcs_cell_config *a, const dcs_cell_config *b);

#endif
