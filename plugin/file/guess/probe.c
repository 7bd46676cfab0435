#include "plugin/file/guess/probe.h"

#include <math.h>
#include <stdlib.h>

#include "plugin/file/guess/rates.h"

#define LOOK_S 0.04
#define BETTER_DB 0.5 /* what a less likely reading must gain */
#define NEAR 0.015    /* a MIB can pass at a rate that is off by less than this share */

enum {
    ANY_FRAME = 96, /* every sample size divides it */
    STATISTICS_BYTES = 1 << 14,
    /* The ranking is usually right, but spurs and idle cells can upset it. So every rate is tried
     * on the likeliest excerpt and type, and only the best few on the others. */
    SHORT_LIST = 8
};

typedef struct {
    dcs_bytes *input;
    const dcs_layout *layout;
    unsigned vary;
    unsigned char *bytes;
    size_t n_bytes;
    unsigned char *converted;
    dcs_sample_type converted_as; /* its bytes are 0 while there is nothing */
} excerpt;

static int64_t first_byte(const dcs_layout *layout)
{
    bool header = layout->n_breaks && layout->breaks[0].sample == 0;
    return layout->begin + (header ? layout->breaks[0].header_bytes : 0);
}

static size_t read_at(dcs_bytes *input, const dcs_layout *layout, int64_t offset, void *bytes,
                      size_t room)
{
    /* A stream must not be read past its head, which is all that can be read again. */
    int64_t end = input->stream && input->head_size < layout->end ? input->head_size : layout->end;
    if (offset >= end)
        return 0;
    room = end - offset < (int64_t)room ? (size_t)(end - offset) : room;
    dcs_error ignored;
    ssize_t got = dcs_bytes_read(input, offset, bytes, room, room, &ignored);
    return got > 0 ? (size_t)got : 0;
}

size_t dcs_probe_excerpt(dcs_bytes *input, const dcs_layout *layout, void *bytes, size_t room)
{
    /* A radio's first samples are often junk, but a short file has only those, and a pipe's next
     * ones may be long in coming. */
    enum { JUNK_BYTES = 1365 * ANY_FRAME };
    int64_t begin = first_byte(layout);
    if (!input->piped && read_at(input, layout, begin + JUNK_BYTES, bytes, room) == room)
        return room;
    return read_at(input, layout, begin, bytes, room);
}

static size_t frame_size(const dcs_reading *reading)
{
    return 2 * (size_t)(reading->type.bytes * reading->channels);
}

static const void *samples_as(excerpt *e, dcs_sample_type type)
{
    if (dcs_sample_type_native(type))
        return e->bytes;
    if (!dcs_sample_type_equal(type, e->converted_as))
        dcs_sample_type_convert(type, e->bytes, e->n_bytes / (size_t)type.bytes, e->converted);
    e->converted_as = type;
    return e->converted;
}

static bool shows_cell(excerpt *e, dcs_reading *trial)
{
    dcs_settings settings = dcs_settings_default();
    settings.rate_hz = trial->rate_hz;
    settings.format = dcs_sample_type_delivered(trial->type);
    settings.channels = trial->channels;
    settings.full_scale = e->layout->full_scale;
    if (dcs_settings_check(&settings) || (e->input->cancelled && e->input->cancelled()))
        return false;
    size_t count = e->n_bytes / frame_size(trial);
    count = (size_t)fmin(LOOK_S * trial->rate_hz, (double)count);
    dcs_found_cell found;
    if (dcs_find_cells(&settings, samples_as(e, trial->type), count, &found, 1) < 1)
        return false;
    trial->pci = found.cell.pci;
    trial->snr_db = found.snr_db;
    return true;
}

/* The layout's rate, then the `depth` most promising of the usual ones. */
static bool try_rates(excerpt *e, int depth, dcs_reading *trial)
{
    double first = e->layout->rate_hz > 0 ? e->layout->rate_hz : e->layout->likely_rate_hz;
    trial->rate_hz = first;
    if (shows_cell(e, trial))
        return true;
    bool briefly = e->vary & DCS_PROBE_BRIEFLY;
    double rates_hz[DCS_RANKED_RATES] = {0};
    int promising =
        depth == 0
            ? -1
            : dcs_rank_rates(samples_as(e, trial->type), dcs_sample_type_delivered(trial->type),
                             trial->channels, e->n_bytes / frame_size(trial), briefly, rates_hz);
    if (promising < 0)
        return false;
    depth = briefly && promising < depth ? promising : depth;
    bool found = false;
    for (int i = 0; i < DCS_RANKED_RATES && (found || i < depth); i++) {
        dcs_reading next = *trial;
        next.rate_hz = rates_hz[i];
        if (next.rate_hz != first && (!found || fabs(next.rate_hz / trial->rate_hz - 1) < NEAR) &&
            shows_cell(e, &next) && (!found || next.snr_db > trial->snr_db + BETTER_DB)) {
            *trial = next;
            found = true;
        }
    }
    return found;
}

