/* A synchronised neighbour with its CRS on the same subcarriers has an EPDCCH that decodes like
 * this cell's own. But it has another scheduler, so its DCIs conflict with this cell's PDCCH
 * grants.
 */
#ifndef DCS_DECODER_EPDCCH_DISCOVERY_GRANT_CONFLICTS_H
#define DCS_DECODER_EPDCCH_DISCOVERY_GRANT_CONFLICTS_H

#include "decoder/search/search.h"

/* The downlink PRBs that a subframe's sure PDCCH detections grant. */
typedef struct {
    dcs_bitset all;
    dcs_bitset exclusive[2]; /* by slot: those that multi-user MIMO cannot share */
} dcs_granted;

dcs_granted dcs_granted_by(const dcs_detections *detections, const dcs_reader *reader);

/* Conflicts less a share of the chances to conflict; start from zero. Above 0 there is doubt, and
 * from OTHER_CELL_CONFLICTS on there is none. */
float dcs_count_conflict(float count, const dcs_granted *granted, const dcs_reader *reader,
                         const dcs_decoded_dci *dci);

#endif
