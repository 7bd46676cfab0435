/* Over one pair the channel is close to a plane: a mean, and slopes in frequency and in time. The
 * pilots see the three separately, so the least-mean-square estimate shrinks each by itself, as the
 * delay spread and the Doppler of the cell's reference signals say. Curvature counts as noise. */
#include "decoder/epdcch/signal/channel_estimate.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    int n_id; /* DCS_UNKNOWN: nothing is computed */
    uint32_t sequence;
    dcs_dmrs_elements pilots[DCS_MAX_CHANNELS];
    dcs_match match;
    unsigned done;
    dcs_equalised_port equalised_ports[DCS_EPDCCH_PORTS];
} entry;

struct dcs_pair_estimator {
    const dcs_sequences *sequences;
    const dcs_snapshot *snapshot;
    int n_id; /* of the sequences */
    uint32_t by_prb[DCS_MAX_PRB];
    entry *entries; /* by slot */
};

/* The three terms, over the subcarriers and symbols from the pilots' centre. */
enum { MEAN, ACROSS, ALONG, TERMS };

typedef struct {
    float k, symbol;     /* the centre */
    float energy[TERMS]; /* of each term's values at the pilots */
    float prior[TERMS];  /* its variance in a channel of power 1 */
} geometry;

typedef struct {
    dcs_cf terms[TERMS];
    float errors[TERMS]; /* variances */
    float power;
    float noise;
} plane;

dcs_pair_estimator *dcs_pair_estimator_create(const dcs_sequences *sequences)
{
    dcs_pair_estimator *estimator = calloc(1, sizeof *estimator);
    if (!estimator)
        return NULL;
    estimator->sequences = sequences;
    estimator->entries = malloc(DCS_MAX_SLOTS * sizeof *estimator->entries);
    if (!estimator->entries) {
        free(estimator);
        return NULL;
    }
    return estimator;
}

void dcs_pair_estimator_destroy(dcs_pair_estimator *estimator)
{
    if (estimator)
        free(estimator->entries);
    free(estimator);
}

void dcs_pair_estimator_select(dcs_pair_estimator *estimator, const dcs_snapshot *snapshot)
{
    estimator->snapshot = snapshot;
    estimator->n_id = DCS_UNKNOWN;
    for (int slot = 0; slot < snapshot->n_kept; slot++)
        estimator->entries[slot].n_id = DCS_UNKNOWN;
}

static entry *entry_of(dcs_pair_estimator *estimator, int n_id, int slot)
{
    const dcs_snapshot *snapshot = estimator->snapshot;
    const dcs_pair_shape *shape = &snapshot->shape;
    entry *own = &estimator->entries[slot];
    if (own->n_id == n_id)
        return own;
    if (estimator->n_id != n_id)
        dcs_sequences_of_identity(estimator->sequences, n_id, snapshot->info.subframe,
                                  estimator->by_prb);
    estimator->n_id = own->n_id = n_id;
    own->sequence = estimator->by_prb[snapshot->prbs[slot]];
    own->done = 0;
    own->match = (dcs_match){.antennas = 0};
    for (int antenna = 0; antenna < snapshot->info.antennas; antenna++) {
        const dcs_cf *y = snapshot->pairs[slot * snapshot->info.antennas + antenna].y;
        const dcs_cf *rows[4];
        for (int d = 0; d < 4; d++)
            rows[d] = y + 12 * shape->dmrs_symbols[d];
        dcs_dmrs_elements_read(shape, rows, 0, &own->pilots[antenna]);
        dcs_match_add(shape, &own->pilots[antenna], snapshot->prbs[slot], own->sequence,
                      &own->match);
    }
    return own;
}

const dcs_match *dcs_pair_estimator_match(dcs_pair_estimator *estimator, int n_id, int slot)
{
    return &entry_of(estimator, n_id, slot)->match;
}

/* A cover code spans two symbols, which count as one instant. */
static float pilot_time(const dcs_pair_shape *shape, int d)
{
    return (float)shape->dmrs_symbols[d & 2] + 0.5F;
}

static geometry geometry_of(const dcs_snapshot *snapshot, int group)
{
    const dcs_pair_shape *shape = &snapshot->shape;
    const int last = shape->n_dmrs_symbols - 1;
    const int per_symbol = dcs_dmrs_per_symbol(shape);
    geometry g = {.k = 0.5F * (dcs_dmrs_subcarrier(shape, group, 0, 0) +
                               dcs_dmrs_subcarrier(shape, group, last, per_symbol - 1)),
                  .symbol = 0.5F * (pilot_time(shape, 0) + pilot_time(shape, last))};
    const float lag = pilot_time(shape, last) - g.symbol;
    g.energy[MEAN] = (float)(shape->n_dmrs_symbols * per_symbol);
    g.energy[ACROSS] = dcs_pilot_step_energy(shape);
    g.energy[ALONG] = g.energy[MEAN] * lag * lag;

    const float turn = (float)(2 * DCS_PI);
    const float across =
        turn * 15e3F * dcs_maxf(snapshot->info.delay_spread_s, LEAST_DELAY_SPREAD_S);
    const float along = turn * 1e-3F / (shape->extended_cp ? 12 : 14) *
                        dcs_maxf(snapshot->info.doppler_hz, LEAST_DOPPLER_HZ);
    g.prior[MEAN] = 1;
    g.prior[ACROSS] = across * across;
    g.prior[ALONG] = along * along / 2;
    return g;
}

/* Correlates one antenna's pilots with each term of both ports of the group; returns the noise
 * power that is left over. */
