#include "plugin/file/probe.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

/* LTE's own rates, srsRAN's reduced ones, then the round ones that radios offer. */
static const double usual_msps[] = {
    30.72, 15.36, 23.04, 7.68, 1.92, 3.84, 11.52, 5.76, 19.2,  20,   25,   10,   12.5, 5,
    2.4,   2.048, 2,     8,    16,   6,    4,     3,    2.5,   2.56, 2.88, 3.2,  6.25, 9.6,
    12,    15,    24,    28,   30,   32,   38.4,  40,   46.08, 50,   56,   61.44};

enum { N_USUAL = sizeof usual_msps / sizeof *usual_msps, GLANCE_BYTES = 16384 };
#define LOOK_S 0.04

/* The ranking is usually right, but spurs and idle cells can upset it. So every rate is tried on
 * the likeliest excerpt and format, and only the best few on the others. */
enum { RANKING_SAMPLES = 1 << 18, SHORT_LIST = 8 };

typedef struct {
    dcs_bytes *input;
    unsigned char *bytes;
    size_t n_bytes;
    unsigned char *converted;
    float complex *centred; /* RANKING_SAMPLES of the first channel, without their mean */
    int depth;              /* how many rates to try */
} excerpt;

static int64_t first_byte(const dcs_layout *layout)
{
    bool header = layout->n_breaks && layout->breaks[0].sample == 0;
    return layout->begin + (header ? layout->breaks[0].header_bytes : 0);
}

bool dcs_probe_format(dcs_bytes *input, const dcs_layout *layout, dcs_sample_format *format)
{
    unsigned char bytes[GLANCE_BYTES];
    /* A radio's first samples are often junk, and a short file has only those. */
    int64_t begin = first_byte(layout);
    bool later = !input->stream && input->size - begin > 9 * GLANCE_BYTES;
    dcs_error ignored;
    ssize_t got = dcs_bytes_read(input, begin + (later ? 8 * GLANCE_BYTES : 0), bytes, sizeof bytes,
                                 sizeof bytes, &ignored);
    return got > 0 && dcs_sample_format_guess(bytes, (size_t)got, format);
}

static bool shows_cell(const excerpt *e, const void *samples, dcs_probe_result *trial)
{
    if (e->input->cancelled && e->input->cancelled())
        return false;
    dcs_settings settings = dcs_settings_default();
    settings.rate_hz = trial->rate_hz;
    settings.format = dcs_sample_type_delivered(trial->type);
    settings.channels = trial->channels;
    double count = fmin(LOOK_S * trial->rate_hz,
                        (double)e->n_bytes / (2 * trial->type.bytes * trial->channels));
    dcs_found_cell found;
    if (dcs_settings_check(&settings) ||
        dcs_find_cells(&settings, samples, (size_t)count, &found, 1) < 1)
        return false;
    trial->cell = found.cell;
    return true;
}

static float value_at(const void *samples, dcs_sample_format format, size_t i)
{
    if (format == DCS_CF32)
        return isfinite(((const float *)samples)[i]) ? ((const float *)samples)[i] : 0;
    if (format == DCS_CS16)
        return ((const int16_t *)samples)[i];
    return format == DCS_CS8 ? (float)((const int8_t *)samples)[i]
                             : (float)((const uint8_t *)samples)[i];
}

static size_t centre(const excerpt *e, const void *samples, const dcs_probe_result *trial)
{
    dcs_sample_format format = dcs_sample_type_delivered(trial->type);
    size_t step = 2 * (size_t)trial->channels;
    size_t count = e->n_bytes / (step * (size_t)trial->type.bytes);
    count = count < RANKING_SAMPLES ? count : RANKING_SAMPLES;
    double complex sum = 0;
    for (size_t n = 0; n < count; n++) {
        e->centred[n] =
            value_at(samples, format, n * step) + I * value_at(samples, format, n * step + 1);
        sum += e->centred[n];
    }
    for (size_t n = 0; n < count; n++)
        e->centred[n] -= (float complex)(sum / (double)count);
    return count;
}

/* A cyclic prefix repeats 1/15000 s later, so the signal resembles itself at a lag that tells the
 * rate. That costs a hundredth of a search for a cell. */
