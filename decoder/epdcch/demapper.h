/* Turns one set, under one guess about its elements, into candidates for the search. Symbols are
 * mapped across all the EREGs of an EPDCCH, so every level has LLRs of its own. */
#ifndef DCS_DECODER_EPDCCH_DEMAPPER_H
#define DCS_DECODER_EPDCCH_DEMAPPER_H

#include "decoder/epdcch/rules/candidates.h"
#include "decoder/epdcch/signal/channel_estimate.h"
#include "decoder/search/search.h"

/* Which elements are left out. */
typedef struct {
    int start_symbol;
    int csi_guess;      /* which of dcs_csi_rs_detector_guess's */
    uint32_t csi_rs;    /* resources that the symbols are mapped around */
    uint32_t punctured; /* and those that overwrite them */
} dcs_mapping_guess;

typedef struct {
    /* A member can be DCS_UNKNOWN, and a localized set can be a single pair. */
    dcs_epdcch_set set;
    int number;       /* DCS_UNKNOWN: any RNTI may be anywhere */
    bool either_hash; /* the number is in doubt */
    /* The users' other set. NULL: the candidates with any other set, or with none. */
    const dcs_epdcch_set *other;
    int serial; /* comes back in the detections' tags */
    int lowest_level;
    dcs_bitset taken; /* ECCEs to leave out */
    dcs_mapping_guess guess;
} dcs_set_hypothesis;

/* What a detection's tag says. */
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

typedef struct dcs_demapper dcs_demapper;

/* Borrows the estimator. */
dcs_demapper *dcs_demapper_create(dcs_pair_estimator *estimator, const dcs_cell_config *config);
void dcs_demapper_destroy(dcs_demapper *demapper);

/* The candidates that have power, in the snapshot that the estimator has selected. Valid until the
 * next call. */
const dcs_candidate_list *dcs_demapper_candidates(dcs_demapper *demapper, dcs_snapshot *snapshot,
                                                  const dcs_set_hypothesis *hypothesis);

/* Bit c: a payload of this size can be in Case c, under this guess. */
unsigned dcs_demapper_cases(const dcs_demapper *demapper, const dcs_snapshot *snapshot,
                            const dcs_mapping_guess *guess, int bits);

/* By how many nats parts of a candidate speak for a codeword, against random symbols. A codeword
 * can decode although part of the guess is wrong; that part then speaks against it. */
typedef struct {
    float members[DCS_MAX_EPDCCH_PRBS];
    unsigned touched; /* bit i: it has elements in member i */
    float least_port; /* of a distributed set's two; 0 if one has no DM-RS */
    /* The symbols with reference signals, whose elements differ from cell to cell. They count
     * towards nothing else. */
    float beside_crs;
} dcs_support;

/* For a detection in the latest candidates. */
dcs_support dcs_demapper_support(const dcs_demapper *demapper, const dcs_detection *detection);

#endif
