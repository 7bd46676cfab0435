/* Whether a user has the 256QAM table. The two tables use the same five bits, so only the way a
 * scheduler uses them can tell. */
#ifndef DCS_DECODER_TRAFFIC_MCS_TABLE_H
#define DCS_DECODER_TRAFFIC_MCS_TABLE_H

#include "decoder/inference/field_priors.h"

/* All zeros is no evidence. Evidence is in nats, and positive for 256QAM. */
typedef struct {
    float from_harq;
    float from_1a;
    bool counted; /* in the cell's census */
    struct dcs_mcs_sighting {
        uint32_t tti;
        uint8_t mcs;
        uint8_t ndi;
        bool valid;
    } first[16][2], /* the latest first transmission, by HARQ process and block */
        single;     /* the latest with one block */
} dcs_table_evidence;

/* The cell's users whose table is settled. */
typedef struct {
    float users[2];
    float log_odds; /* what they say of the next */
} dcs_table_census;

dcs_table_census dcs_table_census_empty(void);

/* For a user's downlink grant. */
void dcs_table_observe(dcs_table_evidence *evidence, dcs_table_census *census,
                       const dcs_specimen *grant, int64_t tti);

/* True for 256QAM, which takes evidence from the user itself. */
bool dcs_table_choose(const dcs_table_evidence *evidence, const dcs_table_census *census,
                      bool *guess);

#endif
