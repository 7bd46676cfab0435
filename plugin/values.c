#include "plugin/values.h"

#include <ctype.h>
#include <errno.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The host of the SoapySDR module may have a locale with a decimal comma. */
static const char *read_real(const char *text, double *value)
{
    locale_t plain = newlocale(LC_NUMERIC_MASK, "C", (locale_t)0);
    if (!plain)
        return NULL;
    char *end = NULL;
    *value = strtod_l(text, &end, plain);
    freelocale(plain);
    return end == text || !isfinite(*value) ? NULL : end + strspn(end, " ");
}

bool dcs_has_ending(const char *path, const char *ending)
{
    size_t length = strlen(path);
    return length >= strlen(ending) && strcasecmp(path + length - strlen(ending), ending) == 0;
}

bool dcs_parse_real(const char *text, double *value)
{
    double number = 0;
    const char *end = read_real(text, &number);
    if (!end || *end)
        return false;
    *value = number;
    return true;
}

static bool is_hz_unit(const char *text)
{
    static const char *const units[] = {"", "hz", "sps", "s/s", "s"};
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        if (strcasecmp(text, units[i]) == 0)
            return true;
    return false;
}

bool dcs_parse_hz(const char *text, double *hz)
{
    double number = 0;
    const char *end = read_real(text, &number);
    if (!end)
        return false;
    int prefix = tolower((unsigned char)*end);
    double scale = prefix == 'k' ? 1e3 : prefix == 'm' ? 1e6 : prefix == 'g' ? 1e9 : 1;
    if (!is_hz_unit(end + (scale > 1)) || !isfinite(number * scale * 1e3))
        return false;
    /* 15.36M must equal 15360000 exactly, which the bare product need not. */
    *hz = scale > 1 ? round(number * scale * 1e3) / 1e3 : number;
    return true;
}

bool dcs_parse_hz_list(const char *text, double *hz, int room, int *count)
{
    for (int n = 0; n < room; text++) {
        char item[64];
        size_t length = strcspn(text, ",");
        snprintf(item, sizeof item, "%.*s", (int)length, text);
        if (length >= sizeof item || !dcs_parse_hz(item, &hz[n++]))
            return false;
        text += length;
        if (!*text) {
            *count = n;
            return true;
        }
    }
    return false;
}

static const char *read_integer(const char *text, int64_t *value)
{
    text += strspn(text, " ");
    bool hex = text[0] == '0' && (text[1] == 'x' || text[1] == 'X');
    char *end = NULL;
    errno = 0;
    *value = strtoll(text, &end, hex ? 16 : 10);
    return end == text || errno ? NULL : end + strspn(end, " ");
}

bool dcs_parse_integer(const char *text, int64_t *value)
{
    int64_t number = 0;
    const char *end = read_integer(text, &number);
    if (!end || *end)
        return false;
    *value = number;
    return true;
}

static const char *const format_names[][5] = {
    [DCS_CF32] = {"cf32", "fc32", "cfile", "cf32_le", "complex64"},
    [DCS_CS16] = {"cs16", "sc16", "ci16", "ci16_le", "complex32s"},
    [DCS_CS8] = {"cs8", "sc8", "ci8", "s8", "complex16s"},
    [DCS_CU8] = {"cu8", "uc8", "u8", "rtl", "complex16u"},
};

bool dcs_parse_sample_format(const char *text, dcs_sample_format *format)
{
    for (int f = DCS_CF32; f <= DCS_CU8; f++)
        for (size_t i = 0; i < sizeof *format_names / sizeof **format_names; i++)
            if (strcasecmp(text, format_names[f][i]) == 0) {
                *format = (dcs_sample_format)f;
                return true;
            }
    return false;
}

const char *dcs_sample_format_name(dcs_sample_format format)
{
    return format_names[format][0];
}

/* Reads "N,N,..." and returns what follows it, or NULL. */
static const char *read_list(const char *text, int min, int max, int *values, int room, int *count)
{
    for (*count = 0;; text++) {
        int64_t value = 0;
        text = read_integer(text, &value);
        if (!text || value < min || value > max || *count == room)
            return NULL;
        values[(*count)++] = (int)value;
        if (*text != ',')
            return text;
    }
}

static int ascending(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

bool dcs_parse_epdcch_set(const char *text, dcs_epdcch_set *set)
{
    dcs_epdcch_set read = {.distributed = strncasecmp(text, "distributed:", 12) == 0};
    if (!read.distributed && strncasecmp(text, "localized:", 10) != 0 &&
        strncasecmp(text, "localised:", 10) != 0)
        return false;
    text = read_list(text + (read.distributed ? 12 : 10), 0, DCS_MAX_PRB - 1, read.prbs,
                     DCS_MAX_EPDCCH_PRBS, &read.n_prbs);
    int64_t n_id = 0;
    if (!text || *text != ':' || !dcs_parse_integer(text + 1, &n_id) || n_id < 0 || n_id > 503)
        return false;
    if (read.n_prbs != 2 && read.n_prbs != 4 && read.n_prbs != 8)
        return false;
    qsort(read.prbs, (size_t)read.n_prbs, sizeof *read.prbs, ascending);
    for (int i = 1; i < read.n_prbs; i++)
        if (read.prbs[i] == read.prbs[i - 1])
            return false;
    read.n_id = (int)n_id;
    *set = read;
    return true;
}

bool dcs_parse_epdcch(const char *text, dcs_settings *settings)
{
    bool off = strcasecmp(text, "off") == 0;
    if (off || strcasecmp(text, "auto") == 0) {
        settings->epdcch = off ? DCS_EPDCCH_OFF : DCS_EPDCCH_AUTO;
        settings->n_epdcch_sets = 0;
        return true;
    }
    if (settings->n_epdcch_sets == DCS_MAX_EPDCCH_SETS ||
        !dcs_parse_epdcch_set(text, &settings->epdcch_sets[settings->n_epdcch_sets]))
        return false;
    settings->n_epdcch_sets++;
    settings->epdcch = DCS_EPDCCH_GIVEN;
    return true;
}

bool dcs_parse_rntis(const char *text, dcs_settings *settings)
{
    int rntis[DCS_MAX_RNTIS];
    int count = 0;
    text = read_list(text, 1, UINT16_MAX, rntis, DCS_MAX_RNTIS - settings->n_rntis, &count);
    if (!text || *text)
        return false;
    for (int i = 0; i < count; i++) {
        bool known = false;
        for (int k = 0; k < settings->n_rntis; k++)
            known = known || settings->rntis[k] == rntis[i];
        if (!known)
            settings->rntis[settings->n_rntis++] = (uint16_t)rntis[i];
    }
    return true;
}
