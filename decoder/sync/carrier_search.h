/* Finds the LTE carriers anywhere in a window of a wide input. docs/cell-search.md has the method.
 * The results depend only on the samples and on the sequence of calls. The stream is not altered.
 */
#ifndef DCS_DECODER_SYNC_CARRIER_SEARCH_H
#define DCS_DECODER_SYNC_CARRIER_SEARCH_H

#include <dciscope/dciscope.h>

#include "decoder/sync/acquire.h"

typedef struct {
    /* Of the carrier's centre as the samples have it, so with the crystal's error, and with the
     * sign reversed in a mirrored input. */
    double offset_hz;
    dcs_found_cell strongest; /* its `cfo_hz` is `offset_hz` */
    double rsrp_dbfs; /* that cell's: a reference element's power, in the central six PRBs */
    bool partial;     /* some of its subcarriers lie beyond half the sample rate */
} dcs_found_carrier;

typedef struct {
    int64_t from; /* 21 ms serve for most cells, 41 ms for weak ones; 5 to 81 ms are read */
    int64_t to;
    double frequency_hz; /* at the input's centre; 0 if unknown */
    /* These are not looked for again, nor is anything within their bands, nor their I/Q images. Of
     * each, `offset_hz` and the cell's `pci`, `n_prb` and `mirrored` are read. */
    const dcs_found_carrier *known;
    int n_known;
    /* Also looks for carriers whose band edges do not show, such as weak idle ones. It transforms
     * the whole window, where a plain search transforms at most 8 ms of it. */
    bool thorough;
    bool off_centre; /* the caller has searched the input's centre itself */
} dcs_carrier_query;

typedef struct dcs_carrier_search dcs_carrier_search;

/* NULL without memory. */
dcs_carrier_search *dcs_carrier_search_create(double rate_hz, int antennas);
void dcs_carrier_search_destroy(dcs_carrier_search *search);

/* Stores the carriers that are not yet known, strongest first, and returns how many. I/Q images and
 * aliases are left out. A centre that held no cell is tried less often in later calls. */
int dcs_carrier_search_run(dcs_carrier_search *search, const dcs_stream *stream,
                           const dcs_carrier_query *query, dcs_found_carrier *carriers, int max);

/* Looks only within `span_hz` of one offset; the cost grows with the span, which is at most
 * 200 kHz. False if there is no new carrier, or only an image or an alias. */
bool dcs_carrier_search_at(dcs_carrier_search *search, const dcs_stream *stream,
                           const dcs_carrier_query *query, double offset_hz, double span_hz,
                           dcs_found_carrier *carrier);

/* Stores the cells of a carrier that was found, at least its strongest, and returns how many.
 * `powers` may be NULL. */
int dcs_carrier_search_cells(dcs_carrier_search *search, const dcs_stream *stream,
                             const dcs_carrier_query *query, const dcs_found_carrier *carrier,
                             dcs_found_cell *cells, dcs_cell_power *powers, int max);

/* The last alias that was left out, with the offset at which its carrier really lies; or NULL. */
const dcs_found_carrier *dcs_carrier_search_alias(const dcs_carrier_search *search);

#endif
