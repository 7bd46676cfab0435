#include "dsp/channel/estimator.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/aligned.h"
#include "dsp/channel/noise.h"
#include "dsp/channel/parameters.h"
#include "dsp/channel/smoother.h"
#include "dsp/channel/solve.h"
#include "dsp/ofdm.h"
#include "dsp/phasor.h"
#include "dsp/simd.h"

#define HISTORY 8

typedef struct {
    _Alignas(32) dcs_cf knots[DCS_MAX_CHANNELS][2][DCS_MAX_KNOTS];
    double time;
    float interference; /* the mean power of known neighbours on its pilots */
} snapshot;

/* Of one pair of ports. */
typedef struct {
    snapshot symbols[HISTORY];
    int count;
    int newest;
    /* The combination last worked out, which serves both ports and antennas. */
    double weighed_for;
    int n_weights;
    int chosen[HISTORY];
    float weights[HISTORY];
    float error; /* as a share of the power */
} history;

struct dcs_estimator {
    history pairs[2];
    int n_prb;
    int antennas;
    dcs_smoother *smoother;
    int lead; /* where in the history the subframe's first symbol is; -1 if none is to be trusted */
    dcs_noise noise[DCS_MAX_CHANNELS];
    dcs_noise_correlation correlation;
    float interference; /* as in a snapshot, lately */
    float power;
    int leads;
    float change; /* 1 less the channel's correlation over a millisecond */
    int changes;
};

dcs_estimator *dcs_estimator_create(int n_prb, int shift, int antennas)
{
    dcs_estimator *estimator = dcs_calloc_aligned(sizeof *estimator);
    if (!estimator)
        return NULL;
    estimator->n_prb = n_prb;
    estimator->antennas = antennas;
    estimator->smoother = dcs_smoother_create(2 * n_prb, shift);
    if (!estimator->smoother) {
        dcs_free_aligned(estimator);
        return NULL;
    }
    dcs_estimator_reset(estimator, true);
    return estimator;
}

void dcs_estimator_destroy(dcs_estimator *estimator)
{
    if (estimator)
        dcs_smoother_destroy(estimator->smoother);
    dcs_free_aligned(estimator);
}

void dcs_estimator_reset(dcs_estimator *estimator, bool statistics)
{
    estimator->pairs[0].count = estimator->pairs[1].count = 0;
    estimator->pairs[0].weighed_for = estimator->pairs[1].weighed_for = NAN;
    estimator->lead = -1;
    if (!statistics)
        return;
    dcs_smoother_reset(estimator->smoother);
    memset(estimator->noise, 0, sizeof estimator->noise);
    memset(&estimator->correlation, 0, sizeof estimator->correlation);
    estimator->leads = estimator->changes = 0;
    estimator->change = 0;
}

const float *dcs_estimator_noise(const dcs_estimator *estimator, int antenna)
{
    return estimator->noise[antenna].by_prb;
}

const dcs_cf *dcs_estimator_noise_correlation(const dcs_estimator *estimator)
{
    return estimator->correlation.significant ? estimator->correlation.coefficients : NULL;
}

static float mean_noise(const dcs_estimator *estimator)
{
    float total = 1e-30F;
    for (int antenna = 0; antenna < estimator->antennas; antenna++)
        total += estimator->noise[antenna].mean;
    return total / (float)estimator->antennas;
}

dcs_channel_state dcs_estimator_state(const dcs_estimator *estimator)
{
    /* J0(x) is about 1 - x^2 / 4. */
    const float change = dcs_maxf(estimator->change, 0);
    const float doppler = 2 * sqrtf(change * (1 + change / 2)) / (float)(2 * DCS_PI * 1e-3);
    return (dcs_channel_state){
        estimator->power, estimator->power / (mean_noise(estimator) + estimator->interference),
        dcs_minf(doppler, DCS_MOST_DOPPLER_HZ),
        dcs_smoother_describe(estimator->smoother).delay_spread_s, mean_noise(estimator)};
}

