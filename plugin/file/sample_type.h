/* How a file stores an I or Q value, and the conversion to a format that the receiver takes. */
#ifndef DCS_PLUGIN_FILE_SAMPLE_TYPE_H
#define DCS_PLUGIN_FILE_SAMPLE_TYPE_H

#include <dciscope/samples.h>

#include <stdbool.h>

typedef struct {
    int kind;  /* 'f', 'i' or 'u', as in SigMF */
    int bytes; /* 0: the type is not known */
    bool big_endian;
} dcs_sample_type;

dcs_sample_type dcs_sample_type_of(dcs_sample_format format);

/* SigMF's complex datatypes: "ci16_be". */
bool dcs_sample_type_parse(const char *text, dcs_sample_type *type);

/* What --format takes: those, "cs16_be", "cs32", and other programs' names such as "fc64". */
bool dcs_sample_type_from_option(const char *text, dcs_sample_type *type);

typedef struct {
    char text[16];
} dcs_type_name;

/* As --format spells it: "cs16", "cf64_be". */
dcs_type_name dcs_sample_type_name(dcs_sample_type type);

bool dcs_sample_type_equal(dcs_sample_type a, dcs_sample_type b);

dcs_sample_format dcs_sample_type_delivered(dcs_sample_type type);

/* True if it needs no conversion. */
bool dcs_sample_type_native(dcs_sample_type type);

/* `count` I or Q values. `out` needs room for twice as many bytes as `in` has. */
void dcs_sample_type_convert(dcs_sample_type type, const void *in, size_t count, void *out);

/* One value, as it is stored: not scaled. */
double dcs_sample_type_value(dcs_sample_type type, const void *stored);

#endif
