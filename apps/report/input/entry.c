#include "apps/report/input/entry.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "decoder/lte/search_space.h"
#include "plugin/sink/names.h"
#include "plugin/values.h"

static const struct {
    const char *name;
    int max; /* 0: not a plain number */
} specs[FIELD_COUNT] = {
    [FIELD_PCI] = {"pci", ENTRY_PCIS - 1},
    [FIELD_SFN] = {"sfn", INT_MAX},
    [FIELD_SUBFRAME] = {"subframe", 9},
    [FIELD_RNTI] = {"rnti", 65535},
    [FIELD_BITS] = {"bits", 64},
    [FIELD_LINK] = {"link", 0},
    [FIELD_FORMAT] = {"format", 0},
    [FIELD_LEVEL] = {"level", 32},
    [FIELD_CCE] = {"cce", 127},
    [FIELD_PRB] = {"prb", 0},
    [FIELD_PRB_COUNT] = {"prb_count", 110},
    [FIELD_MCS] = {"mcs", 63},
    [FIELD_MCS2] = {"mcs2", 63},
    [FIELD_TBS] = {"tbs", 1000000},
    [FIELD_TBS2] = {"tbs2", 1000000},
    [FIELD_HARQ] = {"harq", 15},
    [FIELD_N_PRB] = {"n_prb", 110},
    [FIELD_TDD_CONFIG] = {"tdd_config", 6},
    [FIELD_N_CCE] = {"n_cce", 127},
    [FIELD_DL_PRBS] = {"dl_prbs", 10000},
    [FIELD_UL_PRBS] = {"ul_prbs", 10000},
    [FIELD_CCE_UNEXPLAINED] = {"cce_unexplained", 127},
};

const char *entry_field_name(entry_field field)
{
    return specs[field].name;
}

static bool is_word(const json_t *value, const char *word)
{
    return json_is_string(value) && strcasecmp(json_string_value(value), word) == 0;
}

