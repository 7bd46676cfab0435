#include "decoder/sync/carrier_search.h"

#include <math.h>
#include <stdlib.h>

#include "decoder/lte/bands.h"
#include "decoder/sync/acquire.h"
#include "decoder/sync/carrier_centres.h"
#include "decoder/sync/parameters.h"

#define MAX_FOUND 96 /* 125 MS/s of the narrowest carriers */
#define MAX_RESTING 256
#define CORE_HZ 540e3 /* half of the six PRBs that identify a cell */

/* A centre that held no carrier. */
typedef struct {
    double offset_hz;
    double span_hz;
    double window_s;
    double level_db;
    int64_t due; /* the search in which it is next tried */
    int rest;    /* searches */
} resting_centre;

struct dcs_carrier_search {
    double rate_hz;
    dcs_acquirer *acquirer;
    dcs_spectrum *spectrum;
    int64_t searches;
    double failures[2]; /* not yet won back, of plain searches and of thorough ones */
    resting_centre resting[MAX_RESTING];
    int n_resting;
    bool has_alias;
    dcs_found_carrier alias;
    /* Of the search in hand. */
    const dcs_carrier_query *query;
    bool insistent; /* the centre in hand is searched even if it looks like noise */
    dcs_window window;
    dcs_found_carrier found[MAX_FOUND];
    int n_found;
    dcs_found_carrier ghosts[MAX_FOUND]; /* images and aliases */
    int n_ghosts;
};

dcs_carrier_search *dcs_carrier_search_create(double rate_hz, int antennas)
{
    dcs_carrier_search *search = calloc(1, sizeof *search);
    if (!search)
        return NULL;
    search->rate_hz = rate_hz;
    search->acquirer = dcs_acquirer_create(rate_hz, antennas);
    search->spectrum = dcs_spectrum_create(rate_hz);
    if (search->acquirer && search->spectrum)
        return search;
    dcs_carrier_search_destroy(search);
    return NULL;
}

void dcs_carrier_search_destroy(dcs_carrier_search *search)
{
    if (!search)
        return;
    dcs_acquirer_destroy(search->acquirer);
    dcs_spectrum_destroy(search->spectrum);
    free(search);
}

static bool begin(dcs_carrier_search *search, const dcs_stream *stream,
                  const dcs_carrier_query *query)
{
    const double length =
        fmin((double)(query->to - query->from), DCS_LONGEST_WINDOW_S * search->rate_hz);
    search->query = query;
    search->n_found = search->n_ghosts = 0;
    return length >= DCS_SHORTEST_WINDOW_S * search->rate_hz &&
           dcs_window_open(&search->window, stream, search->rate_hz, query->from,
                           query->from + (int64_t)length);
}

/* The known carriers and then those just found, by one index; NULL past the last. */
static const dcs_found_carrier *carrier_at(const dcs_carrier_search *search, int index)
{
    const int n_known = search->query->n_known;
    return index < n_known                     ? &search->query->known[index]
           : index < n_known + search->n_found ? &search->found[index - n_known]
                                               : NULL;
}

/* Would a carrier centred here overlap this one? What crosses the input's edge may wrap round. */
static bool overlaps(const dcs_carrier_search *search, const dcs_found_carrier *carrier,
                     double offset_hz)
{
    const double half_hz = dcs_half_width_hz(carrier->strongest.cell.n_prb);
    return fabs(offset_hz - carrier->offset_hz) < half_hz + CORE_HZ ||
           fabs(remainder(offset_hz - carrier->offset_hz, search->rate_hz)) < CORE_HZ;
}

static bool is_taken(const dcs_carrier_search *search, double offset_hz)
{
    for (int i = 0; carrier_at(search, i); i++)
        if (overlaps(search, carrier_at(search, i), offset_hz))
            return true;
    return false;
}

/* A real carrier may lie under an image or an alias, but then it has edges of its own. */
static bool is_ghost(const dcs_carrier_search *search, const dcs_carrier_centre *centre)
{
    for (const dcs_found_carrier *ghost = search->ghosts; ghost < search->ghosts + search->n_ghosts;
         ghost++)
        if (centre->sign == DCS_CENTRE_BETWEEN_EDGES
                ? fabs(centre->offset_hz - ghost->offset_hz) < centre->span_hz
                : overlaps(search, ghost, centre->offset_hz))
            return true;
    return false;
}

