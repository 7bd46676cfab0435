/* The outer structure of a MAT-file. libmatio trusts the sizes in a file, and inflates a compressed
 * variable from its start for each piece that is read. So sizes are checked here first, and
 * compressed variables are inflated once, into a temporary file. */
#ifndef DCS_PLUGIN_FILE_FORMATS_ARRAYS_MAT_FRAMING_H
#define DCS_PLUGIN_FILE_FORMATS_ARRAYS_MAT_FRAMING_H

#include "plugin/file/formats/readers.h"

enum { DCS_MAT_MAX_DEPTH = 16, DCS_MAT_MAX_ARRAYS = 100000 };

/* Makes the input a whole file that libmatio can open. `hdf5` is set for version 7.3. */
int dcs_mat_prepare(dcs_bytes *input, bool *hdf5, dcs_error *error);

#endif
