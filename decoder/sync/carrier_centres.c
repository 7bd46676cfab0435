#include "decoder/sync/carrier_centres.h"

#include <math.h>

#include "decoder/lte/frame.h"
#include "decoder/sync/acquire.h"
#include "decoder/sync/parameters.h"

#define MAX_BINS 8192 /* 125 MS/s */
#define MAX_EDGES 512
#define MEDIAN_BINS 7
/* The variance of a step between two means of bins is this over the bins in each and the transforms
 * averaged: 2, times 1.5 for the window and 1.2 for the median. */
#define STEP_VARIANCE 3.6

typedef struct {
    double bin;    /* between two bins */
    int direction; /* 1: the power rises with frequency there. Else -1 */
    double step_db;
} band_edge;

typedef struct {
    const dcs_spectrum *spectrum;
    int window;                  /* in bins */
    float smooth[MAX_BINS];      /* the power without tones */
    double totals[MAX_BINS + 1]; /* its running total in decibels */
    band_edge edges[MAX_EDGES];
    int n_edges;
    dcs_carrier_centre *centres;
    int n_centres;
} survey;

static float median_at(const dcs_spectrum *spectrum, int k)
{
    float sorted[MEDIAN_BINS];
    for (int i = 0; i < MEDIAN_BINS; i++) {
        float value = spectrum->power[(k + i - MEDIAN_BINS / 2) & (spectrum->bins - 1)];
        for (int j = 0; j < i; j++) {
            const float greater = dcs_maxf(value, sorted[j]);
            sorted[j] = dcs_minf(value, sorted[j]);
            value = greater;
        }
        sorted[i] = value;
    }
    return sorted[MEDIAN_BINS / 2];
}

/* Over a window's bins from `first`. */
static double level_db(const survey *s, int first)
{
    return (s->totals[first + s->window] - s->totals[first]) / s->window;
}

static double step_db(const survey *s, int k)
{
    return level_db(s, k) - level_db(s, k - s->window);
}

/* In decibels a strong carrier's skirts pull its edge outwards; in power they do not. */
static double locate_edge(const survey *s, int near, int direction)
{
    const int half = s->window / 2;
    int best = near;
    float steepest = 0;
    for (int k = near - half; k <= near + half; k++) {
        float step = 0;
        for (int i = 0; i < half; i++)
            step += (float)direction * (s->smooth[k + i] - s->smooth[k - 1 - i]);
        best = step > steepest ? k : best;
        steepest = dcs_maxf(step, steepest);
    }
    return best - 0.5;
}

static void find_edges(survey *s)
{
    const int first = s->window, last = s->spectrum->bins - s->window;
    const double sigma_db = 10 / M_LN10 * sqrt(STEP_VARIANCE / (s->window * s->spectrum->averaged));
    const double least_db = fmax(EDGE_SIGMAS * sigma_db, EDGE_LEAST_DB);
    for (int k = first; k <= last && s->n_edges < MAX_EDGES; k++) {
        const double step = step_db(s, k);
        const int direction = step > 0 ? 1 : -1;
        bool steepest = fabs(step) > least_db;
        for (int i = dcs_max(k - s->window, first); i <= dcs_min(k + s->window, last) && steepest;
             i++)
            steepest = i < k ? direction * step_db(s, i) < fabs(step)
                             : direction * step_db(s, i) <= fabs(step);
        if (steepest)
            s->edges[s->n_edges++] =
                (band_edge){fabs(step) > EDGE_CLEAR_DB ? locate_edge(s, k, direction) : k - 0.5,
                            direction, fabs(step)};
    }
}

/* Keeps the list in order; the least likely falls off its end. */
static void add_centre(survey *s, dcs_carrier_centre centre)
{
    int at = s->n_centres;
    for (; at > 0; at--) {
        const dcs_carrier_centre *before = &s->centres[at - 1];
        if (before->sign < centre.sign ||
            (before->sign == centre.sign && before->strength >= centre.strength))
            break;
        if (at < DCS_MAX_CENTRES)
            s->centres[at] = *before;
    }
    if (at < DCS_MAX_CENTRES)
        s->centres[at] = centre;
    s->n_centres = dcs_min(s->n_centres + 1, DCS_MAX_CENTRES);
}

static double tolerance_hz(const band_edge *edge)
{
    return edge->step_db > EDGE_CLEAR_DB ? EDGE_CLEAR_TOLERANCE_HZ : EDGE_FAINT_TOLERANCE_HZ;
}

/* Unlike ripple, a carrier stays up from one edge to the other. */
static bool raised_between(const survey *s, const band_edge *low, const band_edge *high)
{
    const int first = dcs_max((int)ceil(low->bin), s->window),
              end = dcs_min((int)ceil(high->bin), s->spectrum->bins - s->window);
    const double inside_db = (s->totals[end] - s->totals[first]) / (end - first);
    const double outside_db = (level_db(s, first - s->window) + level_db(s, end)) / 2;
    const double step = fmin(low->step_db, high->step_db);
    return step > EDGE_CLEAR_DB || inside_db - outside_db > EDGE_RAISED_SHARE * step;
}

