/* SigMF metadata: the global object, and the captures with the gaps between them. */
#include <dciscope/dciscope.h>

#include <errno.h>
#include <jansson.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "plugin/encoding.h"
#include "plugin/file/formats/readers.h"
#include "plugin/file/sigmf_names.h"
#include "plugin/values.h"

#define MAX_COUNT 1e15         /* of samples or bytes: exact in a double, and safe to add up */
#define DATETIME_JITTER_S 0.05 /* a host stamps its buffers this loosely */
#define MAX_COUNTED_GAP_S 1e6

typedef struct {
    const char *name;
    dcs_error *error;
    bool failed;
} reader;

/* NaN if it is absent. Some writers quote their numbers. */
static double number(reader *r, const json_t *object, const char *key, double min, double max)
{
    const json_t *field = json_object_get(object, key);
    if (!field || json_is_null(field))
        return NAN;
    double value = json_is_number(field) ? json_number_value(field) : NAN;
    if (json_is_string(field))
        dcs_parse_hz(json_string_value(field), &value);
    if (value >= min && value <= max)
        return value;
    if (!r->failed)
        dcs_error_set(r->error, "%s: %s must be a number from %.15g to %.15g; mend the metadata",
                      r->name, key, min, max);
    r->failed = true;
    return NAN;
}

static int64_t whole(reader *r, const json_t *object, const char *key, int64_t absent)
{
    double value = number(r, object, key, 0, MAX_COUNT);
    if (isnan(value))
        return absent;
    if (value != floor(value) && !r->failed)
        r->failed = dcs_fail(r->error, true, "%s: %s must be a whole number; mend the metadata",
                             r->name, key);
    return (int64_t)value;
}

static int read_datatype(const reader *r, const json_t *global, dcs_layout *layout)
{
    const json_t *field = json_object_get(global, "core:datatype");
    if (!field)
        return 0; /* the signal will have to tell */
    const char *text = json_is_string(field) ? json_string_value(field) : "";
    if (dcs_sample_type_parse(text, &layout->type))
        return 0;
    if (text[0] == 'r' && text[1] && strchr("fiu", text[1]))
        return dcs_fail(r->error, -EINVAL,
                        "%s: the datatype %.20s is real-valued, but complex I/Q samples are needed",
                        r->name, text);
    return dcs_fail(r->error, -EINVAL,
                    "%s: core:datatype '%.20s' is not a SigMF datatype such as cf32_le, ci16_le, "
                    "ci8 or cu8; mend the metadata",
                    r->name, text);
}

static int read_global(reader *r, const json_t *global, dcs_layout *layout,
                       char dataset[NAME_MAX + 1])
{
    if (!json_is_object(global))
        return dcs_fail(r->error, -EINVAL, "%s is not SigMF metadata: it has no \"global\" object",
                        r->name);
    const char *file = json_string_value(json_object_get(global, "core:dataset"));
    if (file && (strchr(file, '/') || strlen(file) > NAME_MAX))
        return dcs_fail(r->error, -EINVAL,
                        "%s: core:dataset must name a file in the same folder, without a path",
                        r->name);
    snprintf(dataset, NAME_MAX + 1, "%s", file ? file : "");
    layout->rate_hz = fmax(number(r, global, "core:sample_rate", 0, 1e12), 0);
    layout->full_scale = fmax(number(r, global, "dciscope:full_scale", 0, 1e30), 0);
    layout->trailing_bytes = whole(r, global, "core:trailing_bytes", 0);
    int64_t channels = whole(r, global, "core:num_channels", 1);
    if (r->failed)
        return -EINVAL;
    if (channels < 1 || channels > DCS_MAX_CHANNELS)
        return dcs_fail(r->error, -EINVAL,
                        "%s has %lld channels, but 1 or 2 can be decoded; extract them first",
                        r->name, (long long)channels);
    layout->channels = (int)channels;
    return read_datatype(r, global, layout);
}

typedef struct {
    int64_t start;
    double index; /* in the radio's own count; these three are NaN if absent */
    double utc;
    double frequency_hz;
} capture;

static capture read_capture(reader *r, const json_t *object)
{
    const char *datetime = json_string_value(json_object_get(object, "core:datetime"));
    return (capture){whole(r, object, "core:sample_start", 0),
                     number(r, object, "core:global_index", 0, 0x1p64),
                     datetime ? dcs_datetime_parse(datetime) : NAN,
                     number(r, object, "core:frequency", -1e12, 1e12)};
}

