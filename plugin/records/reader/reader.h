/* Records back from JSON, for the dashboard and for `report`. It reads the fields that those two
 * use. */
#ifndef DCS_PLUGIN_RECORDS_READER_READER_H
#define DCS_PLUGIN_RECORDS_READER_READER_H

#include <dciscope/records.h>

#include "plugin/error.h"
#include "plugin/records/reader/document.h"

/* As many as the receiver follows. */
#define DCS_READ_EPDCCH_SETS 8

/* A later release's RNTI type. */
#define DCS_RNTI_OTHER ((dcs_rnti_type)(DCS_RNTI_M + 1))

typedef enum {
    /* From a receiver. Every field is held to its type and range, so that nothing downstream need
     * check again. */
    DCS_READ_MESSAGE,
    /* From a file, which may be a base station's or a spreadsheet's (docs/lab.md). Numbers may be
     * strings, a line without a type is a DCI, and `time` may be NaN. Only the fields that are
     * summed or scored can spoil a line, and they have wider ranges. */
    DCS_READ_LOG
} dcs_read_mode;

/* Returns 1; 0 for a later release's type, which is to be ignored; or -EINVAL with what is wrong.
 * `seq` is negative if there is none. */
int dcs_record_read(const dcs_document *document, dcs_read_mode mode, dcs_record *record,
                    int64_t *seq, dcs_error *error);

#endif
