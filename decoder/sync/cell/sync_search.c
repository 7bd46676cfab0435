#include "decoder/sync/cell/sync_search.h"

#include <math.h>
#include <stdlib.h>

static bool shape_wanted(const dcs_sync_query *query, int shape, bool mirrored)
{
    const int n_id_2 = dcs_pss_shape(shape, mirrored);
    return n_id_2 < 3 && (query->pci < 0 || query->pci % 3 == n_id_2) &&
           (query->mirrored < 0 || query->mirrored == mirrored);
}

/* A hypothesis that is partly right, such as another cell's SSS that shares half of the true one's,
 * gets only part of the power. */
static int by_power(const void *a, const void *b)
{
    const dcs_sync *x = a, *y = b;
    const float first = x->power * sqrtf(x->significance),
                second = y->power * sqrtf(y->significance);
    return first != second ? (first < second ? 1 : -1) : x->pci - y->pci;
}

/* Neighbouring offsets lead to the same hypothesis. */
static bool among(const dcs_sync *syncs, int count, const dcs_sync *sync)
{
    for (const dcs_sync *other = syncs; other < syncs + count; other++)
        if (other->pci == sync->pci && other->mirrored == sync->mirrored &&
            other->tdd == sync->tdd && other->extended_cp == sync->extended_cp &&
            fabs(other->frame_start - sync->frame_start) < SAME_SYNC_SAMPLES &&
            fabs(other->cfo_hz - sync->cfo_hz) < SAME_SYNC_HZ)
            return true;
    return false;
}

int dcs_sync_search(dcs_pss *pss, dcs_sss *sss, const dcs_narrowband *band,
                    const dcs_sync_query *query, dcs_sync syncs[DCS_MAX_SYNCS])
{
    const bool any = query->pci < 0;
    dcs_pss_peak peaks[DCS_PSS_SHAPES * PEAKS_PER_SHAPE];
    int n_peaks = 0, count = 0, distinct = 0;
    for (int shape = 0; shape < DCS_PSS_SHAPES; shape++)
        if (shape_wanted(query, shape, false) || shape_wanted(query, shape, true))
            n_peaks += dcs_pss_search(pss, shape, &query->offsets, peaks + n_peaks,
                                      (any ? 1 : 2) * PEAKS_PER_SHAPE);
    float highest = 0;
    for (int i = 0; i < n_peaks; i++)
        highest = dcs_maxf(highest, peaks[i].metric);
    for (int i = 0; i < 2 * n_peaks; i++) {
        const dcs_pss_peak *peak = &peaks[i / 2];
        if (!shape_wanted(query, peak->shape, i % 2) ||
            (any && highest > DOMINANT_PEAK && peak->metric < highest / 2))
            continue;
        dcs_sync best[2];
        dcs_sss_test(sss, pss, band, peak, i % 2, query->pci, best);
        for (int j = 0; j < 2; j++)
            if (best[j].significance > (any ? SSS_WORTH_A_TRIAL : SSS_WORTH_A_TRIAL_ALONE))
                syncs[count++] = best[j];
    }
    qsort(syncs, (size_t)count, sizeof *syncs, by_power);
    for (int i = 0; i < count; i++)
        if (!among(syncs, distinct, &syncs[i]))
            syncs[distinct++] = syncs[i];
    return distinct;
}
