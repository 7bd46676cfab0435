#include "plugin/file/sample_type.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define HOST_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

dcs_sample_type dcs_sample_type_of(dcs_sample_format format)
{
    static const dcs_sample_type types[] = {[DCS_CF32] = {'f', 4, HOST_BIG_ENDIAN},
                                            [DCS_CS16] = {'i', 2, HOST_BIG_ENDIAN},
                                            [DCS_CS8] = {'i', 1, HOST_BIG_ENDIAN},
                                            [DCS_CU8] = {'u', 1, HOST_BIG_ENDIAN}};
    return types[format];
}

bool dcs_sample_type_parse(const char *text, dcs_sample_type *type)
{
    static const struct {
        const char *name;
        int bytes;
    } types[] = {{"cf64", 8}, {"cf32", 4}, {"ci32", 4}, {"cu32", 4},
                 {"ci16", 2}, {"cu16", 2}, {"ci8", 1},  {"cu8", 1}};
    for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
        size_t length = strlen(types[i].name);
        if (strncasecmp(text, types[i].name, length) != 0)
            continue;
        const char *order = text + length;
        bool big = strcasecmp(order, "_be") == 0;
        if (*order && !big && strcasecmp(order, "_le") != 0)
            return false;
        *type = (dcs_sample_type){types[i].name[1], types[i].bytes, big};
        return true;
    }
    return false;
}

dcs_sample_format dcs_sample_type_delivered(dcs_sample_type type)
{
    if (type.bytes == 1)
        return type.kind == 'u' ? DCS_CU8 : DCS_CS8;
    return type.bytes == 2 ? DCS_CS16 : DCS_CF32;
}

bool dcs_sample_type_native(dcs_sample_type type)
{
    dcs_sample_type delivered = dcs_sample_type_of(dcs_sample_type_delivered(type));
    return type.kind == delivered.kind && type.bytes == delivered.bytes &&
           (type.bytes == 1 || type.big_endian == HOST_BIG_ENDIAN);
}

static void convert_16(dcs_sample_type type, const uint8_t *in, size_t count, uint16_t *out)
{
    unsigned offset = type.kind == 'u' ? 0x8000 : 0;
    bool swap = type.big_endian != HOST_BIG_ENDIAN;
    memcpy(out, in, count * sizeof *out);
    for (size_t i = 0; i < count; i++)
        out[i] = (uint16_t)((swap ? __builtin_bswap16(out[i]) : out[i]) ^ offset);
}

/* Only WAV has these, so they are signed and little-endian. */
static void convert_24(const uint8_t *in, size_t count, float *out)
{
    for (size_t i = 0; i < count; i++, in += 3)
        out[i] = (float)(((in[0] | in[1] << 8 | in[2] << 16) ^ 0x800000) - 0x800000) * 0x1p-23F;
}

static void convert_32(dcs_sample_type type, const uint8_t *in, size_t count, float *out)
{
    uint32_t offset = type.kind == 'u' ? 0x80000000U : 0;
    bool swap = type.big_endian != HOST_BIG_ENDIAN;
    for (size_t i = 0; i < count; i++) {
        uint32_t word;
        memcpy(&word, in + 4 * i, 4);
        word = swap ? __builtin_bswap32(word) : word;
        if (type.kind == 'f')
            memcpy(out + i, &word, 4);
        else
            out[i] = (float)(int32_t)(word ^ offset) * 0x1p-31F;
    }
}

static void convert_64(dcs_sample_type type, const uint8_t *in, size_t count, float *out)
{
    bool swap = type.big_endian != HOST_BIG_ENDIAN;
    for (size_t i = 0; i < count; i++) {
        uint64_t word;
        double value;
        memcpy(&word, in + 8 * i, 8);
        word = swap ? __builtin_bswap64(word) : word;
        memcpy(&value, &word, 8);
        out[i] = (float)value;
    }
}

void dcs_sample_type_convert(dcs_sample_type type, const void *in, size_t count, void *out)
{
    if (type.bytes == 1)
        memcpy(out, in, count);
    else if (type.bytes == 2)
        convert_16(type, in, count, out);
    else if (type.bytes == 3)
        convert_24(in, count, out);
    else if (type.bytes == 4)
        convert_32(type, in, count, out);
    else
        convert_64(type, in, count, out);
}

/* Integers read as floats are mostly denormal, enormous or not numbers. */
static bool looks_like_floats(const uint8_t *bytes, size_t n_bytes)
{
    size_t sane = 0;
    size_t wild = 0;
    for (size_t i = 0; i + 4 <= n_bytes; i += 4) {
        float value;
        memcpy(&value, bytes + i, 4);
        if (fabsf(value) > 1e-12F && fabsf(value) < 1e10F)
            sane++;
        else if (value != 0)
            wild++;
    }
    return sane > 4 * wild;
}

/* A signal crowds around zero. Its bytes therefore crowd around 0 in cs8, around 127.5 in cu8, and
 * in cs16 the high bytes do so far more than the low ones. */
bool dcs_sample_format_guess(const void *bytes, size_t n_bytes, dcs_sample_format *format)
{
    const uint8_t *b = bytes;
    size_t pairs = n_bytes / 2;
    if (pairs < 512 || memcmp(b, b + 8, n_bytes - 8) == 0)
        return false;
    if (looks_like_floats(b, n_bytes)) {
        *format = DCS_CF32;
        return true;
    }
    double low = 0;
    double high = 0;
    for (size_t i = 0; i < pairs; i++) {
        low += abs((int8_t)b[2 * i + HOST_BIG_ENDIAN]);
        high += abs((int8_t)b[2 * i + !HOST_BIG_ENDIAN]);
    }
    low /= (double)pairs; /* 64 for bytes that are spread evenly */
    high /= (double)pairs;
    if (high < 48 && low > 1.5 * high)
        *format = DCS_CS16;
    else if (high < 48 && high < 1.5 * low)
        *format = DCS_CS8;
    else if (high > 80 && low > 80)
        *format = DCS_CU8;
    else
        return false;
    return true;
}
