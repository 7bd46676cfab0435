#include "dsp/sync/band/periodicity.h"

#include <math.h>

#include "dsp/ofdm.h"
#include "dsp/sync/band/decimator.h"
#include "dsp/sync/parameters.h"

#define SLOT 960
#define PART 32 /* samples that the repetition test sums at a time: a quarter of a symbol */

/* Sums of lag products, and of their powers: the variance that noise would give the first. */
typedef struct {
    dcs_cf sum;
    float variance;
} lag_sum;

static float score_of(lag_sum total)
{
    return dcs_power(total.sum) / (total.variance + 1e-30F);
}

DCS_VECTORISED static void add_products(const dcs_cf *samples, int lag, int count,
                                        dcs_cf *restrict sums, float *restrict variances)
{
    for (int i = 0; i < count; i++) {
        const dcs_cf a = samples[i + lag], b = samples[i];
        sums[i] += dcs_complex(crealf(a) * crealf(b) + cimagf(a) * cimagf(b),
                               cimagf(a) * crealf(b) - crealf(a) * cimagf(b));
        variances[i] += dcs_power(a) * dcs_power(b);
    }
}

/* The products at `lag` of the `length` samples from `first` in each period, as running totals. */
static void total_products(const dcs_narrowband *band, int lag, int period, int first, int length,
                           lag_sum *totals)
{
    dcs_cf sums[SLOT] = {0};
    float variances[SLOT] = {0};
    for (int antenna = 0; antenna < band->antennas; antenna++)
        for (int at = first; at + lag < band->count; at += period)
            add_products(band->samples[antenna] + at, lag, dcs_min(length, band->count - lag - at),
                         sums, variances);
    totals[0] = (lag_sum){0};
    for (int i = 0; i < length; i++)
        totals[i + 1] = (lag_sum){totals[i].sum + sums[i], totals[i].variance + variances[i]};
}

static void add_span(lag_sum *total, const lag_sum *totals, int from, int to)
{
    total->sum += totals[to].sum - totals[from].sum;
    total->variance += totals[to].variance - totals[from].variance;
}

static float prefix_score(const lag_sum totals[SLOT + 1], bool extended)
{
    const int symbols = extended ? 6 : 7, prefix = extended ? 32 : 9;
    int starts[7];
    for (int symbol = 0; symbol < symbols; symbol++)
        starts[symbol] =
            (int)lround(dcs_symbol_time(extended, symbol) * DCS_NARROW_RATE_HZ) - prefix;
    float best = 0;
    for (int shift = 0; shift < SLOT; shift += 2) {
        lag_sum total = {0};
        for (int symbol = 0; symbol < symbols; symbol++) {
            const int from = (shift + starts[symbol]) % SLOT, to = from + prefix;
            add_span(&total, totals, from, dcs_min(to, SLOT));
            add_span(&total, totals, 0, dcs_max(to - SLOT, 0));
        }
        best = dcs_maxf(best, score_of(total));
    }
    return best;
}

static float repetition_score(const dcs_narrowband *band)
{
    enum {
        PARTS = DCS_HALF_FRAME / PART,
        PER_SLOT = SLOT / PART,
        PER_SYMBOL = DCS_NARROW_FFT / PART
    };
    lag_sum parts[PARTS] = {{0}}, totals[SLOT + 1];
    for (int slot = 0; slot < DCS_HALF_FRAME / SLOT; slot++) {
        total_products(band, DCS_HALF_FRAME, DCS_HALF_FRAME, slot * SLOT, SLOT, totals);
        for (int i = 0; i < PER_SLOT; i++)
            add_span(&parts[slot * PER_SLOT + i], totals, i * PART, (i + 1) * PART);
    }
    float best = 0;
    for (int first = 0; first < PARTS; first++) {
        lag_sum total = {0};
        for (int i = first; i < first + PER_SYMBOL; i++) {
            total.sum += parts[i % PARTS].sum;
            total.variance += parts[i % PARTS].variance;
        }
        best = dcs_maxf(best, score_of(total));
    }
    return best;
}

bool dcs_looks_periodic(const dcs_narrowband *band)
{
    lag_sum totals[SLOT + 1];
    total_products(band, DCS_NARROW_FFT, SLOT, 0, SLOT, totals);
    return prefix_score(totals, false) > PREFIX_SCORE ||
           prefix_score(totals, true) > PREFIX_SCORE || repetition_score(band) > REPETITION_SCORE;
}
