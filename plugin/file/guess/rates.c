/* A cyclic prefix repeats 1/15000 s later, so the signal resembles itself at a lag that tells the
 * rate. That costs a hundredth of a search for a cell. */
#include "plugin/file/guess/rates.h"

#include <dciscope/dciscope.h>

#include <complex.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <volk/volk.h>

/* LTE's own rates, srsRAN's reduced ones, then the round ones that radios offer. */
static const double usual_msps[] = {
    30.72, 15.36, 23.04, 7.68, 1.92, 3.84, 11.52, 5.76, 19.2,  20,   25,   10,    12.5, 5,
    2.4,   2.048, 2,     8,    16,   6,    4,     3,    2.5,   2.56, 2.88, 3.2,   6.25, 9.6,
    12,    15,    24,    28,   30,   32,   38.4,  40,   46.08, 50,   56,   61.44, 100,  122.88};

enum {
    N_USUAL = sizeof usual_msps / sizeof *usual_msps,
    /* Others get the places that are left: whole and half MHz, and multiples of 0.96 and 1.28. */
    STEPS = 128,
    MAX_CANDIDATES = N_USUAL + 4 * STEPS,
    LEVEL_SAMPLES = 512
};
#define SAME_LAG 0.005  /* another rate that is this near a usual one is left out */
#define STANDS_OUT 2.7F /* times the RMS score of white noise, which passes it once in 1500 */
#define WILD 10.0F      /* times the magnitude that a tenth of the samples pass */

typedef struct {
    double rate_hz;
    float score;
    bool usual;
} candidate;

static int ascending(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

static int by_score(const void *a, const void *b)
{
    const candidate *x = a;
    const candidate *y = b;
    int order = ascending(&y->score, &x->score);
    return order                  ? order
           : y->usual != x->usual ? y->usual - x->usual
                                  : (x->rate_hz > y->rate_hz) - (x->rate_hz < y->rate_hz);
}

/* Without its mean, wild samples or scale. */
static void normalise(float complex *x, size_t count)
{
    float sizes[LEVEL_SAMPLES];
    for (size_t i = 0; i < LEVEL_SAMPLES; i++)
        sizes[i] = cabsf(x[i * count / LEVEL_SAMPLES]);
    qsort(sizes, LEVEL_SAMPLES, sizeof *sizes, ascending);
    float level = sizes[LEVEL_SAMPLES * 9 / 10];
    float scale = level > 1e-30F ? 1 / level : 1;
    double complex sum = 0;
    for (size_t n = 0; n < count; n++) {
        x[n] *= scale;
        if (!(fabsf(crealf(x[n])) + fabsf(cimagf(x[n])) < WILD))
            x[n] = 0;
        sum += x[n];
    }
    for (size_t n = 0; n < count; n++)
        x[n] -= (float complex)(sum / (double)count);
}

static float value_at(const void *samples, dcs_sample_format format, size_t i)
{
    if (format == DCS_CF32)
        return isfinite(((const float *)samples)[i]) ? ((const float *)samples)[i] : 0;
    if (format == DCS_CS16)
        return ((const int16_t *)samples)[i];
    return format == DCS_CS8 ? (float)((const int8_t *)samples)[i]
                             : (float)((const uint8_t *)samples)[i];
}

static int add_candidate(candidate *list, int count, double msps)
{
    double rate_hz = round(msps * 1e6);
    for (int i = 0; i < count; i++)
        if (fabs(list[i].rate_hz / rate_hz - 1) < (list[i].usual ? SAME_LAG : 1e-9))
            return count;
    if (rate_hz < DCS_MIN_RATE_HZ || rate_hz > DCS_MAX_RATE_HZ)
        return count;
    list[count] = (candidate){.rate_hz = rate_hz, .usual = count < N_USUAL};
    return count + 1;
}

int dcs_rank_rates(const void *samples, dcs_sample_format format, int channels, size_t count,
                   bool usual_only, double rates_hz[DCS_RANKED_RATES])
{
    count = count < DCS_RANKING_SAMPLES ? count : DCS_RANKING_SAMPLES;
    float complex *x = calloc(count + 1, sizeof *x);
    if (!x)
        return -ENOMEM;
    for (size_t n = 0, at = 0; n < count; n++, at += 2 * (size_t)channels)
        x[n] = value_at(samples, format, at) + I * value_at(samples, format, at + 1);
    normalise(x, count);
    static const double steps_msps[] = {1, 0.5, 0.96, 1.28};
    candidate list[MAX_CANDIDATES];
    int n_listed = 0;
    for (int i = 0; i < N_USUAL; i++)
        n_listed = add_candidate(list, n_listed, usual_msps[i]);
    for (int i = 0; i < 4 * STEPS && !usual_only; i++)
        n_listed = add_candidate(list, n_listed, steps_msps[i / STEPS] * (i % STEPS + 1));
    for (int i = 0; i < n_listed; i++) {
        size_t lag = (size_t)lround(list[i].rate_hz / 15e3);
        float complex sum = 0;
        if (lag < count)
            volk_32fc_x2_conjugate_dot_prod_32fc(&sum, x + lag, x, (unsigned)(count - lag));
        list[i].score = cabsf(sum);
    }
    float complex energy = 0;
    volk_32fc_x2_conjugate_dot_prod_32fc(&energy, x, x, (unsigned)count);
    float least = STANDS_OUT * crealf(energy) / sqrtf((float)count + 1);
    free(x);
    qsort(list, (size_t)n_listed, sizeof *list, by_score);
    int promising = 0;
    for (int i = 0, taken = 0, others = 0; i < n_listed; i++)
        if (list[i].usual || others++ < DCS_RANKED_RATES - N_USUAL) {
            rates_hz[taken++] = list[i].rate_hz;
            promising += list[i].score > least;
        }
    return promising;
}
