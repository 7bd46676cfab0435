#include "decoder/sync/acquire.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "decoder/sync/narrow_mib.h"
#include "dsp/sync/decimator.h"

#define MAX_COUNT ((int)(DCS_LONGEST_WINDOW_S * DCS_NARROW_RATE_HZ) + 1)
#define PEAKS 10 /* of each shape; twice as many when only one PCI is wanted */
#define MAX_SYNCS (4 * PEAKS * DCS_PSS_SHAPES)
#define MIB_TRIALS 10 /* that fail */
/* Significances. Some 100,000 guesses are tested, so noise reaches 12 or so. */
#define WORTH_A_TRIAL 15.0F
#define WORTH_A_TRIAL_ALONE 8.0F
#define CLEAR 35.0F

struct dcs_acquirer {
    double rate_hz;
    dcs_decimator *decimator;
    dcs_pss *pss;
    dcs_sss *sss;
    dcs_narrow_mib *mib;
    dcs_cf *samples;
    dcs_narrowband band;
    int64_t from;
    dcs_level level;
};

dcs_acquirer *dcs_acquirer_create(double rate_hz, int antennas)
{
    dcs_acquirer *acquirer = calloc(1, sizeof *acquirer);
    if (!acquirer)
        return NULL;
    acquirer->rate_hz = rate_hz;
    acquirer->band.antennas = antennas;
    acquirer->decimator = dcs_decimator_create(rate_hz);
    acquirer->pss = dcs_pss_create(antennas, MAX_COUNT);
    acquirer->sss = dcs_sss_create();
    acquirer->mib = dcs_narrow_mib_create();
    acquirer->samples = malloc((size_t)antennas * MAX_COUNT * sizeof(dcs_cf));
    if (acquirer->decimator && acquirer->pss && acquirer->sss && acquirer->mib && acquirer->samples)
        return acquirer;
    dcs_acquirer_destroy(acquirer);
    return NULL;
}

void dcs_acquirer_destroy(dcs_acquirer *acquirer)
{
    if (!acquirer)
        return;
    dcs_decimator_destroy(acquirer->decimator);
    dcs_pss_destroy(acquirer->pss);
    dcs_sss_destroy(acquirer->sss);
    dcs_narrow_mib_destroy(acquirer->mib);
    free(acquirer->samples);
    free(acquirer);
}

static float gain_of(const dcs_acquirer *acquirer)
{
    return (float)(1 / sqrt(acquirer->level.power));
}

bool dcs_acquirer_load(dcs_acquirer *acquirer, dcs_stream *stream, int64_t from, int64_t to)
{
    const dcs_level *level = &acquirer->level;
    acquirer->from = from;
    stream->largest = DCS_LARGEST_VALUE;
    acquirer->level = dcs_stream_measure(stream, from, to - from, DCS_MAX_BLOCKS);
    if (!(level->power > 1e-30 + 1e-10 * (dcs_power(level->mean[0]) + dcs_power(level->mean[1]))))
        return false;
    /* No signal is 100 dB above this, and the arithmetic that follows would overflow on one. */
    stream->largest =
        dcs_minf(1e5F * (1 / gain_of(acquirer) + cabsf(level->mean[0])), DCS_LARGEST_VALUE);
    dcs_narrowband *band = &acquirer->band;
    band->count =
        (int)fmin((double)(to - from) / acquirer->rate_hz * DCS_NARROW_RATE_HZ, MAX_COUNT);
    for (int antenna = 0; antenna < band->antennas; antenna++) {
        dcs_cf *samples = acquirer->samples + antenna * MAX_COUNT;
        dcs_decimate(acquirer->decimator, stream, antenna, from, to, level->mean[antenna],
                     gain_of(acquirer), band->count, samples);
        band->samples[antenna] = samples;
    }
    dcs_pss_load(acquirer->pss, band);
    return true;
}

/* A guess that is partly right, such as another cell's SSS that shares half of the true one's,
 * gets only part of the power. */
static int by_power(const void *a, const void *b)
{
    const dcs_sync *x = a, *y = b;
    const float first = x->power * sqrtf(x->significance),
                second = y->power * sqrtf(y->significance);
    return first != second ? (first < second ? 1 : -1) : x->pci - y->pci;
}

static int find_syncs(dcs_acquirer *acquirer, const dcs_wanted *wanted, bool all, dcs_sync *syncs)
{
    const int pci = wanted->pci;
    dcs_pss_peak peaks[DCS_PSS_SHAPES * PEAKS];
    int n_peaks = 0, count = 0;
    float highest = 0;
    for (int shape = 0; shape < DCS_PSS_SHAPES; shape++)
        if (pci < 0 || shape == dcs_pss_shape(pci % 3, false) ||
            shape == dcs_pss_shape(pci % 3, true))
            n_peaks += dcs_pss_search(acquirer->pss, shape, wanted->centre_hz, wanted->span_hz,
                                      peaks + n_peaks, pci < 0 ? PEAKS : 2 * PEAKS);
    for (int i = 0; i < n_peaks; i++)
        highest = dcs_maxf(highest, peaks[i].metric);
    for (int i = 0; i < 2 * n_peaks; i++) {
        /* A peak that holds over a third of the power leaves no room for a stronger cell far below.
         */
        if (!all && pci < 0 && highest > 0.35F && peaks[i / 2].metric < highest / 2)
            continue;
        dcs_sync best[2];
        dcs_sss_test(acquirer->sss, acquirer->pss, &acquirer->band, &peaks[i / 2], i % 2, pci,
                     best);
        for (int j = 0; j < 2; j++)
            if (best[j].significance > (pci < 0 ? WORTH_A_TRIAL : WORTH_A_TRIAL_ALONE))
                syncs[count++] = best[j];
    }
    qsort(syncs, (size_t)count, sizeof *syncs, by_power);
    return count;
}

