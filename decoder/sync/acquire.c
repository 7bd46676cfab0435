#include "decoder/sync/acquire.h"

#include <math.h>
#include <stdlib.h>

#include "decoder/sync/cell/crs_width.h"
#include "decoder/sync/cell/narrow_cancel.h"
#include "decoder/sync/cell/narrow_mib.h"
#include "decoder/sync/cell/sync_search.h"
#include "dsp/sync/band/decimator.h"
#include "dsp/sync/band/periodicity.h"
#include "dsp/sync/band/tones.h"
#include "dsp/sync/parameters.h"

#define MAX_COUNT ((int)(DCS_LONGEST_WINDOW_S * DCS_NARROW_RATE_HZ) + 1)

static const double rings_hz[] = {OFFSET_RINGS_HZ};

struct dcs_acquirer {
    double rate_hz;
    dcs_decimator *decimator;
    dcs_fft *tone_fft;
    dcs_pss *pss;
    dcs_sss *sss;
    dcs_narrow_mib *mib;
    dcs_narrow_canceller *canceller;
    dcs_ofdm *wide;
    dcs_cf *samples; /* each antenna's band, and then each one's residual */
    /* Of the window that is loaded. */
    dcs_window window;
    double offset_hz;
    double insisted_hz;
    bool decimated; /* `band` holds the whole window */
    dcs_narrowband band;
    dcs_narrowband residual;
    const dcs_narrowband *correlated; /* the one that `pss` has, or NULL */
};

/* One search of the window. */
typedef struct {
    dcs_wanted wanted;
    dcs_known_cell known[DCS_MAX_ACQUIRED]; /* cancelled; with timings in the narrow band's terms */
    int n_known;
    int sync_pci;
    float sync_significance;
    bool leak; /* the strongest thing in the band is one, which ends the search */
} cell_search;

dcs_acquirer *dcs_acquirer_create(double rate_hz, int antennas)
{
    dcs_acquirer *acquirer = calloc(1, sizeof *acquirer);
    if (!acquirer)
        return NULL;
    acquirer->rate_hz = rate_hz;
    acquirer->band.antennas = antennas;
    acquirer->decimator = dcs_decimator_create(rate_hz);
    acquirer->tone_fft = dcs_fft_create(TONE_BLOCK, DCS_FFT_FORWARD);
    acquirer->pss = dcs_pss_create(antennas, MAX_COUNT);
    acquirer->sss = dcs_sss_create();
    acquirer->mib = dcs_narrow_mib_create();
    acquirer->canceller = dcs_narrow_canceller_create();
    acquirer->wide = dcs_crs_profile_ofdm(rate_hz);
    acquirer->samples = malloc(2 * (size_t)antennas * MAX_COUNT * sizeof(dcs_cf));
    if (acquirer->decimator && acquirer->tone_fft && acquirer->pss && acquirer->sss &&
        acquirer->mib && acquirer->canceller && acquirer->wide && acquirer->samples)
        return acquirer;
    dcs_acquirer_destroy(acquirer);
    return NULL;
}

void dcs_acquirer_destroy(dcs_acquirer *acquirer)
{
    if (!acquirer)
        return;
    dcs_decimator_destroy(acquirer->decimator);
    dcs_fft_destroy(acquirer->tone_fft);
    dcs_pss_destroy(acquirer->pss);
    dcs_sss_destroy(acquirer->sss);
    dcs_narrow_mib_destroy(acquirer->mib);
    dcs_narrow_canceller_destroy(acquirer->canceller);
    dcs_ofdm_destroy(acquirer->wide);
    free(acquirer->samples);
    free(acquirer);
}

static void decimate(dcs_acquirer *acquirer, dcs_window window)
{
    dcs_narrowband *band = &acquirer->band;
    band->count = (int)fmin(dcs_window_seconds(&window) * DCS_NARROW_RATE_HZ, MAX_COUNT);
    for (int antenna = 0; antenna < band->antennas; antenna++) {
        dcs_cf *samples = acquirer->samples + antenna * MAX_COUNT;
        dcs_decimate(acquirer->decimator, &window, antenna, acquirer->offset_hz, band->count,
                     samples);
        dcs_remove_tones(acquirer->tone_fft, samples, band->count);
        band->samples[antenna] = samples;
    }
}

static void decimate_whole(dcs_acquirer *acquirer)
{
    if (!acquirer->decimated)
        decimate(acquirer, acquirer->window);
    acquirer->decimated = true;
}

