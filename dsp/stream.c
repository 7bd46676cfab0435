#include "dsp/stream.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <volk/volk.h>

#include "dsp/parameters.h"

size_t dcs_sample_size(dcs_sample_format format)
{
    return format == DCS_CF32 ? 8 : format == DCS_CS16 ? 4 : 2;
}

dcs_stream *dcs_stream_create(dcs_sample_format format, int channels, double full_scale,
                              int64_t history)
{
    dcs_stream *stream = calloc(1, sizeof *stream);
    if (!stream)
        return NULL;
    if (full_scale == 0)
        full_scale = format == DCS_CF32 ? 1 : format == DCS_CS16 ? 32768 : 128;
    stream->format = format;
    stream->channels = channels;
    stream->scale = (float)(1 / full_scale);
    stream->largest = DCS_LARGEST_VALUE;
    stream->stride = dcs_sample_size(format) * (size_t)channels;
    stream->capacity = history;
    stream->kept = malloc((size_t)history * stream->stride);
    if (!stream->kept) {
        free(stream);
        return NULL;
    }
    return stream;
}

void dcs_stream_destroy(dcs_stream *stream)
{
    if (stream)
        free(stream->kept);
    free(stream);
}

void dcs_stream_lend(dcs_stream *stream, const void *samples, size_t count)
{
    stream->lent = samples;
    stream->end += (int64_t)count;
}

void dcs_stream_offer(dcs_stream *stream, dcs_fetch_fn *fetch, void *context, size_t count)
{
    dcs_stream_lend(stream, NULL, count);
    stream->fetch = fetch;
    stream->context = context;
}

/* Copies samples that the caller has. After a failure they are all zero bytes. */
static void copy_lent(dcs_stream *stream, int64_t from, int64_t count, void *out)
{
    const size_t offset = (size_t)(from - stream->lent_from),
                 bytes = (size_t)count * stream->stride;
    if (stream->lent) {
        memcpy(out, stream->lent + offset * stream->stride, bytes);
        return;
    }
    if (!stream->error)
        stream->error = stream->fetch(stream->context, offset, (size_t)count, out);
    if (stream->error)
        memset(out, 0, bytes);
}