static void pair_edges(survey *s, const band_edge *low, int n_prb)
{
    const dcs_spectrum *spectrum = s->spectrum;
    for (const band_edge *high = low + 1; high < s->edges + s->n_edges; high++) {
        const double error_hz =
            (high->bin - low->bin) * spectrum->bin_hz - 2 * dcs_half_width_hz(n_prb);
        const double span_hz = fmax(tolerance_hz(low), tolerance_hz(high));
        if (high->direction < 0 && fabs(error_hz) < tolerance_hz(low) + tolerance_hz(high) &&
            raised_between(s, low, high))
            add_centre(s,
                       (dcs_carrier_centre){
                           span_hz > EDGE_CLEAR_TOLERANCE_HZ ? DCS_CENTRE_BETWEEN_FAINT_EDGES
                                                             : DCS_CENTRE_BETWEEN_EDGES,
                           fmin(low->step_db, high->step_db),
                           dcs_spectrum_offset_hz(spectrum, (low->bin + high->bin) / 2), span_hz});
    }
}

/* How far from a clear edge the power stays up; INFINITY if it does to the end of the passband. */
static double occupied_hz(const survey *s, const band_edge *edge)
{
    const dcs_spectrum *spectrum = s->spectrum;
    const int start = (int)ceil(edge->bin) - (edge->direction < 0 ? s->window : 0);
    const int last = spectrum->bins - s->window;
    const double least_db =
        level_db(s, dcs_max(dcs_min(start, last), 0)) - (1 - EDGE_HELD_SHARE) * edge->step_db;
    for (int k = start + edge->direction; k >= 0 && k <= last; k += edge->direction) {
        if (edge->direction * (k + 0.5 * (s->window - spectrum->bins)) >
            PASSBAND_SHARE * spectrum->bins)
            break;
        if (level_db(s, k) < least_db)
            return (edge->direction * (k - start) + s->window) * spectrum->bin_hz;
    }
    return INFINITY;
}

static void follow_edge(survey *s, const band_edge *edge)
{
    const dcs_spectrum *spectrum = s->spectrum;
    const double reach_hz = occupied_hz(s, edge);
    for (int n_prb = 1; n_prb <= DCS_MAX_PRB; n_prb++) {
        const double half_hz = dcs_half_width_hz(n_prb);
        const double offset_hz =
            dcs_spectrum_offset_hz(spectrum, edge->bin) + edge->direction * half_hz;
        /* The power must last to the centre at least: further on it may have faded. The wider
         * bandwidths come first. */
        if (dcs_n_prb_valid(n_prb) && half_hz < reach_hz &&
            fabs(offset_hz) < 0.5 * spectrum->bins * spectrum->bin_hz)
            add_centre(s, (dcs_carrier_centre){DCS_CENTRE_FROM_EDGE, edge->step_db + 1e-3 * n_prb,
                                               offset_hz, EDGE_CLEAR_TOLERANCE_HZ});
    }
}

static void add_repetition_peaks(survey *s)
{
    const dcs_spectrum *spectrum = s->spectrum;
    const int reach = (int)(dcs_half_width_hz(6) / spectrum->bin_hz);
    const double least = REPETITION_PEAK + log(spectrum->bins * spectrum->bin_hz / 1e6);
    for (int k = 0; k < spectrum->bins; k++) {
        const float score = spectrum->repetition[k];
        bool highest = score > least;
        for (int i = dcs_max(k - reach, 0); i < dcs_min(k + reach, spectrum->bins) && highest; i++)
            highest = spectrum->repetition[i] <= score;
        if (highest)
            add_centre(s, (dcs_carrier_centre){DCS_CENTRE_REPEATS, score,
                                               dcs_spectrum_offset_hz(spectrum, k),
                                               REPETITION_SPAN_HZ});
    }
}

int dcs_carrier_centres(const dcs_spectrum *spectrum, dcs_carrier_centre centres[DCS_MAX_CENTRES])
{
    _Static_assert((long)DCS_MAX_RATE_HZ / MAX_BINS < 20000, "the widest spectrum must fit");
    survey s = {.spectrum = spectrum,
                .window = (int)lround(EDGE_WINDOW_HZ / spectrum->bin_hz),
                .centres = centres};
    for (int k = 0; k < spectrum->bins; k++) {
        s.smooth[k] = median_at(spectrum, k);
        s.totals[k + 1] = s.totals[k] + 10 * log10f(s.smooth[k]);
    }
    find_edges(&s);
    for (const band_edge *edge = s.edges; edge < s.edges + s.n_edges; edge++) {
        for (int n_prb = 1; n_prb <= DCS_MAX_PRB && edge->direction > 0; n_prb++)
            if (dcs_n_prb_valid(n_prb))
                pair_edges(&s, edge, n_prb);
        if (edge->step_db > EDGE_CLEAR_DB)
            follow_edge(&s, edge);
    }
    add_repetition_peaks(&s);
    add_centre(&s, (dcs_carrier_centre){.sign = DCS_CENTRE_OF_INPUT, .span_hz = DCS_FAR_CFO_HZ});
    return s.n_centres;
}