static void take_window(dcs_acquirer *acquirer, const dcs_window *window, double offset_hz)
{
    acquirer->window = *window;
    acquirer->offset_hz = offset_hz;
    acquirer->correlated = NULL;
    acquirer->insisted_hz = 0;
    acquirer->decimated = false;
}

void dcs_acquirer_load_at(dcs_acquirer *acquirer, const dcs_window *window, double offset_hz)
{
    take_window(acquirer, window, offset_hz);
    decimate_whole(acquirer);
}

bool dcs_acquirer_load(dcs_acquirer *acquirer, const dcs_stream *stream, int64_t from, int64_t to)
{
    dcs_window window;
    if (!dcs_window_open(&window, stream, acquirer->rate_hz, from, to))
        return false;
    take_window(acquirer, &window, 0);
    return true;
}

/* Decimation is most of what an empty channel costs, so a long window is first judged by its end,
 * where a cell that has just come on would be. */
static bool may_hold_a_cell(dcs_acquirer *acquirer)
{
    if (!acquirer->decimated && acquirer->insisted_hz == 0 &&
        dcs_window_seconds(&acquirer->window) > 1.5 * WINDOW_PART_S) {
        dcs_window end = acquirer->window;
        end.from = end.to - (int64_t)(WINDOW_PART_S * end.rate_hz);
        decimate(acquirer, end);
        if (!dcs_looks_periodic(&acquirer->band))
            return false;
    }
    decimate_whole(acquirer);
    return dcs_looks_periodic(&acquirer->band);
}

void dcs_acquirer_insist(dcs_acquirer *acquirer, double span_hz)
{
    acquirer->insisted_hz = span_hz;
}

/* The band's offset, in the terms of a timing: once any mirroring is undone. */
static double band_offset_hz(const dcs_acquirer *acquirer, bool mirrored)
{
    return mirrored ? -acquirer->offset_hz : acquirer->offset_hz;
}

static void add_known(const dcs_acquirer *acquirer, cell_search *search, dcs_known_cell cell)
{
    dcs_timing *timing = &cell.timing;
    timing->start =
        (timing->start - (double)acquirer->window.from) * DCS_NARROW_RATE_HZ / acquirer->rate_hz;
    timing->cfo_hz -= band_offset_hz(acquirer, timing->mirrored);
    search->known[search->n_known++] = cell;
}

static void add_acquired(const dcs_acquirer *acquirer, cell_search *search,
                         const dcs_acquired *cell)
{
    add_known(acquirer, search,
              (dcs_known_cell){cell->found.cell, cell->timing, 0, cell->sfn, cell->mib});
}

static bool is_known(const cell_search *search, int pci)
{
    for (int i = 0; i < search->n_known; i++)
        if (search->known[i].cell.pci == pci)
            return true;
    return false;
}

/* Gives the PSS correlator the band, less the known cells. */
static void correlate(dcs_acquirer *acquirer, const cell_search *search)
{
    const dcs_narrowband *band = &acquirer->band;
    decimate_whole(acquirer);
    if (search->n_known == 0 && acquirer->correlated == band)
        return;
    acquirer->residual = *band;
    for (int antenna = 0; antenna < band->antennas && search->n_known > 0; antenna++) {
        dcs_cf *residual = acquirer->samples + (band->antennas + antenna) * MAX_COUNT;
        dcs_narrow_cancel(acquirer->canceller, band->samples[antenna], band->count, search->known,
                          search->n_known, residual);
        acquirer->residual.samples[antenna] = residual;
    }
    acquirer->correlated = search->n_known > 0 ? &acquirer->residual : band;
    dcs_pss_load(acquirer->pss, acquirer->correlated);
}

static dcs_acquired describe(const dcs_acquirer *acquirer, bool mirrored,
                             const dcs_narrow_cell *narrow)
{
    const dcs_window *window = &acquirer->window;
    const dcs_timing timing = {.mirrored = mirrored,
                               .gain = window->gain,
                               .dc = {window->level.mean[0], window->level.mean[1]},
                               .cfo_hz = narrow->cfo_hz + band_offset_hz(acquirer, mirrored),
                               .start = (double)window->from +
                                        narrow->frame_start * window->rate_hz / DCS_NARROW_RATE_HZ};
    return (dcs_acquired){.found = {narrow->cell, mirrored, dcs_timing_input_cfo(&timing),
                                    10 * log10(72.0 * narrow->power * window->level.power + 1e-30),
                                    10 * log10(narrow->snr + 1e-9)},
                          .timing = timing,
                          .sfn = narrow->sfn,
                          .mib = narrow->mib};
}

