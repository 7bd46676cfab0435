#include "dsp/sync/pss.h"

#include <stdlib.h>
#include <string.h>
#include <volk/volk.h>

#include "dsp/fft.h"
#include "dsp/phasor.h"
#include "dsp/sync/band/decimator.h"
#include "dsp/sync/parameters.h"
#include "dsp/sync/signals.h"

/* Overlap-save: each block gives one millisecond of correlations. */
#define SIZE 2048
#define HOP (SIZE - DCS_NARROW_FFT)
#define BIN_HZ (DCS_NARROW_RATE_HZ / SIZE)
#define USED 512 /* bins on each side that the signal covers */

struct dcs_pss {
    dcs_fft *forward;
    dcs_fft *inverse;
    dcs_cf waveforms[DCS_PSS_SHAPES][DCS_NARROW_FFT];
    dcs_cf filters[DCS_PSS_SHAPES][2 * USED]; /* lowest frequency first */
    int antennas;
    int blocks;
    dcs_cf *spectra; /* [block][antenna][SIZE], lowest frequency first */
    float *weights;  /* [block][HOP] */
    float metric[DCS_HALF_FRAME];
};

static void make_shape(dcs_pss *pss, int shape)
{
    dcs_cf sequence[DCS_SYNC_LENGTH];
    dcs_pss_sequence(shape % 3, sequence);
    memset(pss->inverse->in, 0, SIZE * sizeof(dcs_cf));
    for (int n = 0; n < DCS_SYNC_LENGTH; n++) {
        const int k = n - DCS_SYNC_LENGTH / 2 + (n >= DCS_SYNC_LENGTH / 2);
        pss->inverse->in[(k + SIZE) % SIZE] = shape < 3 ? sequence[n] : conjf(sequence[n]);
    }
    dcs_fft_run(pss->inverse);
    for (int n = 0; n < DCS_NARROW_FFT; n++)
        pss->waveforms[shape][n] =
            pss->inverse->out[n * SIZE / DCS_NARROW_FFT] / sqrtf(DCS_SYNC_LENGTH * DCS_NARROW_FFT);
    memcpy(pss->forward->in, pss->waveforms[shape], sizeof pss->waveforms[shape]);
    dcs_fft_run(pss->forward);
    for (int i = 0; i < 2 * USED; i++)
        pss->filters[shape][i] = conjf(pss->forward->out[(i - USED + SIZE) % SIZE]) / SIZE;
}

dcs_pss *dcs_pss_create(int antennas, int max_count)
{
    dcs_pss *pss = calloc(1, sizeof *pss);
    if (!pss)
        return NULL;
    const size_t blocks = (size_t)max_count / HOP + 1;
    pss->antennas = antennas;
    pss->forward = dcs_fft_create(SIZE, DCS_FFT_FORWARD);
    pss->inverse = dcs_fft_create(SIZE, DCS_FFT_INVERSE);
    pss->spectra = malloc(blocks * (size_t)antennas * SIZE * sizeof(dcs_cf));
    pss->weights = malloc(blocks * HOP * sizeof(float));
    if (!pss->forward || !pss->inverse || !pss->spectra || !pss->weights) {
        dcs_pss_destroy(pss);
        return NULL;
    }
    for (int shape = 0; shape < DCS_PSS_SHAPES; shape++)
        make_shape(pss, shape);
    memset(pss->inverse->in, 0, SIZE * sizeof(dcs_cf));
    return pss;
}

void dcs_pss_destroy(dcs_pss *pss)
{
    if (!pss)
        return;
    dcs_fft_destroy(pss->forward);
    dcs_fft_destroy(pss->inverse);
    free(pss->spectra);
    free(pss->weights);
    free(pss);
}

const dcs_cf *dcs_pss_waveform(const dcs_pss *pss, int shape)
{
    return pss->waveforms[shape];
}

/* Each correlation is divided by the energy under it, so that a burst from a nearby handset does
 * not outweigh the cell. */
static void weigh_block(const float powers[SIZE], int repeats, float *weights)
{
    double energy = 0, total = 0;
    for (int i = 0; i < SIZE; i++)
        total += powers[i];
    for (int i = 0; i < DCS_NARROW_FFT; i++)
        energy += powers[i];
    const double least = PSS_ENERGY_FLOOR * total * DCS_NARROW_FFT / SIZE + 1e-20;
    for (int i = 0; i < HOP; i++) {
        weights[i] = 1 / ((float)(energy + least) * (float)repeats);
        energy += (double)powers[i + DCS_NARROW_FFT] - powers[i];
    }
}

