#include "plugin/file/formats/arrays/mat_framing.h"

#include <ctype.h>
#include <errno.h>
#include <matio.h>
#include <string.h>
#include <zlib.h>

#include "plugin/file/bytes/spool.h"

enum { V4_HEADER = 20, V4_MAX_NAME = 64, VERSION_AT = 124, ORDER_AT = 126, HEADER = 128, TAG = 8 };

typedef struct {
    dcs_bytes *input;
    bool big_endian;
    int arrays;
    bool too_deep;
} walk;

/* A data element of version 5. */
typedef struct {
    uint32_t type;
    int64_t at; /* of its contents */
    int64_t size;
    int64_t next;
} element;

/* The size of a version 4 variable with this header, or -1 if it is none. */
static double v4_size(const unsigned char *header)
{
    static const int value_sizes[] = {8, 4, 4, 2, 2, 1};
    bool big_endian = dcs_bytes_integer(header, 4, false) >= 1000;
    uint64_t fields[5]; /* type, rows, columns, whether complex, the name's length */
    for (int i = 0; i < 5; i++)
        fields[i] = dcs_bytes_integer(header + 4 * i, 4, big_endian);
    uint64_t type = fields[0] - (big_endian ? 1000 : 0);
    if (type > 52 || type % 10 > 2 || fields[3] > 1 || fields[4] < 2 || fields[4] > V4_MAX_NAME)
        return -1;
    int value_size = value_sizes[type / 10];
    return (double)(V4_HEADER + fields[4]) +
           (double)fields[1] * (double)fields[2] * (double)(fields[3] + 1) * value_size;
}

/* 0x100 for versions 5 to 7, 0x200 for 7.3. */
static uint64_t version_of(const unsigned char *header)
{
    bool big_endian = memcmp(header + ORDER_AT, "MI", 2) == 0;
    return big_endian || memcmp(header + ORDER_AT, "IM", 2) == 0
               ? dcs_bytes_integer(header + VERSION_AT, 2, big_endian)
               : 0;
}

bool dcs_is_mat(const dcs_file_start *start)
{
    uint64_t version = version_of(start->bytes);
    return dcs_starts_with(start, "MATLAB ") || version == MAT_FT_MAT5 || version == MAT_FT_MAT73 ||
           (v4_size(start->bytes) > 0 && isalpha(start->bytes[V4_HEADER]));
}

static int refuse(const dcs_bytes *input, const char *fault, dcs_error *error)
{
    return dcs_fail(error, -EBADMSG, "%s is a MAT-file that %s", input->name, fault);
}

static int check_v4(dcs_bytes *input, dcs_error *error)
{
    int count = 0;
    for (int64_t at = 0; at < input->size; count++) {
        unsigned char header[V4_HEADER];
        double size = dcs_bytes_peek(input, at, header, sizeof header) ? v4_size(header) : -1;
        if (size < 0 || size > (double)(input->size - at) || count == DCS_MAT_MAX_ARRAYS)
            return refuse(input, "is cut short or damaged", error);
        at += (int64_t)size;
    }
    return 0;
}

static uint32_t word_at(const walk *w, int64_t at)
{
    unsigned char bytes[4] = {0};
    dcs_bytes_peek(w->input, at, bytes, sizeof bytes);
    return (uint32_t)dcs_bytes_integer(bytes, 4, w->big_endian);
}

/* False unless it ends by `end`. */
static bool read_element(const walk *w, int64_t at, int64_t end, element *e)
{
    uint32_t first = word_at(w, at);
    if (first >> 16) /* up to four bytes lie in the tag itself */
        *e = (element){first & 0xffff, at + 4, first >> 16, at + TAG};
    else {
        int64_t size = word_at(w, at + 4);
        int64_t padded = first == MAT_T_COMPRESSED ? size : (size + 7) / 8 * 8;
        *e = (element){first, at + TAG, size, at + TAG + padded};
    }
    return at + TAG <= end && e->at + e->size <= end && e->at + e->size <= e->next;
}

static int value_size(uint32_t type)
{
    static const int sizes[] = {
        [MAT_T_INT8] = 1,  [MAT_T_UINT8] = 1,  [MAT_T_INT16] = 2,  [MAT_T_UINT16] = 2,
        [MAT_T_INT32] = 4, [MAT_T_UINT32] = 4, [MAT_T_SINGLE] = 4, [MAT_T_DOUBLE] = 8,
        [MAT_T_INT64] = 8, [MAT_T_UINT64] = 8};
    return type < sizeof sizes / sizeof *sizes ? sizes[type] : 0;
}

/* An array is its flags, dimensions and name, and then values or further arrays. */
static bool check_array(walk *w, const element *array, int depth)
{
    enum { MAX_RANK = 32 };
    if (array->size == 0)
        return true;
    int64_t end = array->at + array->size;
    element flags;
    element sizes;
    element part;
    w->too_deep = depth > DCS_MAT_MAX_DEPTH;
    if (w->too_deep || ++w->arrays > DCS_MAT_MAX_ARRAYS ||
        !read_element(w, array->at, end, &flags) || flags.size != 8 ||
        !read_element(w, flags.next, end, &sizes) || !read_element(w, sizes.next, end, &part))
        return false;
    uint32_t class = word_at(w, flags.at) & 0xff;
    if (class == MAT_C_OPAQUE) /* a table, a string or another object, which has no dimensions */
        return true;
    double count = 1;
    for (int64_t i = 0; i < sizes.size / 4 && i < MAX_RANK; i++)
        count *= word_at(w, sizes.at + 4 * i);
    bool numeric = class >= MAT_C_DOUBLE && class <= MAT_C_UINT64;
    int parts = 0;
    int children = 0;
    for (; part.next < end && parts < 2 * DCS_MAT_MAX_ARRAYS; parts++) {
        if (!read_element(w, part.next, end, &part) ||
            (numeric && (double)part.size != count * value_size(part.type)) ||
            (part.type == MAT_T_MATRIX && !check_array(w, &part, depth + 1)))
            return false;
        children += part.type == MAT_T_MATRIX;
    }
    if (sizes.size < 8 || sizes.size > 4 * MAX_RANK)
        return false;
    if (numeric)
        return count == 0 || parts == (word_at(w, flags.at) & MAT_F_COMPLEX ? 2 : 1);
    /* A struct without fields has no children. */
    return class == MAT_C_CELL ? children == count
                               : class != MAT_C_STRUCT || children >= count || count == 1;
}

