/* Subtracts known cells' PSS, SSS, PBCH and reference signals from the central six PRBs, which
 * uncovers those of weaker cells. Only subframes 0 and 5 are touched, and TDD's PSS after them. */
#ifndef DCS_DECODER_SYNC_CELL_NARROW_CANCEL_H
#define DCS_DECODER_SYNC_CELL_NARROW_CANCEL_H

#include "decoder/sync/acquire.h"

typedef struct dcs_narrow_canceller dcs_narrow_canceller;

dcs_narrow_canceller *dcs_narrow_canceller_create(void);
void dcs_narrow_canceller_destroy(dcs_narrow_canceller *canceller);

/* One antenna's `count` samples at 1.92 MS/s, to which the cells' timings refer. */
void dcs_narrow_cancel(dcs_narrow_canceller *canceller, const dcs_cf *samples, int count,
                       const dcs_known_cell *cells, int n_cells, dcs_cf *residual);

#endif
