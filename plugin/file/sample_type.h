/* How a file stores an I or Q value, and the conversion to a format that the receiver takes. */
#ifndef DCS_PLUGIN_FILE_SAMPLE_TYPE_H
#define DCS_PLUGIN_FILE_SAMPLE_TYPE_H

#include <dciscope/samples.h>

#include <stdbool.h>

typedef struct {
    char kind; /* 'f', 'i' or 'u', as in SigMF */
    int bytes; /* 0: the type is not known */
    bool big_endian;
} dcs_sample_type;

dcs_sample_type dcs_sample_type_of(dcs_sample_format format);

/* SigMF's complex datatypes: "ci16_be". */
bool dcs_sample_type_parse(const char *text, dcs_sample_type *type);

dcs_sample_format dcs_sample_type_delivered(dcs_sample_type type);

/* True if it needs no conversion. */
bool dcs_sample_type_native(dcs_sample_type type);

/* `count` I or Q values. `out` needs room for twice as many bytes as `in` has. */
void dcs_sample_type_convert(dcs_sample_type type, const void *in, size_t count, void *out);

/* What raw samples look like, from their statistics. False if they do not tell. */
bool dcs_sample_format_guess(const void *bytes, size_t n_bytes, dcs_sample_format *format);

#endif
