/* NumPy's .npy, versions 1 to 3: a Python dictionary that describes an array, then its elements.
 *
 *     {'descr': '<c8', 'fortran_order': False, 'shape': (768000,), } */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "plugin/file/bytes/spool.h"
#include "plugin/file/formats/arrays/shape.h"
#include "plugin/file/formats/readers.h"

#define SIGNATURE "\x93NUMPY"
#define QUOTES "'\""

enum { VERSION_AT = 6, LENGTH_AT = 8, MAX_HEADER = 4096, BLOCK_ELEMENTS = 4096, MAX_ELEMENT = 16 };

typedef struct {
    dcs_sample_type type;
    dcs_shape shape;
    size_t begin;
} header;

typedef struct {
    dcs_filter filter;
    dcs_planes planes;
    int64_t begin;
    size_t element_size;
    int64_t done;
    unsigned char plane[BLOCK_ELEMENTS * MAX_ELEMENT];
    unsigned char block[BLOCK_ELEMENTS * MAX_ELEMENT * DCS_MAX_PLANES];
} interleaver;

bool dcs_is_npy(const dcs_file_start *start)
{
    return dcs_starts_with(start, SIGNATURE);
}

static const char *value_of(const char *dictionary, const char *key)
{
    const char *found = strstr(dictionary, key);
    return found ? found + strlen(key) + strspn(found + strlen(key), QUOTES ": ") : "";
}

/* "<f4" or "|u1", followed by its quote. */
static bool read_scalar_type(const char *text, dcs_sample_type *type, bool *is_complex)
{
    if (!text[0] || !strchr("<>|=", text[0]) || !text[1] || !strchr("cfiu", text[1]))
        return false;
    char *end = NULL;
    long size = strtol(text + 2, &end, 10);
    *is_complex = text[1] == 'c';
    size = *is_complex ? (size == 8 || size == 16 ? size / 2 : 0) : size;
    *type = (dcs_sample_type){*is_complex ? 'f' : text[1], (int)size, text[0] == '>'};
    return *end && strchr(QUOTES, *end) &&
           (size == 4 || size == 8 || (type->kind != 'f' && (size == 1 || size == 2)));
}

/* Or a pair of like fields, as UHD's users save sc16: [('re', '<i2'), ('im', '<i2')]. */
static bool read_type(const char *text, header *h)
{
    if (*text != '[')
        return read_scalar_type(text, &h->type, &h->shape.is_complex);
    const char *end = text + strcspn(text, "]");
    int fields = 0;
    while ((text = strchr(text, '(')) && text < end) {
        text += strcspn(text, ",");
        text += strspn(text, ", " QUOTES);
        dcs_sample_type type;
        bool is_complex;
        if (!read_scalar_type(text, &type, &is_complex) || is_complex ||
            (fields++ && !dcs_sample_type_equal(type, h->type)))
            return false;
        h->type = type;
    }
    h->shape.is_complex = true;
    return fields == 2;
}

static bool read_shape(const char *text, bool fortran_order, dcs_shape *shape)
{
    if (*text++ != '(')
        return false;
    int64_t sizes[DCS_MAX_RANK];
    for (shape->rank = 0; *text != ')'; shape->rank++) {
        char *end = NULL;
        int64_t size = strtoll(text, &end, 10);
        if (end == text || shape->rank == DCS_MAX_RANK)
            return false;
        sizes[shape->rank] = size;
        text = end + strspn(end, "L, "); /* Python 2 wrote 768000L */
    }
    for (int i = 0; i < shape->rank; i++)
        shape->sizes[i] = sizes[fortran_order ? i : shape->rank - 1 - i];
    return true;
}

static size_t header_size(const unsigned char bytes[LENGTH_AT + 4])
{
    int width = bytes[VERSION_AT] == 1 ? 2 : 4;
    return LENGTH_AT + (size_t)width + dcs_bytes_integer(bytes + LENGTH_AT, width, false);
}

