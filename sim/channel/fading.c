#include "sim/channel/fading.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/random.h"

#define MAX_TAPS 9
#define RAYS 16 /* sinusoids that add up to one tap's Rayleigh process */

typedef struct {
    int n_taps;
    int delay_ns[MAX_TAPS];
    double power_db[MAX_TAPS];
} profile;

static const profile profiles[] = {
    [DCS_SIM_AWGN] = {1, {0}, {0}},
    [DCS_SIM_EPA] = {7, {0, 30, 70, 90, 110, 190, 410}, {0, -1, -2, -3, -8, -17.2, -20.8}},
    [DCS_SIM_EVA] = {9,
                     {0, 30, 150, 310, 370, 710, 1090, 1730, 2510},
                     {0, -1.5, -1.4, -3.6, -0.6, -9.1, -7, -12, -16.9}},
    [DCS_SIM_ETU] = {
        9, {0, 50, 120, 200, 230, 500, 1600, 2300, 5000}, {-1, -1, -1, 0, 0, 0, -3, -5, -7}}};

typedef struct {
    double complex phasor[RAYS];
    double complex turn[RAYS]; /* in one symbol */
} process;

struct dcs_fading {
    bool still;
    int ports;
    int antennas;
    int n_taps;
    int n_subcarriers;
    /* Lower-triangular roots of the correlation matrices of the two ends. */
    double port_root[DCS_MAX_PORTS][DCS_MAX_PORTS];
    double antenna_root[DCS_MAX_PORTS][DCS_MAX_PORTS];
    process processes[DCS_MAX_CHANNELS][DCS_MAX_PORTS][MAX_TAPS];
    dcs_cf gains[DCS_MAX_CHANNELS][DCS_MAX_PORTS][MAX_TAPS];
    dcs_cf responses[MAX_TAPS][DCS_MAX_SUBCARRIERS]; /* each tap's, with its mean amplitude */
};

/* Cholesky factor of B.2.3.1's matrix, in which the outermost antennas correlate by `outer`. */
static void correlation_root(int n, double outer, double root[DCS_MAX_PORTS][DCS_MAX_PORTS])
{
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++) {
            double rest = i == j ? 1 : pow(outer, pow((double)(i - j) / (n - 1), 2));
            for (int k = 0; k < j; k++)
                rest -= root[i][k] * root[j][k];
            root[i][j] = i == j ? sqrt(rest) : rest / root[j][j];
        }
}

static void shape_taps(dcs_fading *fading, const profile *taps)
{
    double total = 0;
    for (int t = 0; t < taps->n_taps; t++)
        total += pow(10, taps->power_db[t] / 10);
    int half = fading->n_subcarriers / 2;
    for (int t = 0; t < taps->n_taps; t++) {
        double amplitude = sqrt(pow(10, taps->power_db[t] / 10) / total);
        for (int k = 0; k < fading->n_subcarriers; k++) {
            double cycles = 15e3 * (k - half + (k >= half)) * 1e-9 * taps->delay_ns[t];
            fading->responses[t][k] = (dcs_cf)(amplitude * cexp(-2 * DCS_PI * I * cycles));
        }
    }
}

/* Rays arrive from all around, one from each sector, which gives the classical Doppler spectrum. */
static void start_process(process *tap, double doppler_per_symbol, dcs_random *random)
{
    for (int ray = 0; ray < RAYS; ray++) {
        double angle = DCS_PI * (ray + dcs_random_uniform(random)) / RAYS;
        tap->turn[ray] = cexp(2 * DCS_PI * I * doppler_per_symbol * cos(angle));
        tap->phasor[ray] = cexp(2 * DCS_PI * I * dcs_random_uniform(random)) / sqrt(RAYS);
    }
}

dcs_fading *dcs_fading_create(const dcs_sim_settings *settings)
{
    static const double at_base_station[] = {0, 0.3, 0.9};
    static const double at_receiver[] = {0, 0.9, 0.9};
    const dcs_sim_channel_settings *channel = &settings->channel;
    const dcs_cell *cell = &settings->config.cell;
    dcs_fading *fading = calloc(1, sizeof *fading);
    if (!fading)
        return NULL;
    fading->still = channel->fading == DCS_SIM_AWGN;
    fading->ports = cell->ports;
    fading->antennas = channel->antennas;
    fading->n_taps = profiles[channel->fading].n_taps;
    fading->n_subcarriers = 12 * cell->n_prb;
    correlation_root(fading->ports, at_base_station[channel->correlation], fading->port_root);
    correlation_root(fading->antennas, at_receiver[channel->correlation], fading->antenna_root);
    shape_taps(fading, &profiles[channel->fading]);

    dcs_random random = dcs_random_seeded(settings->seed, DCS_STREAM_FADING);
    double symbol_s = 0.5e-3 / dcs_symbols_per_slot(cell);
    for (int a = 0; a < fading->antennas; a++)
        for (int p = 0; p < fading->ports; p++) {
            fading->gains[a][p][0] = (dcs_cf)cexp(2 * DCS_PI * I * dcs_random_uniform(&random));
            for (int t = 0; t < fading->n_taps; t++)
                start_process(&fading->processes[a][p][t], channel->doppler_hz * symbol_s, &random);
        }
    return fading;
}

void dcs_fading_destroy(dcs_fading *fading)
{
    free(fading);
}

static double complex step_process(process *tap)
{
    double complex sum = 0;
    for (int ray = 0; ray < RAYS; ray++) {
        tap->phasor[ray] *= tap->turn[ray];
        sum += tap->phasor[ray];
    }
    return sum;
}

void dcs_fading_advance(dcs_fading *fading)
{
    if (fading->still)
        return;
    memset(fading->gains, 0, sizeof fading->gains);
    for (int t = 0; t < fading->n_taps; t++)
        for (int b = 0; b < fading->antennas; b++)
            for (int q = 0; q < fading->ports; q++) {
                double complex independent = step_process(&fading->processes[b][q][t]);
                for (int a = b; a < fading->antennas; a++)
                    for (int p = q; p < fading->ports; p++)
                        fading->gains[a][p][t] += (dcs_cf)(fading->antenna_root[a][b] *
                                                           fading->port_root[p][q] * independent);
            }
}

DCS_VECTORISED static void add_scaled(dcs_cf *restrict sum, const dcs_cf *x, dcs_cf gain, int count)
{
    for (int k = 0; k < count; k++)
        sum[k] += gain * x[k];
}

DCS_VECTORISED static void add_product(dcs_cf *restrict sum, const dcs_cf *x, const dcs_cf *y,
                                       int count)
{
    for (int k = 0; k < count; k++)
        sum[k] += x[k] * y[k];
}

void dcs_fading_apply(const dcs_fading *fading, const dcs_sim_grid *grid, int symbol, int antenna,
                      dcs_cf *out)
{
    int count = fading->n_subcarriers;
    memset(out, 0, count * sizeof *out);
    for (int p = 0; p < fading->ports; p++) {
        const dcs_cf *sent = grid->elements[p][symbol];
        const dcs_cf *gains = fading->gains[antenna][p];
        if (fading->still) {
            add_scaled(out, sent, gains[0], count);
            continue;
        }
        dcs_cf response[DCS_MAX_SUBCARRIERS];
        memset(response, 0, count * sizeof *response);
        for (int t = 0; t < fading->n_taps; t++)
            add_scaled(response, fading->responses[t], gains[t], count);
        add_product(out, response, sent, count);
    }
}
