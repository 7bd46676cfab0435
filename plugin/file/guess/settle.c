#include "plugin/file/guess/settle.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "plugin/file/guess/probe.h"

#define SHORTEST_S 0.005 /* that can show a cell */

enum { EXCERPT_BYTES = 1 << 14 };

typedef struct {
    unsigned char bytes[EXCERPT_BYTES];
    size_t count;
} excerpt;

static dcs_sample_type given_type(const dcs_recording_hints *hints)
{
    return hints->type.bytes   ? hints->type
           : hints->has_format ? dcs_sample_type_of(hints->format)
                               : (dcs_sample_type){0};
}

static void apply_type(dcs_layout *layout, dcs_sample_type given)
{
    /* "--format cs16" agrees with ci16_be, and must not undo its byte order. */
    bool agrees = layout->described && layout->type.bytes == given.bytes &&
                  dcs_sample_type_delivered(layout->type) == dcs_sample_type_delivered(given) &&
                  (given.bytes != 1 || given.kind == layout->type.kind) &&
                  (!given.big_endian || layout->type.big_endian);
    if (agrees)
        return;
    if (layout->typed) {
        dcs_layout_note(layout, "--format is not used: the file says how it stores its samples");
        return;
    }
    if (layout->described && layout->type.bytes)
        dcs_layout_note(layout, "--format %s overrides the recording's own",
                        dcs_sample_type_name(given).text);
    layout->type = given;
}

static void apply_hints(dcs_layout *layout, const dcs_recording_hints *hints)
{
    if (hints->rate_hz > 0 && layout->described && layout->rate_hz > 0 &&
        fabs(hints->rate_hz - layout->rate_hz) >= 1)
        dcs_layout_note(layout, "--rate %.10gM overrides the recording's own %.10gM",
                        hints->rate_hz / 1e6, layout->rate_hz / 1e6);
    if (hints->rate_hz > 0)
        layout->rate_hz = hints->rate_hz;
    if (given_type(hints).bytes)
        apply_type(layout, given_type(hints));
    if (hints->channels > 0)
        layout->channels = hints->channels;
}

static int check_not_empty(const dcs_layout *layout, dcs_bytes *input, dcs_error *error)
{
    char byte;
    ssize_t got = dcs_bytes_read(input, layout->begin, &byte, 1, 1, error);
    int result = got < 0 ? (int)got : dcs_layout_check_promise(layout, input, error);
    if (result < 0 || (got > 0 && layout->end > layout->begin))
        return result;
    return dcs_fail(error, -ENODATA, "%s is empty: it holds no samples; check that %s", input->name,
                    input->piped ? "the program which writes to it started"
                                 : "the recorder ran, and that its disk had room");
}

/* Only what could help is advised. */
static int refuse_unsettled(const dcs_layout *layout, const dcs_bytes *input, const excerpt *first,
                            dcs_error *error)
{
    bool has_rate = layout->rate_hz > 0;
    double frame_size = 2.0 * layout->channels * (layout->type.bytes ? layout->type.bytes : 1);
    double samples =
        (double)((layout->end < input->size ? layout->end : input->size) - layout->begin) /
        frame_size;
    if (samples < SHORTEST_S * (has_rate ? layout->rate_hz : DCS_MIN_RATE_HZ))
        return dcs_fail(error, -EINVAL,
                        "%s is too short: a cell needs 5 ms of signal, and it holds %s%.0f samples",
                        input->name, layout->type.bytes ? "" : "at most ", floor(samples));
    bool constant =
        first->count > 16 && memcmp(first->bytes, first->bytes + 16, first->count - 16) == 0;
    const char *cause = constant ? "its first samples are constant" : "it may hold no LTE cell";
    if (has_rate)
        return dcs_fail(error, -EINVAL,
                        "%s does not state its format, and none shows a cell at %.10gM: %s. Check "
                        "the rate, or give --format if the cell starts late or is very weak",
                        input->name, layout->rate_hz / 1e6, cause);
    return dcs_fail(error, -EINVAL,
                    "%s does not state its sample rate, and none of the usual ones shows a cell: "
                    "%s. If its rate is another, or the cell starts late or is very weak, give "
                    "--rate (such as 15.36M)%s%s",
                    input->name, cause, layout->note.text[0] ? ". Also, " : "", layout->note.text);
}

static void adopt(dcs_layout *layout, const dcs_reading *found)
{
    bool has_rate = layout->rate_hz > 0;
    bool new_type = !dcs_sample_type_equal(layout->type, found->type);
    dcs_type_name name = dcs_sample_type_name(found->type);
    if (layout->type.bytes && new_type)
        dcs_layout_note(
            layout, "the samples are not %s; found cell %d with --rate %.10gM --format %s",
            dcs_sample_type_name(layout->type).text, found->pci, found->rate_hz / 1e6, name.text);
    else if (new_type || !has_rate)
        dcs_layout_note(layout, "no %s was given; found cell %d with --rate %.10gM%s%s",
                        has_rate   ? "format"
                        : new_type ? "sample rate or format"
                                   : "sample rate",
                        found->pci, found->rate_hz / 1e6, layout->typed ? "" : " --format ",
                        layout->typed ? "" : name.text);
    layout->type = found->type;
    layout->rate_hz = found->rate_hz;
}

