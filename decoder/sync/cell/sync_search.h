/* Hypotheses of a cell, from the PSS and the SSS together. */
#ifndef DCS_DECODER_SYNC_CELL_SYNC_SEARCH_H
#define DCS_DECODER_SYNC_CELL_SYNC_SEARCH_H

#include "decoder/sync/parameters.h"
#include "dsp/sync/sss.h"

#define DCS_MAX_SYNCS (4 * PEAKS_PER_SHAPE * DCS_PSS_SHAPES)

typedef struct {
    dcs_offset_range offsets;
    int pci;      /* or negative: any */
    int mirrored; /* 0, 1, or negative: either */
} dcs_sync_query;

/* `pss` has the band loaded. Stores distinct hypotheses, likeliest first, and returns how many. */
int dcs_sync_search(dcs_pss *pss, dcs_sss *sss, const dcs_narrowband *band,
                    const dcs_sync_query *query, dcs_sync syncs[DCS_MAX_SYNCS]);

#endif