/* Holds the MIB against the reference signals, and against the bandwidth that is `forced`, if any.
 * One that disagrees, or is absent, belongs to a test waveform, and nothing of it is believed. */
static void settle_bandwidth(dcs_acquirer *acquirer, int forced, dcs_acquired *acquired)
{
    dcs_cell *cell = &acquired->found.cell;
    dcs_crs_profile profile;
    dcs_crs_profile_measure(&profile, acquirer->wide, &acquirer->window, cell, &acquired->timing);
    const int shown = dcs_crs_width(&profile);
    const bool filler = acquired->sfn < 0 || shown > cell->n_prb ||
                        (shown < cell->n_prb && dcs_crs_ends_at(&profile, shown));
    const int n_prb = forced ? forced : filler ? shown : cell->n_prb;
    if (acquired->sfn < 0 || n_prb != cell->n_prb) {
        cell->n_prb = n_prb;
        cell->phich_ng = DCS_PHICH_NG_SIXTH; /* the test models' (TS 36.141 6.1.1) */
        cell->extended_phich = false;
        acquired->sfn = DCS_UNKNOWN;
    }
    acquired->tilt_db = (acquired->found.mirrored ? -1.0F : 1) * dcs_crs_tilt_db(&profile, n_prb);
}

/* On a very clean input, a cell that lies a multiple of 1.92 MHz away shows through the decimator's
 * stopband. Its pilots are then far stronger there. `power` is theirs here, against the input's. */
static bool leaked(dcs_acquirer *acquirer, const dcs_acquired *cell, float power)
{
    const float least = power * powf(10, LEAK_DB / 10);
    const int steps = (int)(acquirer->rate_hz / DCS_NARROW_RATE_HZ);
    for (int step = -steps; step <= steps && least < LOUDEST_PILOT; step++) {
        dcs_timing timing = cell->timing;
        dcs_crs_profile profile;
        timing.cfo_hz += step * DCS_NARROW_RATE_HZ;
        if (fabs(timing.cfo_hz) > acquirer->rate_hz / 2)
            continue;
        dcs_crs_profile_measure(&profile, acquirer->wide, &acquirer->window, &cell->found.cell,
                                &timing);
        if (dcs_crs_central_power(&profile) > least)
            return true;
    }
    return false;
}

/* Do its subframes 0 and 5 fall on those of a frame that starts here, to within the prefix? */
static bool same_timing(const dcs_known_cell *known, double frame_start)
{
    const double start = known->timing.start - known->subframe * 1e-3 * DCS_NARROW_RATE_HZ;
    return fabs(remainder(start - frame_start, DCS_HALF_FRAME)) < PSS_PEAK_WIDTH;
}

static bool try_sync(dcs_acquirer *acquirer, cell_search *search, dcs_sync sync, dcs_acquired *cell)
{
    const double known_hz = search->n_known > 0 ? search->known[0].timing.cfo_hz : INFINITY;
    const bool neighbour = fabs(sync.cfo_hz - known_hz) < SAME_OFFSET_HZ;
    sync.cfo_hz = neighbour ? known_hz : sync.cfo_hz;
    const dcs_narrow_cell narrow =
        dcs_narrow_mib_read(acquirer->mib, acquirer->correlated, &sync, neighbour);
    const int forced = search->wanted.n_prb;
    const bool test_waveform = search->n_known == 0 && sync.significance > SSS_CLEAR &&
                               narrow.has_pilots && (forced || narrow.mib_absent);
    if (!narrow.has_mib && !test_waveform)
        return false;
    *cell = describe(acquirer, sync.mirrored, &narrow);
    search->leak = leaked(acquirer, cell, narrow.power);
    if (search->leak)
        return false;
    for (int i = 0; i < search->n_known; i++)
        if (search->known[i].cell.pci % 3 == sync.pci % 3 &&
            same_timing(&search->known[i], narrow.frame_start))
            cell->found.level_dbfs += COLLIDING_LOSS_DB;
    settle_bandwidth(acquirer, forced, cell);
    return true;
}

