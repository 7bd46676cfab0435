/* DCIs that have decoded, described without reference to a set's numbering. */
#ifndef DCS_DECODER_EPDCCH_DISCOVERY_SIGHTING_H
#define DCS_DECODER_EPDCCH_DISCOVERY_SIGHTING_H

#include "decoder/epdcch/work.h"

#define DCS_MAX_SIGHTINGS 128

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
    bool stray; /* no known set had it */
} dcs_sighting;

/* Start from zero. */
typedef struct {
    dcs_sighting items[DCS_MAX_SIGHTINGS]; /* oldest first */
    int count;
    int fresh; /* counts those added; the user resets it */
} dcs_sightings;

/* Of a finding in this set, with no support. */
dcs_sighting dcs_sighting_of(const dcs_work *work, const dcs_epdcch_set *set,
                             const dcs_detection *detection);

bool dcs_sightings_share_pairs(const dcs_sighting *a, const dcs_sighting *b);

/* A user meets the same candidates every frame, so a repeat only adds to the support. */
void dcs_sightings_add(dcs_sightings *sightings, const dcs_sighting *sighting);

#endif