/* Where in the history a symbol's pilots go. */
static int slot_for(history *past, double time)
{
    for (int age = 0; age < past->count; age++) {
        const int index = (past->newest + HISTORY - age) % HISTORY;
        if (past->symbols[index].time == time)
            return index;
    }
    past->count = dcs_min(past->count + 1, HISTORY);
    return past->newest = (past->newest + 1) % HISTORY;
}

static int smooth(dcs_estimator *estimator, const dcs_crs_symbol *pilots)
{
    history *past = &estimator->pairs[pilots->pair];
    const int slot = slot_for(past, pilots->time);
    snapshot *symbol = &past->symbols[slot];
    past->weighed_for = NAN;
    symbol->time = pilots->time;
    float interference = 0;
    for (int antenna = 0; antenna < pilots->antennas; antenna++) {
        for (int port = 0; port < pilots->ports; port++)
            dcs_smoother_run(estimator->smoother, pilots->values[antenna][port],
                             pilots->offsets[port], symbol->knots[antenna][port]);
        for (int prb = 0; pilots->interference[antenna] && prb < estimator->n_prb; prb++)
            interference += pilots->interference[antenna][prb];
    }
    symbol->interference = interference / (float)(pilots->antennas * estimator->n_prb);
    return slot;
}

void dcs_estimator_add(dcs_estimator *estimator, const dcs_crs_symbol *pilots)
{
    smooth(estimator, pilots);
}

/* Replaces each PRB's residual by the noise to be expected in it, given the interference that it
 * also holds: a step of expectation-maximisation. Scales the products likewise. */
static void leave_out_interference(const dcs_noise *noise, const float *interference, int n_prb,
                                   float *residuals, dcs_cf *products)
{
    for (int prb = 0; prb < n_prb; prb++) {
        const float share = noise->by_prb[prb] / (noise->by_prb[prb] + interference[prb]);
        residuals[prb] = share * (share * residuals[prb] + interference[prb]);
        products[prb] *= share;
    }
}

static void learn_levels(dcs_estimator *estimator, const dcs_crs_symbol *pilots,
                         const snapshot *now)
{
    const int n_prb = estimator->n_prb;
    const float scale =
        1 / (dcs_smoother_describe(estimator->smoother).residual * 2 * (float)pilots->ports);
    dcs_cf products[DCS_MAX_PILOTS / 2] = {0};
    for (int port = 0; port < pilots->ports && pilots->antennas == 2; port++)
        dcs_noise_products((const dcs_cf *[]){pilots->values[0][port], pilots->values[1][port]},
                           pilots->offsets[port],
                           (const dcs_cf *[]){now->knots[0][port], now->knots[1][port]}, n_prb,
                           products);
    float power = 0;
    for (int antenna = 0; antenna < pilots->antennas; antenna++) {
        dcs_noise *noise = &estimator->noise[antenna];
        float residuals[DCS_MAX_PILOTS / 2] = {0}, total = 0, left = 0;
        for (int port = 0; port < pilots->ports; port++) {
            const dcs_cf *values = pilots->values[antenna][port];
            dcs_noise_residuals(values, pilots->offsets[port], now->knots[antenna][port], n_prb,
                                residuals);
            total += crealf(dcs_correlate(values, values, pilots->count)) /
                     (float)(pilots->count * pilots->ports);
        }
        for (int prb = 0; prb < n_prb; prb++) {
            residuals[prb] *= scale;
            left += residuals[prb];
        }
        if (pilots->interference[antenna] && noise->updates)
            leave_out_interference(noise, pilots->interference[antenna], n_prb, residuals,
                                   products);
        dcs_noise_update(noise, residuals, n_prb, 2 * pilots->ports, total / DCS_BEST_SNR + 1e-15F);
        power += (total - left / (float)n_prb) / (float)pilots->antennas;
    }
    if (pilots->antennas == 2) {
        for (int prb = 0; prb < n_prb; prb++)
            products[prb] *= scale;
        dcs_noise_correlate(&estimator->correlation, estimator->noise, products, n_prb);
    }
    estimator->leads = dcs_min(estimator->leads + 1, DCS_POWER_MEMORY);
    estimator->interference +=
        (now->interference - estimator->interference) / (float)estimator->leads;
    estimator->power += (power - estimator->power) / (float)estimator->leads;
    estimator->power = dcs_maxf(estimator->power, DCS_LEAST_SNR * mean_noise(estimator));
}

