/* Which carriers the input takes up of those that the carrier search finds, and when it lets one
 * go. */
#ifndef DCS_DECODER_INPUT_ACQUISITION_H
#define DCS_DECODER_INPUT_ACQUISITION_H

#include "decoder/input/carrier_set.h"
#include "decoder/sync/carrier_search.h"

/* One at each edge, and as many again for an input whose edges move with the temperature. */
#define DCS_MAX_PARTIAL_CARRIERS 4

typedef struct {
    dcs_carrier_set *set;
    dcs_record_fn *emit;
    void *context;
    dcs_carrier_search *search; /* made when first needed */
    int64_t searches;
    int n_partial;
    dcs_found_carrier partial[DCS_MAX_PARTIAL_CARRIERS];
    bool reported_partial;
    bool reported_limit;
} dcs_acquisition;

/* Borrows the set. `emit` gets the records that belong to no carrier, without their time. */
dcs_acquisition dcs_acquisition_start(dcs_carrier_set *set, dcs_record_fn *emit, void *context);
void dcs_acquisition_free(dcs_acquisition *self);

/* One cell is wanted, and the centre has the first claim: it is decoded before any search. */
bool dcs_wants_centre_first(const dcs_config *config);

/* Whether a carrier that is not yet known could be of use. */
bool dcs_acquisition_wants_more(const dcs_acquisition *self, int64_t position);

/* Searches from `window` to before `to`, and starts the new carriers at `from`. */
void dcs_acquisition_search(dcs_acquisition *self, int64_t window, int64_t to, int64_t from);

/* Finishes the carriers that have been without a cell for long, if another has one. */
void dcs_acquisition_drop_silent(dcs_acquisition *self, int64_t position);

/* The input has been retuned. */
void dcs_acquisition_forget(dcs_acquisition *self);

/* For when nothing was decoded: gives the cell record of a carrier that is only partly inside. */
void dcs_acquisition_report_partial(dcs_acquisition *self);

#endif
