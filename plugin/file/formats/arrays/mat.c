/* MATLAB's MAT-files, versions 4 to 7.3: finds the samples among the variables, at any depth of
 * structs and cells, and reads them piece by piece. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "plugin/file/formats/arrays/mat_framing.h"
#include "plugin/file/formats/arrays/matio_library.h"
#include "plugin/file/formats/arrays/shape.h"
#include "plugin/file/formats/readers.h"

enum { BLOCK_ELEMENTS = 1 << 15, MAX_VALUE = 8, MAX_VARIABLES = 4096, PATH_SIZE = 256 };

typedef struct {
    matvar_t *variable; /* NULL: none */
    double worth;
    char path[PATH_SIZE]; /* as in "capture.iq" */
} candidate;

typedef struct {
    dcs_filter filter;
    const dcs_matio *matio;
    mat_t *file;
    bool hdf5;
    int n_variables;
    matvar_t *variables[MAX_VARIABLES];
    candidate best;
    double second_worth;
    candidate parts[2]; /* real arrays whose names say I and Q */
    bool paired;        /* the planes are those two */
    dcs_planes planes;
    size_t value_size;
    int64_t done;
    unsigned char values[2][BLOCK_ELEMENTS * MAX_VALUE];
    unsigned char block[BLOCK_ELEMENTS * MAX_VALUE * DCS_MAX_PLANES];
} mat_reader;

/* Its bytes are 0 unless the variable holds numbers. */
static dcs_sample_type type_of(const matvar_t *variable)
{
    static const dcs_sample_type types[] = {
        [MAT_C_DOUBLE] = {'f', 8, false}, [MAT_C_SINGLE] = {'f', 4, false},
        [MAT_C_INT8] = {'i', 1, false},   [MAT_C_UINT8] = {'u', 1, false},
        [MAT_C_INT16] = {'i', 2, false},  [MAT_C_UINT16] = {'u', 2, false},
        [MAT_C_INT32] = {'i', 4, false},  [MAT_C_UINT32] = {'u', 4, false},
        [MAT_C_INT64] = {'i', 8, false},  [MAT_C_UINT64] = {'u', 8, false}};
    size_t class = variable->class_type;
    dcs_sample_type type =
        types[class < sizeof types / sizeof *types && !variable->isLogical ? class : 0];
    type.big_endian = dcs_sample_type_of(DCS_CF32).big_endian;
    return type;
}

static dcs_shape shape_of(const matvar_t *variable)
{
    if (variable->rank < 1 || variable->rank > DCS_MAX_RANK || !variable->dims)
        return (dcs_shape){.rank = 1};
    dcs_shape shape = {.rank = variable->rank, .is_complex = variable->isComplex != 0};
    for (int i = 0; i < shape.rank; i++)
        shape.sizes[i] = (int64_t)variable->dims[i];
    return shape;
}

static int64_t elements_of(const matvar_t *variable)
{
    dcs_shape shape = shape_of(variable);
    return dcs_shape_elements(&shape);
}

/* HDF5 reads a run quickly only as a slab. Returns the largest one at `first` within `count`. */
static int slab_at(const matvar_t *variable, int64_t first, int count, int *start, int *edge)
{
    int taken = 1;
    bool whole = true; /* the dimensions so far are */
    for (int i = 0; i < variable->rank; i++) {
        int size = (int)variable->dims[i];
        start[i] = (int)(first % size);
        first /= size;
        edge[i] = !whole ? 1 : size - start[i] < count / taken ? size - start[i] : count / taken;
        taken *= edge[i];
        whole = whole && edge[i] == size;
    }
    return taken;
}

/* Into `values`: the real parts, and any imaginary ones. */
static bool read_values(mat_reader *self, matvar_t *variable, int64_t first, int count)
{
    size_t size = (size_t)type_of(variable).bytes;
    for (int done = 0, taken = count; done < count; done += taken) {
        mat_complex_split_t split = {self->values[0] + (size_t)done * size,
                                     self->values[1] + (size_t)done * size};
        void *out = variable->isComplex ? &split : split.Re;
        int start[DCS_MAX_RANK];
        int edge[DCS_MAX_RANK];
        int stride[DCS_MAX_RANK] = {1, 1, 1, 1, 1, 1, 1, 1};
        if (self->hdf5)
            taken = slab_at(variable, first + done, count - done, start, edge);
        if (self->hdf5 ? self->matio->read_slab(self->file, variable, out, start, stride, edge)
                       : self->matio->read_run(self->file, variable, out, (int)first, 1, count))
            return false;
    }
    return true;
}

