/* What an RNTI's DCIs have shown of it: what kind of RNTI it is, and its set-up if it is a user.
 */
#ifndef DCS_DECODER_INFERENCE_PROFILE_H
#define DCS_DECODER_INFERENCE_PROFILE_H

#include "decoder/dci/decoded_dci.h"
#include "decoder/dci/variants.h"
#include "decoder/inference/field_priors.h"

typedef struct {
    uint64_t payload;
    int bits; /* 0: there was none */
} dcs_last_dci;

/* The variant that a user's last fully weighed DCI of some family had. */
typedef struct {
    /* The bits that other likely variants read otherwise, such as requests that compete for one
     * bit. Where they are all zero, those variants agree with this one. */
    uint64_t contested;
    uint64_t last_contested; /* their value in the last DCI that was weighed and had any set */
    float share;             /* of the prior over all readings of that size */
    float belief;            /* in the variant, at that time */
    uint16_t variant;
    uint8_t bits; /* 0: there is none */
    uint8_t channel;
    bool sure;            /* no variant need be considered but those */
    bool format_in_doubt; /* some of those are of another format */
} dcs_cached_reading;

/* One for each family, and one for format 4. */
enum { DCS_CACHED_READINGS = DCS_USER_FAMILIES + 1 };

/* What every DCI needs comes first, to share cache lines. */
typedef struct {
    uint32_t dcis;
    uint8_t rechecks; /* so many more DCIs are weighed in full */
    bool has_belief;  /* one of its own, not that of a new user */
    bool format_3a;
    bool configured; /* it has had a DCI of another size than the common one, first at: */
    int64_t configured_tti;
    dcs_cached_reading cached[DCS_CACHED_READINGS];
    /* Against its being an ordinary user's. */
    float sps_odds;
    float tpc_odds;
    float ra_odds;
    float format_4_boost; /* on that format's usual share */
    dcs_last_dci last[DCS_USER_FAMILIES];
    dcs_last_dci last_common;
    float belief[DCS_SETUPS];
} dcs_profile;

/* What is known of the cell, and has been learned from all its users. */
typedef struct {
    dcs_cell_config config;
    dcs_variants variants[2]; /* by channel */
    dcs_variant common[2];    /* formats 0 and 1A in the common space */
    uint16_t common_setups[2][DCS_SETUPS];
    dcs_dci_layout format_1c;
    dcs_dci_layout format_3[2];
    float general_belief[DCS_SETUPS];
    float voted_belief[DCS_SETUPS]; /* the mean of the recent users' */
    uint32_t votes;
    dcs_profile new_user;
    dcs_last_dci last_broadcast[3]; /* SIB1, other system information, paging */
    dcs_field_priors general;
    dcs_field_priors local;
} dcs_cell_statistics;

/* One way to read a DCI. */
typedef struct {
    const dcs_dci_layout *layout;
    const dcs_variant *variant; /* NULL unless it tells of a user's set-up */
    dcs_rnti_type rnti_type;
    float usage;   /* how often such a user would be sent this format here */
    float weight;  /* the reading's prior, before the payload is looked at */
    bool fallback; /* the common size, for a user who has a size of its own */
} dcs_reading;

#define DCS_MAX_READINGS (DCS_MAX_VARIANTS_OF_SIZE + 6)

/* Whether the DCI has the size of formats 0 and 1A without options. */
static inline bool dcs_has_common_size(const dcs_cell_statistics *statistics,
                                       const dcs_decoded_dci *dci)
{
    return dci->channel == DCS_PDCCH && dci->bits == statistics->common[0].layout.bits;
}

/* Every reading of the DCI's size that its RNTI and candidate allow; returns how many. */
int dcs_readings_of(const dcs_cell_statistics *statistics, const dcs_profile *profile,
                    const dcs_decoded_dci *dci, dcs_reading out[DCS_MAX_READINGS]);

/* Whether two readings give a payload's fields the same values, whatever formats they name. */
bool dcs_readings_same_fields(const dcs_reading *a, const dcs_reading *b, uint64_t payload);

