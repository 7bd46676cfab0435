/* The payload sizes of one channel: which the cell uses, and whose turn it is among the others. */
#ifndef DCS_DECODER_SEARCH_LEARNING_SIZES_H
#define DCS_DECODER_SEARCH_LEARNING_SIZES_H

#include "decoder/dci/catalogue.h"
#include "decoder/search/rate_dematching.h"

typedef struct {
    dcs_dci_size_class kind;
    dcs_code code;
    float count; /* DCIs seen, the older ones faded */
    int64_t last_tti;
    float credit; /* grows while it waits for a turn */
} dcs_size;

typedef struct {
    int count;
    dcs_size items[DCS_MAX_DCI_SIZES];
    int8_t by_bits[DCS_MAX_PAYLOAD_BITS + 1]; /* an index, or DCS_UNKNOWN */
    float total;
    float trust; /* how many DCIs the catalogue's shares are worth */
} dcs_sizes;

/* Keeps what a zeroed or earlier `sizes` has counted. */
void dcs_sizes_configure(dcs_sizes *sizes, const dcs_cell_config *config, dcs_channel channel,
                         float trust);

/* NULL if the cell has no such size. */
const dcs_size *dcs_sizes_find(const dcs_sizes *sizes, int bits);

/* The chance that a DCI on this channel has the size. */
float dcs_sizes_share(const dcs_sizes *sizes, const dcs_size *size);

void dcs_sizes_count(dcs_sizes *sizes, int bits, int64_t tti);

/* Those to try at every candidate; the mask has bit i for item i. */
uint64_t dcs_sizes_regular(const dcs_sizes *sizes, int64_t tti);

/* Those that many cells use, whatever this one has shown. */
uint64_t dcs_sizes_usual(const dcs_sizes *sizes);

/* The next size outside `tried` to get a turn, the likelier ones more often; 0 if none is left. */
uint64_t dcs_sizes_take_turn(dcs_sizes *sizes, uint64_t tried);

#endif
