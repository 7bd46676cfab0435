/* Gives a user's grant its block sizes, by the user's MCS table and HARQ processes. */
#ifndef DCS_DECODER_TRAFFIC_SIZES_H
#define DCS_DECODER_TRAFFIC_SIZES_H

#include "decoder/traffic/user.h"

typedef struct {
    const dcs_cell_config *config;
    const dcs_mcs_census *census;
    dcs_rv_usage rv_usage;
} dcs_sizer;

/* For a C-RNTI's grant of the subframe `tti`, as dcs_reader_interpret gave it; `common_space` if it
 * lies in no other. Returns an uplink grant's CURRENT_TX_NB, or DCS_UNKNOWN. */
int dcs_size_grant(dcs_sizer *sizer, dcs_user_traffic *user, const dcs_dci_layout *layout,
                   bool common_space, int64_t tti, dcs_dci_record *grant);

#endif
