/* A document's values as a record's members. A bad one reads as its fallback and spoils the record,
 * so that no caller has to check. */
#ifndef DCS_PLUGIN_RECORDS_READER_VALUES_H
#define DCS_PLUGIN_RECORDS_READER_VALUES_H

#include <math.h>

#include "plugin/records/reader/reader.h"

typedef struct {
    const dcs_value *const *fields;
    dcs_read_mode mode;
    dcs_error *error;
    bool spoilt; /* `error` has the first cause */
} dcs_reading;

/* Spoils the record: "rnti is 70000; expected ...". A NULL `value` is a missing one. */
void dcs_reading_refuse(dcs_reading *from, dcs_key field, const dcs_value *value,
                        const char *expected);

/* For a value that is there, but cannot be used. A log may have its own use for the name. */
void dcs_reading_doubt(dcs_reading *from, dcs_key field, const dcs_value *value,
                       const char *expected);

/* Missing or null; in a log also "", "n/a" and the like. */
bool dcs_value_absent(const dcs_reading *from, const dcs_value *value);

/* In either case. False for a NULL `name`. */
static inline bool dcs_value_says(const dcs_value *value, const char *name)
{
    if (!name || !value || value->kind != DCS_VALUE_STRING)
        return false;
    uint32_t i = 0;
    while (i < value->length && name[i] && (value->text[i] | 0x20) == (name[i] | 0x20))
        i++;
    return i == value->length && !name[i];
}

static inline bool dcs_value_is(const dcs_value *value, dcs_value_kind kind)
{
    return value && value->kind == kind;
}

int dcs_read_unusual_whole(dcs_reading *from, dcs_key field, const dcs_value *value, int max,
                           int fallback);

/* From 0 to `max`. `value` is the field's, or one of its elements. */
static inline int dcs_read_whole(dcs_reading *from, dcs_key field, const dcs_value *value, int max,
                                 int fallback)
{
    if (!value)
        return fallback;
    if (value->kind == DCS_VALUE_INTEGER && value->number >= 0 && value->number <= max)
        return (int)value->number;
    return dcs_read_unusual_whole(from, field, value, max, fallback);
}

/* Within plus and minus `max`, else NaN. In a log it may be a string, with a decimal comma. */
double dcs_read_real(dcs_reading *from, dcs_key field, const dcs_value *value, double max);

/* The value if it is an array of at most `max_length`, else NULL. */
static inline const dcs_value *dcs_read_list(dcs_reading *from, dcs_key field,
                                             const dcs_value *value, int max_length)
{
    if (!value || (value->kind == DCS_VALUE_ARRAY && value->count <= max_length))
        return value;
    dcs_reading_doubt(from, field, value, "a short list");
    return NULL;
}

/* A list of members below `size`. */
dcs_bitset dcs_read_bitset(dcs_reading *from, dcs_key field, const dcs_value *value, int size);

/* The payload of `bits` bits, or of any number if that is DCS_UNKNOWN. 0 if it is absent. */
uint64_t dcs_read_payload(dcs_reading *from, int bits);

/* Returns false, with an empty `plmn`, if there is none. */
bool dcs_read_plmn(dcs_reading *from, const dcs_value *value, char plmn[8]);

#endif
