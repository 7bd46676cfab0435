/* Each `take` function returns the end of what it took, or NULL if that is not JSON. The text's
 * final zero stops them all, so none checks a length. */
#include "plugin/records/reader/document.h"

#include <assert.h>
#include <ctype.h>
#include <endian.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DEPTH = 64, KEY_WORDS = 3, SLOT_BITS = 10, SLOTS = 1 << SLOT_BITS, EXACT_DIGITS = 15 };

/* A key with its closing quote, as little-endian words filled up with zeros. */
typedef struct {
    uint64_t words[KEY_WORDS];
} packed_key;

struct dcs_document {
    packed_key keys[DCS_KEY_LAST + 1];
    uint8_t slots[SLOTS]; /* the fields, hashed by their keys */
    const dcs_value *fields[DCS_KEY_LAST + 1];
    const char *end;
    dcs_value *unused;
    /* A value takes two characters, but for a run of opening brackets. */
    dcs_value values[DCS_DOCUMENT_MAX_LENGTH / 2 + MAX_DEPTH + 2];
};

/* Returns the end of the key, or NULL if it is longer than any that we know. */
static inline const char *pack_key(const char *at, packed_key *key)
{
    const uint64_t ones = UINT64_MAX / 255;
    *key = (packed_key){{0}};
#pragma GCC unroll 3
    for (int i = 0; i < KEY_WORDS; i++, at += 8) {
        uint64_t word;
        memcpy(&word, at, sizeof word);
        word = le64toh(word);
        const uint64_t other = word ^ ones * '"';
        const uint64_t quotes = (other - ones) & ~other & ones * 0x80;
        key->words[i] = word & (quotes ^ (quotes - 1));
        if (quotes)
            return at + __builtin_ctzll(quotes) / 8 + 1;
    }
    return NULL;
}

/* The slot that holds the key's field, or else the empty one where it would go. */
static inline uint8_t *find_slot(dcs_document *self, const packed_key *key)
{
    const uint64_t *words = key->words;
    uint64_t slot = (words[0] + 3 * words[1]) * UINT64_C(0x9e3779b97f4a7c15) >> (64 - SLOT_BITS);
    for (; self->slots[slot]; slot = (slot + 1) % SLOTS) {
        const uint64_t *known = self->keys[self->slots[slot]].words;
        if (((known[0] ^ words[0]) | (known[1] ^ words[1]) | (known[2] ^ words[2])) == 0)
            break;
    }
    return &self->slots[slot];
}

dcs_document *dcs_document_create(void)
{
    dcs_document *self = calloc(1, sizeof *self);
    for (int field = DCS_KEY_OTHER + 1; self && field <= DCS_KEY_LAST; field++) {
        char text[8 * KEY_WORDS] = "";
        const char *name = dcs_key_name(field);
        assert(strlen(name) < sizeof text);
        *stpcpy(text, name) = '"';
        pack_key(text, &self->keys[field]);
        *find_slot(self, &self->keys[field]) = (uint8_t)field;
    }
    return self;
}

void dcs_document_destroy(dcs_document *document)
{
    free(document);
}

static inline const char *skip_space(const char *at)
{
    while ((unsigned char)*at <= ' ' && (*at == ' ' || *at == '\n' || *at == '\r' || *at == '\t'))
        at++;
    return at;
}

static const char *take_escape(const char *at)
{
    if (*at != 'u')
        return *at && strchr("\"\\/bfnrt", *at) ? at + 1 : NULL;
    for (int i = 1; i <= 4; i++)
        if (!isxdigit((unsigned char)at[i]))
            return NULL;
    return at + 5;
}

/* From after the opening quote. */
static inline const char *take_string(const char *at)
{
    for (;;) {
        const unsigned char c = (unsigned char)*at++;
        if (c == '"')
            return at;
        if (c < ' ' || (c == '\\' && !(at = take_escape(at))))
            return NULL;
    }
}

static inline bool is_digit(char c)
{
    return (unsigned char)(c - '0') <= 9;
}

/* Appends at least one digit to `digits`, which may wrap. */
static inline const char *take_digits(const char *at, uint64_t *digits)
{
    if (!is_digit(*at))
        return NULL;
    uint64_t sum = *digits;
    do
        sum = 10 * sum + (uint64_t)(*at++ - '0');
    while (is_digit(*at));
    *digits = sum;
    return at;
}

static const char *take_any_number(const char *start, dcs_value *value)
{
    static const double scales[EXACT_DIGITS + 1] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    const char *first = start + (*start == '-');
    uint64_t digits = 0;
    const char *point = *first == '0' ? first + 1 : take_digits(first, &digits);
    const char *at = point && *point == '.' ? take_digits(point + 1, &digits) : point;
    if (!at)
        return NULL;
    const bool exponent = *at == 'e' || *at == 'E';
    value->kind = at == point && !exponent ? DCS_VALUE_INTEGER : DCS_VALUE_REAL;
    if (!exponent && at - first <= EXACT_DIGITS + 2 && digits < UINT64_C(1) << 53) {
        const double size = (double)digits / scales[at == point ? 0 : at - point - 1];
        value->number = first == start ? size : -size;
        return at;
    }
    if (exponent)
        at = take_digits(at + 1 + (at[1] == '+' || at[1] == '-'), &digits);
    value->number = strtod(start, NULL);
    return isfinite(value->number) ? at : NULL;
}

/* Nearly every number is a small whole one. */
static inline const char *take_number(const char *start, dcs_value *value)
{
    uint64_t digits = 0;
    const char *at = *start == '0' ? start + 1 : take_digits(start, &digits);
    if (!at || *at == '.' || (*at | 0x20) == 'e' || at - start > EXACT_DIGITS)
        return take_any_number(start, value);
    value->kind = DCS_VALUE_INTEGER;
    value->number = (double)(int64_t)digits;
    return at;
}

