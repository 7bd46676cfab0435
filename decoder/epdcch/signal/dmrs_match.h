/* The elements of a PRB pair that may hold DM-RS, and how well a sequence fits them. */
#ifndef DCS_DECODER_EPDCCH_SIGNAL_DMRS_MATCH_H
#define DCS_DECODER_EPDCCH_SIGNAL_DMRS_MATCH_H

#include <dciscope/samples.h>

#include "decoder/epdcch/parameters.h"
#include "decoder/epdcch/rules/dmrs.h"
#include "decoder/grid/grid.h"

/* The sequence is linear in its seed, so these few give every identity's in every subframe. */
#define DCS_SEED_BITS 14
typedef struct {
    uint32_t base[DCS_MAX_PRB];
    uint32_t flips[DCS_SEED_BITS][DCS_MAX_PRB]; /* for each bit of (subframe + 1)(2 n_id + 1) */
    uint32_t to_data[2][DCS_MAX_PRB]; /* from there to the DM-RS of data, by their n_SCID */
} dcs_sequences;

void dcs_sequences_init(dcs_sequences *sequences, bool extended_cp);

/* As dcs_dmrs_sequences. */
void dcs_sequences_of_identity(const dcs_sequences *sequences, int n_id, int subframe,
                               uint32_t by_prb[DCS_MAX_PRB]);

/* One antenna's, as [group][d][m]; zero where the shape has none. */
typedef struct {
    dcs_cf y[2][4][4];
    float energy[2];
} dcs_dmrs_elements;

/* How far the m-th pilot of a symbol lies from their middle, and the squares' sum over the pair. */
static inline float dcs_pilot_step(const dcs_pair_shape *shape, int m)
{
    return shape->extended_cp ? 3.0F * (float)m - 4.5F : 5.0F * (float)m - 5;
}

static inline float dcs_pilot_step_energy(const dcs_pair_shape *shape)
{
    return (float)(shape->n_dmrs_symbols * (shape->extended_cp ? 45 : 50));
}

/* `rows[d]` is the d-th DM-RS symbol, and the pair starts `offset` elements into it. */
void dcs_dmrs_elements_read(const dcs_pair_shape *shape, const dcs_cf *const rows[4], int offset,
                            dcs_dmrs_elements *pilots);

/* How well one sequence fits a pair, whatever the level; start from zero. Without the sequence each
 * antenna adds about an exponential variable of mean 1 to each port, be it noise or data. */
typedef struct {
    float ports[DCS_EPDCCH_PORTS];
    float powers[DCS_EPDCCH_PORTS]; /* of their channels, summed over the antennas */
    int antennas;
    bool whole; /* false: two ports cancel on every other pilot, so half the sequence is unseen */
} dcs_match;

/* Adds one antenna. */
void dcs_match_add(const dcs_pair_shape *shape, const dcs_dmrs_elements *pilots, int prb,
                   uint32_t sequence, dcs_match *match);

/* Log-likelihood ratios for "this port is sent", and for "some port is". */
static inline float dcs_port_ratio(const dcs_match *match, int port)
{
    return PORT_MATCH_WEIGHT * match->ports[port] - PORT_MATCH_OFFSET_NATS * (float)match->antennas;
}

float dcs_pair_ratio(const dcs_match *match);

/* A subframe's DM-RS symbols across the band, for some of the antennas. */
typedef struct {
    dcs_pair_shape shape;
    int antennas;
    const dcs_cf *rows[DCS_MAX_CHANNELS][4];
    const float *noise[DCS_MAX_CHANNELS];
} dcs_dmrs_band;

/* Demodulates them. */
void dcs_dmrs_band_open(dcs_dmrs_band *band, dcs_grid *grid, const dcs_pair_shape *shape,
                        int first_antenna, int antennas);

/* Whether some group of pilots has more energy than noise explains. */
bool dcs_dmrs_band_powered(const dcs_dmrs_band *band, int prb);

dcs_match dcs_dmrs_band_match(const dcs_dmrs_band *band, int prb, uint32_t sequence);

#endif
