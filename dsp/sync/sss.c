#include "dsp/sync/sss.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/fft.h"
#include "dsp/ofdm.h"
#include "dsp/phasor.h"
#include "dsp/sync/band/decimator.h"
#include "dsp/sync/parameters.h"
#include "dsp/sync/signals.h"

#define N_ID_1S 168
#define LAYOUTS 4 /* FDD or TDD in bit 1, the extended prefix in bit 0 */
#define PADDED 64

struct dcs_sss {
    dcs_fft *fft;
    bool made[3];
    float sequences[3][N_ID_1S][2][PADDED];
};

/* The SSS's elements times the conjugate channel, added up over even and odd half frames. */
typedef struct {
    float re[2][PADDED];
    float im[2][PADDED];
    int count;
} equalised;

typedef struct {
    dcs_sss *sss;
    const dcs_narrowband *band;
    bool mirrored;
    int n_id_2;
    int position;
    double cfo_hz; /* as the samples have it */
    dcs_cf lag;    /* the channel's product from one subcarrier to the next */
    equalised layouts[LAYOUTS];
} trial;

dcs_sss *dcs_sss_create(void)
{
    dcs_sss *sss = calloc(1, sizeof *sss);
    if (sss)
        sss->fft = dcs_fft_create(DCS_NARROW_FFT, DCS_FFT_FORWARD);
    if (sss && sss->fft)
        return sss;
    free(sss);
    return NULL;
}

void dcs_sss_destroy(dcs_sss *sss)
{
    if (sss)
        dcs_fft_destroy(sss->fft);
    free(sss);
}

static void make_sequences(dcs_sss *sss, int n_id_2)
{
    for (int i = 0; i < 2 * N_ID_1S && !sss->made[n_id_2]; i++) {
        int8_t sequence[DCS_SYNC_LENGTH];
        dcs_sss_sequence(3 * (i / 2) + n_id_2, i % 2, sequence);
        for (int n = 0; n < DCS_SYNC_LENGTH; n++)
            sss->sequences[n_id_2][i / 2][i % 2][n] = sequence[n];
    }
    sss->made[n_id_2] = true;
}

/* In samples after the frame's start (TS 36.211 6.11.1.2 and 6.11.2.2). */
static int pss_offset(int layout)
{
    const bool extended = layout & 1;
    const double time = layout & 2 ? 1e-3 + dcs_symbol_time(extended, 2)
                                   : dcs_symbol_time(extended, extended ? 5 : 6);
    return (int)lround(time * DCS_NARROW_RATE_HZ);
}

static int sss_lead(int layout)
{
    const bool extended = layout & 1;
    const int symbol = (layout & 2 ? 13 : 5) - (extended ? (layout & 2 ? 2 : 1) : 0);
    return pss_offset(layout) - (int)lround(dcs_symbol_time(extended, symbol) * DCS_NARROW_RATE_HZ);
}

/* The phase between the two halves of the PSS is good to a few hundred hertz. */
static double refine_offset(const dcs_pss *pss, const dcs_narrowband *band,
                            const dcs_pss_peak *peak)
{
    enum { HALF = DCS_NARROW_FFT / 2 };
    dcs_cf shifted[DCS_NARROW_FFT], product = 0;
    dcs_rotate(dcs_pss_waveform(pss, peak->shape), DCS_NARROW_FFT, 1,
               peak->cfo_hz / DCS_NARROW_RATE_HZ, shifted);
    for (int at = peak->position; at + DCS_NARROW_FFT <= band->count; at += DCS_HALF_FRAME) {
        for (int antenna = 0; antenna < band->antennas; antenna++) {
            const dcs_cf *x = band->samples[antenna] + at;
            product += dcs_correlate(x + HALF, shifted + HALF, HALF) *
                       conjf(dcs_correlate(x, shifted, HALF));
        }
    }
    return peak->cfo_hz + cargf(product) / (2 * DCS_PI) * DCS_NARROW_RATE_HZ / HALF;
}

static void demodulate(const trial *t, int antenna, int at, dcs_cf out[DCS_SYNC_LENGTH])
{
    dcs_fft *fft = t->sss->fft;
    const double step = -t->cfo_hz / DCS_NARROW_RATE_HZ;
    dcs_rotate(t->band->samples[antenna] + at - SSS_EARLY_SAMPLES, DCS_NARROW_FFT,
               (dcs_cf)(dcs_turn(step * at) / DCS_NARROW_FFT), step, fft->in);
    for (int n = 0; t->mirrored && n < DCS_NARROW_FFT; n++)
        fft->in[n] = conjf(fft->in[n]);
    dcs_fft_run(fft);
    const int half = DCS_SYNC_LENGTH / 2;
    const double slope = (double)SSS_EARLY_SAMPLES / DCS_NARROW_FFT;
    dcs_rotate(fft->out + DCS_NARROW_FFT - half, half, (dcs_cf)dcs_turn(-slope * half), slope, out);
    dcs_rotate(fft->out + 1, half, (dcs_cf)dcs_turn(slope), slope, out + half);
}

