#include "decoder/epdcch/discovery/identity_scan.h"

enum { HALF_BITS = DCS_SEED_BITS / 2, HALF_SIZE = 1 << HALF_BITS };

/* The pair's sequence for every identity, from tables of the seed's low and high bits. */
static void list_sequences(const dcs_sequences *sequences, int prb, int subframe, int scid,
                           uint32_t *by_identity)
{
    uint32_t low[HALF_SIZE], high[HALF_SIZE];
    low[0] = sequences->base[prb];
    high[0] = scid == DCS_EPDCCH_SCID ? 0 : sequences->to_data[scid][prb];
    for (int bit = 0; bit < HALF_BITS; bit++) {
        for (int i = 0; i < 1 << bit; i++) {
            low[(1 << bit) + i] = low[i] ^ sequences->flips[bit][prb];
            high[(1 << bit) + i] = high[i] ^ sequences->flips[HALF_BITS + bit][prb];
        }
    }
    for (int n_id = 0; n_id < DCS_IDENTITIES; n_id++) {
        const uint32_t seed = dcs_dmrs_c_init(n_id, 0, subframe) >> 16;
        by_identity[n_id] = low[seed % HALF_SIZE] ^ high[seed / HALF_SIZE];
    }
}

/* The energy of one group that each sequence explains, in arbitrary ECCEs. Whichever of its two
 * ports are sent, the pilots with an even d + m have one channel and the others another. Three
 * pilots a symbol are enough to choose by. */
DCS_VECTORISED static void correlate_all(const dcs_dmrs_elements *pilots, int group,
                                         const uint32_t *restrict by_identity, float *restrict fits)
{
    float y_re[12], y_im[12];
    for (int i = 0; i < 12; i++) {
        y_re[i] = crealf(pilots->y[group][i / 3][i % 3]);
        y_im[i] = cimagf(pilots->y[group][i / 3][i % 3]);
    }
    for (int n_id = 0; n_id < DCS_IDENTITIES; n_id++) {
        float re[2] = {0, 0}, im[2] = {0, 0};
#pragma GCC unroll 12
        for (int i = 0; i < 12; i++) {
            const int bit = dcs_dmrs_bit(i / 3, i % 3);
            const float sign_re = (float)((int32_t)(by_identity[n_id] << (31 - bit)) >> 31 | 1);
            const float sign_im = (float)((int32_t)(by_identity[n_id] << (30 - bit)) >> 31 | 1);
            re[i % 2] = re[i % 2] + y_re[i] * sign_re + y_im[i] * sign_im;
            im[i % 2] = im[i % 2] + y_im[i] * sign_re - y_re[i] * sign_im;
        }
        fits[n_id] += re[0] * re[0] + im[0] * im[0] + re[1] * re[1] + im[1] * im[1];
    }
}

dcs_best_identity dcs_scan_identities(const dcs_sequences *sequences, const dcs_dmrs_band *band,
                                      int prb, int subframe, int scid)
{
    dcs_dmrs_elements pilots;
    dcs_dmrs_elements_read(&band->shape, band->rows[0], 12 * prb, &pilots);
    uint32_t by_identity[DCS_IDENTITIES];
    list_sequences(sequences, prb, subframe, scid, by_identity);
    float fits[DCS_IDENTITIES] = {0};
    for (int group = 0; group < dcs_dmrs_groups(&band->shape); group++)
        if (3 * pilots.energy[group] > pilots.energy[1 - group])
            correlate_all(&pilots, group, by_identity, fits);
    int best = 0;
    float most = 0;
    for (int n_id = 0; n_id < DCS_IDENTITIES; n_id++) {
        if (fits[n_id] > most) {
            most = fits[n_id];
            best = n_id;
        }
    }
    return (dcs_best_identity){best, by_identity[best],
                               dcs_dmrs_band_match(band, prb, by_identity[best])};
}
