/* A PRB pair as each antenna port's DM-RS show it. Precoding can change from pair to pair, so each
 * is estimated alone. */
#ifndef DCS_DECODER_EPDCCH_SIGNAL_CHANNEL_ESTIMATE_H
#define DCS_DECODER_EPDCCH_SIGNAL_CHANNEL_ESTIMATE_H

#include "decoder/epdcch/signal/dmrs_match.h"
#include "decoder/epdcch/signal/snapshot.h"

/* Every element as dcs_compute_llrs takes it, were it sent on this port; the antennas are combined.
 */
typedef struct {
    float re[DCS_GRID_ELEMENTS];
    float im[DCS_GRID_ELEMENTS];
    float snr[DCS_GRID_ELEMENTS];
} dcs_equalised_port;

/* Computes each result when it is first asked for, and keeps it while the snapshot is selected. */
typedef struct dcs_pair_estimator dcs_pair_estimator;

/* Borrows the sequences. */
dcs_pair_estimator *dcs_pair_estimator_create(const dcs_sequences *sequences);
void dcs_pair_estimator_destroy(dcs_pair_estimator *estimator);

void dcs_pair_estimator_select(dcs_pair_estimator *estimator, const dcs_snapshot *snapshot);

/* `slot` is a kept one. Results stay valid until another identity is asked for in that slot. */
const dcs_match *dcs_pair_estimator_match(dcs_pair_estimator *estimator, int n_id, int slot);
const dcs_equalised_port *dcs_pair_estimator_equalise(dcs_pair_estimator *estimator, int n_id,
                                                      int slot, int port);

#endif
