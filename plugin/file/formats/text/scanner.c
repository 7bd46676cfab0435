#include "plugin/file/formats/text/scanner.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#define MINUS_SIGN "\xe2\x88\x92" /* U+2212, which some locales print */

enum { MAX_EXPONENT = 400 };

void dcs_scanner_start(dcs_scanner *scanner, dcs_bytes *source, int64_t offset, int64_t line,
                       bool decimal_comma)
{
    *scanner = (dcs_scanner){
        .source = source, .decimal_comma = decimal_comma, .line = line, .offset = offset};
}

int64_t dcs_scanner_offset(const dcs_scanner *scanner)
{
    return scanner->offset - (int64_t)(scanner->end - scanner->at);
}

/* Afterwards a whole token lies in the buffer, with zeros behind its end. */
static void refill(dcs_scanner *s)
{
    while (s->end - s->at < DCS_MAX_TOKEN && !s->ended) {
        s->end -= s->at;
        memmove(s->buffer, s->buffer + s->at, s->end);
        s->at = 0;
        ssize_t got = dcs_bytes_read(s->source, s->offset, s->buffer + s->end,
                                     DCS_SCANNER_BLOCK - s->end, 1, &s->why);
        s->failure = got < 0 ? (int)got : 0;
        s->ended = got <= 0;
        s->end += got > 0 ? (size_t)got : 0;
        s->offset += got > 0 ? got : 0;
        memset(s->buffer + s->end, 0, 4);
    }
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool is_minus_sign(const char *p)
{
    return p[0] == MINUS_SIGN[0] && p[1] == MINUS_SIGN[1] && p[2] == MINUS_SIGN[2];
}

/* Line ends are among these. So is all that is not ASCII: marks, other spaces, typed quotes. */
static bool separates(const char *p)
{
    static const bool punctuation[128] = {
        [','] = 1, [';'] = 1, [':'] = 1, ['='] = 1, ['|'] = 1, ['"'] = 1, ['\''] = 1,
        ['('] = 1, [')'] = 1, ['['] = 1, [']'] = 1, ['{'] = 1, ['}'] = 1};
    unsigned char c = (unsigned char)*p;
    return c <= ' ' || (c >= 0x80 ? !is_minus_sign(p) : punctuation[c]);
}

static const char *read_sign(const char *p, double *sign)
{
    bool wide = is_minus_sign(p);
    if (wide || *p == '-')
        *sign = -*sign;
    return p + (wide ? 3 : *p == '-' || *p == '+');
}

static const char *read_exponent(const char *p, int *exponent)
{
    double sign = 1;
    const char *digits = (*p | 0x20) == 'e' || (*p | 0x20) == 'd' ? read_sign(p + 1, &sign) : p;
    if (digits == p || !is_digit(*digits))
        return p;
    int value = 0;
    for (; is_digit(*digits); digits++)
        value = value < MAX_EXPONENT ? 10 * value + *digits - '0' : value;
    *exponent += sign < 0 ? -value : value;
    return digits;
}

/* Exact to a few parts in 1e16, and several times as fast as strtod. NULL if there is none. */
static const char *read_magnitude(const dcs_scanner *s, const char *p, double *value)
{
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (!is_digit(p[*p == '.'])) {
        *value = NAN;
        return strncasecmp(p, "nan", 3) == 0 || strncasecmp(p, "inf", 3) == 0 ? p + 3 : NULL;
    }
    double digits = 0;
    int exponent = 0;
    for (; is_digit(*p); p++)
        digits = 10 * digits + (*p - '0');
    if (*p == '.' || (*p == ',' && s->decimal_comma && is_digit(p[1])))
        for (p++; is_digit(*p); p++, exponent--)
            digits = 10 * digits + (*p - '0');
    p = read_exponent(p, &exponent);
    bool tabled = exponent <= 0 && -exponent < (int)(sizeof powers / sizeof *powers);
    *value = tabled ? digits / powers[-exponent] : digits * pow(10, exponent);
    return p;
}

static bool is_imaginary_unit(char c)
{
    return (c | 0x20) == 'i' || (c | 0x20) == 'j';
}

/* After a magnitude: "j", "*i" or Julia's "im". NULL if there is none. */
static const char *read_unit(const char *p)
{
    p += *p == '*';
    if (!is_imaginary_unit(*p))
        return NULL;
    p += p[0] == 'i' && p[1] == 'm' ? 2 : 1;
    return separates(p) ? p : NULL;
}

static const char *read_imaginary_part(const dcs_scanner *s, const char *p, double *value)
{
    enum { MAX_SPACES = 4 };
    for (int i = 0; i < MAX_SPACES && *p == ' '; i++)
        p++;
    double sign = 1;
    const char *q = read_sign(p, &sign);
    if (q == p)
        return NULL;
    q = read_sign(q + (*q == ' '), &sign); /* "%f+%fj" gives "1+-2j" */
    bool unit_first = is_imaginary_unit(*q) && strncasecmp(q, "inf", 3) != 0;
    if (unit_first)
        q = read_sign(q + 1 + (q[1] == '*'), &sign);
    q = read_magnitude(s, q, value);
    *value *= sign;
    return !q ? NULL : !unit_first ? read_unit(q) : separates(q) ? q : NULL;
}

static const char *read_number(const dcs_scanner *s, const char *p, dcs_token *token)
{
    double sign = 1;
    double value = 0;
    p = read_magnitude(s, read_sign(p, &sign), &value);
    if (!p)
        return NULL;
    *token = (dcs_token){.kind = DCS_TOKEN_NUMBER, .is_complex = true};
    const char *end = read_unit(p);
    if (end) {
        token->imaginary = sign * value;
        return end;
    }
    token->real = sign * value;
    end = read_imaginary_part(s, p, &value);
    token->is_complex = end != NULL;
    token->imaginary = end ? value : 0;
    return end ? end : separates(p) ? p : NULL;
}

dcs_token dcs_scanner_next(dcs_scanner *scanner)
{
    for (;; scanner->at++) {
        refill(scanner);
        const char *p = scanner->buffer + scanner->at;
        if (scanner->at == scanner->end)
            return (dcs_token){.kind = DCS_TOKEN_END};
        if (*p == '\n' || (*p == '\r' && p[1] != '\n' && p[1] != '\r')) {
            scanner->at++;
            scanner->line++;
            return (dcs_token){.kind = DCS_TOKEN_LINE_END};
        }
        if (separates(p))
            continue;
        dcs_token token;
        const char *end = read_number(scanner, p, &token);
        if (!end) {
            for (end = p + 1; !separates(end);)
                end++;
            token = (dcs_token){.kind = DCS_TOKEN_WORD, .text = p, .length = (int)(end - p)};
        }
        scanner->at = (size_t)(end - scanner->buffer);
        return token;
    }
}