/* How far an offset is from the 100 kHz raster: as another carrier shows it, which leaves out the
 * crystal's error, else as the input's frequency does. */
static double off_raster_hz(const dcs_carrier_search *search, double offset_hz, bool mirrored)
{
    const dcs_found_carrier *other = carrier_at(search, 0);
    const double frequency_hz = search->query->frequency_hz;
    return remainder(offset_hz + (other      ? -other->offset_hz
                                  : mirrored ? -frequency_hz
                                             : frequency_hz),
                     DCS_RASTER_HZ);
}

static bool acquire(dcs_carrier_search *search, double offset_hz, double span_hz, double seconds,
                    dcs_acquired *cell)
{
    dcs_window window = search->window;
    if (seconds < dcs_window_seconds(&window))
        window.to = window.from + (int64_t)(seconds * search->rate_hz);
    const dcs_wanted wanted = {.pci = DCS_UNKNOWN, .centre_hz = offset_hz, .span_hz = span_hz};
    int sync_pci = DCS_UNKNOWN;
    dcs_acquirer_load_at(search->acquirer, &window, offset_hz);
    if (search->insistent && window.to == search->window.to)
        dcs_acquirer_insist(search->acquirer, DCS_MAX_CFO_HZ);
    return dcs_acquirer_find(search->acquirer, &wanted, cell, 1, &sync_pci) > 0;
}

static double level_db(const dcs_carrier_search *search, double offset_hz)
{
    return dcs_spectrum_level_db(search->spectrum, offset_hz, CORE_HZ) +
           10 * log10(search->window.level.power);
}

/* An I/Q image is a mirrored copy, at the opposite offset, of a much stronger carrier. Two real
 * carriers are never mirrored differently. */
static bool is_image(dcs_carrier_search *search, const dcs_found_cell *cell)
{
    for (int i = 0; carrier_at(search, i); i++) {
        const dcs_found_carrier *other = carrier_at(search, i);
        if (fabs(other->offset_hz + cell->cfo_hz) < CORE_HZ)
            return other->strongest.mirrored != cell->mirrored;
    }
    dcs_acquired opposite;
    return level_db(search, -cell->cfo_hz) > level_db(search, cell->cfo_hz) + IMAGE_DB &&
           acquire(search, -cell->cfo_hz, NEIGHBOUR_SPAN_HZ, WINDOW_PART_S, &opposite) &&
           opposite.found.mirrored != cell->mirrored;
}

static bool is_alias(const dcs_carrier_search *search, const dcs_acquired *acquired)
{
    const dcs_found_cell *cell = &acquired->found;
    const double rate_hz = search->rate_hz, distance_hz = fabs(cell->cfo_hz);
    const double reach_hz = distance_hz + dcs_half_width_hz(cell->cell.n_prb);
    if (distance_hz < DCS_FAR_CFO_HZ || reach_hz < PASSBAND_SHARE * rate_hz)
        return false;
    const double outside_hz = cell->cfo_hz - copysign(rate_hz, cell->cfo_hz);
    const bool fits_inside =
                   fabs(off_raster_hz(search, cell->cfo_hz, cell->mirrored)) < RASTER_TOLERANCE_HZ,
               fits_outside =
                   fabs(off_raster_hz(search, outside_hz, cell->mirrored)) < RASTER_TOLERANCE_HZ;
    const double rise_db = cell->cfo_hz > 0 ? acquired->tilt_db : -acquired->tilt_db;
    const bool across = reach_hz > rate_hz / 2 && distance_hz > rate_hz / 4;
    /* Without another carrier, a crystal's error can pass for an alias's distance from the raster.
     */
    if (fits_outside && !fits_inside && carrier_at(search, 0))
        return rise_db > (across ? -ALIAS_RISE_DB : ALIAS_RISE_DB);
    if (fits_inside && !fits_outside)
        return across && rise_db > ALIAS_STEEP_RISE_DB;
    if (across)
        return rise_db > ALIAS_RISE_DB;
    return rise_db > (fits_outside && !fits_inside ? ALIAS_STEEP_RISE_DB / 2 : ALIAS_STEEP_RISE_DB);
}

/* How much of the window a centre deserves. */
typedef enum { USE_WHOLE, USE_START_FIRST, USE_START_ONLY } window_use;

