/* Writes the dci, subframe and user records of each subframe that the search has settled. */
#ifndef DCS_DECODER_TRAFFIC_REPORTER_H
#define DCS_DECODER_TRAFFIC_REPORTER_H

#include "decoder/inference/reader.h"

/* One entry of a random-access response (TS 36.321 6.2.3). */
typedef struct {
    int rnti;
    int timing_advance;
    uint32_t grant; /* the 20 bits of TS 36.213 6.2 */
} dcs_random_access;

typedef struct {
    double time;
    int64_t tti;
    /* The caller sets sfn, subframe, cfi, n_cce, unexplained, special and mbsfn. */
    dcs_subframe_record subframe;
    const dcs_decoded_dci *dcis;
    int n_dcis;
    const dcs_random_access *accesses;
    int n_accesses;
} dcs_settled_subframe;

typedef struct dcs_reporter dcs_reporter;

/* Borrows the reader. The records' `pci` and `utc` are left for `emit` to fill. */
dcs_reporter *dcs_reporter_create(dcs_reader *reader, dcs_record_fn *emit, void *context);
void dcs_reporter_destroy(dcs_reporter *reporter);

void dcs_reporter_subframe(dcs_reporter *reporter, const dcs_settled_subframe *settled);

/* The signal has ended: every remaining user falls idle. */
void dcs_reporter_finish(dcs_reporter *reporter, double time);

#endif
