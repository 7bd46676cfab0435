/* Numbers as text, several times faster than printf and blind to the locale. Each function writes
 * at `p`, with no terminator, and returns the end. */
#ifndef DCS_PLUGIN_SINK_TEXT_NUMBERS_H
#define DCS_PLUGIN_SINK_TEXT_NUMBERS_H

#include <stdint.h>
#include <string.h>

static inline char *dcs_put_bytes(char *p, const char *bytes, size_t count)
{
    memcpy(p, bytes, count);
    return p + count;
}

/* For a literal, this compiles to a few stores. */
static inline char *dcs_put_text(char *p, const char *text)
{
    return dcs_put_bytes(p, text, strlen(text));
}

/* With leading zeros, up to `width` digits. */
char *dcs_put_padded(char *p, uint64_t value, int width);

static inline char *dcs_put_int(char *p, int64_t value)
{
    if (value < 0)
        *p++ = '-';
    uint64_t size = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    if (size >= 100)
        return dcs_put_padded(p, size, 3);
    if (size >= 10)
        *p++ = (char)('0' + size / 10);
    *p++ = (char)('0' + size % 10);
    return p;
}

/* Rounded to at most six places, without trailing zeros. "null" for NaN, and from 10^12 up. */
char *dcs_put_real(char *p, double value, int places);

/* The bytes that hold the top `bits` bits of `payload`. */
char *dcs_put_hex(char *p, uint64_t payload, int bits);

#endif