/* The array's own tag says how large it is, and no more than that is taken. */
static int inflate_element(const walk *w, const element *e, z_stream *z, dcs_bytes *spool,
                           dcs_error *error)
{
    unsigned char in[1 << 14];
    unsigned char out[1 << 16];
    int64_t read = 0;
    int64_t promised = -1;
    for (int status = Z_OK; status != Z_STREAM_END;) {
        if (z->avail_in == 0) {
            z->next_in = in;
            z->avail_in = e->size - read < (int64_t)sizeof in ? (uInt)(e->size - read) : sizeof in;
            dcs_bytes_peek(w->input, e->at + read, in, z->avail_in);
            read += z->avail_in;
        }
        z->next_out = out;
        z->avail_out = sizeof out;
        status = inflate(z, Z_NO_FLUSH);
        size_t count = sizeof out - z->avail_out;
        int result = 0;
        if (promised < 0 && count >= TAG) {
            promised = TAG + (int64_t)dcs_bytes_integer(out + 4, 4, w->big_endian);
            result = dcs_spool_check_room(spool, promised, error);
        }
        if ((status != Z_OK && status != Z_STREAM_END) || (int64_t)z->total_out > promised + 7)
            return refuse(w->input, "is damaged: a variable does not inflate", error);
        if (result < 0 || (result = dcs_spool_append(spool, out, count, error)) < 0)
            return result;
    }
    if ((int64_t)z->total_out < promised)
        return refuse(w->input, "is damaged: a variable is shorter than it says", error);
    return dcs_spool_append(spool, (char[8]){0}, (size_t)(-spool->size & 7), error);
}

static int inflate_file(walk *w, dcs_error *error)
{
    dcs_bytes spool;
    int result = dcs_spool_create(&spool, w->input, error);
    if (result == 0)
        result = dcs_spool_copy(&spool, w->input, 0, HEADER, error);
    element e = {.next = HEADER};
    while (result == 0 && read_element(w, e.next, w->input->size, &e) && e.type) {
        z_stream z = {0};
        if (e.type != MAT_T_COMPRESSED)
            result = dcs_spool_copy(&spool, w->input, e.at - TAG, e.next - e.at + TAG, error);
        else if (inflateInit(&z) != Z_OK)
            result = dcs_fail(error, -ENOMEM, "out of memory");
        else
            result = inflate_element(w, &e, &z, &spool, error);
        inflateEnd(&z);
    }
    dcs_bytes_close(result < 0 ? &spool : w->input);
    if (result == 0)
        *w->input = spool;
    return result;
}

/* Returns how many variables are compressed. */
static int check_v5(walk *w, dcs_error *error)
{
    int compressed = 0;
    w->arrays = 0;
    for (element e = {.next = HEADER}; e.next + TAG <= w->input->size;) {
        if (!read_element(w, e.next, w->input->size, &e))
            return refuse(w->input, "is cut short: a variable goes past its end", error);
        if (e.type == 0) /* padding */
            break;
        if (e.type == MAT_T_COMPRESSED && ++w->arrays <= DCS_MAT_MAX_ARRAYS)
            compressed++;
        else if (e.type == MAT_T_MATRIX && e.size > 0 && check_array(w, &e, 0))
            continue;
        else if (w->too_deep || w->arrays > DCS_MAT_MAX_ARRAYS)
            return dcs_fail(
                error, -EINVAL,
                "%s holds over %d arrays, or nests them over %d deep; save the samples alone",
                w->input->name, DCS_MAT_MAX_ARRAYS, DCS_MAT_MAX_DEPTH);
        else
            return refuse(w->input, "is damaged: a variable's size and contents disagree", error);
    }
    return compressed;
}

int dcs_mat_prepare(dcs_bytes *input, bool *hdf5, dcs_error *error)
{
    unsigned char header[HEADER] = {0};
    bool whole = dcs_bytes_peek(input, 0, header, sizeof header);
    uint64_t version = version_of(header);
    *hdf5 = version == MAT_FT_MAT73;
    bool plain_file = !input->stream && input->base == 0 && input->limit == INT64_MAX;
    /* HDF5 opens only files that have a name. */
    if (*hdf5 && !plain_file)
        return refuse(input, "has version 7.3, and cannot be piped or packed; name its file",
                      error);
    int result = plain_file ? 0 : dcs_bytes_spool(input, 0, error);
    if (result < 0 || *hdf5)
        return result;
    if (!whole || version != MAT_FT_MAT5)
        return check_v4(input, error);
    walk w = {.input = input, .big_endian = header[ORDER_AT] == 'M'};
    result = check_v5(&w, error);
    if (result <= 0)
        return result;
    result = inflate_file(&w, error);
    if (result == 0)
        result = check_v5(&w, error);
    return result > 0 ? refuse(input, "is damaged: a variable is compressed twice", error) : result;
}
