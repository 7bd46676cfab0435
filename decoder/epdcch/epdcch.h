/* The EPDCCH receiver: finds the sets, unless they are given, and gives them to the search.
 * docs/epdcch.md gives the reasoning. */
#ifndef DCS_DECODER_EPDCCH_EPDCCH_H
#define DCS_DECODER_EPDCCH_EPDCCH_H

#include "decoder/grid/grid.h"
#include "decoder/search/search.h"

typedef struct dcs_epdcch dcs_epdcch;

/* For one cell. Borrows the search and the reader. NULL without memory. */
dcs_epdcch *dcs_epdcch_create(const dcs_cell_config *config, const dcs_settings *settings,
                              dcs_search *search, const dcs_reader *reader);
void dcs_epdcch_destroy(dcs_epdcch *epdcch);

/* Adds the subframe's EPDCCH to its PDCCH detections. */
void dcs_epdcch_subframe(dcs_epdcch *epdcch, dcs_grid *grid, dcs_effort effort,
                         dcs_detections *detections);

/* For each subframe as it leaves the hold, before it is decided: decodes it again if more has
 * become known, and emits the epdcch_set records that are due. True if the detections have changed.
 */
bool dcs_epdcch_release(dcs_epdcch *epdcch, dcs_detections *detections, double time,
                        dcs_record_fn *emit, void *context);

/* The sets in use are announced again when this subframe is released. */
void dcs_epdcch_repeat(dcs_epdcch *epdcch, int64_t tti);

#endif
