/* What the grid's files share. From the bottom up: received.c, replica.c, cancel.c, grid.c. */
#ifndef DCS_DECODER_GRID_STATE_H
#define DCS_DECODER_GRID_STATE_H

#include "decoder/grid/grid_source.h"
#include "dsp/ofdm_leakage.h"

#define DCS_CRS_SYMBOLS 6 /* with four ports */

typedef dcs_cf dcs_row[DCS_MAX_SUBCARRIERS];

/* Says what a cached value was made for. All zeros matches nothing. */
typedef struct {
    int64_t tti;
    int symbol;
    unsigned version;
} dcs_cache_key;

typedef struct {
    _Alignas(32) dcs_row rows[DCS_MAX_CHANNELS][DCS_MAX_PORTS];
    dcs_covariance loaded; /* of a signal of power 1, spread over the ports */
    dcs_cache_key key;
    dcs_cache_key loaded_key;
    float error[DCS_MAX_PORTS]; /* of each port's row: its expected power */
} dcs_symbol_channel;

/* One of the cell's symbols as the antennas receive it: the part that is known, and the covariance
 * of the rest. */
typedef struct {
    dcs_row known[DCS_MAX_CHANNELS];
    dcs_covariance unknown;
    dcs_cache_key known_key;
    dcs_cache_key unknown_key;
} dcs_replica;

struct dcs_grid {
    /* The large parts. A cell without neighbours touches only the first two. */
    dcs_symbol_channel channels[DCS_MAX_CONTROL_SYMBOLS + 1]; /* the last for any later symbol */
    dcs_row received[DCS_MAX_CHANNELS][DCS_MAX_SYMBOLS];
    dcs_row cleaned[DCS_MAX_CHANNELS][DCS_MAX_SYMBOLS];
    dcs_covariance interference[DCS_MAX_CONTROL_SYMBOLS + 1];
    dcs_replica replicas[DCS_MAX_CONTROL_SYMBOLS + 2]; /* the last two for any later symbols */
    dcs_sent sent;

    dcs_grid_info info;
    dcs_stream *stream;
    double rate_hz;
    dcs_ofdm *ofdm;
    dcs_leakage *leakage;
    dcs_estimator *estimator;
    dcs_timing timing;
    int crs_symbols[DCS_CRS_SYMBOLS];
    dcs_cf crs[10][DCS_CRS_SYMBOLS][DCS_MAX_PILOTS]; /* conjugated */

    int n_neighbours;
    dcs_grid *neighbours[DCS_MAX_NEIGHBOURS];

    /* Bits by symbol. */
    unsigned demodulated[DCS_MAX_CHANNELS];
    unsigned cancelled[DCS_MAX_CHANNELS];
    unsigned has_interference;
    dcs_cf dc[DCS_MAX_CHANNELS];

    int next_pilots; /* the first of crs_symbols that the estimator has not been offered */
    int pilots_of;   /* the symbol in `pilots` */
    dcs_crs_symbol pilots;
    float pilot_interference[DCS_MAX_CHANNELS][DCS_MAX_PRB];
    dcs_region noise_region;
    bool has_noise;
    float noise[DCS_MAX_CHANNELS][DCS_MAX_PRB];

    unsigned channel_version; /* counts the changes of the estimate */
    unsigned version;         /* and those of `sent` too */
    /* The usual power of each control symbol's elements, and of the data's. */
    float load[DCS_MAX_CONTROL_SYMBOLS + 1];
    int loads;
};

static inline const dcs_cell *dcs_grid_cell(const dcs_grid *grid)
{
    return &grid->info.config->cell;
}

/* Makes the key the wanted one; true if it already was. */
static inline bool dcs_cache_hit(dcs_cache_key *key, dcs_cache_key wanted)
{
    const bool hit =
        key->tti == wanted.tti && key->symbol == wanted.symbol && key->version == wanted.version;
    *key = wanted;
    return hit;
}

/* received.c */

/* How much later the grid's open subframe starts than the other's, in the cells' own time. */
double dcs_grid_lag_s(const dcs_grid *grid, const dcs_grid *other);

/* Whether the two cells' subframes, and their subcarriers, fall on each other. */
bool dcs_grid_aligned(const dcs_grid *grid, const dcs_grid *other);

/* What turns the other's level and carrier phase into the grid's, at this time in its subframe. */
dcs_cf dcs_grid_gain_from(const dcs_grid *grid, const dcs_grid *other, double time_s);

/* Adds `factor` times a row of an aligned cell's grid to one of this grid. */
void dcs_grid_transfer(const dcs_grid *grid, const dcs_grid *other, int symbol, const dcs_cf *row,
                       float factor, dcs_cf *sums);

/* replica.c. `tti` may be other than the open subframe: the channel is then predicted. */

/* On the estimator's scale. */
double dcs_grid_time_of(const dcs_grid *grid, int64_t tti, int symbol);

/* Whether the channel moves, over this many symbols, by more than the noise hides. */
bool dcs_grid_moves(const dcs_grid *grid, int symbols);

/* The index in crs_symbols, or DCS_UNKNOWN. */
int dcs_grid_crs_index(const dcs_grid *grid, int symbol);

/* From the pilots taken so far. */
dcs_symbol_channel *dcs_grid_estimate(dcs_grid *grid, int64_t tti, int symbol);

/* Each is NULL where there is none, and valid until the next call. */
const dcs_cf *dcs_replica_known(dcs_grid *grid, int64_t tti, int symbol, int antenna);
const dcs_covariance *dcs_replica_unknown(dcs_grid *grid, int64_t tti, int symbol);

#endif
