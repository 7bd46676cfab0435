/* UTF-16 and UTF-32 text as a stream of UTF-8, through iconv. */
#ifndef DCS_PLUGIN_FILE_BYTES_TRANSCODE_H
#define DCS_PLUGIN_FILE_BYTES_TRANSCODE_H

#include "plugin/file/bytes/bytes.h"

/* Leaves text of single bytes as it is. */
int dcs_bytes_transcode(dcs_bytes *input, dcs_error *error);

#endif
