/* A published record, back from JSON. */
#ifndef DCS_APPS_DASHBOARD_INPUT_PARSE_H
#define DCS_APPS_DASHBOARD_INPUT_PARSE_H

#include <dciscope/records.h>

typedef enum {
    DASH_PARSED,
    DASH_UNKNOWN_TYPE, /* a later release's: to be ignored */
    DASH_MALFORMED
} dash_parse_result;

/* Reads the fields that the dashboard shows, and holds each to its type and range, so that nothing
 * downstream need check again. `seq` is negative if there is none. */
dash_parse_result dash_parse(const char *text, size_t size, dcs_record *record, int64_t *seq);

#endif