static int64_t later(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static int64_t earlier(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

void dcs_stream_keep(dcs_stream *stream, int64_t from)
{
    from = later(earlier(from, stream->end), later(stream->begin, stream->end - stream->capacity));
    const int64_t old = later(stream->lent_from - from, 0), dropped = from - stream->kept_from;
    /* Moving down early keeps the buffer's used part small enough for the cache. */
    if (dropped >= 2 * old || stream->end - stream->kept_from > stream->capacity) {
        if (old > 0)
            memmove(stream->kept, stream->kept + dropped * stream->stride, old * stream->stride);
        stream->kept_from = from;
    }
    const int64_t fresh = from + old;
    if (stream->end > fresh)
        copy_lent(stream, fresh, stream->end - fresh,
                  stream->kept + (fresh - stream->kept_from) * stream->stride);
    stream->begin = from;
    stream->lent_from = stream->end;
    stream->lent = NULL;
}

void dcs_stream_skip(dcs_stream *stream, int64_t count)
{
    stream->end += count;
    stream->begin = stream->lent_from = stream->kept_from = stream->end;
    stream->lent = NULL;
}

/* Returns how many values were not usable. The caller's floats need not be aligned; `out` may be
 * `in`. */
DCS_VECTORISED static int convert_floats(const unsigned char *in, size_t count, float scale,
                                         float largest, float *out)
{
    int invalid = 0;
#pragma GCC ivdep
    for (size_t i = 0; i < count; i++) {
        float value;
        memcpy(&value, in + i * sizeof value, sizeof value);
        value *= scale;
        const int usable = fabsf(value) < largest;
        out[i] = usable ? value : 0;
        invalid += !usable;
    }
    return invalid;
}

DCS_VECTORISED static void convert_offset(const uint8_t *restrict in, size_t count, float scale,
                                          float *restrict out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = ((float)in[i] - 127.5F) * scale;
}

static void convert(dcs_stream *stream, const void *in, int count, dcs_cf *out)
{
    const unsigned values = 2 * (unsigned)count;
    if (stream->format == DCS_CF32)
        stream->invalid +=
            (convert_floats(in, values, stream->scale, stream->largest, (float *)out) + 1) / 2;
    else if (stream->format == DCS_CS16)
        volk_16i_s32f_convert_32f((float *)out, in, 1 / stream->scale, values);
    else if (stream->format == DCS_CS8)
        volk_8i_s32f_convert_32f((float *)out, in, 1 / stream->scale, values);
    else
        convert_offset(in, values, stream->scale, (float *)out);
}

static void convert_channel(dcs_stream *stream, const unsigned char *in, int channel, int count,
                            dcs_cf *out)
{
    enum { BLOCK = 512 };
    if (stream->channels == 1) {
        convert(stream, in, count, out);
        return;
    }
    dcs_cf both[DCS_MAX_CHANNELS * BLOCK];
    for (int at = 0; at < count; at += BLOCK) {
        const int n = dcs_min(BLOCK, count - at);
        convert(stream, in + at * stream->stride, n * DCS_MAX_CHANNELS, both);
        for (int i = 0; i < n; i++)
            out[at + i] = both[DCS_MAX_CHANNELS * i + channel];
    }
}

static void convert_lent(dcs_stream *stream, int channel, int64_t from, int count, dcs_cf *out)
{
    if (stream->lent) {
        convert_channel(stream, stream->lent + (from - stream->lent_from) * stream->stride, channel,
                        count, out);
        return;
    }
    if (stream->format == DCS_CF32 &&
        stream->channels == 1) { /* in place, which spares the cache */
        copy_lent(stream, from, count, out);
        convert(stream, out, count, out);
        return;
    }
    _Alignas(64) unsigned char bytes[32768];
    const int most = (int)(sizeof bytes / stream->stride);
    for (int at = 0; at < count; at += most) {
        copy_lent(stream, from + at, dcs_min(most, count - at), bytes);
        convert_channel(stream, bytes, channel, dcs_min(most, count - at), out + at);
    }
}

void dcs_stream_read(dcs_stream *stream, int channel, int64_t from, int count, dcs_cf *out)
{
    const int64_t to = from + count;
    if (from < stream->begin || to > stream->end)
        memset(out, 0, (size_t)count * sizeof *out);
    int64_t first = later(from, stream->begin), last = earlier(to, stream->lent_from);
    if (first < last)
        convert_channel(stream, stream->kept + (first - stream->kept_from) * stream->stride,
                        channel, (int)(last - first), out + (first - from));
    first = later(from, stream->lent_from);
    last = earlier(to, stream->end);
    if (first < last)
        convert_lent(stream, channel, first, (int)(last - first), out + (first - from));
}

const void *dcs_stream_unchecked(dcs_stream *stream, int64_t from, int count, dcs_cf *room)
{
    if (stream->format != DCS_CF32 || stream->channels != 1 || stream->scale != 1 ||
        from < later(stream->begin, stream->lent_from) || from + count > stream->end)
        return NULL;
    if (stream->lent)
        return dcs_stream_lent(stream, from, count);
    copy_lent(stream, from, count, room);
    return room;
}

enum { RUN = 256 };

/* Returns the mean; sets the power about it, and adds the values at full scale to `level`. */
DCS_VECTORISED static dcs_cf measure_run(const float *values, size_t count, float *mean_power,
                                         dcs_level *level)
{
    float re = 0, im = 0, power = 0;
    int clipped = 0;
    for (size_t i = 0; i < count; i++) {
        re += values[2 * i];
        im += values[2 * i + 1];
    }
    re /= (float)count;
    im /= (float)count;
    for (size_t i = 0; i < count; i++) {
        const float x = values[2 * i], y = values[2 * i + 1];
        power += (x - re) * (x - re) + (y - im) * (y - im);
        clipped += (fabsf(fabsf(x) - 1) < DCS_CLIPPING_MARGIN) +
                   (fabsf(fabsf(y) - 1) < DCS_CLIPPING_MARGIN);
    }
    *mean_power = power / (float)count;
    level->clipping += clipped;
    return dcs_complex(re, im);
}

static int ascending(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

/* Of the middle half, so that a burst does not count. */
static float robust_mean(float *values, int count)
{
    qsort(values, (size_t)count, sizeof *values, ascending);
    const int outer = count / 4;
    float total = 0;
    for (int i = outer; i < count - outer; i++)
        total += values[i];
    return total / (float)(count - 2 * outer);
}

/* Without the runs that hold an impulse. */
static double mean_of_powers(float *powers, int count)
{
    qsort(powers, (size_t)count, sizeof *powers, ascending);
    const float decile = powers[(count - 1) * 9 / 10];
    while (decile > 0 && powers[count - 1] > DCS_LEVEL_OUTLIER * decile)
        count--;
    double total = 0;
    for (int i = 0; i < count; i++)
        total += powers[i];
    return total / count;
}

dcs_level dcs_stream_measure(dcs_stream *stream, int64_t from, int64_t count, int blocks)
{
    dcs_level level = {0};
    const int run = (int)earlier(RUN, count);
    if (run <= 0)
        return level;
    for (int channel = 0; channel < stream->channels; channel++) {
        float re[DCS_MAX_BLOCKS], im[DCS_MAX_BLOCKS], powers[DCS_MAX_BLOCKS];
        for (int block = 0; block < blocks; block++) {
            dcs_cf samples[RUN] = {0};
            dcs_stream_read(stream, channel, from + (count - run) * block / blocks, run, samples);
            const dcs_cf mean =
                measure_run((const float *)samples, (size_t)run, &powers[block], &level);
            re[block] = crealf(mean);
            im[block] = cimagf(mean);
        }
        level.mean[channel] = dcs_complex(robust_mean(re, blocks), robust_mean(im, blocks));
        level.power += mean_of_powers(powers, blocks) / stream->channels;
    }
    level.clipping /= 2.0 * run * blocks * stream->channels;
    return level;
}