static void estimate_channel(trial *t, int antenna, int at, const dcs_cf *sent, dcs_cf *channel)
{
    dcs_cf raw[DCS_SYNC_LENGTH];
    demodulate(t, antenna, at, raw);
    for (int n = 0; n < DCS_SYNC_LENGTH; n++)
        raw[n] *= conjf(sent[n]);
    for (int n = 0; n < DCS_SYNC_LENGTH; n++) {
        const int first = dcs_max(n - SSS_SMOOTHING, 0),
                  last = dcs_min(n + SSS_SMOOTHING, DCS_SYNC_LENGTH - 1);
        channel[n] = 0;
        for (int i = first; i <= last; i++)
            channel[n] += raw[i] / (float)(last - first + 1);
    }
    t->lag += dcs_correlate(channel + SSS_SMOOTHING + 1, channel + SSS_SMOOTHING,
                            DCS_SYNC_LENGTH - 2 * SSS_SMOOTHING - 1);
}

static void gather(trial *t)
{
    dcs_cf sent[DCS_SYNC_LENGTH], channel[DCS_SYNC_LENGTH], elements[DCS_SYNC_LENGTH];
    dcs_pss_sequence(t->n_id_2, sent);
    for (int at = t->position; at + DCS_NARROW_FFT <= t->band->count; at += DCS_HALF_FRAME) {
        const int parity = at / DCS_HALF_FRAME % 2;
        for (int antenna = 0; antenna < t->band->antennas && at >= SSS_EARLY_SAMPLES; antenna++) {
            estimate_channel(t, antenna, at, sent, channel);
            for (int layout = 0; layout < LAYOUTS; layout++) {
                equalised *sum = &t->layouts[layout];
                if (at - sss_lead(layout) < SSS_EARLY_SAMPLES)
                    continue;
                demodulate(t, antenna, at - sss_lead(layout), elements);
                for (int n = 0; n < DCS_SYNC_LENGTH; n++) {
                    sum->re[parity][n] += crealf(elements[n] * conjf(channel[n]));
                    sum->im[parity][n] += cimagf(elements[n] * conjf(channel[n]));
                }
                sum->count++;
            }
        }
    }
}

DCS_VECTORISED static dcs_cf match(const equalised *sum, const float *even, const float *odd)
{
    float re = 0, im = 0;
    for (int n = 0; n < PADDED; n++) {
        re += sum->re[0][n] * even[n] + sum->re[1][n] * odd[n];
        im += sum->im[0][n] * even[n] + sum->im[1][n] * odd[n];
    }
    return dcs_complex(re, im);
}

static dcs_sync describe(const trial *t, int layout, int n_id_1, int swapped, dcs_cf matched)
{
    /* An offset left over turns the SSS, which comes first, back against the PSS. */
    const double rest_hz = -cargf(matched) / (2 * DCS_PI) * DCS_NARROW_RATE_HZ / sss_lead(layout);
    const double late = -cargf(t->lag) / (2 * DCS_PI) * DCS_NARROW_FFT;
    return (dcs_sync){
        .pci = 3 * n_id_1 + t->n_id_2,
        .tdd = layout & 2,
        .extended_cp = layout & 1,
        .mirrored = t->mirrored,
        .cfo_hz = (t->mirrored ? -t->cfo_hz : t->cfo_hz) + rest_hz,
        .frame_start = t->position + late - pss_offset(layout) - swapped * DCS_HALF_FRAME,
        .power = cabsf(matched) / (float)(DCS_SYNC_LENGTH * t->layouts[layout].count)};
}

static void test_layout(const trial *t, int layout, int pci, dcs_sync best[2])
{
    const equalised *sum = &t->layouts[layout];
    float energy = 1e-30F;
    for (int i = 0; i < 2 * PADDED; i++)
        energy += dcs_power(
            dcs_complex(sum->re[i / PADDED][i % PADDED], sum->im[i / PADDED][i % PADDED]));
    for (int i = 0; i < 2 * N_ID_1S; i++) {
        const int n_id_1 = i / 2, swapped = i % 2;
        if (pci >= 0 && n_id_1 != pci / 3)
            continue;
        const dcs_cf matched = match(sum, t->sss->sequences[t->n_id_2][n_id_1][swapped],
                                     t->sss->sequences[t->n_id_2][n_id_1][!swapped]);
        const float significance = dcs_power(matched) / energy;
        if (!(significance > best[1].significance))
            continue;
        dcs_sync found = describe(t, layout, n_id_1, swapped, matched);
        found.significance = significance;
        const bool same = found.pci == best[0].pci && best[0].significance > 0;
        if (significance > best[0].significance) {
            best[1] = same ? best[1] : best[0];
            best[0] = found;
        } else if (!same) {
            best[1] = found;
        }
    }
}

void dcs_sss_test(dcs_sss *sss, const dcs_pss *pss, const dcs_narrowband *band,
                  const dcs_pss_peak *peak, bool mirrored, int pci, dcs_sync best[2])
{
    best[0] = best[1] = (dcs_sync){0};
    trial t = {.sss = sss,
               .band = band,
               .mirrored = mirrored,
               .position = peak->position,
               .n_id_2 = dcs_pss_shape(peak->shape, mirrored)};
    if (t.n_id_2 > 2 || (pci >= 0 && pci % 3 != t.n_id_2))
        return;
    make_sequences(sss, t.n_id_2);
    t.cfo_hz = refine_offset(pss, band, peak);
    gather(&t);
    for (int layout = 0; layout < LAYOUTS; layout++)
        test_layout(&t, layout, pci, best);
}
