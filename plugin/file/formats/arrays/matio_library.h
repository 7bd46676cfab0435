/* libmatio, loaded when a MAT-file is first met. It brings HDF5 and curl with it, which would cost
 * every other run 3 MiB. */
#ifndef DCS_PLUGIN_FILE_FORMATS_ARRAYS_MATIO_LIBRARY_H
#define DCS_PLUGIN_FILE_FORMATS_ARRAYS_MATIO_LIBRARY_H

#include <matio.h>

typedef struct {
    __typeof__(Mat_Open) *open;
    __typeof__(Mat_Close) *close;
    __typeof__(Mat_VarReadNextInfo) *read_next_info;
    __typeof__(Mat_VarFree) *free_variable;
    __typeof__(Mat_VarGetNumberOfFields) *count_fields;
    __typeof__(Mat_VarGetStructFieldnames) *field_names;
    __typeof__(Mat_VarReadData) *read_slab;
    __typeof__(Mat_VarReadDataLinear) *read_run;
} dcs_matio;

/* NULL if it is not installed. It stays loaded. */
const dcs_matio *dcs_matio_load(void);

#endif