/* What the signal is to decide. A name's ending is doubted if the bytes look otherwise, and a
 * --format only in its byte order, which most of its names leave open. */
static unsigned open_questions(dcs_layout *layout, const dcs_type_list *seen, bool given)
{
    unsigned vary = layout->rate_hz > 0 ? 0 : DCS_PROBE_RATE;
    if (!layout->type.bytes)
        return vary | DCS_PROBE_FORMAT;
    if (layout->typed || seen->count == 0 || dcs_types_include(seen, layout->type))
        return vary;
    if (!given && !layout->described)
        return vary | DCS_PROBE_FORMAT;
    dcs_sample_type swapped = layout->type;
    swapped.big_endian = !swapped.big_endian;
    if (dcs_types_include(seen, swapped))
        return vary | DCS_PROBE_BYTE_ORDER;
    /* A wrong format can still show a cell, and then decodes badly for no visible reason. */
    dcs_type_name name = dcs_sample_type_name(seen->types[0]);
    if (dcs_sample_type_native(layout->type))
        dcs_layout_note(layout,
                        "the samples look like %s, not %s; if they decode badly, try --format %s",
                        name.text, dcs_sample_type_name(layout->type).text, name.text);
    return vary;
}

static int ask_the_signal(dcs_layout *layout, dcs_bytes *input, bool type_given, dcs_error *error)
{
    excerpt first;
    first.count = dcs_probe_excerpt(input, layout, first.bytes, sizeof first.bytes);
    dcs_type_list seen = dcs_types_plausible(first.bytes, first.count);
    unsigned vary = open_questions(layout, &seen, type_given);
    bool evident = vary == DCS_PROBE_FORMAT && !layout->type.bytes && seen.count == 1;
    dcs_reading found;
    if (vary && !evident && dcs_probe(input, layout, vary, &found))
        adopt(layout, &found);
    if (input->failure) {
        *error = input->why;
        return input->failure;
    }
    if (dcs_layout_check_promise(layout, input, error) < 0)
        return -EBADMSG;
    if (layout->rate_hz == 0 && layout->described && layout->likely_rate_hz > 0)
        layout->rate_hz = layout->likely_rate_hz;
    if (layout->rate_hz > 0 && !layout->type.bytes && seen.count) {
        layout->type = seen.types[0];
        dcs_layout_note(layout, "no format was given; the samples look like %s",
                        dcs_sample_type_name(layout->type).text);
    }
    bool converted = layout->type.bytes && !dcs_sample_type_native(layout->type);
    if (layout->unscaled || (converted && !layout->described))
        layout->full_scale = dcs_guess_full_scale(layout->type, first.bytes, first.count);
    return layout->rate_hz > 0 && layout->type.bytes
               ? 0
               : refuse_unsettled(layout, input, &first, error);
}

static int check_rate(const dcs_layout *layout, dcs_bytes *input, dcs_error *error)
{
    if (layout->rate_hz >= DCS_MIN_RATE_HZ && layout->rate_hz <= DCS_MAX_RATE_HZ)
        return 0;
    dcs_error advice = {"if that is wrong, give --rate"};
    if (layout->rate_hz > DCS_MAX_RATE_HZ)
        dcs_error_set(&advice, "decimate it first, or give --rate if that is wrong");
    dcs_layout_suggest(layout, input, &advice);
    return dcs_fail(error, -EINVAL,
                    "%s has %.10g samples a second, but LTE needs from %gM to %gM; %s", input->name,
                    layout->rate_hz, DCS_MIN_RATE_HZ / 1e6, DCS_MAX_RATE_HZ / 1e6, advice.text);
}

int dcs_layout_settle(dcs_layout *layout, dcs_bytes *input, const dcs_recording_hints *hints,
                      dcs_error *error)
{
    apply_hints(layout, hints);
    int result = check_not_empty(layout, input, error);
    if (result == 0)
        result = ask_the_signal(layout, input, given_type(hints).bytes, error);
    return result < 0 ? result : check_rate(layout, input, error);
}

bool dcs_layout_suggest(const dcs_layout *layout, dcs_bytes *input, dcs_error *suggestion)
{
    unsigned vary = DCS_PROBE_RATE | DCS_PROBE_CHANNELS | DCS_PROBE_BRIEFLY |
                    (layout->typed ? 0 : DCS_PROBE_FORMAT);
    dcs_reading found;
    if (!dcs_probe(input, layout, vary, &found))
        return false;
    bool other_type = !dcs_sample_type_equal(found.type, layout->type);
    bool other_channels = found.channels != layout->channels;
    if (found.rate_hz == layout->rate_hz && !other_type && !other_channels)
        return false;
    char rate[40] = "";
    if (found.rate_hz != layout->rate_hz)
        snprintf(rate, sizeof rate, " --rate %.10gM", found.rate_hz / 1e6);
    dcs_error_set(suggestion, "the signal shows cell %d with%s%s%s%s", found.pci, rate,
                  other_type ? " --format " : "",
                  other_type ? dcs_sample_type_name(found.type).text : "",
                  !other_channels       ? ""
                  : found.channels == 2 ? " --channels 2"
                                        : " --channels 1");
    return true;
}
