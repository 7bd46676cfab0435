/* Decodes the PDSCH of SI-RNTI and RA-RNTI grants, and no other. */
#ifndef DCS_DECODER_BROADCAST_BROADCAST_H
#define DCS_DECODER_BROADCAST_BROADCAST_H

#include "decoder/grid/grid.h"
#include "decoder/traffic/reporter.h"

#define DCS_MAX_BLOCK_BYTES 277 /* 2216 bits, the most that format 1A can broadcast */
#define DCS_MAX_RANDOM_ACCESSES 16

typedef struct {
    int n_bytes;
    uint8_t bytes[DCS_MAX_BLOCK_BYTES];
    bool has_sib1; /* the first SIB1, or one that differs from the last */
    dcs_sib1_record sib1;
    int n_accesses;
    dcs_random_access accesses[DCS_MAX_RANDOM_ACCESSES];
} dcs_broadcast_result;

/* The redundancy version of the i-th sending in a cycle (TS 36.321 5.3.1): 0, 2, 3, 1. For an SI
 * message, i counts the subframes of its window. */
static inline int dcs_si_rv(int i)
{
    return (3 * (i % 4) + 1) / 2 % 4;
}

static inline int dcs_sib1_rv(int sfn)
{
    return dcs_si_rv(sfn / 2);
}

typedef struct dcs_broadcast dcs_broadcast;

/* For one cell. */
dcs_broadcast *dcs_broadcast_create(void);
void dcs_broadcast_destroy(dcs_broadcast *broadcast);

/* True if the grant's block was decoded; what SIB1 or SIB2 says of the cell is then written to
 * `config`. False, at no cost, for another kind of RNTI or a block that is already known. */
bool dcs_broadcast_decode(dcs_broadcast *broadcast, dcs_grid *grid, const dcs_dci_record *grant,
                          dcs_cell_config *config, dcs_broadcast_result *result);

/* Takes one of the records of SIB2 to SIB5 that are new or have changed. False if there is none. */
bool dcs_broadcast_next_record(dcs_broadcast *broadcast, dcs_record *record);

/* Makes all that are known wait again, for late subscribers. */
void dcs_broadcast_repeat(dcs_broadcast *broadcast);

#endif
