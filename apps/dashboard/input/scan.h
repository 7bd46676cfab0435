/* JSON, checked and indexed where it lies. jansson allocates every PRB number and every key, which
 * at 12,000 DCIs a second was nine tenths of the server's work. */
#ifndef DCS_APPS_DASHBOARD_INPUT_SCAN_H
#define DCS_APPS_DASHBOARD_INPUT_SCAN_H

#include <stdbool.h>
#include <stddef.h>

#define DASH_MAX_VALUES 2048

typedef enum {
    DASH_NULL,
    DASH_FALSE,
    DASH_TRUE,
    DASH_INTEGER, /* written without a fraction or an exponent */
    DASH_REAL,
    DASH_STRING,
    DASH_ARRAY,
    DASH_OBJECT
} dash_kind;

/* The bytes between a string's quotes. Escapes stay as written: no name that we look for has one.
 */
typedef struct {
    const char *bytes;
    size_t length;
} dash_text;

typedef struct dash_value dash_value;

struct dash_value {
    dash_kind kind;
    int count;               /* of an array's or an object's members */
    const dash_value *first; /* member */
    const dash_value *next;  /* in the same array or object */
    dash_text key;
    dash_text text;
    double number;
};

/* Returns the root, which points into `values` and `text`; NULL if the text is not JSON, nests very
 * deeply or has too many values. */
const dash_value *dash_scan(const char *text, size_t size, dash_value values[DASH_MAX_VALUES]);

/* Both give NULL if there is no such member, or if `parent` is NULL. */
const dash_value *dash_member(const dash_value *parent, const char *key);
const dash_value *dash_element(const dash_value *parent, int index);

/* False for a NULL `name`. */
bool dash_text_is(dash_text text, const char *name);

#endif
