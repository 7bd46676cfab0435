/* Looks for EPDCCH's DM-RS of any identity, at a small and bounded cost. */
#ifndef DCS_DECODER_EPDCCH_DISCOVERY_LOOKOUT_H
#define DCS_DECODER_EPDCCH_DISCOVERY_LOOKOUT_H

#include "decoder/epdcch/discovery/scan.h"

#define DCS_MAX_LEADS 8

/* An identity that has fitted some pairs. */
typedef struct {
    int n_id;
    float odds; /* their logarithm */
    int repeats;
    /* By subframe number. A signal that repeats every frame repeats its chance fits too, so each
     * counts once. */
    dcs_bitset counted[10];
} dcs_lead;

typedef struct {
    const dcs_sequences *sequences;
    int pci;
    int n_prb;
    float allowance;
    uint32_t random;
    int wait;  /* subframes until the next look */
    int eager; /* looks that follow each other at once */
    unsigned looks;
    int next_prb;
    int64_t clock;
    int n_leads;
    dcs_lead leads[DCS_MAX_LEADS];
    int64_t ignored_until[DCS_IDENTITIES];
    uint8_t disappointments[DCS_IDENTITIES];
} dcs_lookout;

/* Borrows the sequences. */
void dcs_lookout_init(dcs_lookout *lookout, const dcs_sequences *sequences, const dcs_cell *cell);

/* Once a subframe: whether to look at it. */
bool dcs_lookout_due(dcs_lookout *lookout);

typedef struct {
    int n_id;  /* DCS_UNKNOWN: nothing yet */
    bool sure; /* false: it has only fitted one place again and again, or has led nowhere before */
} dcs_suspect;

/* Looks at these PRBs. An identity is named once, and then not until it is dismissed. */
dcs_suspect dcs_lookout_look(dcs_lookout *lookout, dcs_grid *grid, const dcs_pair_shape *shape,
                             dcs_bitset prbs);

typedef enum {
    DCS_OUTCOME_OPEN,
    DCS_OUTCOME_DECODED,
    DCS_OUTCOME_NOTHING,
    DCS_OUTCOME_NEIGHBOUR
} dcs_outcome;

/* One that led to nothing costs a pause, and is ignored for longer each time. */
void dcs_lookout_dismiss(dcs_lookout *lookout, int n_id, dcs_outcome outcome);

/* A cheap generator, for choices that must not fall in step with the traffic. */
static inline uint32_t dcs_discovery_random(uint32_t *state)
{
    *state = *state * 1664525U + 1013904223U;
    return *state >> 16;
}

#endif
