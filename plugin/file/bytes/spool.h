/* A temporary file, for formats that cannot be read from start to end. It has no name, so it
 * vanishes with the process. It lies in $TMPDIR, or else in /var/tmp, which is not in memory. */
#ifndef DCS_PLUGIN_FILE_BYTES_SPOOL_H
#define DCS_PLUGIN_FILE_BYTES_SPOOL_H

#include "plugin/file/bytes/bytes.h"

#define DCS_MAX_SPOOL_GIB 16

/* An empty one, with the name of `origin`. Close it even if this fails. */
int dcs_spool_create(dcs_bytes *spool, const dcs_bytes *origin, dcs_error *error);

/* Fails at once if `count` more bytes would pass the limit, or fill the disk. */
int dcs_spool_check_room(const dcs_bytes *spool, int64_t count, dcs_error *error);

int dcs_spool_append(dcs_bytes *spool, const void *bytes, size_t count, dcs_error *error);

/* Appends up to `count` bytes of `input`, from `offset`. */
int dcs_spool_copy(dcs_bytes *spool, dcs_bytes *input, int64_t offset, int64_t count,
                   dcs_error *error);

/* Replaces `input`, which must still have its start, with a whole file that holds the same.
 * `expected` is its size if a header tells, else 0. */
int dcs_bytes_spool(dcs_bytes *input, int64_t expected, dcs_error *error);

#endif