static bool acquire_in(dcs_carrier_search *search, double offset_hz, double span_hz,
                       window_use extent, dcs_acquired *cell)
{
    if (extent == USE_START_ONLY)
        return acquire(search, offset_hz, span_hz, WINDOW_PART_S, cell);
    return (extent == USE_START_FIRST &&
            dcs_window_seconds(&search->window) > 1.5 * WINDOW_PART_S &&
            acquire(search, offset_hz, fmin(span_hz, EDGE_CLEAR_TOLERANCE_HZ), WINDOW_PART_S,
                    cell)) ||
           acquire(search, offset_hz, span_hz, INFINITY, cell);
}

/* Adds the carrier at this centre to those found, if there is a real one that is new. */
static bool try_centre(dcs_carrier_search *search, double offset_hz, double span_hz,
                       window_use extent)
{
    dcs_acquired acquired;
    if (!acquire_in(search, offset_hz, span_hz, extent, &acquired))
        return false;
    dcs_found_cell *cell = &acquired.found;
    cell->cfo_hz = remainder(cell->cfo_hz, search->rate_hz);
    const dcs_found_carrier carrier = {
        .offset_hz = cell->cfo_hz,
        .strongest = *cell,
        .rsrp_dbfs = cell->level_dbfs - 10 * log10(72),
        .partial = fabs(cell->cfo_hz) + dcs_half_width_hz(cell->cell.n_prb) > search->rate_hz / 2};
    if (is_taken(search, carrier.offset_hz) || search->n_found == MAX_FOUND)
        return false;
    const bool image = is_image(search, cell), alias = !image && is_alias(search, &acquired);
    if (alias) {
        search->has_alias = true;
        search->alias = carrier;
        search->alias.offset_hz -= copysign(search->rate_hz, carrier.offset_hz);
    }
    if (!image && !alias)
        search->found[search->n_found++] = carrier;
    else if (search->n_ghosts < MAX_FOUND)
        search->ghosts[search->n_ghosts++] = carrier;
    return !image && !alias;
}

/* The search goes outwards, so it is quickest from the raster. Where another carrier shows exactly
 * where that lies, a doubtful centre is looked for nowhere else. */
static bool try_near_raster(dcs_carrier_search *search, const dcs_carrier_centre *centre)
{
    search->insistent = search->query->thorough && centre->sign != DCS_CENTRE_OF_INPUT;
    double shift_hz = off_raster_hz(search, centre->offset_hz, false);
    if (centre->sign > DCS_CENTRE_OF_INPUT && carrier_at(search, 0))
        return fabs(shift_hz) < centre->span_hz &&
               try_centre(search, centre->offset_hz - shift_hz, NEIGHBOUR_SPAN_HZ, USE_WHOLE);
    if (centre->sign == DCS_CENTRE_OF_INPUT || fabs(shift_hz) > centre->span_hz * 0.75)
        shift_hz = 0;
    const bool repeats_strongly =
        centre->sign == DCS_CENTRE_REPEATS && centre->strength > REPETITION_STRONG;
    return try_centre(search, centre->offset_hz - shift_hz, centre->span_hz + fabs(shift_hz),
                      centre->sign == DCS_CENTRE_BETWEEN_EDGES ? USE_START_FIRST
                      : repeats_strongly                       ? USE_START_ONLY
                                                               : USE_WHOLE);
}

/* The entry for a centre. A new one is due at once, and may displace the one longest overdue. */
static resting_centre *entry_for(dcs_carrier_search *search, const dcs_carrier_centre *centre)
{
    resting_centre *oldest = search->resting;
    for (resting_centre *entry = search->resting; entry < search->resting + search->n_resting;
         entry++) {
        if (fabs(entry->offset_hz - centre->offset_hz) + centre->span_hz / 2 < entry->span_hz)
            return entry;
        oldest = entry->due < oldest->due ? entry : oldest;
    }
    resting_centre *entry =
        search->n_resting < MAX_RESTING ? &search->resting[search->n_resting++] : oldest;
    *entry = (resting_centre){.offset_hz = centre->offset_hz, .span_hz = centre->span_hz};
    return entry;
}

