#include "plugin/file/recording.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "plugin/file/probe.h"
#include "plugin/values.h"

enum {
    BUFFER_BYTES = 1 << 20, /* measured cheapest: it stays in the cache */
    OFFER_BYTES = 16 << 20,
    LEAST_OFFERED_BYTES_PER_S =
        30000000 /* below this, a call for each symbol costs more than a copy */
};

struct dcs_recording {
    dcs_recording_info info;
    dcs_layout layout;
    dcs_bytes input;
    bool offers;
    int64_t offered_at;
    unsigned char *buffer;
    unsigned char *converted; /* NULL: they need no conversion */
    size_t frame_size;        /* as stored: a sample of each channel */
    int64_t offset;
    int64_t sample;
    size_t next_break;
};

#define add_note(self, ...)                                                                        \
    do {                                                                                           \
        dcs_error added, *note = &(self)->info.note;                                               \
        dcs_error_set(&added, __VA_ARGS__);                                                        \
        dcs_error_set(note, "%s%s%s", note->text, note->text[0] ? ". Also, " : "", added.text);    \
    } while (0)

static const char *format_name(dcs_sample_type type)
{
    return dcs_sample_format_name(dcs_sample_type_delivered(type));
}

static void apply_hints(dcs_recording *self, const dcs_recording_hints *hints)
{
    dcs_layout *layout = &self->layout;
    if (hints->rate_hz > 0 && layout->described && layout->rate_hz > 0 &&
        fabs(hints->rate_hz - layout->rate_hz) >= 1)
        add_note(self, "--rate %.10gM overrides the recording's own %.10gM", hints->rate_hz / 1e6,
                 layout->rate_hz / 1e6);
    if (hints->rate_hz > 0)
        layout->rate_hz = hints->rate_hz;
    /* "--format cs16" agrees with ci16_be, and must not undo its byte order. */
    bool agrees = layout->described &&
                  layout->type.bytes == dcs_sample_type_of(hints->format).bytes &&
                  dcs_sample_type_delivered(layout->type) == hints->format;
    if (hints->has_format && !agrees) {
        if (layout->described && layout->type.bytes)
            add_note(self, "--format %s overrides the recording's own",
                     dcs_sample_format_name(hints->format));
        layout->type = dcs_sample_type_of(hints->format);
    }
    if (hints->channels > 0)
        layout->channels = hints->channels;
}

static int check_not_empty(dcs_recording *self, dcs_error *error)
{
    char byte;
    ssize_t got = dcs_bytes_read(&self->input, self->layout.begin, &byte, 1, 1, error);
    if (got < 0)
        return (int)got;
    if (got > 0 && self->layout.end > self->layout.begin)
        return 0;
    return dcs_fail(error, -ENODATA, "%s is empty: it holds no samples; check that %s",
                    self->input.name,
                    self->input.stream ? "the program which writes to it started"
                                       : "the recorder ran, and that its disk had room");
}

/* A wrong format can still show a cell, and then decodes badly for no visible reason. */
static void doubt_format(dcs_recording *self)
{
    dcs_sample_format seen;
    if (dcs_sample_type_native(self->layout.type) &&
        dcs_probe_format(&self->input, &self->layout, &seen) &&
        seen != dcs_sample_type_delivered(self->layout.type))
        add_note(self, "the samples look like %s, not %s; if they decode badly, try --format %s",
                 dcs_sample_format_name(seen), format_name(self->layout.type),
                 dcs_sample_format_name(seen));
}

static int settle_rate_and_format(dcs_recording *self, dcs_error *error)
{
    dcs_layout *layout = &self->layout;
    bool has_format = layout->type.bytes > 0;
    bool has_rate = layout->rate_hz > 0;
    if (has_format)
        doubt_format(self);
    if (has_format && has_rate)
        return 0;
    dcs_sample_format seen;
    if (has_rate && dcs_probe_format(&self->input, layout, &seen)) {
        layout->type = dcs_sample_type_of(seen);
        add_note(self, "no format was given; the samples look like %s", format_name(layout->type));
        return 0;
    }
    const char *missing = has_rate     ? "format"
                          : has_format ? "sample rate"
                                       : "sample rate or format";
    dcs_probe_result found;
    if (!dcs_probe(&self->input, layout,
                   (has_rate ? 0 : DCS_PROBE_RATE) | (has_format ? 0 : DCS_PROBE_FORMAT), &found))
        return dcs_fail(error, -EINVAL,
                        "%s does not state its %s, and none of the usual ones shows a cell; give "
                        "%s%s%s%s%s",
                        self->input.name, missing, has_rate ? "" : "--rate (such as 15.36M)",
                        has_rate || has_format ? "" : " and ",
                        has_format ? "" : "--format (cf32, cs16, cs8 or cu8)",
                        self->info.note.text[0] ? ". Also, " : "", self->info.note.text);
    layout->type = found.type;
    layout->rate_hz = found.rate_hz;
    add_note(self, "no %s was given; found cell %d with --rate %.10gM --format %s", missing,
             found.cell.pci, found.rate_hz / 1e6, format_name(found.type));
    return 0;
}