void dcs_pss_load(dcs_pss *pss, const dcs_narrowband *band)
{
    const int each_half_frame = DCS_HALF_FRAME / HOP;
    pss->blocks = (band->count - DCS_NARROW_FFT + HOP - 1) / HOP;
    for (int block = 0; block < pss->blocks; block++) {
        const int count = dcs_min(SIZE, band->count - block * HOP);
        float powers[SIZE] = {0};
        for (int antenna = 0; antenna < pss->antennas; antenna++) {
            memset(pss->forward->in, 0, SIZE * sizeof(dcs_cf));
            memcpy(pss->forward->in, band->samples[antenna] + block * HOP,
                   (size_t)count * sizeof(dcs_cf));
            dcs_fft_run(pss->forward);
            dcs_cf *spectrum = pss->spectra + (block * pss->antennas + antenna) * SIZE;
            memcpy(spectrum, pss->forward->out + SIZE / 2, SIZE / 2 * sizeof(dcs_cf));
            memcpy(spectrum + SIZE / 2, pss->forward->out, SIZE / 2 * sizeof(dcs_cf));
            for (int i = 0; i < count; i++)
                powers[i] += dcs_power(pss->forward->in[i]);
        }
        const int repeats =
            (pss->blocks - block % each_half_frame + each_half_frame - 1) / each_half_frame;
        weigh_block(powers, repeats, pss->weights + block * HOP);
    }
}

DCS_VECTORISED static void accumulate(const float *restrict values, const float *restrict weights,
                                      float *restrict metric)
{
    for (size_t i = 0; i < HOP; i++)
        metric[i] +=
            (values[2 * i] * values[2 * i] + values[2 * i + 1] * values[2 * i + 1]) * weights[i];
}

static void correlate(dcs_pss *pss, int shape, int shift)
{
    memset(pss->metric, 0, sizeof pss->metric);
    for (int i = 0; i < pss->blocks * pss->antennas; i++) {
        const dcs_cf *centre = pss->spectra + i * SIZE + SIZE / 2 + shift;
        const int at = i / pss->antennas * HOP;
        volk_32fc_x2_multiply_32fc(pss->inverse->in + SIZE - USED, centre - USED,
                                   pss->filters[shape], USED);
        volk_32fc_x2_multiply_32fc(pss->inverse->in, centre, pss->filters[shape] + USED, USED);
        dcs_fft_run(pss->inverse);
        accumulate((const float *)pss->inverse->out, pss->weights + at,
                   pss->metric + at % DCS_HALF_FRAME);
    }
}

static int insert(dcs_pss_peak *peaks, int count, int max, dcs_pss_peak peak)
{
    int at = count;
    for (; at > 0 && peaks[at - 1].metric < peak.metric; at--)
        if (at < max)
            peaks[at] = peaks[at - 1];
    if (at < max)
        peaks[at] = peak;
    return dcs_min(count + 1, max);
}

DCS_VECTORISED static float sum_of(const float *values, int count)
{
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < count; i++)
        sum += values[i];
    return sum;
}

/* Under noise the metric has a gamma distribution; this is Wilson and Hilferty's quantile of it. */
static float noise_ceiling(const dcs_pss *pss)
{
    const int positions = dcs_min(pss->blocks * HOP, DCS_HALF_FRAME);
    const double terms = pss->antennas * ceil((double)pss->blocks * HOP / DCS_HALF_FRAME);
    const double root = 1 - 1 / (9 * terms) + PSS_PEAK_SIGMAS / sqrt(9 * terms);
    return (float)(root * root * root * sum_of(pss->metric, positions) / positions);
}

static int steps_within(double span_hz)
{
    return (int)ceil(span_hz / DCS_PSS_STEP_HZ - 0.5);
}

int dcs_pss_search(dcs_pss *pss, int shape, const dcs_offset_range *range, dcs_pss_peak *peaks,
                   int max)
{
    const int outer = steps_within(range->outer_hz);
    const int inner = range->inner_hz > 0 ? steps_within(range->inner_hz) : -1;
    int count = 0;
    for (int step = -outer; step <= outer; step++) {
        const int shift = (int)lround((range->centre_hz + step * DCS_PSS_STEP_HZ) / BIN_HZ);
        if (abs(step) <= inner || abs(shift) > SIZE / 2 - USED)
            continue;
        correlate(pss, shape, shift);
        const float ceiling = noise_ceiling(pss);
        for (int i = 0; i < PSS_PEAKS_PER_OFFSET; i++) {
            uint32_t best = 0;
            volk_32f_index_max_32u(&best, pss->metric, DCS_HALF_FRAME);
            if (!(pss->metric[best] > ceiling))
                break;
            count = insert(peaks, count, max,
                           (dcs_pss_peak){shape, shift * BIN_HZ, (int)best, pss->metric[best]});
            for (int near = -PSS_PEAK_WIDTH; near <= PSS_PEAK_WIDTH; near++)
                pss->metric[((int)best + near + DCS_HALF_FRAME) % DCS_HALF_FRAME] = 0;
        }
    }
    return count;
}
