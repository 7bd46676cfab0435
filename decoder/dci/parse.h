/* The checks that a payload must pass in a format, and what they find out on the way. Cheap enough
 * to run on every candidate reading; grant.h goes on to PRBs and sizes. */
#ifndef DCS_DECODER_DCI_PARSE_H
#define DCS_DECODER_DCI_PARSE_H

#include "decoder/dci/layout.h"
#include "decoder/dci/resources/allocation.h"

typedef enum { DCS_PURPOSE_GRANT, DCS_PURPOSE_ORDER, DCS_PURPOSE_RELEASE } dcs_purpose;

typedef struct {
    dcs_purpose purpose; /* the rest is for grants alone */
    dcs_alloc alloc;
    int field;         /* the bitmap of types 0 and 1, the clusters' index, or the hopping bits */
    dcs_rb_range span; /* type 2, in VRBs; for clusters, only the length */
    bool second_gap;
    unsigned enabled;  /* bit i: transport block i */
    int layers;        /* that the enabled blocks are mapped to: 1 for transmit diversity */
    int layer_choices; /* how many values of the precoding or ports field give as many */
    int layer_choice;  /* which of those it has */
} dcs_parsed;

/* For every format but 3 and 3A. `broadcast`: the RNTI is for system information, paging or random
 * access. False if the format cannot have these bits. */
bool dcs_dci_parse(const dcs_cell_config *config, const dcs_dci_layout *layout, uint64_t payload,
                   bool broadcast, dcs_parsed *out);

/* The first of those checks: the padding, and the flag that tells format 0 from 1A. */
static inline bool dcs_dci_framed(const dcs_dci_layout *layout, uint64_t payload)
{
    return !(payload & layout->padding) &&
           dcs_dci_get(layout, payload, DCS_FIELD_DOWNLINK) == (layout->format == DCS_FORMAT_1A);
}

/* The enabled transport blocks of a downlink format. */
static inline unsigned dcs_dci_enabled(const dcs_dci_layout *layout, uint64_t payload)
{
    if (!dcs_dci_has(layout, DCS_FIELD_RV2))
        return 1;
    /* MCS 0 with redundancy version 1 disables a block; the NDI lies between the two. */
    bool first = (payload >> layout->fields[DCS_FIELD_RV].shift & 0xfb) != 1;
    bool second = (payload >> layout->fields[DCS_FIELD_RV2].shift & 0xfb) != 1;
    return first | second << 1;
}

static inline bool dcs_format_is_uplink(dcs_format format)
{
    return format == DCS_FORMAT_0 || format == DCS_FORMAT_4;
}

/* Whether a user's grants in this format follow its choice of MCS table. */
static inline bool dcs_format_has_qam256(dcs_format format)
{
    return !dcs_format_is_uplink(format) && format != DCS_FORMAT_1A;
}

/* The fields of transport block 0 or 1. */
static inline dcs_field dcs_block_field(dcs_field of_first, int block)
{
    return of_first + block * (DCS_FIELD_MCS2 - DCS_FIELD_MCS);
}

#endif
