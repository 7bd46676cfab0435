/* Turns one set, under one guess about its elements, into places for the search. Symbols are mapped
 * across all the EREGs of an EPDCCH, so every level has soft bits of its own. */
#ifndef DCS_DECODER_EPDCCH_OFFER_H
#define DCS_DECODER_EPDCCH_OFFER_H

#include "decoder/epdcch/rules/candidates.h"
#include "decoder/epdcch/signal/estimate.h"
#include "decoder/search/search.h"

/* Which elements are left out. */
typedef struct {
    int start_symbol;
    int csi_guess;      /* which of dcs_csi_watch_guess's */
    uint32_t csi_rs;    /* resources that the symbols are mapped around */
    uint32_t punctured; /* and those that overwrite them */
} dcs_guess;

typedef struct {
    /* A member can be DCS_UNKNOWN, and a localized set can be a single pair. */
    dcs_epdcch_set set;
    int number;       /* DCS_UNKNOWN: any RNTI may be anywhere */
    bool either_hash; /* the number is in doubt */
    /* The users' other set. NULL: the candidates with any other set, or with none. */
    const dcs_epdcch_set *other;
    int serial; /* comes back in the detections' tags */
    int lowest_level;
    dcs_bitset taken; /* units to leave out */
    dcs_guess guess;
} dcs_request;

/* What a finding's tag says. */
typedef struct {
    int serial;
    bool partial;   /* one of its pairs showed no DM-RS: a fade, or a wrong member */
    unsigned ports; /* bit p: it uses port p */
    int start_symbol;
    int csi_guess;
} dcs_origin;

dcs_origin dcs_origin_of(const dcs_detection *detection);

/* The first ECCE that its elements would have in this set, or DCS_UNKNOWN if they are not its. */
int dcs_detection_ecce(const dcs_detection *detection, dcs_snapshot *snapshot,
                       const dcs_epdcch_set *set);

typedef struct dcs_offer dcs_offer;

/* Borrows the estimator. */
dcs_offer *dcs_offer_create(dcs_pair_estimator *estimator, const dcs_cell_config *config);
void dcs_offer_destroy(dcs_offer *offer);

/* The places that have power, in the snapshot that the estimator has selected. Valid until the next
 * call. */
const dcs_candidate_list *dcs_offer_places(dcs_offer *offer, dcs_snapshot *snapshot,
                                           const dcs_request *request);

/* Bit c: a payload of this size can be in Case c, under this guess. */
unsigned dcs_offer_cases(const dcs_offer *offer, const dcs_snapshot *snapshot,
                         const dcs_guess *guess, int bits);

/* By how many nats parts of a place speak for a word, against random symbols. A word can decode
 * although part of the guess is wrong; that part then speaks against it. */
typedef struct {
    float members[DCS_MAX_EPDCCH_PRBS];
    unsigned touched; /* bit i: it has elements in member i */
    float least_port; /* of a distributed set's two; 0 if one has no DM-RS */
    /* The symbols with reference signals, whose elements differ from cell to cell. They count
     * towards nothing else. */
    float beside_crs;
} dcs_support;

/* For a finding in the latest places. */
dcs_support dcs_offer_support(const dcs_offer *offer, const dcs_detection *detection);

#endif
