/* Where the fields of each DCI format lie (TS 36.212 5.3.3.1). One layout gives the size, and
 * serves to pack and to unpack. A payload has its first bit in bit 63. */
#ifndef DCS_DECODER_DCI_LAYOUT_H
#define DCS_DECODER_DCI_LAYOUT_H

#include "decoder/lte/frame.h"

/* What a user can be configured with. None of it applies in the common search space. */
enum {
    DCS_OPTION_CARRIER = 1 << 0,  /* the carrier indicator */
    DCS_OPTION_SRS = 1 << 1,      /* the SRS request of formats 0 and 1A, and in TDD of 2B to 2D */
    DCS_OPTION_CSI = 1 << 2,      /* a CSI request of two bits */
    DCS_OPTION_UL_PORTS = 1 << 3, /* format 4 for four uplink ports, not two */
    DCS_OPTION_PAD_4 = 1 << 4,    /* format 4 would be as long as the user's downlink format */
    /* The primary cell, which sets the HARQ field's width and the DAI, has the other duplex mode.
     */
    DCS_OPTION_OTHER_PRIMARY = 1 << 5,
    DCS_OPTION_LONG_DAI = 1 << 6,   /* a counter DAI and a total DAI, in the downlink formats */
    DCS_OPTION_LONG_PORTS = 1 << 7, /* formats 2C and 2D have a 4-bit ports field: dmrs-tableAlt */
    DCS_OPTION_CSI_3 = 1 << 8,      /* a CSI request of 3, 4 or 5 bits; the longest named holds */
    DCS_OPTION_CSI_4 = 1 << 9,
    DCS_OPTION_CSI_5 = 1 << 10,
    DCS_OPTIONS_ALL = (1 << 11) - 1
};

/* The options that make every format as long as it can be in this cell. */
static inline unsigned dcs_options_longest(const dcs_cell *cell)
{
    return DCS_OPTIONS_ALL & ~(cell->duplex == DCS_TDD ? DCS_OPTION_OTHER_PRIMARY : 0);
}

/* Of the layouts, which reach 64 bits, those that can be received are shorter than this. */
#define DCS_DCI_BITS_LIMIT 64

typedef enum {
    DCS_FIELD_CARRIER,
    DCS_FIELD_DOWNLINK,    /* 1 in format 1A, 0 in format 0 */
    DCS_FIELD_HOPPING,     /* format 0 */
    DCS_FIELD_DISTRIBUTED, /* 1A, 1B, 1D */
    DCS_FIELD_GAP,         /* 1C */
    DCS_FIELD_ALLOC_TYPE,  /* type 1: the header of formats 1 and 2x, the last bit of 0 and 4 */
    DCS_FIELD_ALLOC,
    DCS_FIELD_MCS, /* the first transport block */
    DCS_FIELD_NDI,
    DCS_FIELD_RV,
    DCS_FIELD_MCS2, /* the second */
    DCS_FIELD_NDI2,
    DCS_FIELD_RV2,
    DCS_FIELD_HARQ,
    DCS_FIELD_TPC,
    DCS_FIELD_DAI, /* on the uplink of TDD configuration 0, the UL index */
    DCS_FIELD_TOTAL_DAI,
    DCS_FIELD_CYCLIC_SHIFT,
    DCS_FIELD_CSI,
    DCS_FIELD_SRS,
    DCS_FIELD_SWAP,
    DCS_FIELD_PRECODING, /* 1B, 1D, 2, 2A and 4 */
    DCS_FIELD_PMI_CONFIRM,
    DCS_FIELD_POWER_OFFSET,
    DCS_FIELD_SCRAMBLING, /* 2B */
    DCS_FIELD_PORTS,      /* 2C and 2D: ports, scrambling identity and layers */
    DCS_FIELD_RE_MAPPING,
    DCS_FIELD_ACK_OFFSET,
    DCS_FIELD_COMMANDS, /* 3 and 3A: every TPC command */
    /* A PDCCH order's, which lie over format 1A's fields from the MCS on. */
    DCS_FIELD_PREAMBLE,
    DCS_FIELD_PRACH_MASK,
    DCS_FIELD_COUNT
} dcs_field;

typedef struct {
    uint64_t padding; /* the payload's bits that must be zero */
    dcs_format format;
    uint16_t options; /* those of DCS_OPTION_* that were asked for */
    uint8_t bits;
    struct {
        uint8_t shift;
        uint8_t width; /* 0: the format has no such field */
    } fields[DCS_FIELD_COUNT];
} dcs_dci_layout;

dcs_dci_layout dcs_dci_layout_of(const dcs_cell_config *config, dcs_format format,
                                 dcs_channel channel, unsigned options);

/* The formats that only the common search space has. */
static inline bool dcs_format_is_common(dcs_format format)
{
    return format == DCS_FORMAT_1C || format == DCS_FORMAT_3 || format == DCS_FORMAT_3A;
}

/* Formats 2 to 2D. */
static inline bool dcs_format_has_two_blocks(dcs_format format)
{
    return format >= DCS_FORMAT_2 && format <= DCS_FORMAT_2D;
}

/* "1A", or NULL for DCS_FORMAT_UNKNOWN. */
const char *dcs_dci_format_name(dcs_format format);

/* A name in lower case, with underscores. */
const char *dcs_dci_field_name(dcs_field field);

static inline bool dcs_dci_has(const dcs_dci_layout *layout, dcs_field field)
{
    return layout->fields[field].width > 0;
}

static inline uint64_t dcs_dci_mask(const dcs_dci_layout *layout, dcs_field field)
{
    return ((UINT64_C(1) << layout->fields[field].width) - 1) << layout->fields[field].shift;
}

/* 0 for a field that the format lacks. Every field but DCS_FIELD_COMMANDS fits. */
static inline int dcs_dci_get(const dcs_dci_layout *layout, uint64_t payload, dcs_field field)
{
    return (int)((payload & dcs_dci_mask(layout, field)) >> layout->fields[field].shift);
}

/* Writes the value's low bits; does nothing for a field that the format lacks. */
static inline void dcs_dci_put(const dcs_dci_layout *layout, uint64_t *payload, dcs_field field,
                               uint64_t value)
{
    uint64_t mask = dcs_dci_mask(layout, field);
    *payload = (*payload & ~mask) | ((value << layout->fields[field].shift) & mask);
}

#endif
