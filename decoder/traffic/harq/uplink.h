/* The cell's uplink transmissions that wait for their PHICH, and those that follow from it without
 * a DCI: retransmissions and TTI bundles (TS 36.321 5.4.2). One that is sure is reported at once. A
 * doubtful one is reported later, if its own PHICH shows that the base station expected it. */
#ifndef DCS_DECODER_TRAFFIC_HARQ_UPLINK_H
#define DCS_DECODER_TRAFFIC_HARQ_UPLINK_H

#include "decoder/phy/phich.h"
#include "decoder/traffic/harq/pusch.h"
#include "decoder/users/users.h"

typedef void dcs_implicit_fn(void *context, const dcs_implicit_record *record);

typedef struct dcs_uplink dcs_uplink;

/* Borrows the configuration and the users. */
dcs_uplink *dcs_uplink_create(const dcs_cell_config *config, dcs_users *users,
                              dcs_implicit_fn *report, void *context);
void dcs_uplink_destroy(dcs_uplink *uplink);

/* Subframes were lost: forgets the transmissions, but not what was learned of the cell. */
void dcs_uplink_flush(dcs_uplink *uplink);

/* A transmission that the caller has reported. */
void dcs_uplink_expect(dcs_uplink *uplink, const dcs_pusch *pusch);

/* The evidence in this subframe's PHICH that a transmission which it would answer was sent; 0 if
 * the resource is another's, or the cell's PHICH is not trusted. */
float dcs_uplink_probe(const dcs_uplink *uplink, const dcs_phich_llrs *phich,
                       const dcs_pusch *pusch);

/* Reads a subframe's PHICH, once its grants are expected. `phich` may be NULL. */
void dcs_uplink_answer(dcs_uplink *uplink, int64_t tti, const dcs_phich_llrs *phich);

#endif
