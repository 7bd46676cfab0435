#include "plugin/file/guess/statistics.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { MIN_BYTES = 1024 };

/* Mean magnitudes of a signed byte: 64 if its values are spread evenly. */
#define CROWDED_AT_ZERO 48
#define CROWDED_AT_128 80
#define UNLIKE 1.5 /* a ratio of two such means that chance does not give */
#define UNUSED 0.1 /* the mean of a byte that is always 0 */

static void add(dcs_type_list *list, char kind, int bytes, bool big_endian)
{
    list->types[list->count++] = (dcs_sample_type){kind, bytes, big_endian};
}

dcs_type_list dcs_types_usual(void)
{
    return (dcs_type_list){DCS_MAX_TYPES,
                           {{'i', 2, false},
                            {'i', 1, false},
                            {'u', 1, false},
                            {'i', 2, true},
                            {'f', 4, false},
                            {'f', 4, true},
                            {'f', 8, false},
                            {'f', 8, true},
                            {'i', 4, false},
                            {'i', 4, true}}};
}

bool dcs_types_include(const dcs_type_list *list, dcs_sample_type type)
{
    for (int i = 0; i < list->count; i++)
        if (dcs_sample_type_equal(list->types[i], type))
            return true;
    return false;
}

/* Anything else read as floats is mostly denormal, enormous or not a number. I and Q are judged
 * apart, because the upper half of a double is a sound float. */
static bool looks_like_floats(dcs_sample_type type, const uint8_t *bytes, size_t count)
{
    size_t sound[2] = {0};
    size_t wild[2] = {0};
    for (size_t i = 0; i < count / (size_t)type.bytes; i++) {
        double value = fabs(dcs_sample_type_value(type, bytes + i * (size_t)type.bytes));
        if (value > 1e-12 && value < 1e10)
            sound[i % 2]++;
        else if (value != 0)
            wild[i % 2]++;
    }
    return sound[0] > 4 * wild[0] && sound[1] > 4 * wild[1];
}

/* A clipped cs8 piles up at 127 and -128, where a cu8 crowds too; but a cu8 does so smoothly. */
static bool is_piled_up(const uint8_t *bytes, size_t count)
{
    size_t at = 0;
    size_t beside = 0;
    for (size_t i = 0; i < count; i++) {
        at += bytes[i] >= 127 && bytes[i] <= 129; /* some radios clip at -127 */
        beside += bytes[i] == 125 || bytes[i] == 126 || bytes[i] == 130;
    }
    return at > 3 * beside && at > count / 16;
}

/* A signal crowds around zero. Its bytes therefore crowd around 0 in cs8, around 127.5 in cu8, and
 * in wider types the high bytes do so far more than the low ones. */
static void add_integers(dcs_type_list *list, const uint8_t *bytes, size_t count)
{
    double mean[4] = {0};
    for (size_t i = 0; i < count; i++)
        mean[i % 4] += abs((int8_t)bytes[i]) * 4.0 / (double)count;
    double even = (mean[0] + mean[2]) / 2;
    double odd = (mean[1] + mean[3]) / 2;
    if (mean[3] < CROWDED_AT_ZERO && fmax(mean[1], mean[0] / 8) > UNLIKE * mean[3] &&
        mean[0] + mean[1] > UNLIKE * (mean[2] + mean[3]))
        add(list, 'i', 4, false);
    if (odd < CROWDED_AT_ZERO && (even > UNLIKE * odd || even < UNUSED))
        add(list, 'i', 2, false);
    if (even < CROWDED_AT_ZERO && (odd > UNLIKE * even || odd < UNUSED))
        add(list, 'i', 2, true);
    if (list->count)
        return;
    bool piled_up = is_piled_up(bytes, count);
    if (even > CROWDED_AT_128 && odd > CROWDED_AT_128)
        add(list, 'u', 1, false);
    if (odd < CROWDED_AT_ZERO || (list->count && piled_up))
        add(list, 'i', 1, false);
}

dcs_type_list dcs_types_plausible(const void *bytes, size_t count)
{
    dcs_type_list list = {0};
    const uint8_t *b = bytes;
    if (count < MIN_BYTES || memcmp(b, b + 16, count - 16) == 0)
        return list;
    for (int size = 4; size <= 8 && list.count == 0; size += 4)
        for (int big = 0; big < 2; big++)
            if (looks_like_floats((dcs_sample_type){'f', size, big}, b, count))
                add(&list, 'f', size, big);
    if (list.count == 0)
        add_integers(&list, b, count);
    return list;
}

double dcs_guess_full_scale(dcs_sample_type type, const void *bytes, size_t count)
{
    static const double usual[] = {1, 128, 2048, 32768, 0x1p23, 0x1p31};
    size_t n = count / (size_t)type.bytes;
    for (size_t k = 0; type.bytes >= 4 && k < sizeof usual / sizeof *usual; k++) {
        size_t above = 0;
        for (size_t i = 0; i < n; i++)
            above +=
                fabs(dcs_sample_type_value(type, (const char *)bytes + i * (size_t)type.bytes)) >
                usual[k];
        /* A few wild values are no reason to take a larger one. */
        if (above > n / 256)
            continue;
        if (type.kind == 'f' || type.bytes == 8)
            return k ? usual[k] : 0;
        return k && type.kind == 'i' ? usual[k] * 0x1p-31 : 0;
    }
    return 0;
}
