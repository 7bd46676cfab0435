/* Whose EPDCCH it is. A synchronised neighbour with its CRS on the same subcarriers has one that
 * decodes like this cell's own. But it has another scheduler, so its DCIs conflict with this cell's
 * PDCCH grants, and the power of its DM-RS follows another channel. */
#ifndef DCS_DECODER_EPDCCH_DISCOVERY_OWNERSHIP_H
#define DCS_DECODER_EPDCCH_DISCOVERY_OWNERSHIP_H

#include "decoder/epdcch/pass.h"

/* The downlink PRBs that a subframe's sure PDCCH detections grant. */
typedef struct {
    dcs_bitset all;
    dcs_bitset exclusive[2]; /* by slot: those that multi-user MIMO cannot share */
    float load;              /* their share of the band */
} dcs_granted;

dcs_granted dcs_granted_by(const dcs_detections *detections, const dcs_reader *reader, int n_prb);

/* The evidence for one scrambling identity. Start from zero. */
typedef struct {
    float conflicts;     /* less a share of the chances to conflict */
    int agreements;      /* DCIs that were likely to conflict, and did not */
    float power_nats;    /* for this cell's channel against the likeliest rival's */
    float subframe_nats; /* the same, of this subframe so far */
    int rival_memory;    /* subframes for which the last rival still counts */
} dcs_ownership;

/* The neighbours that an EPDCCH could be of. */
typedef struct {
    int count;
    float own[DCS_MAX_PRB];
    dcs_rival items[DCS_MAX_NEIGHBOURS];
} dcs_rivals;

/* Each adds what a sure EPDCCH DCI says. */
void dcs_ownership_add_grant(dcs_ownership *ownership, const dcs_granted *granted,
                             const dcs_reader *reader, const dcs_decoded_dci *dci);
void dcs_ownership_add_power(dcs_ownership *ownership, const dcs_rivals *rivals,
                             const dcs_epdcch_pass *pass, int n_id, const dcs_detection *detection);

/* Once a subframe. Without a rival, only conflicts raise a doubt. With one, there is doubt until
 * there is evidence.
 */
bool dcs_ownership_in_doubt(dcs_ownership *ownership, const dcs_rivals *rivals, int n_id);

#endif