static float correlate(const dcs_pair_shape *shape, const geometry *g,
                       const dcs_dmrs_elements *pilots, int prb, uint32_t sequence, int group,
                       dcs_cf sums[2][TERMS])
{
    memset(sums, 0, 2 * sizeof *sums);
    for (int d = 0; d < shape->n_dmrs_symbols; d++) {
        for (int m = 0; m < dcs_dmrs_per_symbol(shape); m++) {
            const dcs_cf x = pilots->y[group][d][m] * conjf(dcs_dmrs_value(sequence, d, m));
            const float basis[TERMS] = {1, dcs_pilot_step(shape, m),
                                        pilot_time(shape, d) - g->symbol};
            const float cover = (float)dcs_dmrs_cover(shape, prb, d, m);
            for (int term = 0; term < TERMS; term++) {
                sums[0][term] += basis[term] * x;
                sums[1][term] += cover * basis[term] * x;
            }
        }
    }
    float rest = pilots->energy[group];
    float freedom = g->energy[MEAN];
    for (int term = 0; term < TERMS && g->energy[term] > 0; term++) {
        rest -= (dcs_power(sums[0][term]) + dcs_power(sums[1][term])) / g->energy[term];
        freedom -= 2;
    }
    return rest / freedom;
}

static plane plane_of(const geometry *g, const dcs_cf sums[TERMS], float noise)
{
    const float count = g->energy[MEAN];
    plane p = {.noise = noise};
    p.power = dcs_maxf((dcs_power(sums[MEAN]) / count - noise) / count, LEAST_PORT_POWER * noise);
    for (int term = 0; term < TERMS && g->energy[term] > 0; term++) {
        /* A fade takes the mean but not the slopes, so one that stands out speaks for itself. */
        const float seen = dcs_power(sums[term]) / (g->energy[term] * noise) - SLOPE_STANDS_OUT;
        const float snr = dcs_maxf(p.power * g->prior[term] / noise, seen / g->energy[term]);
        const float gain = snr / (1 + snr * g->energy[term]);
        p.terms[term] = gain * sums[term];
        p.errors[term] = gain * noise;
    }
    return p;
}

/* The variance that a term leaves at `x` from the centre: its own error, and the curvature that
 * goes with it, which is zero where the pilots lie. */
static float error_at(const geometry *g, const plane *p, int term, float x)
{
    const float bend = g->prior[term] * (x * x - g->energy[term] / g->energy[MEAN]);
    return p->errors[term] * x * x + p->power * dcs_minf(0.5F * bend * bend, 1);
}

DCS_VECTORISED static void add_antenna(const geometry *g, const plane *p, const dcs_cf *restrict y,
                                       dcs_equalised_port *restrict equalised)
{
    float across_re[12], across_im[12], across_error[12];
    for (int k = 0; k < 12; k++) {
        const dcs_cf h = p->terms[MEAN] + ((float)k - g->k) * p->terms[ACROSS];
        across_re[k] = crealf(h);
        across_im[k] = cimagf(h);
        across_error[k] = p->noise + p->errors[MEAN] + error_at(g, p, ACROSS, (float)k - g->k);
    }
    float re[DCS_GRID_ELEMENTS], im[DCS_GRID_ELEMENTS], noise[DCS_GRID_ELEMENTS];
    for (int symbol = 0; symbol < DCS_MAX_SYMBOLS; symbol++) {
        const dcs_cf along = ((float)symbol - g->symbol) * p->terms[ALONG];
        const float error = error_at(g, p, ALONG, (float)symbol - g->symbol);
        for (int k = 0; k < 12; k++) {
            re[12 * symbol + k] = across_re[k] + crealf(along);
            im[12 * symbol + k] = across_im[k] + cimagf(along);
            noise[12 * symbol + k] = across_error[k] + error;
        }
    }
    for (int i = 0; i < DCS_GRID_ELEMENTS; i++) {
        const float weight = 1 / noise[i];
        equalised->re[i] += (float)M_SQRT2 * weight * (re[i] * crealf(y[i]) + im[i] * cimagf(y[i]));
        equalised->im[i] += (float)M_SQRT2 * weight * (re[i] * cimagf(y[i]) - im[i] * crealf(y[i]));
        equalised->snr[i] += weight * (re[i] * re[i] + im[i] * im[i]);
    }
}

const dcs_equalised_port *dcs_pair_estimator_equalise(dcs_pair_estimator *estimator, int n_id,
                                                      int slot, int port)
{
    const dcs_snapshot *snapshot = estimator->snapshot;
    entry *own = entry_of(estimator, n_id, slot);
    dcs_equalised_port *equalised = &own->equalised_ports[port];
    if (own->done >> port & 1U)
        return equalised;
    own->done |= 1U << port;
    memset(equalised, 0, sizeof *equalised);
    const geometry g = geometry_of(snapshot, port / 2);
    for (int antenna = 0; antenna < snapshot->info.antennas; antenna++) {
        const dcs_pair *pair = &snapshot->pairs[slot * snapshot->info.antennas + antenna];
        dcs_cf sums[2][TERMS];
        const float rest = correlate(&snapshot->shape, &g, &own->pilots[antenna],
                                     snapshot->prbs[slot], own->sequence, port / 2, sums);
        const plane p = plane_of(&g, sums[port % 2],
                                 rest > OWN_INTERFERENCE * pair->noise ? rest : pair->noise);
        add_antenna(&g, &p, pair->y, equalised);
    }
    return equalised;
}
