#include "plugin/file/formats/arrays/shape.h"

#include <dciscope/dciscope.h>

#include <errno.h>
#include <string.h>

#define MAX_ELEMENTS ((int64_t)1 << 48)

/* A dimension up to this size counts parts or antennas. A larger one is time, or buffers. */
enum { MAX_COLUMNS = 8 };

int64_t dcs_shape_elements(const dcs_shape *shape)
{
    int64_t elements = 1;
    for (int i = 0; i < shape->rank; i++) {
        if (shape->sizes[i] < 0 || (elements && shape->sizes[i] > MAX_ELEMENTS / elements))
            return -1;
        elements *= shape->sizes[i];
    }
    return elements;
}

int dcs_shape_planes(const dcs_shape *shape, const char *name, dcs_layout *layout,
                     dcs_planes *planes, dcs_error *error)
{
    int64_t elements = dcs_shape_elements(shape);
    if (elements < 0)
        return dcs_fail(error, -EINVAL, "%s claims an impossible size; its header is damaged",
                        name);
    int64_t inner = 1; /* the small dimensions before the first long one */
    int64_t outer = 1; /* those after the last */
    bool timed = false;
    for (int i = 0; i < shape->rank; i++)
        if (shape->sizes[i] > MAX_COLUMNS) {
            timed = true;
            outer = 1;
        } else
            *(timed ? &outer : &inner) *= shape->sizes[i];
    if (!timed || elements == 0)
        return dcs_fail(error, -ENODATA, "%s holds only %lld values, and no samples", name,
                        (long long)elements);
    int parts = shape->is_complex ? 2 : 1;
    *planes = (dcs_planes){inner > 1 ? 1 : (int)outer, inner > 1 ? elements : elements / outer};
    int64_t columns = inner > 1 ? inner : outer;
    if (inner == 1 && shape->is_complex && outer > DCS_MAX_CHANNELS) {
        dcs_layout_note(layout, "%s has %lld antennas, of which the first %d are read", name,
                        (long long)outer, DCS_MAX_CHANNELS);
        columns = planes->count = DCS_MAX_CHANNELS;
    }
    int64_t values = columns * parts;
    if (values != 1 && values != 2 && values != 2 * DCS_MAX_CHANNELS)
        return dcs_fail(error, -EINVAL,
                        "%s has %lld %s columns; save only I and Q, of one antenna or two", name,
                        (long long)columns, shape->is_complex ? "complex" : "real");
    layout->channels = values == 2 * DCS_MAX_CHANNELS ? DCS_MAX_CHANNELS : 1;
    return 0;
}

static inline void scatter(char *out, size_t stride, const char *in, size_t size, size_t count)
{
    for (size_t i = 0; i < count; i++)
        memcpy(out + i * stride, in + i * size, size);
}

void dcs_scatter(void *out, size_t stride, const void *in, size_t size, size_t count)
{
    /* With a constant size, each copy is one instruction. */
    if (size == 8)
        scatter(out, stride, in, 8, count);
    else if (size == 4)
        scatter(out, stride, in, 4, count);
    else if (size == 2)
        scatter(out, stride, in, 2, count);
    else
        scatter(out, stride, in, size, count);
}
