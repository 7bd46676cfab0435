/* One JSON object, checked and indexed where it lies. jansson allocates every key and every PRB
 * number, and so reads 26,000 records a second where this reads about a million. */
#ifndef DCS_PLUGIN_RECORDS_READER_DOCUMENT_H
#define DCS_PLUGIN_RECORDS_READER_DOCUMENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "plugin/records/reader/keys.h"

#define DCS_DOCUMENT_MAX_LENGTH 65536
/* A text ends with a zero, and this many bytes from that on must be readable. */
#define DCS_DOCUMENT_PADDING 32

typedef enum {
    DCS_VALUE_NULL,
    DCS_VALUE_FALSE,
    DCS_VALUE_TRUE,
    DCS_VALUE_INTEGER, /* written without a fraction or an exponent */
    DCS_VALUE_REAL,
    DCS_VALUE_STRING,
    DCS_VALUE_ARRAY,
    DCS_VALUE_OBJECT
} dcs_value_kind;

typedef struct dcs_value dcs_value;

struct dcs_value {
    /* As written. A string's is without its quotes, and keeps its escapes: no name that we look for
     * has one. */
    const char *text;
    const dcs_value *next; /* in the same array or object */
    union {
        double number;
        const dcs_value *first; /* of an array's or an object's members */
    };
    uint32_t length;
    uint16_t count; /* of members */
    uint8_t kind;   /* a dcs_value_kind */
    uint8_t field;  /* a dcs_key, for an object's member */
};

typedef struct dcs_document dcs_document;

dcs_document *dcs_document_create(void);
void dcs_document_destroy(dcs_document *document);

/* The object, which points into the document and the text. NULL if the text is no JSON object, or
 * nests very deeply. */
const dcs_value *dcs_document_parse(dcs_document *document, const char *text, size_t length);

/* To make one of a table's row instead: clear it, and give it strings, which are not copied. */
void dcs_document_clear(dcs_document *document);
void dcs_document_set(dcs_document *document, dcs_key field, const char *text);

/* Its members by their dcs_key; NULL for those that it lacks. */
const dcs_value *const *dcs_document_fields(const dcs_document *document);

/* For the values within. Both give NULL if there is no such member, or if `parent` is NULL. */
const dcs_value *dcs_value_member(const dcs_value *parent, dcs_key field);

static inline const dcs_value *dcs_value_element(const dcs_value *parent, int index)
{
    const dcs_value *member = parent && parent->kind == DCS_VALUE_ARRAY ? parent->first : NULL;
    for (int i = 0; member && i < index; i++)
        member = member->next;
    return member;
}

#endif