/* 0 for a name that says I, 1 for Q, else -1. */
static int part_named(const char *name)
{
    static const char *const names[] = {"i",     "q",     "re",     "im",     "real",   "imag",
                                        "idata", "qdata", "i_data", "q_data", "data_i", "data_q"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (strcasecmp(name, names[i]) == 0)
            return (int)i % 2;
    return -1;
}

static void consider(mat_reader *self, dcs_layout *layout, matvar_t *variable, const char *path,
                     const char *wanted)
{
    const char *name = strrchr(path, '.') ? strrchr(path, '.') + 1 : path;
    int64_t elements = elements_of(variable);
    if (elements == 1 && !variable->isComplex && read_values(self, variable, 0, 1))
        dcs_layout_from_value(layout, name,
                              dcs_sample_type_value(type_of(variable), self->values[0]));
    if (elements <= 1 || (wanted && strcmp(wanted, path) != 0 && strcmp(wanted, name) != 0))
        return;
    /* A real array must be far larger to be preferred: it may be a time axis or a spectrogram. */
    candidate found = {variable, (double)elements * (variable->isComplex ? 16 : 1), ""};
    snprintf(found.path, sizeof found.path, "%s", path);
    int part = variable->isComplex ? -1 : part_named(name);
    if (part >= 0 && found.worth > self->parts[part].worth)
        self->parts[part] = found;
    double beaten = found.worth > self->best.worth ? self->best.worth : found.worth;
    self->second_worth = beaten > self->second_worth ? beaten : self->second_worth;
    if (found.worth > self->best.worth)
        self->best = found;
}

static void visit(mat_reader *self, dcs_layout *layout, matvar_t *variable, const char *path,
                  const char *wanted, int depth)
{
    if (type_of(variable).bytes)
        consider(self, layout, variable, path, wanted);
    bool is_struct = variable->class_type == MAT_C_STRUCT;
    if ((!is_struct && variable->class_type != MAT_C_CELL) || !variable->data ||
        depth == DCS_MAT_MAX_DEPTH)
        return;
    size_t fields = is_struct ? self->matio->count_fields(variable) : 1;
    char *const *names = is_struct ? self->matio->field_names(variable) : NULL;
    matvar_t **children = variable->data;
    for (size_t i = 0; fields && i < variable->nbytes / sizeof(matvar_t *); i++) {
        char index[24] = "";
        if (!is_struct || elements_of(variable) > 1)
            snprintf(index, sizeof index, is_struct ? "(%zu)" : "{%zu}", i / fields + 1);
        const char *field = names && names[i % fields] ? names[i % fields] : "";
        char child[PATH_SIZE];
        snprintf(child, sizeof child, "%.160s%s%s%.64s", path, index, is_struct ? "." : "", field);
        if (children[i])
            visit(self, layout, children[i], child, wanted, depth + 1);
    }
}

static ssize_t next_block(dcs_filter *filter, const void **block, dcs_error *error)
{
    mat_reader *self = (mat_reader *)filter;
    int64_t left = self->planes.length - self->done;
    int count = left < BLOCK_ELEMENTS ? (int)left : BLOCK_ELEMENTS;
    size_t size = self->value_size;
    size_t parts = self->best.variable->isComplex ? 2 : 1;
    size_t stride = size * parts * (size_t)self->planes.count;
    for (int p = 0; p < self->planes.count && count > 0; p++) {
        if (!read_values(self, self->paired ? self->parts[p].variable : self->best.variable,
                         (self->paired ? 0 : p * self->planes.length) + self->done, count))
            return dcs_fail(error, -EBADMSG, "%s is damaged: %s cannot be read",
                            filter->source.name, self->best.path);
        for (size_t k = 0; k < parts; k++)
            dcs_scatter(self->block + ((size_t)p * parts + k) * size, stride, self->values[k], size,
                        (size_t)count);
    }
    self->done += count;
    *block = self->block;
    return (ssize_t)((size_t)count * stride);
}

static void release(dcs_filter *filter)
{
    mat_reader *self = (mat_reader *)filter;
    for (int i = 0; i < self->n_variables; i++)
        self->matio->free_variable(self->variables[i]);
    if (self->file)
        self->matio->close(self->file);
}

static int choose(mat_reader *self, dcs_layout *layout, const char *wanted, dcs_error *error)
{
    const char *name = self->filter.source.name;
    const candidate *i = &self->parts[0];
    const candidate *q = &self->parts[1];
    if (!self->best.variable && wanted)
        return dcs_fail(error, -EINVAL, "%s holds no array of numbers called %s", name, wanted);
    if (!self->best.variable)
        return dcs_fail(error, -ENODATA,
                        "%s holds no array of numbers; take the samples out of any table or "
                        "object, and save them as an array",
                        name);
    self->paired = i->variable && q->variable && i->worth == q->worth &&
                   i->worth >= self->best.worth &&
                   i->variable->class_type == q->variable->class_type;
    if (self->paired)
        self->best = *i;
    else if (self->second_worth > self->best.worth / 4)
        dcs_layout_note(layout, "reading %s, the largest array; --variable names another",
                        self->best.path);
    dcs_shape shape = shape_of(self->best.variable);
    if (dcs_shape_elements(&shape) > INT_MAX)
        return dcs_fail(error, -EFBIG, "%s: %s has over %d elements; save it as raw samples", name,
                        self->best.path, INT_MAX);
    self->planes = (dcs_planes){2, dcs_shape_elements(&shape)};
    return self->paired ? 0 : dcs_shape_planes(&shape, name, layout, &self->planes, error);
}

static int open_file(mat_reader *self, dcs_error *error)
{
    const dcs_bytes *source = &self->filter.source;
    self->matio = dcs_matio_load();
    if (!self->matio)
        return dcs_fail(error, -ENOTSUP, "%s is a MAT-file, which needs %s; install libmatio",
                        source->name, DCS_MATIO_SONAME);
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", source->fd);
    self->file = self->matio->open(path, MAT_ACC_RDONLY);
    for (matvar_t *next; self->file && (next = self->matio->read_next_info(self->file));) {
        self->variables[self->n_variables++] = next;
        if (self->n_variables == MAX_VARIABLES)
            return dcs_fail(error, -EINVAL, "%s holds %d variables or more; save the samples alone",
                            source->name, MAX_VARIABLES);
    }
    if (self->n_variables == 0)
        return dcs_fail(error, -EBADMSG, "%s is a MAT-file that is empty, cut short or damaged",
                        source->name);
    return 0;
}

int dcs_layout_from_mat(dcs_layout *layout, dcs_bytes *input, const char *variable,
                        dcs_error *error)
{
    bool hdf5 = false;
    int result = dcs_mat_prepare(input, &hdf5, error);
    if (result < 0)
        return result;
    mat_reader *self = dcs_bytes_add_filter(input, sizeof *self);
    if (!self)
        return dcs_fail(error, -ENOMEM, "out of memory");
    self->filter.next = next_block;
    self->filter.release = release;
    self->hdf5 = hdf5;
    result = open_file(self, error);
    /* The nameless variable holds the insides of objects. */
    for (int i = 0; result == 0 && i < self->n_variables; i++)
        if (self->variables[i]->name && self->variables[i]->name[0])
            visit(self, layout, self->variables[i], self->variables[i]->name, variable, 0);
    if (result < 0 || (result = choose(self, layout, variable, error)) < 0)
        return result;
    layout->type = type_of(self->best.variable);
    self->value_size = (size_t)layout->type.bytes;
    layout->end = self->planes.count * self->planes.length * layout->type.bytes *
                  (self->best.variable->isComplex ? 2 : 1);
    layout->described = layout->typed = layout->unscaled = layout->promised = true;
    return 0;
}
