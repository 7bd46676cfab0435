#include "decoder/epdcch/signal/dmrs_match.h"

#include <string.h>

void dcs_sequences_init(dcs_sequences *sequences, bool extended_cp)
{
    dcs_dmrs_sequences(extended_cp, DCS_EPDCCH_SCID, sequences->base);
    for (int bit = 0; bit < DCS_SEED_BITS; bit++) {
        dcs_dmrs_sequences(extended_cp, UINT32_C(0x10000) << bit | DCS_EPDCCH_SCID,
                           sequences->flips[bit]);
        for (int prb = 0; prb < DCS_MAX_PRB; prb++)
            sequences->flips[bit][prb] ^= sequences->base[prb];
    }
    for (int scid = 0; scid < 2; scid++) {
        dcs_dmrs_sequences(extended_cp, (uint32_t)scid, sequences->to_data[scid]);
        for (int prb = 0; prb < DCS_MAX_PRB; prb++)
            sequences->to_data[scid][prb] ^= sequences->base[prb];
    }
}

void dcs_sequences_of_identity(const dcs_sequences *sequences, int n_id, int subframe,
                               uint32_t by_prb[DCS_MAX_PRB])
{
    memcpy(by_prb, sequences->base, sizeof sequences->base);
    for (uint32_t seed = dcs_dmrs_c_init(n_id, 0, subframe) >> 16; seed; seed &= seed - 1) {
        const uint32_t *flips = sequences->flips[__builtin_ctz(seed)];
        for (int prb = 0; prb < DCS_MAX_PRB; prb++)
            by_prb[prb] ^= flips[prb];
    }
}

void dcs_dmrs_elements_read(const dcs_pair_shape *shape, const dcs_cf *const rows[4], int offset,
                            dcs_dmrs_elements *pilots)
{
    if (shape->extended_cp || shape->n_dmrs_symbols < 4)
        memset(pilots, 0, sizeof *pilots);
    for (int group = 0; group < dcs_dmrs_groups(shape); group++) {
        float energy = 0;
        for (int d = 0; d < shape->n_dmrs_symbols; d++) {
            pilots->y[group][d][3] = 0;
            for (int m = 0; m < dcs_dmrs_per_symbol(shape); m++) {
                dcs_cf y = rows[d][offset + dcs_dmrs_subcarrier(shape, group, d, m)];
                pilots->y[group][d][m] = y;
                energy += dcs_power(y);
            }
        }
        pilots->energy[group] = energy;
    }
}

static int pilot_count(const dcs_pair_shape *shape)
{
    return shape->n_dmrs_symbols * dcs_dmrs_per_symbol(shape);
}

/* Sums over the pilots whose cover code is +1, and over the others. */
typedef struct {
    dcs_cf means[2];
    dcs_cf slopes[2];
} halves;

static halves despread(const dcs_pair_shape *shape, const dcs_cf y[4][4], int prb,
                       uint32_t sequence)
{
    halves sums = {{0}, {0}};
    for (int m = 0; m < dcs_dmrs_per_symbol(shape); m++) {
        for (int d = 0; d < 2; d++) {
            const int half = dcs_dmrs_cover(shape, prb, d, m) < 0;
            const dcs_cf x = y[d][m] * conjf(dcs_dmrs_value(sequence, d, m)) +
                             y[d + 2][m] * conjf(dcs_dmrs_value(sequence, d + 2, m));
            sums.means[half] += x;
            sums.slopes[half] += dcs_pilot_step(shape, m) * x;
        }
    }
    return sums;
}

/* What a port's channel explains, against what no port's does, has an F distribution by chance. The
 * slopes across the pair are fitted too, or a strong port's would hide a weak one beside it. */
void dcs_match_add(const dcs_pair_shape *shape, const dcs_dmrs_elements *pilots, int prb,
                   uint32_t sequence, dcs_match *match)
{
    const float count = (float)pilot_count(shape);
    const bool sloped = count >= 12;
    const float freedom = count - (sloped ? 4 : 2);
    match->antennas++;
    for (int group = 0; group < dcs_dmrs_groups(shape); group++) {
        const halves sums = despread(shape, pilots->y[group], prb, sequence);
        float means[2], slopes[2];
        for (int i = 0; i < 2; i++) {
            const float sign = i ? -1 : 1;
            means[i] = dcs_power(sums.means[0] + sign * sums.means[1]) / count;
            match->powers[2 * group + i] += means[i] / count;
            slopes[i] = sloped ? dcs_power(sums.slopes[0] + sign * sums.slopes[1]) /
                                     dcs_pilot_step_energy(shape)
                               : 0;
        }
        const float energy = pilots->energy[group], fit = means[0] + means[1];
        const float rest =
            dcs_maxf(energy - fit - slopes[0] - slopes[1], LEAST_RESIDUAL_SHARE * energy);
        if (!(rest > 0))
            continue;
        /* In a fade, only the slope is left of a port. */
        for (int i = 0; i < 2; i++)
            match->ports[2 * group + i] +=
                freedom *
                logf((1 + means[i] / rest) * dcs_maxf(SLOPE_DISCOUNT * (1 + slopes[i] / rest), 1));
        const float weaker = dcs_minf(dcs_power(sums.means[0]), dcs_power(sums.means[1]));
        match->whole |= sloped && fit > WHOLE_MATCH_SHARE * energy &&
                        2 * weaker > WHOLE_MATCH_BALANCE * count * fit;
    }
}

float dcs_pair_ratio(const dcs_match *match)
{
    float ratio = 0;
    for (int port = 0; port < DCS_EPDCCH_PORTS; port++)
        ratio +=
            dcs_maxf(dcs_port_ratio(match, port) - PORT_USED_PRIOR_NATS, -PORT_UNUSED_PRIOR_NATS);
    return dcs_minf(ratio, match->whole ? MOST_MATCH_NATS : MOST_HALF_MATCH_NATS);
}

void dcs_dmrs_band_open(dcs_dmrs_band *band, dcs_grid *grid, const dcs_pair_shape *shape,
                        int first_antenna, int antennas)
{
    *band = (dcs_dmrs_band){.shape = *shape, .antennas = antennas};
    for (int i = 0; i < antennas; i++) {
        for (int d = 0; d < shape->n_dmrs_symbols; d++)
            band->rows[i][d] = dcs_grid_symbol(grid, first_antenna + i, shape->dmrs_symbols[d]);
        band->noise[i] = dcs_grid_noise(grid, first_antenna + i);
    }
}

bool dcs_dmrs_band_powered(const dcs_dmrs_band *band, int prb)
{
    const float count = (float)pilot_count(&band->shape);
    for (int i = 0; i < band->antennas; i++) {
        dcs_dmrs_elements pilots;
        dcs_dmrs_elements_read(&band->shape, band->rows[i], 12 * prb, &pilots);
        if (dcs_maxf(pilots.energy[0], pilots.energy[1]) >
            (count + POWERED_DEVIATIONS * sqrtf(count)) * band->noise[i][prb])
            return true;
    }
    return false;
}

dcs_match dcs_dmrs_band_match(const dcs_dmrs_band *band, int prb, uint32_t sequence)
{
    dcs_match match = {.antennas = 0};
    for (int i = 0; i < band->antennas; i++) {
        dcs_dmrs_elements pilots;
        dcs_dmrs_elements_read(&band->shape, band->rows[i], 12 * prb, &pilots);
        dcs_match_add(&band->shape, &pilots, prb, sequence, &match);
    }
    return match;
}
