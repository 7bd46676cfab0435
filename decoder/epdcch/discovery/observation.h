/* DCIs that have decoded, described without reference to a set's numbering. */
#ifndef DCS_DECODER_EPDCCH_DISCOVERY_OBSERVATION_H
#define DCS_DECODER_EPDCCH_DISCOVERY_OBSERVATION_H

#include "decoder/epdcch/pass.h"

#define DCS_MAX_OBSERVATIONS 128

typedef struct {
    int64_t tti;
    int rnti;
    int subframe;
    int level;
    int ecces_per_pair;
    unsigned cases;
    /* Localized: the pairs that it lies in. Distributed: the whole set that it decoded in. */
    dcs_epdcch_set where;
    int ecce; /* within those */
    float support[DCS_MAX_EPDCCH_PRBS];
    int repeats;
    bool unassigned; /* no known set had it */
} dcs_observation;

/* Start from zero. */
typedef struct {
    dcs_observation items[DCS_MAX_OBSERVATIONS]; /* oldest first */
    int count;
    int fresh; /* counts those added; the user resets it */
} dcs_observations;

/* Of a detection in this set, with no support. */
dcs_observation dcs_observation_of(const dcs_epdcch_pass *pass, const dcs_epdcch_set *set,
                                   const dcs_detection *detection);

bool dcs_observations_share_pairs(const dcs_observation *a, const dcs_observation *b);

/* A user meets the same candidates every frame, so a repeat only adds to the support. */
void dcs_observations_add(dcs_observations *observations, const dcs_observation *observation);

#endif
