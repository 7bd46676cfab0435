/* The sets that were given or found: decoding them, and their records. */
#ifndef DCS_DECODER_EPDCCH_REGISTRY_H
#define DCS_DECODER_EPDCCH_REGISTRY_H

#include "decoder/epdcch/mapping_votes.h"

/* A user has two sets at most, but users need not share them. */
#define DCS_MAX_KNOWN_SETS 8

/* A detection that lacks a set has this serial, plus its scrambling identity. */
#define DCS_UNASSIGNED_SERIAL 0x10000

typedef struct {
    int serial; /* above 0, and below DCS_UNASSIGNED_SERIAL */
    dcs_epdcch_set set;
    int number;
    bool either_hash;
    bool given;
    int64_t since; /* the subframes that it is decoded in, by tti */
    int64_t until;
    int age;  /* in subframes decoded */
    int idle; /* since its last sure DCI with DM-RS in all its pairs */
    int busy; /* subframes that had one */
    dcs_mapping_votes votes;
    bool announced;
    dcs_epdcch_set_record record; /* the latest */
} dcs_known_set;

/* Start from zero. */
typedef struct {
    dcs_known_set sets[DCS_MAX_KNOWN_SETS]; /* in the order in which they are tried */
    int count;
    int serials;
    unsigned version; /* changes whenever a held subframe may decode better than before */
    float spent;      /* on guesses other than the likeliest */
    int64_t latest_tti;
    int64_t repeat_at; /* the tti at which the records are due again, or 0 */
    /* By identity: the DCIs and sets of earlier subframes may be a neighbour's. */
    int64_t withheld_until[DCS_IDENTITIES];
} dcs_registry;

static inline bool dcs_known_set_alive(const dcs_known_set *known)
{
    return known->until == INT64_MAX;
}

/* The members that are known. */
dcs_bitset dcs_epdcch_members(const dcs_epdcch_set *set);

/* A set that does not fit the cell's bandwidth is announced as gone. */
void dcs_registry_give(dcs_registry *registry, const dcs_epdcch_set *sets, int count, int n_prb);

/* Takes in a set that discovery has worked out, or corrects one. */
void dcs_registry_adopt(dcs_registry *registry, const dcs_known_set *found);

/* Whether a live set has this identity and includes all that is known of `set`. */
bool dcs_registry_includes(const dcs_registry *registry, const dcs_epdcch_set *set);

/* Whether a live set with this identity lacks members, or its number. */
bool dcs_registry_has_doubts(const dcs_registry *registry, int n_id);

const dcs_known_set *dcs_registry_find(const dcs_registry *registry, int serial);

/* The scrambling identity of an EPDCCH detection; else DCS_UNKNOWN. */
int dcs_registry_identity(const dcs_registry *registry, const dcs_detection *detection);

/* Ends all the sets with this identity. */
void dcs_registry_retire(dcs_registry *registry, int n_id, int64_t until);

/* Once a subframe: retires the sets that are no longer used. */
void dcs_registry_tick(dcs_registry *registry, int64_t tti);

/* Whether the set's DM-RS may be there. `sequences` are its identity's. */
bool dcs_known_set_has_dmrs(const dcs_known_set *known, const dcs_dmrs_band *band,
                            const uint32_t *by_prb);

void dcs_registry_decode(dcs_registry *registry, dcs_epdcch_pass *pass);

/* Gives a detection that lacks a set the one that it lies in, although its RNTI has no candidate
 * there: a semi-persistent grant uses those of the C-RNTI. */
void dcs_registry_assign(const dcs_registry *registry, dcs_snapshot *snapshot,
                         dcs_detection *detection);

/* Emits what has changed, as of a subframe that is leaving the hold. */
void dcs_registry_announce(dcs_registry *registry, const dcs_csi_rs_detector *csi, int64_t tti,
                           double time, dcs_record_fn *emit, void *context);

#endif
