/* What a report needs of one record, or of one line of a base station's log. */
#ifndef DCS_APPS_REPORT_INPUT_ENTRY_H
#define DCS_APPS_REPORT_INPUT_ENTRY_H

#include <dciscope/records.h>

#include <jansson.h>

#include "plugin/error.h"

#define ENTRY_PCIS 504

typedef enum {
    ENTRY_DCI,
    ENTRY_SUBFRAME,
    ENTRY_CELL,
    ENTRY_USER,
    ENTRY_GAP,
    ENTRY_OTHER
} entry_kind;

/* Each is DCS_UNKNOWN where the line does not give it. */
typedef enum {
    FIELD_PCI,
    FIELD_SFN,
    FIELD_SUBFRAME,
    FIELD_RNTI,
    FIELD_BITS,
    /* A DCI's place and meaning: what a score compares. */
    FIELD_LINK,   /* a dcs_link */
    FIELD_FORMAT, /* a dcs_format */
    FIELD_LEVEL,
    FIELD_CCE,
    FIELD_PRB,       /* a digest of both slots' lists */
    FIELD_PRB_COUNT, /* in slot 0 */
    FIELD_MCS,
    FIELD_MCS2,
    FIELD_TBS,
    FIELD_TBS2,
    FIELD_HARQ,
    /* Of cells and subframes. */
    FIELD_N_PRB,
    FIELD_TDD_CONFIG,
    FIELD_N_CCE,
    FIELD_DL_PRBS,
    FIELD_UL_PRBS,
    FIELD_CCE_UNEXPLAINED,
    FIELD_COUNT
} entry_field;

#define FIELD_DCI_COUNT FIELD_N_PRB

typedef struct {
    entry_kind kind;
    int fields[FIELD_COUNT];
    double time;     /* or NaN */
    double duration; /* a gap's, or NaN */
    bool has_payload;
    uint64_t payload; /* first bit in bit 63 */
    bool of_user;     /* a DCI for a C-RNTI */
    bool retransmitted[2];
    bool random_access;
} entry;

const char *entry_field_name(entry_field field);

/* Numbers may be strings. Returns 0, or -EINVAL with what is wrong. */
int entry_read(const json_t *object, entry *out, dcs_error *error);

#endif