static dcs_acquired describe(const dcs_acquirer *acquirer, const dcs_sync *sync,
                             const dcs_narrow_cell *narrow)
{
    const dcs_level *level = &acquirer->level;
    return (dcs_acquired){
        .found = {narrow->cell, sync->mirrored, sync->mirrored ? -narrow->cfo_hz : narrow->cfo_hz,
                  10 * log10(72.0 * narrow->power * level->power + 1e-30),
                  10 * log10(narrow->snr + 1e-9)},
        .timing = {.mirrored = sync->mirrored,
                   .gain = gain_of(acquirer),
                   .dc = {level->mean[0], level->mean[1]},
                   .cfo_hz = narrow->cfo_hz,
                   .start = (double)acquirer->from +
                            narrow->frame_start * acquirer->rate_hz / DCS_NARROW_RATE_HZ},
        .sfn = narrow->sfn,
        .mib = narrow->mib};
}

static bool listed(const dcs_acquired *cells, int count, int pci)
{
    for (int i = 0; i < count; i++)
        if (cells[i].found.cell.pci == pci)
            return true;
    return false;
}

/* Neighbouring offsets lead to the same guess. */
static bool tried(const dcs_sync *syncs, int index)
{
    const dcs_sync *sync = &syncs[index];
    for (const dcs_sync *other = syncs; other < sync; other++)
        if (other->pci == sync->pci && other->mirrored == sync->mirrored &&
            other->tdd == sync->tdd && other->extended_cp == sync->extended_cp &&
            fabs(other->frame_start - sync->frame_start) < 3 &&
            fabs(other->cfo_hz - sync->cfo_hz) < 500)
            return true;
    return false;
}

int dcs_acquirer_find(dcs_acquirer *acquirer, const dcs_wanted *wanted, dcs_acquired *cells,
                      int max, int *sync_pci)
{
    dcs_sync syncs[MAX_SYNCS];
    const int n_syncs = find_syncs(acquirer, wanted, max > 1, syncs);
    if (n_syncs > 0 && syncs[0].significance > CLEAR)
        *sync_pci = syncs[0].pci;
    int count = 0, failures = 0;
    for (int i = 0; i < n_syncs && count < max && failures < (max > 1 ? 3 : 1) * MIB_TRIALS; i++) {
        if (listed(cells, count, syncs[i].pci) || tried(syncs, i))
            continue;
        dcs_narrow_cell narrow = dcs_narrow_mib_read(acquirer->mib, &acquirer->band, &syncs[i]);
        if (wanted->n_prb && !(narrow.has_mib && narrow.cell.n_prb == wanted->n_prb)) {
            narrow.has_mib |= narrow.has_pilots && syncs[i].significance > CLEAR;
            narrow.cell.n_prb = wanted->n_prb;
            narrow.cell.phich_ng = DCS_PHICH_NG_SIXTH; /* the test models' (TS 36.141 6.1.1) */
            narrow.cell.extended_phich = false;
            narrow.sfn = DCS_UNKNOWN;
        }
        if (narrow.has_mib)
            cells[count++] = describe(acquirer, &syncs[i], &narrow);
        else
            failures++;
    }
    return count;
}

static int by_level(const void *a, const void *b)
{
    const dcs_found_cell *x = a, *y = b;
    return (x->level_dbfs < y->level_dbfs) - (x->level_dbfs > y->level_dbfs);
}

int dcs_find_cells(const dcs_settings *settings, const void *samples, size_t count,
                   dcs_found_cell *cells, int max_cells)
{
    enum { MOST = 16 };
    if (!settings || dcs_settings_check(settings) || (!samples && count) || !cells || max_cells < 1)
        return -EINVAL;
    if ((double)count < DCS_SHORTEST_WINDOW_S * settings->rate_hz)
        return 0;
    dcs_stream *stream =
        dcs_stream_create(settings->format, settings->channels, settings->full_scale, 1);
    dcs_acquirer *acquirer = dcs_acquirer_create(settings->rate_hz, settings->channels);
    int found = stream && acquirer ? 0 : -ENOMEM, sync_pci = DCS_UNKNOWN;
    dcs_acquired acquired[MOST];
    if (found == 0) {
        dcs_stream_lend(stream, samples, count);
        const dcs_wanted wanted = {DCS_UNKNOWN, 0, DCS_MAX_CFO_HZ, 0};
        if (dcs_acquirer_load(
                acquirer, stream, 0,
                (int64_t)fmin((double)count, DCS_LONGEST_WINDOW_S * settings->rate_hz)))
            found =
                dcs_acquirer_find(acquirer, &wanted, acquired, dcs_min(max_cells, MOST), &sync_pci);
    }
    for (int i = 0; i < found; i++)
        cells[i] = acquired[i].found;
    if (found > 1)
        qsort(cells, (size_t)found, sizeof *cells, by_level);
    dcs_acquirer_destroy(acquirer);
    dcs_stream_destroy(stream);
    return found;
}
