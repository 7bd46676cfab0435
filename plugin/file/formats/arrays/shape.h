/* Where I, Q and the antennas lie in a NumPy or MATLAB array. */
#ifndef DCS_PLUGIN_FILE_FORMATS_ARRAYS_SHAPE_H
#define DCS_PLUGIN_FILE_FORMATS_ARRAYS_SHAPE_H

#include "plugin/file/formats/layout.h"

enum { DCS_MAX_RANK = 8, DCS_MAX_PLANES = 4 };

typedef struct {
    int rank;
    int64_t sizes[DCS_MAX_RANK]; /* in the order of storage: the first varies fastest */
    bool is_complex;
} dcs_shape;

/* A plane is a run of elements; a sample takes one from each. One plane holds them interleaved. */
typedef struct {
    int count;
    int64_t length; /* elements in each */
} dcs_planes;

/* -1 if there are too many for any file. */
int64_t dcs_shape_elements(const dcs_shape *shape);

/* Also sets the layout's channels. `name` is the file's, for messages. */
int dcs_shape_planes(const dcs_shape *shape, const char *name, dcs_layout *layout,
                     dcs_planes *planes, dcs_error *error);

/* Copies `count` items of `size` bytes to places that are `stride` bytes apart. */
void dcs_scatter(void *out, size_t stride, const void *in, size_t size, size_t count);

#endif