static bool may_be(const excerpt *e, dcs_sample_type type)
{
    dcs_sample_type own = e->layout->type;
    if (e->vary & DCS_PROBE_BYTE_ORDER)
        own.big_endian = type.big_endian;
    return (e->vary & DCS_PROBE_FORMAT) || dcs_sample_type_equal(type, own);
}

/* A wrong type can show the cell too, faintly: cu8 read as cs8 keeps the signs, and doubles read as
 * cs16 at four times the rate keep their top bits. All such readings take the same bytes a second.
 */
static void improve(excerpt *e, dcs_reading *best)
{
    const dcs_reading first = *best;
    dcs_type_list all = dcs_types_usual();
    for (int i = 0; i < all.count; i++) {
        dcs_reading trial = first;
        trial.type = all.types[i];
        trial.rate_hz = first.rate_hz * first.type.bytes / trial.type.bytes;
        if (may_be(e, trial.type) && !dcs_sample_type_equal(trial.type, first.type) &&
            (trial.rate_hz == first.rate_hz || (e->vary & DCS_PROBE_RATE)) &&
            shows_cell(e, &trial) && trial.snr_db > best->snr_db + BETTER_DB)
            *best = trial;
    }
}

static dcs_type_list types_to_try(const excerpt *e)
{
    size_t count = e->n_bytes < STATISTICS_BYTES ? e->n_bytes : STATISTICS_BYTES;
    size_t middle = (e->n_bytes - count) / 2 / ANY_FRAME * ANY_FRAME;
    dcs_type_list seen = dcs_types_plausible(e->bytes + middle, count);
    if (seen.count == 0) {
        seen = dcs_types_usual();
        seen.count = 4; /* floats always show as such */
    }
    dcs_type_list list = {0};
    for (int i = 0; i < seen.count; i++)
        if (may_be(e, seen.types[i]))
            list.types[list.count++] = seen.types[i];
    if (e->layout->type.bytes && !dcs_types_include(&list, e->layout->type))
        list.types[list.count++] = e->layout->type;
    return list;
}

static bool try_at(excerpt *e, int64_t offset, int depth, dcs_reading *best)
{
    e->n_bytes = read_at(e->input, e->layout, offset, e->bytes, DCS_BYTES_HEAD);
    e->converted_as.bytes = 0;
    if (e->n_bytes < ANY_FRAME)
        return false;
    dcs_type_list list = types_to_try(e);
    for (int other = 0; other <= !!(e->vary & DCS_PROBE_CHANNELS); other++)
        for (int i = 0; i < list.count; i++) {
            best->type = list.types[i];
            best->channels = other ? 3 - e->layout->channels : e->layout->channels;
            if (try_rates(e,
                          other || !(e->vary & DCS_PROBE_RATE) ? 0
                          : i                                  ? SHORT_LIST
                                                               : depth,
                          best)) {
                improve(e, best);
                return true;
            }
        }
    return false;
}

bool dcs_probe(dcs_bytes *input, const dcs_layout *layout, unsigned vary, dcs_reading *best)
{
    excerpt e = {input, layout, vary, malloc(DCS_BYTES_HEAD), 0, malloc(2 * (size_t)DCS_BYTES_HEAD),
                 {0}};
    int64_t begin = first_byte(layout);
    int64_t size = (layout->end < input->size ? layout->end : input->size) - begin;
    /* The signal may start late. */
    bool has_middle = !input->stream && size > 2 * (int64_t)DCS_BYTES_HEAD;
    bool success =
        e.bytes && e.converted &&
        (try_at(&e, begin, DCS_RANKED_RATES, best) ||
         (has_middle && try_at(&e, begin + size / 2 / ANY_FRAME * ANY_FRAME, SHORT_LIST, best)));
    free(e.bytes);
    free(e.converted);
    return success;
}