/* The phase of the whole band gives the carrier's drift, and its slope the clock's. */
static dcs_drift compare(dcs_estimator *estimator, const dcs_crs_symbol *pilots,
                         const snapshot *now, const snapshot *before)
{
    const int quarter = estimator->n_prb, rows = pilots->antennas * pilots->ports;
    dcs_cf products[4] = {0};
    float energy = 0;
    for (int row = 0; row < rows; row++) {
        const dcs_cf *a = now->knots[row / pilots->ports][row % pilots->ports];
        const dcs_cf *b = before->knots[row / pilots->ports][row % pilots->ports];
        for (int i = 0; i < 4; i++)
            products[i] += dcs_correlate(a + i * quarter, b + i * quarter, quarter);
        energy += crealf(dcs_correlate(a, a, 4 * quarter) + dcs_correlate(b, b, 4 * quarter));
    }
    const dcs_cf whole = products[0] + products[1] + products[2] + products[3];
    const float sizes =
        cabsf(products[0]) + cabsf(products[1]) + cabsf(products[2]) + cabsf(products[3]);
    double complex slope = 0;
    for (int i = 0; i < 3; i++)
        slope += (double complex)products[i + 1] * conj(products[i]);

    const float knots = (float)(rows * 4 * quarter);
    const float scale = 2 * dcs_maxf(estimator->power, energy / (4 * knots));
    const float blur = dcs_smoother_describe(estimator->smoother).noise_gain *
                       (2 * mean_noise(estimator) + now->interference + before->interference) /
                       scale;
    const float change = (energy - 2 * crealf(whole)) / knots / scale - blur;
    const bool broken =
        estimator->changes >= DCS_CHANGE_KNOWN_AFTER &&
        change > DCS_JUMP_CHANGE + DCS_JUMP_TIMES_USUAL * (dcs_maxf(estimator->change, 0) + blur);
    /* Even a jump counts a little, or a channel that has become fast would stay a surprise. */
    estimator->changes = dcs_min(estimator->changes + 1, DCS_DOPPLER_MEMORY);
    estimator->change +=
        ((broken ? dcs_minf(change, 0.2F + 2 * estimator->change) : change) - estimator->change) /
        (float)estimator->changes;
    const float alike = dcs_minf(2 * sizes / (energy + 1e-30F) + blur, 1);
    /* The same blur in phase means more parts per million the narrower the band is. */
    const float vagueness =
        (1 - alike) * (DCS_WIDE_PRBS * DCS_WIDE_PRBS) / (float)(quarter * quarter);
    return (dcs_drift){true, broken, cargf(whole) / (2 * DCS_PI * 1e-3),
                       -carg(slope) / (2 * DCS_PI * 3 * quarter * DCS_SUBCARRIER_HZ * 1e-3),
                       alike * alike * alike * alike / (1 + vagueness)};
}

/* A fast channel is too unlike itself after a millisecond to show the carrier's drift, and could
 * hide a whole turn. Neighbouring pilot symbols still show it. NaN if there are none. */
static double quick_drift(const dcs_estimator *estimator, const dcs_crs_symbol *pilots)
{
    const history *past = &estimator->pairs[0];
    const snapshot *first = &past->symbols[estimator->lead],
                   *second = &past->symbols[(estimator->lead + 1) % HISTORY];
    if (second->time >= pilots->time)
        return NAN;
    dcs_cf product = 0;
    for (int antenna = 0; antenna < pilots->antennas; antenna++)
        for (int port = 0; port < pilots->ports; port++)
            product += dcs_correlate(second->knots[antenna][port], first->knots[antenna][port],
                                     4 * estimator->n_prb);
    return cargf(product) / (2 * DCS_PI * (second->time - first->time));
}

