#include "plugin/radio/scan/survey.h"

#include <errno.h>
#include <math.h>

#include "decoder/sync/carrier_search.h"
#include "decoder/sync/other_signals.h"
#include "plugin/radio/scan/identify.h"

#define MOST_CARRIERS 96

typedef struct {
    const dcs_survey *survey;
    dcs_scan_list *list;
    dcs_stream *stream;
    dcs_carrier_search *search;
    dcs_carrier_query query;
} surveyor;

size_t dcs_survey_length(double rate_hz)
{
    /* A narrow block is cheap, and a narrow radio's clock needs the longest one. */
    return (size_t)ceil(rate_hz * (rate_hz <= 8e6 ? 0.32 : rate_hz <= 32e6 ? 0.16 : 0.08));
}

static bool cancelled(const dcs_survey *survey)
{
    return survey->cancelled && survey->cancelled();
}

static double frequency_of(const dcs_survey *survey, double offset_hz, bool mirrored)
{
    return survey->centre_hz + (mirrored ? -offset_hz : offset_hz);
}

static int add_carrier(surveyor *s, const dcs_found_carrier *carrier)
{
    const dcs_survey *survey = s->survey;
    dcs_found_cell found[DCS_MAX_ACQUIRED];
    dcs_cell_power powers[DCS_MAX_ACQUIRED];
    const int count = dcs_carrier_search_cells(s->search, s->stream, &s->query, carrier, found,
                                               powers, DCS_MAX_ACQUIRED);
    int status = 0;
    for (int i = 0; i < count && !status; i++) {
        const double reach_hz = fabs(found[i].cfo_hz) + dcs_half_width_hz(found[i].cell.n_prb);
        dcs_scan_cell cell = {.found = found[i],
                              .power = powers[i],
                              .frequency_hz =
                                  frequency_of(survey, found[i].cfo_hz, found[i].mirrored),
                              .clock_ppm = NAN,
                              .gain_db = survey->gain_db,
                              .covered = reach_hz <= survey->layout.rate_hz / 2};
        if (survey->identify && !cancelled(survey))
            status = dcs_scan_identify(s->stream, survey->layout.rate_hz, &cell);
        cell.clock_ppm -= survey->ppm;
        dcs_scan_add(s->list, &cell);
    }
    return status;
}

/* What is there besides cells. */
static void add_remarks(const surveyor *s)
{
    dcs_scan_list *list = s->list;
    const dcs_found_carrier *alias = dcs_carrier_search_alias(s->search);
    if (alias) {
        list->has_alias = true;

        list->alias_hz = frequency_of(s->survey, alias->offset_hz, alias->strongest.mirrored);
    }
    if (list->count > 0 || list->other_signal || cancelled(s->survey))
        return;
    list->other_signal =
        dcs_name_other_signal(s->stream, s->survey->layout.rate_hz, 0, s->query.to);
    list->other_signal_hz = s->survey->centre_hz;
}

static int find_carriers(surveyor *s, dcs_found_carrier carriers[MOST_CARRIERS])
{
    const dcs_survey *survey = s->survey;
    dcs_carrier_query query = s->query;
    /* The centre, where a user or a second visit has tuned, gets the fullest search. */
    query.off_centre = survey->identify || survey->low_hz == survey->high_hz;
    query.known = carriers;
    if (survey->low_hz < survey->high_hz)
        query.n_known =
            dcs_carrier_search_run(s->search, s->stream, &query, carriers, MOST_CARRIERS - 1);
    return query.n_known +
           (query.off_centre && dcs_carrier_search_at(s->search, s->stream, &query, 0,
                                                      DCS_FAR_CFO_HZ, &carriers[query.n_known]));
}

static int add_carriers(surveyor *s)
{
    const dcs_survey *survey = s->survey;
    dcs_found_carrier carriers[MOST_CARRIERS];
    const int count = find_carriers(s, carriers);
    int status = 0;
    for (int i = 0; i < count && !status; i++) {
        const double hz =
            frequency_of(survey, carriers[i].offset_hz, carriers[i].strongest.mirrored);
        if (hz > survey->low_hz - DCS_FAR_CFO_HZ && hz < survey->high_hz + DCS_FAR_CFO_HZ)
            status = add_carrier(s, &carriers[i]);
    }
    add_remarks(s);
    return status;
}

int dcs_survey_run(const dcs_survey *survey, dcs_scan_list *list)
{
    const dcs_settings *layout = &survey->layout;
    surveyor s = {
        .survey = survey,
        .list = list,
        .stream = dcs_stream_create(layout->format, layout->channels, layout->full_scale, 1),
        .search = dcs_carrier_search_create(layout->rate_hz, layout->channels),
        .query = {
            .to = (int64_t)survey->count, .frequency_hz = survey->centre_hz, .thorough = true}};
    int status = -ENOMEM;
    if (s.stream && s.search) {
        dcs_stream_lend(s.stream, survey->samples, survey->count);
        status = add_carriers(&s);
    }
    dcs_carrier_search_destroy(s.search);
    dcs_stream_destroy(s.stream);
    return status;
}
