#include "plugin/file/recording.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "plugin/file/bytes/window.h"
#include "plugin/file/guess/settle.h"

enum {
    BUFFER_BYTES = 1 << 20, /* measured cheapest: it stays in the cache */
    WINDOW_BYTES = 4 << 20, /* it counts as memory in use; larger ones measured no cheaper */
    OFFER_BYTES = 32 << 20, /* the receiver copies what it still needs at the end of each */
    CARRIERS_WINDOW_BYTES = 32 << 20, /* over the 100 ms for which threads can run apart */
    SEARCH_OFFER_BYTES = 128 << 20    /* five times the history that a search keeps */
};

/* Below this a symbol is under 4 kB, and a system call for each costs more than copying them all.
 */
#define LEAST_OFFERED_BYTES_PER_S 60e6

struct dcs_recording {
    dcs_recording_info info;
    dcs_layout layout;
    dcs_bytes input;
    char *path; /* these three open it again */
    char *variable;
    dcs_layout_request request;
    bool maps;
    bool offers;
    dcs_recording_use use;
    int64_t offered_at;
    unsigned char *buffer;
    unsigned char *converted; /* NULL: they need no conversion */
    size_t frame_size;        /* as stored: a sample of each channel */
    int64_t offset;
    int64_t sample;
    size_t next_break;
    double frequency_hz;
};

static void measure(dcs_recording *self)
{
    dcs_layout *layout = &self->layout;
    const dcs_bytes *input = &self->input;
    int64_t size = input->stream ? layout->end : input->size;
    int64_t bytes = (layout->end < size ? layout->end : size) - layout->begin;
    for (size_t i = 0; i < layout->n_breaks; i++)
        bytes -= layout->breaks[i].header_bytes;
    self->info.samples = bytes > 0 ? bytes / (int64_t)self->frame_size : 0;
    if (layout->end != INT64_MAX && layout->end > size)
        dcs_layout_note(layout, "%s is cut: it lacks %lld bytes that its header promises",
                        input->name, (long long)(layout->end - size));
    else if (bytes > 0 && bytes % (int64_t)self->frame_size)
        dcs_layout_note(layout, "%s ends in the middle of a sample: it is cut%s%s", input->name,
                        layout->typed ? "" : ", or is not ",
                        layout->typed ? "" : dcs_sample_type_name(layout->type).text);
}

static double nearest_tuning_hz(const dcs_layout *layout, double wanted_hz)
{
    double nearest_hz = layout->frequency_hz;
    for (size_t i = 0; i < layout->n_breaks && wanted_hz > 0; i++) {
        double hz = layout->breaks[i].frequency_hz;
        if (hz > 0 && fabs(hz - wanted_hz) < fabs(nearest_hz - wanted_hz))
            nearest_hz = hz;
    }
    return nearest_hz;
}

static void start_reading(dcs_recording *self)
{
    self->offset = self->layout.begin;
    self->sample = 0;
    self->next_break = 0;
    self->frequency_hz = self->layout.frequency_hz;
}

static int prepare_reading(dcs_recording *self, const dcs_recording_hints *hints, dcs_error *error)
{
    const dcs_layout *layout = &self->layout;
    dcs_recording_info *info = &self->info;
    info->rate_hz = layout->rate_hz;
    info->format = dcs_sample_type_delivered(layout->type);
    info->channels = layout->channels;
    info->full_scale = layout->full_scale;
    info->frequency_hz = nearest_tuning_hz(layout, hints->frequency_hz);
    info->start_utc = layout->start_utc;
    info->stream = self->input.piped;
    info->samples = DCS_UNKNOWN;
    self->frame_size = 2 * (size_t)(layout->type.bytes * layout->channels);
    start_reading(self);
    if (!self->input.stream || layout->promised)
        measure(self);
    info->note = layout->note;

    bool native = dcs_sample_type_native(layout->type);
    self->maps = hints->may_map && native && !self->input.stream && dcs_window_claim();
    self->offers = hints->may_offer && native && !self->input.stream &&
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
    self->path = strdup(path);
    self->variable = hints->variable ? strdup(hints->variable) : NULL;
    self->request = (dcs_layout_request){self->variable, hints->has_format || hints->type.bytes,
                                         hints->cancelled};
    self->input.fd = -1;
    if (!self->path || (hints->variable && !self->variable))
        return dcs_fail(error, -ENOMEM, "out of memory");
    int result = dcs_layout_open(layout, &self->input, path, &self->request, error);
    if (result < 0)
        return result;
    int64_t size = self->input.stream ? INT64_MAX : self->input.size;
    if (layout->trailing_bytes && (layout->end < INT64_MAX || size < INT64_MAX))
        layout->end = (layout->end < size ? layout->end : size) - layout->trailing_bytes;
    result = dcs_layout_settle(layout, &self->input, hints, error);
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
    if (recording->maps)
        dcs_window_release();
    dcs_bytes_close(&recording->input);
    free(recording->layout.breaks);
    free(recording->path);
    free(recording->variable);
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
        self->frequency_hz = each->frequency_hz > 0 ? each->frequency_hz : self->frequency_hz;
        block->gap = block->gap || each->gap;
        block->lost += each->lost;
        counted = counted && (!each->gap || each->lost);
    }
    block->lost = counted ? block->lost : 0;
    return ahead;
}