/* A new capture is a gap if the count or the clock jumped, the radio was retuned, or it says so. */
static dcs_break find_gap(const json_t *object, capture before, capture now, double rate_hz)
{
    double kept = (double)(now.start - before.start);
    double lost = now.index - (isnan(before.index) ? (double)before.start : before.index) - kept;
    if (isnan(lost)) {
        lost = round((now.utc - before.utc) * rate_hz - kept);
        lost = rate_hz > 0 && fabs(lost) > DATETIME_JITTER_S * rate_hz ? lost : 0;
    }
    bool retuned = fabs(now.frequency_hz - before.frequency_hz) >= 1;
    bool counted = lost > 0 && lost < MAX_COUNTED_GAP_S * DCS_MIN_RATE_HZ && !retuned &&
                   !json_is_true(json_object_get(object, "dciscope:uncounted"));
    return (dcs_break){.gap = lost != 0 || retuned || json_object_get(object, "dciscope:gap"),
                       .lost = counted ? (uint64_t)lost : 0,
                       .frequency_hz = retuned ? fmax(now.frequency_hz, 0) : 0};
}

static int read_captures(reader *r, const json_t *root, dcs_layout *layout)
{
    const json_t *captures = json_object_get(root, "captures");
    size_t n = json_array_size(captures);
    if (n == 0)
        return 0;
    layout->breaks = calloc(n, sizeof *layout->breaks);
    if (!layout->breaks)
        return dcs_fail(r->error, -ENOMEM, "out of memory");
    capture before = read_capture(r, json_array_get(captures, 0));
    /* Writers differ on whether the captures of a recording's later files count from its offset. */
    double offset = number(r, json_object_get(root, "global"), "core:offset", 0, 0x1p64);
    int64_t origin = offset <= (double)before.start ? (int64_t)offset : 0;
    layout->frequency_hz = before.frequency_hz;
    layout->start_utc =
        before.utc - (layout->rate_hz > 0 ? (double)(before.start - origin) / layout->rate_hz : 0);
    double headers = 0;
    for (size_t i = 0; i < n && !r->failed; i++) {
        const json_t *object = json_array_get(captures, i);
        capture now = read_capture(r, object);
        now.frequency_hz = isnan(now.frequency_hz) ? before.frequency_hz : now.frequency_hz;
        dcs_break each = find_gap(object, before, now, layout->rate_hz);
        each.sample = now.start - origin;
        each.header_bytes = whole(r, object, "core:header_bytes", 0);
        headers += (double)each.header_bytes;
        if (!r->failed && (now.start < before.start || headers > MAX_COUNT))
            return dcs_fail(r->error, -EINVAL, "%s: capture %zu %s; mend the metadata", r->name, i,
                            headers > MAX_COUNT ? "has too long a header"
                                                : "starts before the one above it");
        if (each.gap || each.header_bytes)
            layout->breaks[layout->n_breaks++] = each;
        before = now;
    }
    return r->failed ? -EINVAL : 0;
}

static json_t *load(const char *name, const char *bytes, size_t count, dcs_error *error)
{
    if (count == 0)
        return dcs_fail(error, NULL,
                        "%s: the metadata is empty; restore it, or remove it and give "
                        "--rate and --format",
                        name);
    char *text = dcs_text_to_utf8(bytes, count);
    if (!text)
        return dcs_fail(error, NULL, "out of memory");
    json_error_t fault;
    json_t *root = json_loads(text, JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL, &fault);
    free(text);
    if (!root)
        dcs_error_set(error,
                      "%s: the metadata is not valid JSON: line %d, column %d: %s; mend it, or "
                      "remove it and give --rate and --format",
                      name, fault.line, fault.column, fault.text);
    return root;
}

int dcs_layout_from_sigmf(dcs_layout *layout, const char *name, const char *bytes, size_t count,
                          char dataset[NAME_MAX + 1], dcs_error *error)
{
    json_t *root = load(name, bytes, count, error);
    if (!root)
        return -EINVAL;
    reader r = {.name = name, .error = error};
    int result = read_global(&r, json_object_get(root, "global"), layout, dataset);
    if (result == 0)
        result = read_captures(&r, root, layout);
    json_decref(root);
    layout->described = true;
    return result;
}
