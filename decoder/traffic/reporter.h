/* Writes the dci, implicit, subframe and user records of each subframe that the search has settled.
 * docs/traffic.md gives the reasoning. */
#ifndef DCS_DECODER_TRAFFIC_REPORTER_H
#define DCS_DECODER_TRAFFIC_REPORTER_H

#include "decoder/inference/reader.h"
#include "decoder/phy/phich.h"

/* One entry of a random-access response (TS 36.321 6.2.3). */
typedef struct {
    int rnti;
    int timing_advance;
    uint32_t grant; /* the 20 bits of TS 36.213 6.2 */
} dcs_random_access;

typedef struct {
    double time;
    int64_t tti; /* modulo 10, the subframe's number */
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

/* Learns from the DCIs that a subframe has as soon as it is decoded, up to the hold time before it
 * is reported. Now and then it measures data symbols of the grid, unless that is NULL. */
void dcs_reporter_observe(dcs_reporter *reporter, dcs_grid *grid, int64_t tti, int cfi,
                          const dcs_decoded_dci *dcis, int n_dcis);

/* Of the PRBs with the cell's data lately, the share that was reported; NaN if there were none. */
double dcs_reporter_prb_explained(const dcs_reporter *reporter);

/* In the order of the signal. `phich` may be NULL. */
void dcs_reporter_report(dcs_reporter *reporter, const dcs_settled_subframe *settled,
                         const dcs_phich_llrs *phich);

/* The signal has ended: every remaining user falls idle. */
void dcs_reporter_finish(dcs_reporter *reporter, double time);

#endif
