#include "apps/dashboard/input/scan.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#define MAX_DEPTH 16

typedef struct {
    const char *at;
    const char *end;
    dash_value *values;
    int n_values;
} scanner;

static int peek(const scanner *in)
{
    return in->at < in->end ? (unsigned char)*in->at : 0;
}

static bool take(scanner *in, char c)
{
    bool there = peek(in) == c;
    in->at += there;
    return there;
}

static void skip_space(scanner *in)
{
    while (peek(in) == ' ' || peek(in) == '\n' || peek(in) == '\r' || peek(in) == '\t')
        in->at++;
}

static bool take_mark(scanner *in, char mark)
{
    skip_space(in);
    return take(in, mark);
}

static bool take_word(scanner *in, const char *word)
{
    while (*word && take(in, *word))
        word++;
    return *word == '\0';
}

static bool take_escape(scanner *in)
{
    if (take(in, 'u')) {
        int digits = 0;
        for (; digits < 4 && isxdigit(peek(in)); digits++)
            in->at++;
        return digits == 4;
    }
    return peek(in) != 0 && strchr("\"\\/bfnrt", *in->at++) != NULL;
}

static bool take_string(scanner *in, dash_text *text)
{
    if (!take_mark(in, '"'))
        return false;
    text->bytes = in->at;
    while (peek(in) >= ' ' && peek(in) != '"')
        if (*in->at++ == '\\' && !take_escape(in))
            return false;
    text->length = (size_t)(in->at - text->bytes);
    return take(in, '"');
}

/* Appends the digits to `value`, and returns how many there were. */
static int take_digits(scanner *in, double *value)
{
    int count = 0;
    for (; peek(in) >= '0' && peek(in) <= '9'; count++)
        *value = 10 * *value + (*in->at++ - '0');
    return count;
}

/* Exact for integers below 2^53, and else to a few units in the last place. */
static bool take_number(scanner *in, dash_value *value)
{
    bool negative = take(in, '-');
    if (!take(in, '0') && take_digits(in, &value->number) == 0)
        return false;
    value->kind = DASH_INTEGER;
    double power = 0;
    if (take(in, '.')) {
        value->kind = DASH_REAL;
        power = -take_digits(in, &value->number);
        if (power == 0)
            return false;
    }
    if (take(in, 'e') || take(in, 'E')) {
        value->kind = DASH_REAL;
        bool down = !take(in, '+') && take(in, '-');
        double exponent = 0;
        if (take_digits(in, &exponent) == 0)
            return false;
        power += down ? -exponent : exponent;
    }
    if (power != 0 && value->number != 0)
        value->number =
            power < 0 ? value->number / pow(10, -power) : value->number * pow(10, power);
    if (negative)
        value->number = -value->number;
    return isfinite(value->number);
}

static dash_value *take_value(scanner *in, int depth);

static bool take_members(scanner *in, dash_value *parent, int depth)
{
    parent->kind = *in->at++ == '{' ? DASH_OBJECT : DASH_ARRAY;
    char close = parent->kind == DASH_OBJECT ? '}' : ']';
    if (take_mark(in, close))
        return true;
    const dash_value **link = &parent->first;
    do {
        dash_text key = {"", 0};
        if (parent->kind == DASH_OBJECT && !(take_string(in, &key) && take_mark(in, ':')))
            return false;
        dash_value *member = take_value(in, depth + 1);
        if (!member)
            return false;
        member->key = key;
        *link = member;
        link = &member->next;
        parent->count++;
    } while (take_mark(in, ','));
    return take_mark(in, close);
}

static dash_value *take_value(scanner *in, int depth)
{
    if (depth > MAX_DEPTH || in->n_values == DASH_MAX_VALUES)
        return NULL;
    dash_value *value = &in->values[in->n_values++];
    *value = (dash_value){.kind = DASH_NULL};
    skip_space(in);
    switch (peek(in)) {
    case '{':
    case '[':
        return take_members(in, value, depth) ? value : NULL;
    case '"':
        value->kind = DASH_STRING;
        return take_string(in, &value->text) ? value : NULL;
    case 't':
        value->kind = DASH_TRUE;
        return take_word(in, "true") ? value : NULL;
    case 'f':
        value->kind = DASH_FALSE;
        return take_word(in, "false") ? value : NULL;
    case 'n':
        return take_word(in, "null") ? value : NULL;
    default:
        return take_number(in, value) ? value : NULL;
    }
}

const dash_value *dash_scan(const char *text, size_t size, dash_value values[DASH_MAX_VALUES])
{
    scanner in = {.at = text, .end = text + size, .values = values};
    const dash_value *root = take_value(&in, 0);
    skip_space(&in);
    return in.at == in.end ? root : NULL;
}

const dash_value *dash_member(const dash_value *parent, const char *key)
{
    size_t length = strlen(key);
    for (const dash_value *member = parent ? parent->first : NULL; member; member = member->next)
        if (member->key.length == length && memcmp(member->key.bytes, key, length) == 0)
            return member;
    return NULL;
}

const dash_value *dash_element(const dash_value *parent, int index)
{
    const dash_value *member = parent ? parent->first : NULL;
    for (int i = 0; member && i < index; i++)
        member = member->next;
    return member;
}

bool dash_text_is(dash_text text, const char *name)
{
    return name && strlen(name) == text.length && memcmp(text.bytes, name, text.length) == 0;
}
