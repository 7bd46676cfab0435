/* Records as JSON, as docs/records.md describes them. */
#ifndef DCS_PLUGIN_SINK_JSON_H
#define DCS_PLUGIN_SINK_JSON_H

#include <dciscope/records.h>

#define DCS_JSON_MAX 4096

/* Writes one object, with no newline and no terminator, and returns its length: 0 for a block or a
 * notice, which have no JSON form. A negative `seq` is left out. */
size_t dcs_record_json(const dcs_record *record, int64_t seq, char out[DCS_JSON_MAX]);

#endif