static int check_rate(const dcs_recording *self, dcs_error *error)
{
    double rate_hz = self->layout.rate_hz;
    if (rate_hz >= DCS_MIN_RATE_HZ && rate_hz <= DCS_MAX_RATE_HZ)
        return 0;
    return dcs_fail(error, -EINVAL,
                    "%s has %.10g samples a second, but LTE needs from %gM to %gM; if that is "
                    "wrong, give --rate",
                    self->input.name, rate_hz, DCS_MIN_RATE_HZ / 1e6, DCS_MAX_RATE_HZ / 1e6);
}

static void measure(dcs_recording *self)
{
    const dcs_layout *layout = &self->layout;
    int64_t bytes =
        (layout->end < self->input.size ? layout->end : self->input.size) - layout->begin;
    for (size_t i = 0; i < layout->n_breaks; i++)
        bytes -= layout->breaks[i].header_bytes;
    self->info.samples = bytes > 0 ? bytes / (int64_t)self->frame_size : 0;
    if (layout->end != INT64_MAX && layout->end > self->input.size)
        add_note(self, "%s is cut: it lacks %lld bytes that its header promises", self->input.name,
                 (long long)(layout->end - self->input.size));
    else if (bytes > 0 && bytes % (int64_t)self->frame_size)
        add_note(self, "%s ends in the middle of a sample: it is cut, or is not %s",
                 self->input.name, format_name(layout->type));
}

static int prepare_reading(dcs_recording *self, const dcs_recording_hints *hints, dcs_error *error)
{
    const dcs_layout *layout = &self->layout;
    dcs_recording_info *info = &self->info;
    info->rate_hz = layout->rate_hz;
    info->format = dcs_sample_type_delivered(layout->type);
    info->channels = layout->channels;
    info->full_scale = layout->full_scale;
    info->frequency_hz = layout->frequency_hz;
    info->start_utc = layout->start_utc;
    info->stream = self->input.stream;
    info->samples = DCS_UNKNOWN;
    self->frame_size = 2 * (size_t)(layout->type.bytes * layout->channels);
    self->offset = layout->begin;
    if (!info->stream)
        measure(self);

    bool native = dcs_sample_type_native(layout->type);
    self->offers = hints->may_offer && native && !info->stream &&
                   info->rate_hz * (double)self->frame_size >= LEAST_OFFERED_BYTES_PER_S;
    self->buffer = aligned_alloc(64, BUFFER_BYTES);
    self->converted = native ? NULL : aligned_alloc(64, 2 * (size_t)BUFFER_BYTES);
    if (!self->buffer || (!native && !self->converted))
        return dcs_fail(error, -ENOMEM, "out of memory");
    return 0;
}

static int open_parts(dcs_recording *self, const char *path, const dcs_recording_hints *hints,
                      dcs_error *error)
{
    dcs_layout *layout = &self->layout;
    int result = dcs_layout_open(layout, &self->input, path, hints->cancelled, error);
    if (result < 0)
        return result;
    if (layout->trailing_bytes && !self->input.stream)
        layout->end = (layout->end < self->input.size ? layout->end : self->input.size) -
                      layout->trailing_bytes;
    apply_hints(self, hints);
    result = check_not_empty(self, error);
    if (result == 0)
        result = settle_rate_and_format(self, error);
    if (result == 0)
        result = check_rate(self, error);
    return result < 0 ? result : prepare_reading(self, hints, error);
}

int dcs_recording_open(dcs_recording **recording, const char *path,
                       const dcs_recording_hints *hints, dcs_error *error)
{
    *recording = NULL;
    if (hints->channels < 0 || hints->channels > DCS_MAX_CHANNELS ||
        (unsigned)hints->format > DCS_CU8)
        return dcs_fail(error, -EINVAL,
                        "a recording has 1 or 2 channels of cf32, cs16, cs8 or cu8");
    dcs_recording *self = calloc(1, sizeof *self);
    if (!self)
        return dcs_fail(error, -ENOMEM, "out of memory");
    int result = open_parts(self, path, hints, error);
    if (result < 0)
        dcs_recording_close(self);
    else
        *recording = self;
    return result;
}

void dcs_recording_close(dcs_recording *recording)
{
    if (!recording)
        return;
    dcs_bytes_close(&recording->input);
    free(recording->layout.breaks);
    free(recording->buffer);
    free(recording->converted);
    free(recording);
}

const dcs_recording_info *dcs_recording_describe(const dcs_recording *recording)
{
    return &recording->info;
}

void dcs_recording_settings(const dcs_recording *recording, dcs_settings *settings)
{
    settings->rate_hz = recording->info.rate_hz;
    settings->format = recording->info.format;
    settings->channels = recording->info.channels;
    settings->full_scale = recording->info.full_scale;
    settings->start_utc = recording->info.start_utc;
}

