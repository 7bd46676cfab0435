/* Semi-persistent occasions (TS 36.321 5.10). Their interval is sent ciphered, so it is learned
 * from those that show: on the uplink by their PHICH, on the downlink by the power in their PRBs.
 */
#ifndef DCS_DECODER_TRAFFIC_HARQ_SPS_H
#define DCS_DECODER_TRAFFIC_HARQ_SPS_H

#include "decoder/traffic/harq/uplink.h"
#include "decoder/traffic/pdsch/occupancy.h"

#define DCS_MAX_SPS 256
#define DCS_SPS_INTERVALS 10

typedef struct {
    dcs_pusch first;
    int interval; /* 0: not found yet */
    float odds[DCS_SPS_INTERVALS];
    int64_t last_used;
} dcs_sps_grant;

/* The cell's configured grants and assignments. All zeros is none. */
typedef struct {
    int count;
    dcs_sps_grant grants[DCS_MAX_SPS];
} dcs_sps_grants;

/* The subframe being reported. */
typedef struct {
    const dcs_cell_config *config;
    int64_t tti;
    int sfn;
    const dcs_phich_llrs *phich; /* or NULL */
    dcs_bitset granted;          /* the downlink PRBs that its DCIs explain */
    dcs_uplink *uplink;
    dcs_occupancy *occupancy;
    dcs_implicit_fn *report;
    void *context;
} dcs_sps_subframe;

/* An activation, as the transmission that it grants itself. It replaces the RNTI's last. */
void dcs_sps_activate(dcs_sps_grants *grants, const dcs_pusch *first);
void dcs_sps_release(dcs_sps_grants *grants, int rnti, dcs_link link);

/* Reports the occasions that the subframe shows. Call before dcs_uplink_answer. */
void dcs_sps_follow(dcs_sps_grants *grants, const dcs_sps_subframe *now);

/* Has the subframes measured in which a downlink activation of `tti` can recur, for so long. */
void dcs_sps_watch(dcs_occupancy *occupancy, const dcs_cell_config *config, int64_t tti,
                   int duration_ms);

#endif
