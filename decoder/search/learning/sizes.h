/* The payload sizes of one channel: which the cell uses, and whose turn it is among the others. */
#ifndef DCS_DECODER_SEARCH_LEARNING_SIZES_H
#define DCS_DECODER_SEARCH_LEARNING_SIZES_H

#include "decoder/dci/catalogue.h"
#include "decoder/llr/softplus.h"
#include "decoder/search/rate_dematching.h"

#define DCS_N_LEVELS 6 /* 1 to 32 */

typedef struct {
    dcs_dci_size_class kind;
    dcs_code code;
    float count;                     /* DCIs seen, the older ones faded */
    uint16_t at_level[DCS_N_LEVELS]; /* the same by level, since the catalogue last changed */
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

void dcs_sizes_count(dcs_sizes *sizes, int bits, int level, int64_t tti);

/* About ln(1 + the DCIs seen at this size and level): a float's bits are nearly its logarithm. */
static inline float dcs_size_log_count(const dcs_size *size, int level)
{
    const union {
        float value;
        int32_t bits;
    } count = {1 + (float)size->at_level[__builtin_ctz((unsigned)level)]};
    return ((float)count.bits / (1 << 23) - 127) * DCS_LN2;
}

/* Those to try at every candidate; the mask has bit i for item i. */
uint64_t dcs_sizes_regular(const dcs_sizes *sizes, int64_t tti);

/* Those that many cells use, whatever this one has shown. */
uint64_t dcs_sizes_usual(const dcs_sizes *sizes);

/* The next `count` sizes outside `tried` to get a turn, the likelier ones more often. */
uint64_t dcs_sizes_take_turns(dcs_sizes *sizes, uint64_t tried, int count);

#endif