/* Steps over the breaks at this sample, and returns how many samples lie before the next. */
static int64_t pass_breaks(dcs_recording *self, dcs_recording_block *block)
{
    bool counted = true;
    int64_t ahead = INT64_MAX;
    for (; self->next_break < self->layout.n_breaks; self->next_break++) {
        const dcs_break *each = &self->layout.breaks[self->next_break];
        if (each->sample > self->sample) {
            ahead = each->sample - self->sample;
            break;
        }
        self->offset += each->header_bytes;
        block->gap = block->gap || each->gap;
        block->lost += each->lost;
        counted = counted && (!each->gap || each->lost);
    }
    block->lost = counted ? block->lost : 0;
    return ahead;
}

int dcs_recording_fetch(void *recording, size_t first, size_t count, void *samples)
{
    dcs_recording *self = recording;
    int64_t at = self->offered_at + (int64_t)first * (int64_t)self->frame_size;
    return dcs_bytes_peek(&self->input, at, samples, count * self->frame_size) ? 0 : -EIO;
}

static ssize_t offer(dcs_recording *self, size_t count)
{
    int64_t left = self->input.size - self->offset;
    left = left < OFFER_BYTES ? left : OFFER_BYTES;
    left = left < (int64_t)count ? left : (int64_t)count;
    self->offered_at = self->offset;
    dcs_bytes_expect(&self->input, self->offset + left + OFFER_BYTES);
    return left > 0 ? (ssize_t)left : 0;
}

/* Points `samples` at up to `count` bytes of them, and returns how many. */
static ssize_t fetch(dcs_recording *self, size_t count, const void **samples, dcs_error *error)
{
    if (self->offers)
        return offer(self, count);
    size_t room = BUFFER_BYTES - BUFFER_BYTES % self->frame_size;
    ssize_t got = dcs_bytes_read(&self->input, self->offset, self->buffer,
                                 count < room ? count : room, self->frame_size, error);
    *samples = self->converted ? self->converted : self->buffer;
    if (got > 0 && self->converted)
        dcs_sample_type_convert(self->layout.type, self->buffer,
                                (size_t)got / (size_t)self->layout.type.bytes, self->converted);
    return got;
}

int dcs_recording_read(dcs_recording *recording, size_t max_count, dcs_recording_block *block,
                       dcs_error *error)
{
    *block = (dcs_recording_block){0};
    dcs_bytes *input = &recording->input;
    int64_t size = input->size;
    if (!input->stream && dcs_bytes_file_size(input) < size)
        return dcs_fail(error, -EIO, "%s was cut while it was being read", input->name);
    int64_t frame_size = (int64_t)recording->frame_size;
    int64_t count = pass_breaks(recording, block);
    int64_t left = (recording->layout.end - recording->offset) / frame_size;
    count = count < left ? count : left;
    max_count = max_count < 1 << 24 ? max_count : 1 << 24;
    count = count < (int64_t)max_count ? count : (int64_t)max_count;
    ssize_t got =
        count > 0 ? fetch(recording, (size_t)(count * frame_size), &block->samples, error) : 0;
    if (got < 0)
        return (int)got;
    block->count = (size_t)(got / frame_size);
    recording->sample += got / frame_size;
    recording->offset += got - got % frame_size;
    if (block->count == 0)
        *block = (dcs_recording_block){0};
    return 0;
}

int dcs_recording_rewind(dcs_recording *recording, dcs_error *error)
{
    if (recording->input.stream)
        return dcs_fail(error, -ESPIPE, "%s is a stream, and cannot be read again",
                        recording->input.name);
    recording->offset = recording->layout.begin;
    recording->sample = 0;
    recording->next_break = 0;
    return 0;
}

bool dcs_recording_suggest(dcs_recording *recording, dcs_error *suggestion)
{
    const dcs_layout *layout = &recording->layout;
    unsigned vary =
        DCS_PROBE_RATE | DCS_PROBE_CHANNELS | (recording->converted ? 0 : DCS_PROBE_FORMAT);
    dcs_probe_result found;
    if (!dcs_probe(&recording->input, layout, vary, &found))
        return false;
    bool other_format = dcs_sample_type_delivered(found.type) != recording->info.format;
    bool other_channels = found.channels != layout->channels;
    if (found.rate_hz == layout->rate_hz && !other_format && !other_channels)
        return false;
    char rate[40] = "";
    if (found.rate_hz != layout->rate_hz)
        snprintf(rate, sizeof rate, " --rate %.10gM", found.rate_hz / 1e6);
    dcs_error_set(suggestion, "the signal shows cell %d with%s%s%s%s", found.cell.pci, rate,
                  other_format ? " --format " : "", other_format ? format_name(found.type) : "",
                  !other_channels       ? ""
                  : found.channels == 2 ? " --channels 2"
                                        : " --channels 1");
    return true;
}