dcs_drift dcs_estimator_lead(dcs_estimator *estimator, const dcs_crs_symbol *pilots, bool trusted)
{
    history *past = &estimator->pairs[0];
    if (!trusted && estimator->leads > 0) {
        dcs_estimator_add(estimator, pilots);
        estimator->lead = -1;
        return (dcs_drift){0};
    }
    if (estimator->lead < 0)
        dcs_estimator_reset(estimator, false);
    dcs_smoother_learn(estimator->smoother, pilots);
    const int slot = smooth(estimator, pilots);
    const snapshot *now = &past->symbols[slot];
    dcs_drift drift = {0};
    if (estimator->lead >= 0 && fabs(now->time - past->symbols[estimator->lead].time - 1e-3) < 1e-4)
        drift = compare(estimator, pilots, now, &past->symbols[estimator->lead]);
    if (drift.known &&
        (estimator->change > DCS_FAST_CHANGE || estimator->changes < DCS_CHANGE_KNOWN_AFTER)) {
        const double quick = quick_drift(estimator, pilots);
        drift.cfo_hz = isnan(quick) ? drift.cfo_hz : quick;
    }
    if (drift.broken) {
        past->newest = slot;
        past->count = 1;
        estimator->pairs[1].count = 0;
        estimator->leads = 0;
    }
    learn_levels(estimator, pilots, now);
    estimator->lead = slot;
    return drift;
}

bool dcs_estimator_recognises(const dcs_estimator *estimator, const dcs_crs_symbol *pilots)
{
    const history *past = &estimator->pairs[0];
    double matched = 0, expected = 0;
    for (int row = 0; row < pilots->antennas * pilots->ports; row++) {
        const int antenna = row / pilots->ports, port = row % pilots->ports;
        const dcs_cf *knots =
            past->symbols[past->newest].knots[antenna][port] + pilots->offsets[port] / 3;
        const dcs_cf *values = pilots->values[antenna][port];
        float along = 0, power = 0;
        /* Every other pilot is enough to tell, but in narrow bands. */
        for (int i = 0; i<pilots->count; i += pilots->count> 50 ? 2 : 1) {
            along +=
                crealf(values[i]) * crealf(knots[2 * i]) + cimagf(values[i]) * cimagf(knots[2 * i]);
            power += dcs_power(knots[2 * i]);
        }
        matched += along;
        expected += power;
    }
    /* In fast fading they may be unlike the last ones, but are still like each other. */
    return matched > DCS_RECOGNISED_SHARE * expected ||
           dcs_crs_measure(pilots).presence > DCS_RECOGNISED_PRESENCE;
}

void dcs_estimator_shift(dcs_estimator *estimator, double seconds)
{
    const int knots = 4 * estimator->n_prb;
    const double step = 3 * DCS_SUBCARRIER_HZ * seconds;
    const dcs_cf first = (dcs_cf)dcs_turn(-step * (knots - 1) / 2);
    for (int pair = 0; pair < 2; pair++) {
        history *past = &estimator->pairs[pair];
        for (int age = 0; age < past->count; age++) {
            snapshot *symbol = &past->symbols[(past->newest + HISTORY - age) % HISTORY];
            for (int row = 0; row < 2 * estimator->antennas; row++)
                dcs_rotate(symbol->knots[row / 2][row % 2], knots, first, step,
                           symbol->knots[row / 2][row % 2]);
        }
    }
}

static void choose_nearest(history *past, double time, int most)
{
    past->n_weights = 0;
    for (int age = 0; age < past->count; age++) {
        const int index = (past->newest + HISTORY - age) % HISTORY;
        const double distance = fabs(past->symbols[index].time - time);
        if (age > 0 && distance > DCS_OLDEST_CRS_S)
            break;
        int at = past->n_weights++;
        for (; at > 0 && fabs(past->symbols[past->chosen[at - 1]].time - time) > distance; at--)
            past->chosen[at] = past->chosen[at - 1];
        past->chosen[at] = index;
    }
    past->n_weights = dcs_min(past->n_weights, most);
}

/* Its series, where that is within 1e-7: the library's takes ten times as long. */
static double bessel_j0(double x)
{
    const double q = x * x / 4;
    if (q > 1)
        return j0(x);
    return 1 -
           q * (1 - q * (1.0 / 4 - q * (1.0 / 36 -
                                        q * (1.0 / 576 - q * (1.0 / 14400 - q * (1.0 / 518400))))));
}