static void rank_rates(const excerpt *e, size_t count, double rates_hz[N_USUAL])
{
    float scores[N_USUAL];
    for (int i = 0; i < N_USUAL; i++) {
        double rate_hz = round(usual_msps[i] * 1e6);
        size_t lag = (size_t)lround(rate_hz / 15e3);
        float complex sum = 0;
        for (size_t n = lag; n < count; n++)
            sum += e->centred[n] * conjf(e->centred[n - lag]);
        int at = i;
        for (; at > 0 && scores[at - 1] < cabsf(sum); at--) {
            scores[at] = scores[at - 1];
            rates_hz[at] = rates_hz[at - 1];
        }
        scores[at] = cabsf(sum);
        rates_hz[at] = rate_hz;
    }
}

/* The layout's rate, then the `depth` most promising of the usual ones. */
static bool try_rates(excerpt *e, const dcs_layout *layout, int depth, dcs_probe_result *trial)
{
    const void *samples = e->bytes;
    if (!dcs_sample_type_native(trial->type)) {
        dcs_sample_type_convert(trial->type, e->bytes, e->n_bytes / (size_t)trial->type.bytes,
                                e->converted);
        samples = e->converted;
    }
    double first = layout->rate_hz > 0 ? layout->rate_hz : layout->likely_rate_hz;
    trial->rate_hz = first;
    if (shows_cell(e, samples, trial))
        return true;
    double rates_hz[N_USUAL];
    if (depth > 0)
        rank_rates(e, centre(e, samples, trial), rates_hz);
    for (int i = 0; i < depth; i++) {
        trial->rate_hz = rates_hz[i];
        if (trial->rate_hz != first && shows_cell(e, samples, trial))
            return true;
    }
    return false;
}

/* A wrong format can show the cell too, faintly (cu8 read as cs8 keeps the signs), so the
 * statistics choose the format when they can, and the signal only confirms it. */
static bool try_formats(excerpt *e, const dcs_layout *layout, unsigned vary,
                        dcs_probe_result *trial)
{
    int depth = vary & DCS_PROBE_RATE ? e->depth : 0;
    dcs_sample_format format = DCS_CF32;
    trial->type = layout->type;
    if (!(vary & DCS_PROBE_FORMAT))
        return try_rates(e, layout, depth, trial);
    if (dcs_sample_format_guess(e->bytes, e->n_bytes, &format)) {
        trial->type = dcs_sample_type_of(format);
        return try_rates(e, layout, depth, trial);
    }
    for (format = DCS_CS16; format <= DCS_CU8; format++) {
        trial->type = dcs_sample_type_of(format);
        if (try_rates(e, layout, depth ? SHORT_LIST : 0, trial))
            return true;
    }
    return false;
}

static bool try_at(excerpt *e, const dcs_layout *layout, int64_t offset, unsigned vary,
                   dcs_probe_result *found)
{
    /* A stream must not be read past its head, which is all that can be read again. */
    int64_t room = e->input->stream ? DCS_BYTES_HEAD - offset : DCS_BYTES_HEAD;
    if (room > layout->end - offset)
        room = layout->end - offset;
    dcs_error ignored;
    ssize_t got = room <= 0 ? 0
                            : dcs_bytes_read(e->input, offset, e->bytes, (size_t)room, (size_t)room,
                                             &ignored);
    if (got <= 0)
        return false;
    e->n_bytes = (size_t)got;
    e->depth = offset == first_byte(layout) ? N_USUAL : SHORT_LIST;
    found->channels = layout->channels;
    if (try_formats(e, layout, vary, found))
        return true;
    found->channels = 3 - layout->channels;
    return (vary & DCS_PROBE_CHANNELS) && try_formats(e, layout, vary & ~DCS_PROBE_RATE, found);
}

bool dcs_probe(dcs_bytes *input, const dcs_layout *layout, unsigned vary, dcs_probe_result *found)
{
    enum { ANY_FRAME = 96 }; /* every sample size divides it */
    excerpt e = {input,
                 malloc(DCS_BYTES_HEAD),
                 0,
                 malloc(2 * (size_t)DCS_BYTES_HEAD),
                 malloc(RANKING_SAMPLES * sizeof *e.centred),
                 N_USUAL};
    int64_t begin = first_byte(layout);
    int64_t size = (layout->end < input->size ? layout->end : input->size) - begin;
    /* The signal may start late. */
    bool has_middle = !input->stream && size > 2 * (int64_t)DCS_BYTES_HEAD;
    bool success =
        e.bytes && e.converted && e.centred &&
        (try_at(&e, layout, begin, vary, found) ||
         (has_middle && try_at(&e, layout, begin + size / 2 / ANY_FRAME * ANY_FRAME, vary, found)));
    free(e.bytes);
    free(e.converted);
    free(e.centred);
    return success;
}
