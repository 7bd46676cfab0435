#include "plugin/file/sample_type.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "plugin/file/bytes/bytes.h"
#include "plugin/values.h"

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

bool dcs_sample_type_from_option(const char *text, dcs_sample_type *type)
{
    static const char *const others[][2] = {
        {"fc64", "cf64"}, {"complex128", "cf64"}, {"cs32", "ci32"}, {"sc32", "ci32"}};
    bool big = dcs_has_ending(text, "_be");
    char stem[16];
    size_t length = strlen(text) - (big || dcs_has_ending(text, "_le") ? 3 : 0);
    if (length >= sizeof stem)
        return false;
    snprintf(stem, sizeof stem, "%.*s", (int)length, text);
    const char *name = stem;
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        name = strcasecmp(stem, others[i][0]) == 0 ? others[i][1] : name;
    dcs_sample_format format;
    if (dcs_parse_sample_format(name, &format))
        *type = dcs_sample_type_of(format);
    else if (strchr(name, '_') || !dcs_sample_type_parse(name, type))
        return false;
    type->big_endian = big;
    return true;
}

dcs_type_name dcs_sample_type_name(dcs_sample_type type)
{
    dcs_type_name name;
    snprintf(name.text, sizeof name.text, "c%c%d%s", type.kind == 'i' ? 's' : type.kind,
             8 * (type.bytes & 15), type.big_endian && type.bytes > 1 ? "_be" : "");
    return name;
}

bool dcs_sample_type_equal(dcs_sample_type a, dcs_sample_type b)
{
    return a.kind == b.kind && a.bytes == b.bytes && (a.bytes == 1 || a.big_endian == b.big_endian);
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
        /* 64-bit integers are Python's own, and hold a converter's small counts. */
        out[i] = type.kind == 'f' ? (float)value : (float)(int64_t)word;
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

double dcs_sample_type_value(dcs_sample_type type, const void *stored)
{
    uint64_t word = dcs_bytes_integer(stored, type.bytes, type.big_endian);
    if (type.kind == 'u')
        return (double)word;
    if (type.kind == 'i') {
        int spare = 64 - 8 * type.bytes;
        return ldexp((double)(int64_t)(word << spare), -spare);
    }
    float narrow;
    double wide;
    memcpy(&narrow, &(uint32_t){(uint32_t)word}, sizeof narrow);
    memcpy(&wide, &word, sizeof wide);
    return type.bytes == 4 ? narrow : wide;
}
