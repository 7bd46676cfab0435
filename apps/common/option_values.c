/* The parsers that option tables name. */
#include "apps/common/options.h"

#include <limits.h>
#include <string.h>
#include <strings.h>

#include "decoder/lte/frame.h"
#include "plugin/values.h"

static bool has_range(const option *spec)
{
    return spec->min != 0 || spec->max != 0;
}

static bool in_range(const option *spec, double value)
{
    return !has_range(spec) || (value >= spec->min && value <= spec->max);
}

static bool expect_number(const option *spec, const char *kind, dcs_error *expected)
{
    if (has_range(spec))
        return dcs_fail(expected, false, "%s from %.10g to %.10g", kind, spec->min, spec->max);
    return dcs_fail(expected, false, "%s", kind);
}

bool option_flag(const option *spec, const char *text, void *field, dcs_error *expected)
{
    (void)spec, (void)text, (void)expected;
    *(bool *)field = true;
    return true;
}

bool option_text(const option *spec, const char *text, void *field, dcs_error *expected)
{
    if (!*text && spec->value[0] != '[')
        return dcs_fail(expected, false, "%s", spec->value);
    *(const char **)field = text;
    return true;
}

bool option_texts(const option *spec, const char *text, void *field, dcs_error *expected)
{
    option_list *list = field;
    if (list->count == OPTION_LIST_MAX)
        return dcs_fail(expected, false, "at most %d values", OPTION_LIST_MAX);
    return option_text(spec, text, (void *)&list->items[list->count++], expected);
}

bool option_int(const option *spec, const char *text, void *field, dcs_error *expected)
{
    int64_t value = 0;
    if (!dcs_parse_integer(text, &value) || value < INT_MIN || value > INT_MAX ||
        !in_range(spec, (double)value))
        return expect_number(spec, "a whole number", expected);
    *(int *)field = (int)value;
    return true;
}

bool option_real(const option *spec, const char *text, void *field, dcs_error *expected)
{
    double value = 0;
    if (!dcs_parse_real(text, &value) || !in_range(spec, value))
        return expect_number(spec, "a number", expected);
    *(double *)field = value;
    return true;
}

bool option_hz(const option *spec, const char *text, void *field, dcs_error *expected)
{
    double value = 0;
    if (dcs_parse_hz(text, &value) && in_range(spec, value)) {
        *(double *)field = value;
        return true;
    }
    if (!has_range(spec))
        return dcs_fail(expected, false, "a value in Hz, such as 15.36e6 or 15.36M");
    if (value > 0 && in_range(spec, value * 1e6))
        return dcs_fail(expected, false, "a value in Hz, such as %.10gM", value);
    return dcs_fail(expected, false, "a value in Hz from %.10gM to %.10gM", spec->min / 1e6,
                    spec->max / 1e6);
}

bool option_choice(const option *spec, const char *text, void *field, dcs_error *expected)
{
    const char *choice = spec->value;
    for (int place = 0; *choice; place++) {
        size_t length = strcspn(choice, "|");
        if (strlen(text) == length && strncasecmp(text, choice, length) == 0) {
            *(int *)field = place;
            return true;
        }
        choice += length + (choice[length] == '|');
    }
    return dcs_fail(expected, false, "one of %s", spec->value);
}

bool option_format(const option *spec, const char *text, void *field, dcs_error *expected)
{
    (void)spec;
    return dcs_parse_sample_format(text, field) ||
           dcs_fail(expected, false, "cf32, cs16, cs8 or cu8");
}

bool option_n_prb(const option *spec, const char *text, void *field, dcs_error *expected)
{
    return (option_int(spec, text, field, expected) && dcs_n_prb_valid(*(int *)field)) ||
           dcs_fail(expected, false, "6, 15, 25, 50, 75 or 100");
}
