#include "decoder/sync/narrow_mib.h"

#include <stdlib.h>
#include <string.h>

#include "decoder/lte/crs.h"
#include "decoder/phy/pbch.h"
#include "dsp/ofdm.h"
#include "dsp/phasor.h"
#include "dsp/sync/decimator.h"

#define FRAME (2 * DCS_HALF_FRAME)
#define SUBFRAME 1920
#define MAX_FRAMES 9
#define PILOTS 12
#define WIDTH DCS_PBCH_SUBCARRIERS
#define SMOOTHING 9.0F /* subcarriers: the standard deviation of the channel's average */

struct dcs_narrow_mib {
    dcs_ofdm *ofdm;
    dcs_pbch *pbch;
    float kernel[WIDTH];
    const dcs_narrowband *band;
    dcs_cell cell; /* as if it had six PRBs and four ports */
    dcs_timing timing;
    dcs_pbch_block blocks[MAX_FRAMES][DCS_MAX_CHANNELS];
};

/* One subframe of one antenna. */
typedef struct {
    dcs_cf rows[DCS_MAX_SYMBOLS][WIDTH];
    dcs_cf pilots[DCS_MAX_PORTS][DCS_MAX_SYMBOLS][PILOTS]; /* where the port has them */
} narrow_subframe;

/* Sums over pilots, by port. */
typedef struct {
    dcs_cf near;                  /* with those some 0.3 ms before, on the subcarriers beside */
    dcs_cf far[2];                /* with those a slot before */
    dcs_cf beside[DCS_MAX_PORTS]; /* with the next in frequency, as a mean */
    float energy[2];
    int pairs; /* in each of `far` */
} products;

dcs_narrow_mib *dcs_narrow_mib_create(void)
{
    dcs_narrow_mib *reader = calloc(1, sizeof *reader);
    if (!reader)
        return NULL;
    reader->ofdm = dcs_ofdm_create(DCS_NARROW_RATE_HZ, WIDTH);
    reader->pbch = dcs_pbch_create();
    for (int k = 0; k < WIDTH; k++)
        reader->kernel[k] =
            k < 4 * SMOOTHING ? expf(-0.5F * (float)(k * k) / (SMOOTHING * SMOOTHING)) : 0;
    if (reader->ofdm && reader->pbch)
        return reader;
    dcs_narrow_mib_destroy(reader);
    return NULL;
}

void dcs_narrow_mib_destroy(dcs_narrow_mib *reader)
{
    if (!reader)
        return;
    dcs_ofdm_destroy(reader->ofdm);
    dcs_pbch_destroy(reader->pbch);
    free(reader);
}

static void demodulate(dcs_narrow_mib *reader, int antenna, double start, int subframe,
                       narrow_subframe *out)
{
    const dcs_cell *cell = &reader->cell;
    dcs_stream stream = dcs_stream_view(reader->band->samples[antenna], reader->band->count);
    reader->timing.start = start;
    for (int symbol = 0; symbol < 2 * dcs_symbols_per_slot(cell); symbol++) {
        dcs_ofdm_demodulate(reader->ofdm, &stream, 0, &reader->timing, cell->extended_cp, symbol,
                            out->rows[symbol]);
        if (!dcs_crs_mask(cell, symbol))
            continue;
        dcs_cf sent[PILOTS];
        dcs_crs_sequence(cell, subframe, symbol, sent);
        for (int port = 0; port < DCS_MAX_PORTS; port++) {
            const int offset = dcs_crs_offset(cell, port, symbol);
            for (int m = 0; m < PILOTS && offset >= 0; m++)
                out->pilots[port][symbol][m] = out->rows[symbol][offset + 6 * m] * conjf(sent[m]);
        }
    }
}

static void add_products(const dcs_cell *cell, const narrow_subframe *in, products *sums)
{
    const int slot = dcs_symbols_per_slot(cell), second = slot - 3;
    for (int port = 0; port < 2; port++) {
        const dcs_cf(*pilots)[PILOTS] = in->pilots[port];
        const bool above = dcs_crs_offset(cell, port, second) > dcs_crs_offset(cell, port, 0);
        for (int first = 0; first <= slot; first += slot) {
            sums->near +=
                dcs_correlate(pilots[first + second], pilots[first], PILOTS) +
                dcs_correlate(pilots[first + second] + !above, pilots[first] + above, PILOTS - 1);
        }
        for (int symbol = 0; symbol <= second; symbol += second) {
            sums->far[port] += dcs_correlate(pilots[symbol + slot], pilots[symbol], PILOTS);
            sums->energy[port] +=
                crealf(dcs_correlate(pilots[symbol], pilots[symbol], PILOTS) +
                       dcs_correlate(pilots[symbol + slot], pilots[symbol + slot], PILOTS)) /
                2;
        }
    }
    for (int port = 0; port < DCS_MAX_PORTS; port++)
        for (int symbol = port / 2; symbol < 2 * slot; symbol += slot)
            sums->beside[port] +=
                dcs_correlate(in->pilots[port][symbol] + 1, in->pilots[port][symbol], PILOTS - 1);
    sums->pairs += 2 * PILOTS;
}

/* Subframes 0 and 5 have all their pilots in every cell. */
static products measure(dcs_narrow_mib *reader, double frame_start)
{
    products sums = {0};
    for (int half = -1; frame_start + half * DCS_HALF_FRAME + SUBFRAME <= reader->band->count;
         half++) {
        const double start = frame_start + half * DCS_HALF_FRAME;
        for (int antenna = 0; antenna < reader->band->antennas && start > -5; antenna++) {
            narrow_subframe subframe;
            demodulate(reader, antenna, start, half % 2 ? 5 : 0, &subframe);
            add_products(&reader->cell, &subframe, &sums);
        }
    }
    return sums;
}

