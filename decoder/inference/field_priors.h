/* How likely a payload is, field by field, given what the cell usually sends and what the same
 * RNTI was sent last. As in a data compressor, each field is a symbol counted in some context. */
#ifndef DCS_DECODER_INFERENCE_FIELD_PRIORS_H
#define DCS_DECODER_INFERENCE_FIELD_PRIORS_H

#include "decoder/dci/parse.h"

/* Grants that one part of a scheduler makes, and that so have priors in common. */
typedef enum {
    DCS_FAMILY_UPLINK,
    DCS_FAMILY_1A,
    DCS_FAMILY_ONE_BLOCK,
    DCS_FAMILY_TWO_BLOCKS,
    DCS_USER_FAMILIES,
    DCS_FAMILY_SI = DCS_USER_FAMILIES,
    DCS_FAMILY_PAGING,
    DCS_FAMILY_RANDOM_ACCESS,
    DCS_FAMILIES
} dcs_family;

enum { DCS_MAX_GROUPS = 25, DCS_MAX_MCS_STEP = 28, DCS_SMALL_FIELDS = 12 };

/* An MCS against an earlier one: a step down or up, or one of the three retransmission codes. */
#define DCS_MCS_MOVES (2 * DCS_MAX_MCS_STEP + 1 + 3)

typedef enum { DCS_REPEAT_NOTHING, DCS_REPEAT_ALLOCATION, DCS_REPEAT_LENGTH } dcs_repeat;
typedef enum { DCS_RV_ORDINARY, DCS_RV_MCS_28, DCS_RV_RETRANSMISSION } dcs_rv_context;

/* A row of counts for `n` symbols, after their total. Where a row is chosen by the field's previous
 * value, the last row is for when there is none. */
#define DCS_ROW(n) (1 + (n))

typedef struct {
    float purpose[DCS_ROW(3)];
    float repeat[DCS_ROW(3)];
    float alloc[2][DCS_ROW(DCS_ALLOC_CLUSTERS + 1)]; /* by the last grant's allocation type */
    float length[DCS_ROW(DCS_MAX_PRB + 1)];
    float ones[2][DCS_ROW(DCS_MAX_GROUPS + 1)]; /* of a type 0 bitmap, and of a type 1 */
    float runs[2][DCS_ROW(DCS_MAX_GROUPS / 2 + 2)];
    float enabled[5][DCS_ROW(4)];
    float layers[2][DCS_ROW(9)];
    float other_port[DCS_ROW(2)];
    float mcs[2][DCS_ROW(32)];                 /* with nothing to go by; beside a retransmission */
    float mcs_move[2][DCS_ROW(DCS_MCS_MOVES)]; /* from the last grant; from the other block */
    float rv[3][DCS_ROW(4)];
    float harq[2][17][DCS_ROW(16)]; /* of 3 bits, and of 4 */
    float requests[2][DCS_ROW(2)];  /* whether there is a CSI request, and an SRS request */
    float small[DCS_SMALL_FIELDS][9][DCS_ROW(8)];
} dcs_family_priors;

typedef struct {
    dcs_family_priors families[DCS_FAMILIES];
} dcs_field_priors;

/* A legal payload in one layout. */
typedef struct {
    const dcs_cell_config *config;
    const dcs_dci_layout *layout;
    dcs_family family;
    uint64_t payload;
    const uint64_t *previous; /* the RNTI's last of this family and size, or NULL */
    dcs_parsed parsed;
} dcs_parsed_dci;

/* The fields of three bits or fewer that need no model of their own, in the order of `small`. */
typedef struct {
    dcs_field field;
    float stickiness; /* the chance that it just repeats the user's last */
    float shares[8];
} dcs_small_field;

const dcs_small_field *dcs_small_fields(void);

/* What base stations do in general. */
void dcs_field_priors_init(dcs_field_priors *priors, const dcs_cell_config *config);

/* The payload's probability, over that of as many random bits. */
float dcs_field_priors_fit(const dcs_field_priors *priors, const dcs_parsed_dci *grant);

/* Counts the payload's symbols. Old counts fade towards those of `general`. */
void dcs_field_priors_learn(dcs_field_priors *priors, const dcs_field_priors *general,
                            const dcs_parsed_dci *grant);

/* The same ratio for the commands of format 3 or 3A. */
float dcs_commands_fit(uint64_t payload, int bits, const uint64_t *previous);

static inline dcs_family dcs_user_family(const dcs_dci_layout *layout)
{
    if (dcs_format_is_uplink(layout->format))
        return DCS_FAMILY_UPLINK;
    if (layout->format == DCS_FORMAT_1A)
        return DCS_FAMILY_1A;
    return dcs_dci_has(layout, DCS_FIELD_RV2) ? DCS_FAMILY_TWO_BLOCKS : DCS_FAMILY_ONE_BLOCK;
}

#endif
