/* One record of a log, or one line of a base station's. */
#ifndef DCS_APPS_REPORT_INPUT_ENTRY_H
#define DCS_APPS_REPORT_INPUT_ENTRY_H

#include "plugin/records/reader/reader.h"

typedef struct {
    dcs_record record;            /* as DCS_READ_LOG gives it */
    const dcs_document *document; /* its line, for what a record cannot hold */
} entry;

/* What a score compares of a DCI. Each is DCS_UNKNOWN where the line does not give it. */
typedef enum {
    FIELD_SFN,
    FIELD_SUBFRAME,
    FIELD_RNTI,
    FIELD_BITS,
    /* Its CCEs and its meaning. */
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
    FIELD_COUNT
} entry_field;

const char *entry_field_name(entry_field field);

bool entry_has(const entry *e, dcs_key key);

/* Of a DCI. Returns 0, or -EINVAL with what is wrong. */
int entry_dci_fields(const entry *e, int fields[FIELD_COUNT], bool *has_payload, dcs_error *error);

#endif
