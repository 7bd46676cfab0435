/* The input's samples, by their position since the first one. They stay in their own format, and
 * as far as possible in the caller's own buffer, until a symbol is needed. */
#ifndef DCS_DSP_STREAM_H
#define DCS_DSP_STREAM_H

#include <dciscope/samples.h>
#include <stdbool.h>
#include <stdint.h>

#include "dsp/vector.h"

/* This leaves room to square values, and to add squares up. */
#define DCS_LARGEST_VALUE 1e15F

typedef struct {
    dcs_sample_format format;
    int channels;
    float scale;   /* makes full scale 1 */
    float largest; /* larger floats are taken for damage */
    int64_t invalid;
    int error; /* the first from `fetch` */

    /* Kept samples lie from `begin` to `lent_from`, and the caller's from there to `end`. */
    int64_t begin;
    int64_t lent_from;
    int64_t end;
    const unsigned char *lent; /* NULL: they must be fetched */
    dcs_fetch_fn *fetch;
    void *context;
    unsigned char *kept;
    int64_t kept_from; /* the position of kept[0] */
    int64_t capacity;
    size_t stride;
} dcs_stream;

/* `history`: the most samples that will be kept. A `full_scale` of 0 is the format's own. */
dcs_stream *dcs_stream_create(dcs_sample_format format, int channels, double full_scale,
                              int64_t history);
void dcs_stream_destroy(dcs_stream *stream);

/* A stream of just these samples, which needs no destroying. */
static inline dcs_stream dcs_stream_view(const dcs_cf *samples, int count)
{
    return (dcs_stream){.format = DCS_CF32,
                        .channels = 1,
                        .scale = 1,
                        .largest = DCS_LARGEST_VALUE,
                        .end = count,
                        .lent = (const unsigned char *)samples,
                        .stride = sizeof *samples};
}

/* Appends samples that stay readable until dcs_stream_keep. */
void dcs_stream_lend(dcs_stream *stream, const void *samples, size_t count);

/* The same, for samples that are fetched when they are needed. */
void dcs_stream_offer(dcs_stream *stream, dcs_fetch_fn *fetch, void *context, size_t count);

/* Forgets what lies before `from`, and copies the rest out of the caller's buffer. */
void dcs_stream_keep(dcs_stream *stream, int64_t from);

/* Forgets everything, and leaves `count` positions out. */
void dcs_stream_skip(dcs_stream *stream, int64_t count);

/* Samples that the stream lacks, or that are not numbers, are read as 0. */
void dcs_stream_read(dcs_stream *stream, int channel, int64_t from, int count, dcs_cf *out);

/* The caller's own bytes of these samples, or NULL unless all of them are at hand there. */
static inline const void *dcs_stream_lent(const dcs_stream *stream, int64_t from, int count)
{
    if (!stream->lent || from < stream->lent_from || from + count > stream->end)
        return NULL;
    return stream->lent + (size_t)(from - stream->lent_from) * stream->stride;
}

/* What dcs_stream_read would give, but unchecked for damage: in the caller's own bytes, or fetched
 * into `room`. NULL if the samples need converting, or are not all the caller's. */
const void *dcs_stream_unchecked(dcs_stream *stream, int64_t from, int count, dcs_cf *room);

typedef struct {
    dcs_cf mean[DCS_MAX_CHANNELS];
    double power;    /* without the mean, averaged over the channels; full scale is 1 */
    double clipping; /* share of the I and Q values at full scale */
} dcs_level;

#define DCS_MAX_BLOCKS 256

/* Measures `blocks` short runs of samples, spread evenly over the `count` from `from`. */
dcs_level dcs_stream_measure(dcs_stream *stream, int64_t from, int64_t count, int blocks);

#endif