static inline bool dcs_readings_agree(const dcs_reading *a, const dcs_reading *b, uint64_t payload)
{
    return a->layout->format == b->layout->format && dcs_readings_same_fields(a, b, payload);
}

/* The bits that two layouts of a user's give to different fields. All ones unless they differ only
 * in fields for which zero means the same. */
uint64_t dcs_contested_bits(const dcs_dci_layout *a, const dcs_dci_layout *b);

/* A short cut past the list: the reading that the user usually has at this size, if the DCI's
 * candidate, flag and padding suit it. Its weight is its share of the list's. NULL if there is
 * none. */
const dcs_cached_reading *dcs_reading_from_cache(const dcs_cell_statistics *statistics,
                                                 const dcs_profile *profile,
                                                 const dcs_decoded_dci *dci, dcs_reading *out);

/* dcs_field_priors_fit of the DCI in this reading; 0 if it is illegal. With a profile, the RNTI's
 * last DCI counts. `grant->layout` is NULL afterwards if the reading has no fields to count. */
float dcs_reading_fit(const dcs_cell_statistics *statistics, const dcs_field_priors *priors,
                      const dcs_profile *profile, const dcs_decoded_dci *dci,
                      const dcs_reading *reading, dcs_parsed_dci *grant);

/* Whether the payload is legal in this reading; `grant` as above. */
bool dcs_reading_parse(const dcs_cell_statistics *statistics, const dcs_profile *profile,
                       const dcs_decoded_dci *dci, const dcs_reading *reading,
                       dcs_parsed_dci *grant);

/* Which of `last_broadcast` is an SI or paging DCI's. */
static inline int dcs_broadcast_stream(const dcs_decoded_dci *dci, dcs_rnti_type type)
{
    return type == DCS_RNTI_P ? 2 : dci->subframe != 5 || dci->sfn % 2 == 1;
}

/* Whether the DCI lies where only an SPS C-RNTI's can: in another RNTI's search space. */
static inline bool dcs_dci_is_displaced(const dcs_decoded_dci *dci, const dcs_dci_layout *layout)
{
    return !dci->common_space &&
           !(dci->user_space & (dcs_dci_has(layout, DCS_FIELD_CARRIER) ? 0xff : 1));
}

/* Where the two spaces meet at one size, a user's own formats 0 and 1A hold unless they have a
 * carrier indicator (TS 36.213 9.1.1). A secondary cell has no common space for the user. */
static inline bool dcs_yields_to_common_space(const dcs_dci_layout *layout)
{
    return dcs_dci_has(layout, DCS_FIELD_CARRIER) && dcs_dci_has(layout, DCS_FIELD_DOWNLINK) &&
           !(layout->options & DCS_OPTION_OTHER_PRIMARY);
}

/* Updates the belief in each set-up, from the `fits` of a payload's readings. */
void dcs_belief_update(dcs_profile *profile, const float *prior, uint64_t payload,
                       const dcs_reading *readings, const float *fits, int count);

/* Drops the cached readings that the belief has turned from. */
void dcs_cache_drop_stale(const dcs_cell_statistics *statistics, dcs_profile *profile);

/* Caches the reading `best`. All the readings must have a variant. */
void dcs_cache_update(const dcs_cell_statistics *statistics, dcs_profile *profile,
                      const dcs_decoded_dci *dci, const dcs_reading *readings, int count, int best);

/* Starts from a zeroed struct. True if the layouts have changed, which voids all
 * that was learned, and every profile. */
bool dcs_cell_statistics_configure(dcs_cell_statistics *statistics, const dcs_cell_config *config);

/* Lets a user's belief shape that of the users to come. */
void dcs_cell_statistics_vote(dcs_cell_statistics *statistics, const float belief[DCS_SETUPS]);

void dcs_cell_statistics_observe(dcs_cell_statistics *statistics, dcs_profile *profile,
                                 const dcs_decoded_dci *dci, int64_t tti);

#endif