/* The nearer pilots tell which turn the farther ones have made. */
static double remaining_offset(const dcs_cell *cell, const products *sums)
{
    const double near_s = dcs_symbol_time(cell->extended_cp, dcs_symbols_per_slot(cell) - 3) -
                          dcs_symbol_time(cell->extended_cp, 0);
    const double coarse = cargf(sums->near) / (2 * DCS_PI * near_s);
    return coarse +
           remainder(cargf(sums->far[0] + sums->far[1]) / (2 * DCS_PI * 0.5e-3) - coarse, 2000);
}

static void estimate_channel(const dcs_narrow_mib *reader, const narrow_subframe *in, int port,
                             dcs_cf out[WIDTH])
{
    float weights[WIDTH] = {0};
    memset(out, 0, WIDTH * sizeof *out);
    for (int symbol = 0; symbol < 2 * dcs_symbols_per_slot(&reader->cell); symbol++) {
        const int offset = dcs_crs_offset(&reader->cell, port, symbol);
        const float age = symbol < 2 ? 0.5F : 1; /* these lie furthest from the PBCH */
        for (int m = 0; m < PILOTS && offset >= 0; m++) {
            for (int k = 0; k < WIDTH; k++) {
                const float weight = age * reader->kernel[abs(k - offset - 6 * m)];
                out[k] += weight * in->pilots[port][symbol][m];
                weights[k] += weight;
            }
        }
    }
    for (int k = 0; k < WIDTH; k++)
        out[k] /= weights[k];
}

static void read_block(dcs_narrow_mib *reader, int antenna, double start, dcs_pbch_block *block)
{
    narrow_subframe subframe;
    demodulate(reader, antenna, start, 0, &subframe);
    const int slot = dcs_symbols_per_slot(&reader->cell);
    memcpy(block->received, subframe.rows[slot], sizeof block->received);
    for (int port = 0; port < DCS_MAX_PORTS; port++) {
        estimate_channel(reader, &subframe, port, block->channel[port][0]);
        for (int row = 1; row < DCS_PBCH_SYMBOLS; row++)
            memcpy(block->channel[port][row], block->channel[port][0],
                   sizeof block->channel[port][0]);
    }
    /* A frame's whole power stands in for its noise: only the weakest signals depend on it. */
    block->noise =
        crealf(dcs_correlate(block->received[0], block->received[0], DCS_PBCH_SYMBOLS * WIDTH)) /
            (DCS_PBCH_SYMBOLS * WIDTH) +
        1e-12F;
}

static bool decode(dcs_narrow_mib *reader, dcs_narrow_cell *out)
{
    int count = 0;
    for (; count < MAX_FRAMES &&
           out->frame_start + count * FRAME + SUBFRAME * 0.85 <= reader->band->count;
         count++)
        for (int antenna = 0; antenna < reader->band->antennas; antenna++)
            read_block(reader, antenna, out->frame_start + count * FRAME,
                       &reader->blocks[count][antenna]);
    dcs_cell cell = reader->cell;
    for (cell.ports = 1; cell.ports <= DCS_MAX_PORTS && count > 0; cell.ports *= 2) {
        dcs_pbch_frame frames[MAX_FRAMES];
        memset(frames, 0, (size_t)count * sizeof frames[0]);
        dcs_pbch_set_cell(reader->pbch, &cell);
        for (int frame = 0; frame < count; frame++)
            for (int antenna = 0; antenna < reader->band->antennas; antenna++)
                dcs_pbch_combine(reader->pbch, &reader->blocks[frame][antenna], DCS_PBCH_SYMBOLS,
                                 &frames[frame]);
        int period = 0;
        if (dcs_pbch_decode(reader->pbch, frames, count, &out->mib, &out->sfn) && out->mib &&
            dcs_mib_unpack(out->mib, &cell, &period)) {
            out->cell = cell;
            return true;
        }
    }
    return false;
}

dcs_narrow_cell dcs_narrow_mib_read(dcs_narrow_mib *reader, const dcs_narrowband *band,
                                    const dcs_sync *sync)
{
    reader->band = band;
    reader->cell = (dcs_cell){.pci = sync->pci,
                              .n_prb = 6,
                              .ports = DCS_MAX_PORTS,
                              .duplex = sync->tdd ? DCS_TDD : DCS_FDD,
                              .extended_cp = sync->extended_cp};
    reader->timing = (dcs_timing){.mirrored = sync->mirrored, .gain = 1, .cfo_hz = sync->cfo_hz};
    /* The first frame whose PBCH is there. */
    dcs_narrow_cell out = {.cell = reader->cell,
                           .sfn = DCS_UNKNOWN,
                           .frame_start =
                               sync->frame_start -
                               FRAME * floor((sync->frame_start + SUBFRAME / 4.0) / FRAME)};
    const products sums = measure(reader, out.frame_start);
    out.cfo_hz = reader->timing.cfo_hz += remaining_offset(&reader->cell, &sums);

    const float first = crealf(sums.beside[0]);
    out.cell.ports = crealf(sums.beside[2] + sums.beside[3]) > 0.6F * first ? 4
                     : crealf(sums.beside[1]) > 0.3F * first                ? 2
                                                                            : 1;
    out.has_pilots = first > 0.4F * sums.energy[0];
    out.has_mib = decode(reader, &out);

    const bool two = out.cell.ports > 1;
    const float signal = cabsf(sums.far[0] + (two ? sums.far[1] : 0)),
                total = sums.energy[0] + (two ? sums.energy[1] : 0);
    out.power = signal / (float)dcs_max(sums.pairs * (1 + two), 1);
    out.snr = signal / dcs_maxf(total - signal, 1e-4F * total + 1e-30F);
    return out;
}