/* The strongest cell that is not yet known, in one ring of offsets. */
static bool search_ring(dcs_acquirer *acquirer, cell_search *search, const dcs_sync_query *query,
                        dcs_acquired *cell)
{
    dcs_sync syncs[DCS_MAX_SYNCS];
    const int count =
        dcs_sync_search(acquirer->pss, acquirer->sss, acquirer->correlated, query, syncs);
    if (count > 0 && syncs[0].significance > search->sync_significance && search->n_known == 0 &&
        query->pci == search->wanted.pci) {
        search->sync_pci = syncs[0].pci;
        search->sync_significance = syncs[0].significance;
    }
    for (int i = 0, trials = 0; i < count && trials < MIB_TRIALS && !search->leak; i++) {
        if (is_known(search, syncs[i].pci))
            continue;
        if (try_sync(acquirer, search, syncs[i], cell))
            return true;
        trials++;
    }
    return false;
}

/* The cell `pci` or, failing that in a ring, the strongest other. */
static bool search_outwards(dcs_acquirer *acquirer, cell_search *search, double span_hz,
                            dcs_acquired *cell)
{
    const dcs_timing *known = search->n_known > 0 ? &search->known[0].timing : NULL;
    dcs_sync_query query = {.offsets.centre_hz =
                                known ? dcs_timing_input_cfo(known)
                                      : search->wanted.centre_hz - acquirer->offset_hz,
                            .mirrored = known ? known->mirrored : DCS_UNKNOWN};
    correlate(acquirer, search);
    for (int ring = 0;
         ring < DCS_COUNT(rings_hz) && query.offsets.outer_hz < span_hz && !search->leak; ring++) {
        query.offsets.inner_hz = query.offsets.outer_hz;
        query.offsets.outer_hz = fmin(rings_hz[ring], span_hz);
        query.pci = search->wanted.pci;
        if (search_ring(acquirer, search, &query, cell))
            return true;
        query.pci = DCS_UNKNOWN;
        if (search->wanted.pci >= 0 && search_ring(acquirer, search, &query, cell))
            return true;
    }
    return false;
}

/* Finds and cancels one cell after another. The first is looked for within `span_hz`, and those
 * after it within `further_span_hz` of it. */
static int search_all(dcs_acquirer *acquirer, cell_search *search, double further_span_hz,
                      dcs_acquired *cells, int max)
{
    const dcs_wanted *wanted = &search->wanted;
    int count = 0;
    while (count < max && search->n_known < DCS_MAX_ACQUIRED &&
           search_outwards(acquirer, search,
                           search->n_known > 0 ? further_span_hz : fmax(wanted->span_hz, 1),
                           &cells[count])) {
        const int pci = cells[count].found.cell.pci;
        if (pci == wanted->pci)
            return 1;
        add_acquired(acquirer, search, &cells[count]);
        count += wanted->pci < 0;
    }
    return count;
}

int dcs_acquirer_find(dcs_acquirer *acquirer, const dcs_wanted *wanted, dcs_acquired *cells,
                      int max, int *sync_pci)
{
    /* A cell that was just lost is worth the cheapest search even where nothing shows. */
    const bool expected = wanted->pci >= 0 && wanted->span_hz <= rings_hz[0];
    cell_search search = {
        .wanted = *wanted, .sync_pci = DCS_UNKNOWN, .sync_significance = SSS_CLEAR};
    if (!expected && wanted->span_hz > acquirer->insisted_hz && !may_hold_a_cell(acquirer)) {
        if (acquirer->insisted_hz == 0)
            return 0;
        search.wanted.span_hz = acquirer->insisted_hz;
    }
    const double further_span_hz =
        wanted->pci < 0 ? fmin(wanted->span_hz, DCS_MAX_CFO_HZ) : NEIGHBOUR_SPAN_HZ;
    const int count = search_all(acquirer, &search, further_span_hz, cells, max);
    if (count > 0)
        *sync_pci = cells[0].found.cell.pci;
    else if (search.n_known > 0 || (search.sync_pci >= 0 && !search.leak))
        *sync_pci = search.n_known > 0 ? search.known[0].cell.pci : search.sync_pci;
    return count;
}

int dcs_acquirer_find_further(dcs_acquirer *acquirer, const dcs_known_cell *known, int n_known,
                              dcs_acquired *cells, int max)
{
    cell_search search = {.wanted.pci = DCS_UNKNOWN};
    for (int i = 0; i < dcs_min(n_known, DCS_MAX_ACQUIRED); i++)
        add_known(acquirer, &search, known[i]);
    return search_all(acquirer, &search, NEIGHBOUR_SPAN_HZ, cells, max);
}

dcs_cell_power dcs_acquirer_measure(dcs_acquirer *acquirer, const dcs_acquired *cell)
{
    return dcs_cell_power_measure(acquirer->wide, &acquirer->window, &cell->found, &cell->timing);
}