static int read_header(const unsigned char *bytes, size_t count, const char *name, header *h,
                       dcs_error *error)
{
    *h = (header){.begin = count < LENGTH_AT + 4 ? SIZE_MAX : header_size(bytes)};
    if (h->begin > count || h->begin > MAX_HEADER || h->begin < LENGTH_AT + 4)
        return dcs_fail(error, -EBADMSG, "%s is a NumPy file whose header is cut short or damaged",
                        name);
    char text[MAX_HEADER + 1] = "";
    memcpy(text, bytes + LENGTH_AT + 4, h->begin - LENGTH_AT - 4);
    const char *descr = value_of(text, "descr");
    if (!read_shape(value_of(text, "shape"), *value_of(text, "fortran_order") == 'T', &h->shape))
        return dcs_fail(error, -EBADMSG, "%s is a NumPy file whose header is damaged", name);
    if (!read_type(descr, h))
        return dcs_fail(error, -EINVAL,
                        "%s is a NumPy array of type %.*s, which is not samples; save them with "
                        "numpy.save(FILE, numpy.complex64(samples))",
                        name, (int)strcspn(descr, *descr == '[' ? "]" : QUOTES), descr);
    return 0;
}

bool dcs_npy_scalar(const unsigned char *bytes, size_t count, double *value)
{
    header h;
    dcs_error ignored;
    if (read_header(bytes, count, "", &h, &ignored) < 0 || h.shape.is_complex ||
        dcs_shape_elements(&h.shape) != 1 || h.begin + (size_t)h.type.bytes > count)
        return false;
    *value = dcs_sample_type_value(h.type, bytes + h.begin);
    return true;
}

static ssize_t next_block(dcs_filter *filter, const void **block, dcs_error *error)
{
    interleaver *self = (interleaver *)filter;
    int64_t left = self->planes.length - self->done;
    size_t count = left < BLOCK_ELEMENTS ? (size_t)left : BLOCK_ELEMENTS;
    size_t size = self->element_size;
    size_t stride = size * (size_t)self->planes.count;
    for (int p = 0; p < self->planes.count; p++) {
        int64_t at = self->begin + (p * self->planes.length + self->done) * (int64_t)size;
        if (!dcs_bytes_peek(&filter->source, at, self->plane, count * size))
            return dcs_fail(error, -EIO, "%s was cut while it was being read", filter->source.name);
        dcs_scatter(self->block + (size_t)p * size, stride, self->plane, size, count);
    }
    self->done += (int64_t)count;
    *block = self->block;
    return (ssize_t)(count * stride);
}

static int interleave(dcs_layout *layout, dcs_bytes *input, dcs_planes planes, size_t element_size,
                      dcs_error *error)
{
    int result = input->stream ? dcs_bytes_spool(input, layout->end, error) : 0;
    if (result == 0)
        result = dcs_layout_check_promise(layout, input, error);
    if (result < 0)
        return result;
    interleaver *self = dcs_bytes_add_filter(input, sizeof *self);
    if (!self)
        return dcs_fail(error, -ENOMEM, "out of memory");
    self->filter.next = next_block;
    self->planes = planes;
    self->begin = layout->begin;
    self->element_size = element_size;
    layout->begin = 0;
    layout->end = planes.count * planes.length * (int64_t)element_size;
    return 0;
}

int dcs_layout_from_npy(dcs_layout *layout, dcs_bytes *input, dcs_error *error)
{
    unsigned char bytes[MAX_HEADER];
    ssize_t got = dcs_bytes_read(input, 0, bytes, sizeof bytes, sizeof bytes, error);
    header h;
    dcs_planes planes;
    int result = got < 0 ? (int)got : read_header(bytes, (size_t)got, input->name, &h, error);
    if (result == 0)
        result = dcs_shape_planes(&h.shape, input->name, layout, &planes, error);
    if (result < 0)
        return result;
    size_t element_size = (size_t)h.type.bytes * (h.shape.is_complex ? 2 : 1);
    layout->type = h.type;
    layout->begin = (int64_t)h.begin;
    layout->end = layout->begin + dcs_shape_elements(&h.shape) * (int64_t)element_size;
    layout->described = layout->typed = layout->unscaled = layout->promised = true;
    return planes.count > 1 ? interleave(layout, input, planes, element_size, error) : 0;
}