/* Jakes's spectrum, with a tenth of the change put down to an oscillator's random walk. */
static double correlation_in_time(double doppler_hz, double seconds)
{
    const double x = 2 * DCS_PI * doppler_hz * 1e-3;
    return bessel_j0(x * seconds / 1e-3) / (1 + DCS_PHASE_WALK * x * x * fabs(seconds) / 1e-3);
}

static void weigh(const dcs_estimator *estimator, history *past, double time)
{
    const dcs_channel_state state = dcs_estimator_state(estimator);
    const double doppler = dcs_maxf(state.doppler_hz, DCS_LEAST_DOPPLER_HZ);
    const double gain = dcs_smoother_describe(estimator->smoother).noise_gain / state.power;
    const bool clean = state.snr > DCS_CLEAN_SNR && past->symbols[past->newest].interference == 0;
    choose_nearest(past, time, clean ? DCS_CLEAN_SYMBOLS : HISTORY);
    dcs_matrix matrix;
    double complex x[HISTORY];
    double wanted[HISTORY] = {0}, error = 1;
    matrix.size = past->n_weights;
    for (int row = 0; row < past->n_weights; row++) {
        const double then = past->symbols[past->chosen[row]].time;
        for (int column = 0; column < row; column++)
            matrix.at[row][column] =
                correlation_in_time(doppler, then - past->symbols[past->chosen[column]].time);
        matrix.at[row][row] =
            1 + 1 / DCS_BEST_SNR +
            gain * (mean_noise(estimator) + past->symbols[past->chosen[row]].interference);
        x[row] = wanted[row] = correlation_in_time(doppler, then - time);
    }
    dcs_matrix_factor(&matrix);
    dcs_matrix_solve(&matrix, x);
    for (int row = 0; row < past->n_weights; row++) {
        past->weights[row] = (float)creal(x[row]);
        error -= creal(x[row]) * wanted[row];
    }
    past->error = (float)fmax(error, 0);
    past->weighed_for = time;
}

/* `count` is at least 16. */
DCS_VECTORISED static void combine(const dcs_cf *const *rows, const float *weights, int n_rows,
                                   int count, dcs_cf *out)
{
    enum { STEP = DCS_WIDTH / 2, VECTORS = 4 };
    for (int next = 0; next < count; next += VECTORS * STEP) {
        const int at = dcs_min(next, count - VECTORS * STEP); /* the last overlaps the one before */
        dcs_floats sums[VECTORS] = {{0}};
        for (int row = 0; row < n_rows; row++)
            for (int i = 0; i < VECTORS; i++)
                sums[i] += weights[row] * DCS_LOAD(rows[row] + at + i * STEP);
        for (int i = 0; i < VECTORS; i++)
            DCS_AT(out + at + i * STEP) = sums[i];
    }
}

/* `knots` has one more at each end. */
DCS_VECTORISED static void interpolate(const float *restrict knots, size_t count,
                                       float *restrict out)
{
    for (size_t i = 0; i < count; i++) {
        for (size_t part = 0; part < 2; part++) {
            const float own = knots[2 * i + 2 + part];
            out[6 * i + part] = own + (knots[2 * i + part] - own) * (1.0F / 3);
            out[6 * i + 2 + part] = own;
            out[6 * i + 4 + part] = own + (knots[2 * i + 4 + part] - own) * (1.0F / 3);
        }
    }
}

float dcs_estimator_get(dcs_estimator *estimator, int antenna, int port, double time, dcs_cf *out)
{
    history *past = &estimator->pairs[port / 2];
    const int count = 4 * estimator->n_prb;
    if (past->weighed_for != time)
        weigh(estimator, past, time);
    dcs_cf knots[DCS_MAX_KNOTS + 2];
    const dcs_cf *rows[HISTORY];
    for (int i = 0; i < past->n_weights; i++)
        rows[i] = past->symbols[past->chosen[i]].knots[antenna][port % 2];
    knots[1] = 0; /* or GCC for ARM takes it for unset */
    combine(rows, past->weights, past->n_weights, count, knots + 1);
    knots[0] = knots[1];
    knots[count + 1] = knots[count];
    interpolate((const float *)knots, (size_t)count, (float *)out);
    return past->error * estimator->power;
}
