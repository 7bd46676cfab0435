/* Which MCS table a user has (TS 36.213 7.1.7.1). All use the same five bits, so only the way that
 * a scheduler uses them, or the symbols themselves, can tell. */
#ifndef DCS_DECODER_TRAFFIC_PDSCH_MCS_TABLE_H
#define DCS_DECODER_TRAFFIC_PDSCH_MCS_TABLE_H

#include "decoder/dci/layout.h"
#include "decoder/dci/resources/tbs.h"

typedef struct {
    uint32_t tti;
    uint8_t mcs;
    uint8_t ndi;
    bool valid;
} dcs_seen_mcs;

/* All zeros is no evidence. It comes from subframes that are still held, so a grant is judged by
 * later ones too. */
typedef struct {
    float likelihoods[DCS_MCS_TABLES]; /* in nats, the largest at 0 */
    float from_1a;                     /* in nats, against 64QAM */
    int grants;                        /* while it is not settled, up to a few */
    bool settled;                      /* it once was, and so counts in the cell's census */
    dcs_mcs_table table;               /* then */
    int64_t confirmed_tti;             /* the latest evidence for that table */
    dcs_mcs_table earlier;             /* the table before a reconfiguration, */
    int64_t earlier_until;             /* which held for the subframes before this */
    dcs_seen_mcs first[16][2]; /* the latest first transmission, by HARQ process and block */
    dcs_seen_mcs single;       /* the latest with one block */
} dcs_mcs_evidence;

/* The cell's users by their table. All zeros is none. */
typedef struct {
    float users[DCS_MCS_TABLES];
    float undecided; /* those that many grants have not settled */
} dcs_mcs_census;

/* Adds the log-likelihoods of one observation. */
void dcs_mcs_add_evidence(dcs_mcs_evidence *evidence, dcs_mcs_census *census, int64_t tti,
                          const float likelihoods[DCS_MCS_TABLES]);

/* Learns from a user's downlink grant for this carrier, whose `cfi` is set. */
void dcs_mcs_observe(dcs_mcs_evidence *evidence, dcs_mcs_census *census,
                     const dcs_cell_config *config, const dcs_dci_layout *layout, int64_t tti,
                     const dcs_dci_record *grant);

typedef struct {
    dcs_mcs_table table;
    unsigned rivals; /* a bit for each other table that is possible; none if it is settled */
} dcs_mcs_choice;

/* For a grant of the subframe `tti`. With a NULL census, by the user's own evidence. */
dcs_mcs_choice dcs_mcs_choose(const dcs_mcs_evidence *evidence, const dcs_mcs_census *census,
                              int64_t tti);

#endif
