/* One subframe while it is being decoded, and how much of it the detections account for. */
#ifndef DCS_DECODER_EPDCCH_PASS_H
#define DCS_DECODER_EPDCCH_PASS_H

#include "decoder/epdcch/demapper.h"
#include "decoder/epdcch/signal/csi_rs_detector.h"

/* What optional steps take from their allowances. */
static inline float dcs_cost_of_symbols(int n_prb, int count)
{
    return (SYMBOL_WORK + SYMBOL_WORK_PER_PRB * (float)n_prb) * (float)count;
}

static inline float dcs_cost_of_candidates(const dcs_candidate_list *list)
{
    return CANDIDATE_WORK + CANDIDATE_WORK * (float)list->n_candidates;
}

typedef struct {
    dcs_search *search;
    dcs_demapper *demapper;
    dcs_pair_estimator *estimator;
    dcs_snapshot *snapshot;
    dcs_detections *detections;
    uint32_t csi_rs[DCS_CSI_GUESSES];

    bool complete_only; /* detections that are partial do not count as sure */

    int n_sure;
    dcs_bitset taken;               /* the ECCEs of the sure detections */
    dcs_bitset in_one_pair;         /* of those that no other set could read better */
    uint8_t covered[DCS_MAX_SLOTS]; /* their ports */
} dcs_epdcch_pass;

/* Whether it is an EPDCCH detection that has this score and no better rival. */
bool dcs_detection_wins(const dcs_detections *detections, int index, float least_score);

/* Makes an empty list for the same subframe. */
static inline void dcs_detections_like(dcs_detections *empty, const dcs_detections *detections)
{
    empty->tti = detections->tti;
    empty->sfn = detections->sfn;
    empty->subframe = detections->subframe;
    empty->count = 0;
}

/* Brings the pass's last four fields up to date with the detections. */
void dcs_epdcch_pass_update(dcs_epdcch_pass *pass);

/* The ports of a kept pair whose DM-RS have at least this ratio, but carry no sure detection. */
unsigned dcs_unexplained_ports(const dcs_epdcch_pass *pass, int n_id, int slot, float least_ratio);

/* Whether some of these PRBs have such a port, strong enough that a DCI should have decoded. */
bool dcs_has_unexplained_port(const dcs_epdcch_pass *pass, int n_id, dcs_bitset prbs);

#endif
