#include "dsp/sync/band/whiteness.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/fft.h"
#include "dsp/ofdm.h"
#include "dsp/phasor.h"
#include "dsp/sync/parameters.h"

typedef struct {
    dcs_fft *fft;
    dcs_cf *block; /* WHITE_TILE_SYMBOLS transforms' samples */
    float *tiles;  /* of that block */
    int n_tiles;
    double total; /* of all the tiles */
    float highest;
    double complex prefixes[2];
} meter;

static void add_block(meter *m)
{
    const int size = m->fft->size;
    memset(m->tiles, 0, (size_t)m->n_tiles * sizeof *m->tiles);
    for (int i = 0; i < WHITE_TILE_SYMBOLS; i++) {
        memcpy(m->fft->in, m->block + i * size, (size_t)size * sizeof *m->block);
        dcs_fft_run(m->fft);
        for (int tile = 0; tile < m->n_tiles; tile++) {
            const dcs_cf *bins = m->fft->out + tile * WHITE_TILE_BINS;
            m->tiles[tile] += crealf(dcs_correlate(bins, bins, WHITE_TILE_BINS));
        }
    }
    for (int tile = 0; tile < m->n_tiles; tile++) {
        m->total += m->tiles[tile];
        m->highest = dcs_maxf(m->highest, m->tiles[tile]);
    }
}

static bool measure(meter *m, dcs_window *window)
{
    const int length = WHITE_TILE_SYMBOLS * m->fft->size;
    const int products = length - (int)ceil(window->rate_hz / DCS_SUBCARRIER_HZ);
    int blocks = 0;
    for (int64_t at = window->from; at + length <= window->to; at += length, blocks++) {
        dcs_window_read(window, 0, at, length, m->block);
        add_block(m);
        for (int i = 0; i < 2; i++)
            m->prefixes[i] +=
                dcs_correlate(m->block + lround(window->rate_hz / DCS_SUBCARRIER_HZ / (1 + i)),
                              m->block, products);
    }
    /* The window's power is 1, and so is each product's variance. */
    const double ceiling = WHITE_PREFIX_SIGMAS * sqrt((double)blocks * products);
    return m->highest * (double)(blocks * m->n_tiles) < WHITE_TILE_RATIO * m->total &&
           cabs(m->prefixes[0]) < ceiling && cabs(m->prefixes[1]) < ceiling;
}

bool dcs_is_white(dcs_window *window)
{
    int size = 2 * WHITE_TILE_BINS;
    while (window->rate_hz / size > SPECTRUM_BIN_HZ)
        size *= 2;
    meter m = {.fft = dcs_fft_create(size, DCS_FFT_FORWARD),
               .block = malloc((size_t)WHITE_TILE_SYMBOLS * size * sizeof(dcs_cf)),
               .tiles = malloc((size_t)(size / WHITE_TILE_BINS) * sizeof(float)),
               .n_tiles = size / WHITE_TILE_BINS};
    const bool white = m.fft && m.block && m.tiles && measure(&m, window);
    dcs_fft_destroy(m.fft);
    free(m.block);
    free(m.tiles);
    return white;
}
