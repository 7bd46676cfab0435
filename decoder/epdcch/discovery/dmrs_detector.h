/* Looks for EPDCCH's DM-RS of any identity, at a small and bounded cost. */
#ifndef DCS_DECODER_EPDCCH_DISCOVERY_DMRS_DETECTOR_H
#define DCS_DECODER_EPDCCH_DISCOVERY_DMRS_DETECTOR_H

#include "decoder/epdcch/discovery/identity_scan.h"

#define DCS_MAX_HYPOTHESES 8

/* An identity that has fitted some pairs. */
typedef struct {
    int n_id;
    float odds; /* their logarithm */
    int repeats;
    /* By subframe number. A signal that repeats every frame repeats its chance fits too, so each
     * counts once. */
    dcs_bitset counted[10];
} dcs_identity_hypothesis;

typedef struct {
    const dcs_sequences *sequences;
    int pci;
    int n_prb;
    float allowance;
    uint32_t random;
    int wait;  /* subframes until the next measurement */
    int eager; /* measurements that follow each other at once */
    unsigned n_measured;
    int next_prb;
    int64_t clock;
    int n_hypotheses;
    dcs_identity_hypothesis hypotheses[DCS_MAX_HYPOTHESES];
    int64_t ignored_until[DCS_IDENTITIES];
    uint8_t failures[DCS_IDENTITIES];
} dcs_dmrs_detector;

/* Borrows the sequences. */
void dcs_dmrs_detector_init(dcs_dmrs_detector *detector, const dcs_sequences *sequences,
                            const dcs_cell *cell);

/* Once a subframe: whether to look at it. */
bool dcs_dmrs_detector_due(dcs_dmrs_detector *detector);

typedef struct {
    int n_id;  /* DCS_UNKNOWN: nothing yet */
    bool sure; /* false: it has only matched one pair again and again, or has led nowhere before
                */
} dcs_detected_identity;

/* Looks at these PRBs. An identity is named once, and then not until it is closed. */
dcs_detected_identity dcs_dmrs_detector_measure(dcs_dmrs_detector *detector, dcs_grid *grid,
                                                const dcs_pair_shape *shape, dcs_bitset prbs);

typedef enum {
    DCS_OUTCOME_OPEN,
    DCS_OUTCOME_DECODED,
    DCS_OUTCOME_NOTHING,
    DCS_OUTCOME_NEIGHBOUR
} dcs_outcome;

/* Its tracker has ended. One that led to nothing costs a pause, and is ignored for longer each
 * time. */
void dcs_dmrs_detector_close(dcs_dmrs_detector *detector, int n_id, dcs_outcome outcome);

/* A cheap generator, for choices that must not fall in step with the traffic. */
static inline uint32_t dcs_discovery_random(uint32_t *state)
{
    *state = *state * 1664525U + 1013904223U;
    return *state >> 16;
}

#endif