static bool is_absent(const json_t *value)
{
    static const char *const words[] = {"", "-", "null", "none", "na", "n/a", "#n/a", "nan"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (is_word(value, words[i]))
            return true;
    return !value || json_is_null(value);
}

static int refuse(dcs_error *error, const char *name, const json_t *value, const char *expected)
{
    char *text = json_dumps(value, JSON_ENCODE_ANY | JSON_COMPACT);
    dcs_error_set(error, "%s is %.60s; expected %s", name, text ? text : "wrong", expected);
    free(text);
    return -EINVAL;
}

/* NaN if it is none. Takes a decimal comma. */
static double real_of(const json_t *value)
{
    if (!json_is_string(value))
        return json_is_number(value) ? json_number_value(value) : NAN;
    char text[64];
    snprintf(text, sizeof text, "%s", json_string_value(value));
    char *comma = strchr(text, ',');
    if (comma)
        *comma = '.';
    double number = NAN;
    dcs_parse_real(text, &number);
    return number;
}

static int read_whole(const json_t *value, entry_field field, int *out, dcs_error *error)
{
    if (is_absent(value))
        return 0;
    /* "6.000" is six or six thousand, by the locale. */
    const char *mark = json_is_string(value) ? strpbrk(json_string_value(value), ".,") : NULL;
    double number = mark && strlen(mark + 1) == 3 ? NAN : real_of(value);
    if (number >= 0 && number <= specs[field].max && number == floor(number)) {
        *out = (int)number;
        return 0;
    }
    char expected[128];
    snprintf(expected, sizeof expected,
             "a whole number up to %d, without separators; hexadecimal needs 0x", specs[field].max);
    return refuse(error, specs[field].name, value, expected);
}

static int read_numbers(const json_t *object, entry *out, dcs_error *error)
{
    int status = 0;
    for (int field = 0; field < FIELD_COUNT && status == 0; field++) {
        const json_t *value = specs[field].max ? json_object_get(object, specs[field].name) : NULL;
        if (json_is_array(value) && (field == FIELD_MCS || field == FIELD_TBS)) {
            for (int i = 0; i < 2 && status == 0; i++)
                status =
                    read_whole(json_array_get(value, i), field, &out->fields[field + i], error);
        } else {
            status = read_whole(value, field, &out->fields[field], error);
        }
    }
    return status;
}

static int read_link(const json_t *value, entry *out, dcs_error *error)
{
    for (int link = DCS_LINK_DL; link <= DCS_LINK_TPC; link++)
        if (is_word(value, dcs_name_of_link(link)))
            out->fields[FIELD_LINK] = link;
    if (out->fields[FIELD_LINK] == DCS_UNKNOWN && !is_absent(value))
        return refuse(error, "link", value, "dl, ul or tpc");
    return 0;
}

/* One that this release does not know stays unknown. */
static void read_format(const json_t *value, entry *out)
{
    char digits[32] = "";
    if (json_is_number(value))
        snprintf(digits, sizeof digits, "%g", json_number_value(value));
    for (int format = DCS_FORMAT_0; format <= DCS_FORMAT_4; format++)
        if (is_word(value, dcs_name_of_format(format)) ||
            strcmp(digits, dcs_name_of_format(format)) == 0)
            out->fields[FIELD_FORMAT] = format;
}

static void read_prbs(const json_t *slots, entry *out)
{
    if (!json_is_array(json_array_get(slots, 0)))
        return;
    uint32_t digest = 0;
    for (size_t slot = 0; slot < 2; slot++) {
        const json_t *list = json_array_get(slots, slot);
        for (size_t i = 0; i < json_array_size(list); i++) {
            digest ^= (uint32_t)json_integer_value(json_array_get(list, i)) + 1 + 128 * slot;
            digest = (digest ^ digest >> 15) * 2654435761U;
        }
    }
    out->fields[FIELD_PRB] = (int)(digest >> 1);
    out->fields[FIELD_PRB_COUNT] = (int)json_array_size(json_array_get(slots, 0));
}

static int read_payload(const json_t *value, entry *out, dcs_error *error)
{
    if (is_absent(value))
        return 0;
    const char *text = json_is_string(value) ? json_string_value(value) : "";
    text += strncasecmp(text, "0x", 2) == 0 ? 2 : 0;
    int digits = (int)strspn(text, "0123456789abcdefABCDEF"), bits = out->fields[FIELD_BITS];
    if (text[digits] || digits == 0 || digits > 16 || digits % 2 ||
        (bits != DCS_UNKNOWN && digits != (bits + 7) / 8 * 2))
        return refuse(error, "hex", value,
                      "the payload's whole bytes as text (a spreadsheet drops leading zeros, "
                      "unless they follow 0x)");
    out->has_payload = true;
    out->payload = (uint64_t)strtoull(text, NULL, 16) << (64 - 4 * digits);
    return 0;
}

static int read_dci(const json_t *object, entry *out, dcs_error *error)
{
    int rnti = out->fields[FIELD_RNTI];
    if (rnti == DCS_UNKNOWN || out->fields[FIELD_SUBFRAME] == DCS_UNKNOWN)
        return dcs_fail(error, -EINVAL, "a DCI needs an sfn, a subframe and an rnti");
    const json_t *type = json_object_get(object, "rnti_type");
    out->of_user = type ? is_word(type, "c") : rnti > DCS_MAX_RA_RNTI && rnti <= DCS_MAX_C_RNTI;
    for (size_t i = 0; i < 2; i++)
        out->retransmitted[i] = json_is_true(json_array_get(json_object_get(object, "retx"), i));
    read_format(json_object_get(object, "format"), out);
    read_prbs(json_object_get(object, "prb"), out);
    int status = read_link(json_object_get(object, "link"), out, error);
    return status ? status : read_payload(json_object_get(object, "hex"), out, error);
}

static entry_kind kind_of(const json_t *type)
{
    if (is_absent(type) || is_word(type, "dci"))
        return ENTRY_DCI;
    if (is_word(type, "cell") || is_word(type, "sib1"))
        return ENTRY_CELL;
    if (is_word(type, "subframe"))
        return ENTRY_SUBFRAME;
    return is_word(type, "user") ? ENTRY_USER : is_word(type, "gap") ? ENTRY_GAP : ENTRY_OTHER;
}

int entry_read(const json_t *object, entry *out, dcs_error *error)
{
    const json_t *version = json_object_get(object, "v"), *time = json_object_get(object, "time");
    if (json_number_value(version) > 1)
        return refuse(error, "v", version, "1: these records need a newer dciscope");
    *out = (entry){.kind = kind_of(json_object_get(object, "type")),
                   .time = real_of(time ? time : json_object_get(object, "time_s")),
                   .duration = real_of(json_object_get(object, "duration")),
                   .random_access = is_word(json_object_get(object, "event"), "random_access")};
    for (int field = 0; field < FIELD_COUNT; field++)
        out->fields[field] = DCS_UNKNOWN;
    if (out->kind == ENTRY_OTHER)
        return 0;
    int status = read_numbers(object, out, error);
    return status || out->kind != ENTRY_DCI ? status : read_dci(object, out, error);
}