/* Tries a centre unless it is resting; returns whether that failed. */
static bool visit(dcs_carrier_search *search, const dcs_carrier_centre *centre)
{
    resting_centre *entry = entry_for(search, centre);
    const double window_s = dcs_window_seconds(&search->window),
                 level = level_db(search, centre->offset_hz);
    if (search->searches < entry->due && fabs(level - entry->level_db) < REST_LEVEL_DB &&
        window_s < REST_WINDOW_FACTOR * entry->window_s)
        return false;
    if (try_near_raster(search, centre)) {
        entry->due = entry->rest = 0;
        return false;
    }
    entry->rest = dcs_min(dcs_max(2 * entry->rest, 1), LONGEST_REST);
    entry->due = search->searches + 1 + entry->rest;
    entry->level_db = level;
    entry->window_s = window_s;
    return true;
}

static int by_level(const void *a, const void *b)
{
    const dcs_found_carrier *x = a, *y = b;
    return (x->rsrp_dbfs < y->rsrp_dbfs) - (x->rsrp_dbfs > y->rsrp_dbfs);
}

int dcs_carrier_search_run(dcs_carrier_search *search, const dcs_stream *stream,
                           const dcs_carrier_query *query, dcs_found_carrier *carriers, int max)
{
    if (!begin(search, stream, query))
        return 0;
    search->searches++;
    (query->thorough ? dcs_spectrum_measure : dcs_spectrum_sample)(search->spectrum,
                                                                   &search->window);
    dcs_carrier_centre centres[DCS_MAX_CENTRES];
    const int n_centres = dcs_carrier_centres(search->spectrum, centres);
    const double allowed = query->thorough ? THOROUGH_FAILURES : PLAIN_FAILURES;
    double *failures = &search->failures[query->thorough];
    *failures = fmax(*failures - FAILURES_REGAINED * allowed, 0);
    for (const dcs_carrier_centre *centre = centres; centre < centres + n_centres; centre++) {
        const bool central = centre->sign == DCS_CENTRE_OF_INPUT;
        if ((central ? !query->off_centre : *failures < allowed) &&
            !is_taken(search, centre->offset_hz) && !is_ghost(search, centre))
            *failures += visit(search, centre);
    }
    qsort(search->found, (size_t)search->n_found, sizeof *search->found, by_level);
    const int count = dcs_min(search->n_found, max);
    for (int i = 0; i < count; i++)
        carriers[i] = search->found[i];
    return count;
}

bool dcs_carrier_search_at(dcs_carrier_search *search, const dcs_stream *stream,
                           const dcs_carrier_query *query, double offset_hz, double span_hz,
                           dcs_found_carrier *carrier)
{
    if (!begin(search, stream, query) || is_taken(search, offset_hz))
        return false;
    search->insistent = query->thorough;
    dcs_spectrum_sample(search->spectrum, &search->window);
    if (!try_centre(search, offset_hz, span_hz, USE_START_FIRST))
        return false;
    *carrier = search->found[0];
    return true;
}

int dcs_carrier_search_cells(dcs_carrier_search *search, const dcs_stream *stream,
                             const dcs_carrier_query *query, const dcs_found_carrier *carrier,
                             dcs_found_cell *cells, dcs_cell_power *powers, int max)
{
    dcs_acquired acquired[DCS_MAX_ACQUIRED];
    int count = 0, sync_pci = DCS_UNKNOWN;
    if (max > 1 && begin(search, stream, query)) {
        const dcs_wanted wanted = {DCS_UNKNOWN, carrier->offset_hz, LISTED_SPAN_HZ, 0};
        dcs_acquirer_load_at(search->acquirer, &search->window, carrier->offset_hz);
        dcs_acquirer_insist(search->acquirer, LISTED_SPAN_HZ);
        count = dcs_acquirer_find(search->acquirer, &wanted, acquired,
                                  dcs_min(max, DCS_MAX_ACQUIRED), &sync_pci);
    }
    cells[0] = carrier->strongest;
    for (int i = 0; i < count; i++)
        cells[i] = acquired[i].found;
    if (powers)
        powers[0] = (dcs_cell_power){6, carrier->rsrp_dbfs, NAN, NAN};
    for (int i = 0; i < count && powers; i++)
        powers[i] = dcs_acquirer_measure(search->acquirer, &acquired[i]);
    return dcs_max(count, 1);
}

const dcs_found_carrier *dcs_carrier_search_alias(const dcs_carrier_search *search)
{
    return search->has_alias ? &search->alias : NULL;
}
