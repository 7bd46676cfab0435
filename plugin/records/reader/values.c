#include "plugin/records/reader/values.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "plugin/values.h"

/* The numbers that a log must have right, because reports sum or score them, and their limits. */
static const int log_limits[DCS_KEY_LAST + 1] = {
    [DCS_KEY_PCI] = 503,
    [DCS_KEY_SFN] = INT_MAX,
    [DCS_KEY_SUBFRAME] = 9,
    [DCS_KEY_RNTI] = 65535,
    [DCS_KEY_BITS] = 64,
    [DCS_KEY_LEVEL] = 32,
    [DCS_KEY_CCE] = 127,
    [DCS_KEY_PRB_COUNT] = 110,
    [DCS_KEY_MCS] = 63,
    [DCS_KEY_MCS2] = 63,
    [DCS_KEY_TBS] = 1000000,
    [DCS_KEY_TBS2] = 1000000,
    [DCS_KEY_HARQ] = 15,
    [DCS_KEY_N_PRB] = 110,
    [DCS_KEY_TDD_CONFIG] = 6,
    [DCS_KEY_N_CCE] = 127,
    [DCS_KEY_DL_PRBS] = 10000,
    [DCS_KEY_UL_PRBS] = 10000,
    [DCS_KEY_CCE_UNEXPLAINED] = 127,
};

void dcs_reading_refuse(dcs_reading *from, dcs_key field, const dcs_value *value,
                        const char *expected)
{
    if (from->spoilt)
        return;
    from->spoilt = true;
    if (!value) {
        dcs_error_set(from->error, "%s is missing", dcs_key_name(field));
        return;
    }
    const char *quote = value->kind == DCS_VALUE_STRING ? "\"" : "";
    dcs_error_set(from->error, "%s is %s%.*s%s; expected %s", dcs_key_name(field), quote,
                  value->length < 60 ? (int)value->length : 60, value->text, quote, expected);
}

void dcs_reading_doubt(dcs_reading *from, dcs_key field, const dcs_value *value,
                       const char *expected)
{
    if (from->mode == DCS_READ_MESSAGE && !dcs_value_absent(from, value))
        dcs_reading_refuse(from, field, value, expected);
}

bool dcs_value_absent(const dcs_reading *from, const dcs_value *value)
{
    static const char *const words[] = {"", "-", "null", "none", "na", "n/a", "#n/a", "nan"};
    if (!value || value->kind == DCS_VALUE_NULL)
        return true;
    if (from->mode == DCS_READ_MESSAGE || value->length > 4)
        return false;
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (dcs_value_says(value, words[i]))
            return true;
    return false;
}

/* NaN if it is none. */
static double number_of(const dcs_reading *from, const dcs_value *value, bool whole)
{
    if (value->kind == DCS_VALUE_INTEGER || value->kind == DCS_VALUE_REAL)
        return value->number;
    if (value->kind != DCS_VALUE_STRING || from->mode == DCS_READ_MESSAGE)
        return NAN;
    char text[64];
    snprintf(text, sizeof text, "%.*s", (int)value->length, value->text);
    char *mark = strpbrk(text, ".,");
    /* "6.000" is six or six thousand, by the locale. */
    if (mark && whole && strlen(mark + 1) == 3)
        return NAN;
    if (mark)
        *mark = '.';
    double number = NAN;
    dcs_parse_real(text, &number);
    return number;
}

int dcs_read_unusual_whole(dcs_reading *from, dcs_key field, const dcs_value *value, int max,
                           int fallback)
{
    if (dcs_value_absent(from, value))
        return fallback;
    const bool checked = from->mode == DCS_READ_LOG && log_limits[field] > 0;
    const int limit = checked ? log_limits[field] : max;
    const double number = number_of(from, value, true);
    if (number >= 0 && number <= limit && number == floor(number))
        return (int)number;
    char expected[128];
    snprintf(expected, sizeof expected,
             "a whole number up to %d, without separators; hexadecimal needs 0x", limit);
    (checked ? dcs_reading_refuse : dcs_reading_doubt)(from, field, value, expected);
    return fallback;
}

double dcs_read_real(dcs_reading *from, dcs_key field, const dcs_value *value, double max)
{
    if (!value)
        return NAN;
    const double number = number_of(from, value, false);
    if (fabs(number) <= max)
        return number;
    dcs_reading_doubt(from, field, value, "a number");
    return NAN;
}

dcs_bitset dcs_read_bitset(dcs_reading *from, dcs_key field, const dcs_value *value, int size)
{
    uint64_t low = 0, high = 0;
    const dcs_value *list = dcs_read_list(from, field, value, size);
    for (const dcs_value *at = list ? list->first : NULL; at; at = at->next) {
        const int member = dcs_read_whole(from, field, at, size - 1, DCS_UNKNOWN);
        const uint64_t bit = member == DCS_UNKNOWN ? 0 : UINT64_C(1) << member % 64;
        low |= member < 64 ? bit : 0;
        high |= member < 64 ? 0 : bit;
    }
    return (dcs_bitset){{low, high}};
}

/* Without a branch, as a payload's digits are random. Clears `valid` for another character. */
static unsigned hex_digit(unsigned char c, bool *valid)
{
    *valid &= ((unsigned char)(c - '0') <= 9) | ((unsigned char)((c | 0x20) - 'a') <= 5);
    return (c & 15U) + 9 * (c >> 6U);
}

uint64_t dcs_read_payload(dcs_reading *from, int bits)
{
    const dcs_value *value = from->fields[DCS_KEY_HEX];
    if (dcs_value_absent(from, value) || value->length == 0)
        return 0;
    const uint32_t prefix =
        value->length > 2 && value->text[0] == '0' && (value->text[1] | 0x20) == 'x' ? 2 : 0;
    const int digits = (int)(value->length - prefix);
    bool valid = value->kind == DCS_VALUE_STRING && digits <= 16 && digits % 2 == 0 &&
                 (bits == DCS_UNKNOWN || digits == (bits + 7) / 8 * 2);
    uint64_t payload = 0;
    for (int i = 0; i < digits; i++)
        payload = payload << 4 | hex_digit((unsigned char)value->text[prefix + i], &valid);
    if (valid)
        return payload << (64 - 4 * digits);
    dcs_reading_refuse(from, DCS_KEY_HEX, value,
                       "the payload's whole bytes as text (a spreadsheet drops leading zeros, "
                       "unless they follow 0x)");
    return 0;
}

bool dcs_read_plmn(dcs_reading *from, const dcs_value *value, char plmn[8])
{
    memset(plmn, 0, 8);
    if (dcs_value_is(value, DCS_VALUE_STRING) && value->length < 8) {
        memcpy(plmn, value->text, value->length);
        if (strspn(plmn, "0123456789-") == value->length)
            return value->length > 0;
    }
    plmn[0] = '\0';
    dcs_reading_doubt(from, DCS_KEY_PLMN, value, "MCC-MNC");
    return false;
}
