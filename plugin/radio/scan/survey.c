/* Every place is scored cheaply; the full search then goes to the likeliest first,
 * and leaves out what lies inside a cell already found. */
#include "plugin/radio/scan/survey.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "plugin/radio/scan/identify.h"
#include "plugin/radio/scan/repetition.h"

#define SEARCH_RATE_HZ 1.92e6
#define PRB_HZ 180e3
#define CELLS_PER_CARRIER 8
/* The search reaches half of this to each side. */
#define PLACE_HZ 200e3
/* A strong cell's reference signals also repeat, all over its width. But a PSS with such a score is
 * strong enough to be found in a fraction of the block. */
#define STRONG_SCORE 60.0
#define GLANCE_S 0.02
/* Of the rate: further out, a cell may be the alias of one beyond the other edge. */
#define UNALIASED_SHARE 0.4
#define ALIAS_MARGIN_DB 2.0

typedef struct {
    double offset_hz;
    double score; /* 0 once it needs no search */
    bool measurement;
} place;

typedef struct {
    const dcs_survey *survey;
    dcs_scan_list *list;
    dcs_channeliser wide;
    dcs_fft *narrow;
    place *places;
    int n_candidates;
} search;

size_t dcs_survey_length(double rate_hz)
{
    /* A narrow block is cheap, and a narrow radio's clock needs the longest look. */
    return (size_t)ceil(rate_hz * (rate_hz <= 8e6 ? 0.32 : rate_hz <= 32e6 ? 0.16 : 0.08));
}

static bool cancelled(const search *s)
{
    return s->survey->cancelled && s->survey->cancelled();
}

static int score_places(search *s)
{
    const dcs_survey *survey = s->survey;
    double reach_hz = survey->layout.rate_hz / 2 - DCS_SCAN_CORE_HZ + PLACE_HZ / 2;
    double low_hz = fmax(survey->low_hz - survey->centre_hz, -reach_hz);
    double high_hz = fmin(survey->high_hz - survey->centre_hz, reach_hz);
    if (high_hz < low_hz)
        return 0;
    double first = round(low_hz / PLACE_HZ);
    s->n_candidates = (int)(round(high_hz / PLACE_HZ) - first) + 1;
    s->places = calloc(s->n_candidates, sizeof *s->places);
    dcs_fft *core = dcs_channel_create(&s->wide, DCS_REPETITION_RATE_HZ);
    for (int i = 0; core && s->places && i < s->n_candidates && !cancelled(s); i++) {
        place *p = &s->places[i];
        p->offset_hz = (first + i) * PLACE_HZ;
        dcs_channel_extract_flat(&s->wide, core, p->offset_hz);
        p->score = dcs_repetition_score(core->out, core->size);
        p->measurement = p->score > STRONG_SCORE;
        /* The cell that was tuned to gets a full look, and first. */
        if (p->offset_hz == 0 && survey->identify)
            *p = (place){.score = INFINITY};
    }
    int status = core && s->places ? 0 : -ENOMEM;
    dcs_fft_destroy(core);
    return status;
}

static place *likeliest(const search *s)
{
    place *best = NULL;
    for (int i = 0; i < s->n_candidates; i++)
        if (s->places[i].score >= (best ? best->score : DCS_REPETITION_THRESHOLD))
            best = &s->places[i];
    return best;
}

/* A radio's filter falls outwards, so the half of the cell that is really inside is the stronger.
 */
static double unalias(const search *s, double offset_hz, double half_hz)
{
    double rate_hz = s->survey->layout.rate_hz;
    if (fabs(offset_hz) < UNALIASED_SHARE * rate_hz || fabs(offset_hz) + half_hz < rate_hz / 2 ||
        half_hz > rate_hz / 2)
        return offset_hz;
    double below = dcs_channeliser_level_db(&s->wide, offset_hz - half_hz, offset_hz);
    double above = dcs_channeliser_level_db(&s->wide, offset_hz, offset_hz + half_hz);
    bool alias = (offset_hz < 0 ? below - above : above - below) > ALIAS_MARGIN_DB;
    return alias ? offset_hz - copysign(rate_hz, offset_hz) : offset_hz;
}

static int add_cell(search *s, double place_hz, const dcs_found_cell *found)
{
    const dcs_survey *survey = s->survey;
    double offset_hz = place_hz + found->cfo_hz;
    double half_hz = found->cell.n_prb * PRB_HZ / 2;
    for (int i = 0; i < s->n_candidates; i++)
        if (fabs(remainder(s->places[i].offset_hz - offset_hz, survey->layout.rate_hz)) < half_hz)
            s->places[i].score = 0;
    double true_hz = unalias(s, offset_hz, half_hz);
    dcs_scan_cell cell = {.found = *found,
                          .frequency_hz =
                              survey->centre_hz + (found->mirrored ? -true_hz : true_hz),
                          .clock_ppm = NAN,
                          .gain_db = survey->gain_db,
                          .covered = fabs(offset_hz) + half_hz <= survey->layout.rate_hz / 2};
    int status = survey->identify ? dcs_scan_identify(&s->wide, offset_hz, &cell) : 0;
    cell.clock_ppm -= survey->ppm;
    dcs_scan_add(s->list, &cell);
    return status;
}

static int find_at(search *s, double place_hz, bool measurement, dcs_found_cell *found)
{
    dcs_settings settings = dcs_settings_default();
    settings.rate_hz = SEARCH_RATE_HZ;
    dcs_channel_extract(&s->wide, s->narrow, place_hz);
    int count =
        measurement ? dcs_min((int)(GLANCE_S * SEARCH_RATE_HZ), s->narrow->size) : s->narrow->size;
    return dcs_find_cells(&settings, s->narrow->out, count, found,
                          measurement ? 1 : CELLS_PER_CARRIER);
}

static int search_place(search *s, const place *p)
{
    dcs_found_cell found[CELLS_PER_CARRIER];
    double place_hz = p->offset_hz;
    int count = find_at(s, place_hz, p->measurement, found);
    /* A weaker cell on the same carrier needs the whole block, and to be within reach. */
    if (count > 0 && (p->measurement || fabs(found[0].cfo_hz) > PLACE_HZ / 4)) {
        dcs_found_cell centred[CELLS_PER_CARRIER];
        double centre_hz = place_hz + found[0].cfo_hz;
        int again = find_at(s, centre_hz, false, centred);
        if (again >= count) {
            place_hz = centre_hz;
            for (count = 0; count < again; count++)
                found[count] = centred[count];
        }
    }
    int status = count < 0 ? count : 0;
    for (int i = 0; i < count && !status; i++)
        status = add_cell(s, place_hz, &found[i]);
    return status;
}

int dcs_survey_run(const dcs_survey *survey, dcs_scan_list *list)
{
    search s = {.survey = survey, .list = list};
    int status = dcs_channeliser_init(&s.wide, &survey->layout, survey->samples, survey->count);
    if (!status) {
        s.narrow = dcs_channel_create(&s.wide, SEARCH_RATE_HZ);
        status = s.narrow ? score_places(&s) : -ENOMEM;
    }
    for (place *p; !status && !cancelled(&s) && (p = likeliest(&s));) {
        p->score = 0;
        status = search_place(&s, p);
    }
    free(s.places);
    dcs_fft_destroy(s.narrow);
    dcs_channeliser_free(&s.wide);
    return status;
}