/* Returns how many bytes, or 0 if they must be copied. */
static size_t map(dcs_recording *self, size_t count, const void **samples)
{
    dcs_bytes *input = &self->input;
    int64_t left = input->size - self->offset;
    const size_t most = self->use == DCS_USE_CARRIERS ? CARRIERS_WINDOW_BYTES : WINDOW_BYTES;
    count = count < most ? count : most;
    bool aligned = (input->base + self->offset) % self->layout.type.bytes == 0;
    if (!aligned || left <= 0 || count < BUFFER_BYTES)
        return 0;
    count = left < (int64_t)count ? (size_t)left : count;
    dcs_bytes_expect(input, self->offset + (int64_t)count + OFFER_BYTES);
    *samples = dcs_window_map(input, self->offset, count);
    return *samples ? count : 0;
}

int dcs_recording_fetch(void *recording, size_t first, size_t count, void *samples)
{
    dcs_recording *self = recording;
    const int64_t at = self->offered_at + (int64_t)(first * self->frame_size);
    return dcs_bytes_peek(&self->input, at, samples, count * self->frame_size) ? 0 : -EIO;
}

/* Returns how many of `count` bytes are left in the file for dcs_recording_fetch. */
static ssize_t offer(dcs_recording *self, size_t count)
{
    int64_t left = self->input.size - self->offset;
    const int64_t most = self->use == DCS_USE_SEARCH ? SEARCH_OFFER_BYTES : OFFER_BYTES;
    left = left < most ? left : most;
    left = left < (int64_t)count ? left : (int64_t)count;
    self->offered_at = self->offset;
    dcs_bytes_expect(&self->input, self->offset + left + OFFER_BYTES);
    return left > 0 ? (ssize_t)left : 0;
}

/* Points `samples` at up to `count` bytes of them, and returns how many. */
static ssize_t fetch(dcs_recording *self, size_t count, const void **samples, dcs_error *error)
{
    if (self->offers && (!self->maps || dcs_window_is_slow() || self->use == DCS_USE_SEARCH))
        return offer(self, count);
    size_t mapped = self->maps ? map(self, count, samples) : 0;
    if (mapped)
        return (ssize_t)mapped;
    size_t room = BUFFER_BYTES - BUFFER_BYTES % self->frame_size;
    ssize_t got = dcs_bytes_read(&self->input, self->offset, self->buffer,
                                 count < room ? count : room, self->frame_size, error);
    *samples = self->converted ? self->converted : self->buffer;
    if (got > 0 && self->converted)
        dcs_sample_type_convert(self->layout.type, self->buffer,
                                (size_t)got / (size_t)self->layout.type.bytes, self->converted);
    return got;
}

void dcs_recording_set_use(dcs_recording *recording, dcs_recording_use use)
{
    recording->use = use;
}

int dcs_recording_read(dcs_recording *recording, size_t max_count, dcs_recording_block *block,
                       dcs_error *error)
{
    *block = (dcs_recording_block){0};
    dcs_bytes *input = &recording->input;
    int64_t size = input->size;
    if (!input->stream && dcs_bytes_file_size(input) < size)
        return dcs_fail(error, -EIO, "%s was cut while it was being read", input->name);
    if (recording->maps && dcs_window_failed())
        return dcs_fail_system(error, EIO, "read", input->name);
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
    block->frequency_hz = recording->frequency_hz;
    if (block->count > 0)
        return 0;
    *block = (dcs_recording_block){0};
    return dcs_layout_check_promise(&recording->layout, input, error);
}

/* A filter only goes forward, so its file is opened anew. What was settled about it stands. */
static int reopen(dcs_recording *self, dcs_error *error)
{
    dcs_bytes_close(&self->input);
    dcs_layout again;
    int result = dcs_layout_open(&again, &self->input, self->path, &self->request, error);
    free(again.breaks);
    return result;
}

int dcs_recording_rewind(dcs_recording *recording, dcs_error *error)
{
    dcs_bytes *input = &recording->input;
    bool kept = !input->stream || input->size <= input->head_size;
    if (input->piped || (!kept && strcmp(recording->path, "-") == 0))
        return dcs_fail(error, -ESPIPE, "%s is a stream, and cannot be read again", input->name);
    start_reading(recording);
    return kept ? 0 : reopen(recording, error);
}

bool dcs_recording_suggest(dcs_recording *recording, dcs_error *suggestion)
{
    return dcs_layout_suggest(&recording->layout, &recording->input, suggestion);
}