static const char *take_word(const char *at, dcs_value *value)
{
    static const char *const words[] = {
        [DCS_VALUE_NULL] = "null", [DCS_VALUE_FALSE] = "false", [DCS_VALUE_TRUE] = "true"};
    value->kind = *at == 'n' ? DCS_VALUE_NULL : *at == 'f' ? DCS_VALUE_FALSE : DCS_VALUE_TRUE;
    const size_t length = strlen(words[value->kind]);
    return strncmp(at, words[value->kind], length) == 0 ? at + length : NULL;
}

static const char *take_array(dcs_document *self, const char *at, dcs_value *array, int depth);
static const char *take_object(dcs_document *self, const char *at, dcs_value *object, int depth);

__attribute__((always_inline)) static inline const char *
take_value(dcs_document *self, const char *start, dcs_value *value, int depth)
{
    const char *end = NULL;
    value->next = NULL;
    if (is_digit(*start) || *start == '-') {
        end = take_number(start, value);
    } else if (*start == '"') {
        end = take_string(start + 1);
        value->kind = DCS_VALUE_STRING;
        value->text = start + 1;
        value->length = end ? (uint32_t)(end - start - 2) : 0;
        return end;
    } else if (*start == '[') {
        end = take_array(self, start + 1, value, depth + 1);
    } else if (*start == '{') {
        end = take_object(self, start + 1, value, depth + 1);
    } else {
        end = take_word(start, value);
    }
    value->text = start;
    value->length = end ? (uint32_t)(end - start) : 0;
    return end;
}

/* A grant's second slot mostly repeats its first, and can share its members. */
static bool repeats(const dcs_document *self, const char *at, const dcs_value *before)
{
    return before && before->kind == DCS_VALUE_ARRAY && before->length <= self->end - at &&
           memcmp(at, before->text, before->length) == 0;
}

static const char *take_array(dcs_document *self, const char *at, dcs_value *array, int depth)
{
    array->kind = DCS_VALUE_ARRAY;
    array->first = NULL;
    array->count = 0;
    at = skip_space(at);
    if (*at == ']' || depth > MAX_DEPTH)
        return depth > MAX_DEPTH ? NULL : at + 1;
    const dcs_value **link = &array->first;
    const dcs_value *before = NULL;
    for (uint16_t count = 1;; count++) {
        dcs_value *member = self->unused++;
        if (*at == '[' && repeats(self, at, before)) {
            *member = *before;
            at += member->length;
        } else if (!(at = take_value(self, at, member, depth))) {
            return NULL;
        }
        before = *link = member;
        link = &member->next;
        if (*at != ',' && *(at = skip_space(at)) != ',') {
            array->count = count;
            return *at == ']' ? at + 1 : NULL;
        }
        at = skip_space(at + 1);
    }
}

/* With its colon. */
static inline const char *take_key(dcs_document *self, const char *at, uint8_t *field)
{
    if (*at++ != '"')
        return NULL;
    packed_key key;
    const char *end = pack_key(at, &key);
    *field = end ? *find_slot(self, &key) : DCS_KEY_OTHER;
    if (*field == DCS_KEY_OTHER && !(end = take_string(at)))
        return NULL;
    return *end == ':' || *(end = skip_space(end)) == ':' ? skip_space(end + 1) : NULL;
}

static const char *take_object(dcs_document *self, const char *at, dcs_value *object, int depth)
{
    object->kind = DCS_VALUE_OBJECT;
    object->first = NULL;
    object->count = 0;
    at = skip_space(at);
    if (*at == '}' || depth > MAX_DEPTH)
        return depth > MAX_DEPTH ? NULL : at + 1;
    const dcs_value **link = &object->first;
    for (uint16_t count = 1;; count++) {
        dcs_value *member = self->unused++;
        uint8_t field = DCS_KEY_OTHER;
        if (!(at = take_key(self, at, &field)) || !(at = take_value(self, at, member, depth)))
            return NULL;
        member->field = field;
        if (depth == 0)
            self->fields[field] = member;
        *link = member;
        link = &member->next;
        if (*at != ',' && *(at = skip_space(at)) != ',') {
            object->count = count;
            return *at == '}' ? at + 1 : NULL;
        }
        at = skip_space(at + 1);
    }
}

void dcs_document_clear(dcs_document *document)
{
    memset(document->fields, 0, sizeof document->fields);
}

const dcs_value *dcs_document_parse(dcs_document *document, const char *text, size_t length)
{
    dcs_document_clear(document);
    dcs_value *root = document->values;
    document->unused = root + 1;
    document->end = text + length;
    const char *at = skip_space(text);
    if (length > DCS_DOCUMENT_MAX_LENGTH || *at != '{')
        return NULL;
    at = take_object(document, at + 1, root, 0);
    return at && skip_space(at) == document->end ? root : NULL;
}

void dcs_document_set(dcs_document *document, dcs_key field, const char *text)
{
    document->values[field] =
        (dcs_value){.kind = DCS_VALUE_STRING, .text = text, .length = (uint32_t)strlen(text)};
    document->fields[field] = &document->values[field];
}

const dcs_value *const *dcs_document_fields(const dcs_document *document)
{
    return document->fields;
}

const dcs_value *dcs_value_member(const dcs_value *parent, dcs_key field)
{
    const dcs_value *member = parent && parent->kind == DCS_VALUE_OBJECT ? parent->first : NULL;
    while (member && member->field != field)
        member = member->next;
    return member;
}
