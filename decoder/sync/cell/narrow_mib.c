#include "decoder/sync/cell/narrow_mib.h"

#include <stdlib.h>
#include <string.h>

#include "decoder/lte/crs.h"
#include "decoder/phy/pbch.h"
#include "decoder/sync/parameters.h"
#include "dsp/ofdm.h"
#include "dsp/phasor.h"
#include "dsp/sync/band/decimator.h"

#define FRAME (2 * DCS_HALF_FRAME)
#define SUBFRAME 1920
#define MAX_FRAMES 9
#define PILOTS 12
#define WIDTH DCS_PBCH_SUBCARRIERS
#define LAST_TEN_BITS (UINT64_C(0x3ff) << (64 - DCS_MIB_BITS))

struct dcs_narrow_mib {
    dcs_ofdm *ofdm;
    dcs_pbch *pbch;
    float kernel[WIDTH];
    const dcs_narrowband *band;
    dcs_cell cell; /* as if it had six PRBs and four ports */
    dcs_timing timing;
    dcs_cf sent[2][DCS_MAX_SYMBOLS][PILOTS]; /* the reference signals of subframes 0 and 5 */
    dcs_pbch_block blocks[MAX_FRAMES][DCS_MAX_CHANNELS];
};

/* One subframe of one antenna. */
typedef struct {
    dcs_cf rows[DCS_MAX_SYMBOLS][WIDTH];
    dcs_cf pilots[DCS_MAX_PORTS][DCS_MAX_SYMBOLS][PILOTS]; /* where the port has them */
    /* Beneath another cell only some symbols are clear, so each counts by 1 / its pilots' power. */
    float weights[DCS_MAX_PORTS][DCS_MAX_SYMBOLS];
} narrow_subframe;

/* Sums over pilots, by port. */
typedef struct {
    dcs_cf near;                  /* with those some 0.3 ms before, on the subcarriers beside */
    dcs_cf far[2];                /* with those a slot before */
    dcs_cf beside[DCS_MAX_PORTS]; /* with the next in frequency, as a mean */
    float energy[2];
    int pairs; /* in each of `far` */
    dcs_cf far_weighted;
    float far_variance; /* of that, under noise */
    /* Of ports 0 and 1, from the products within groups of neighbouring pilots, summed over the
     * subframes: their standard deviations above noise, and the power that they give. */
    float grouped_sigmas[2];
    float grouped_power[2];
    int subframes;
    float poorest_frame; /* the least share of port 0's power that `far` had in a subframe 0 */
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
            k < 4 * NARROW_SMOOTHING
                ? expf(-0.5F * (float)(k * k) / (NARROW_SMOOTHING * NARROW_SMOOTHING))
                : 0;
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

static void weigh_pilots(const dcs_cell *cell, int port, narrow_subframe *in)
{
    float *weights = in->weights[port], total = 0, symbols = 0;
    for (int symbol = 0; symbol < DCS_MAX_SYMBOLS; symbol++) {
        const dcs_cf *pilots = in->pilots[port][symbol];
        const bool sent =
            symbol < 2 * dcs_symbols_per_slot(cell) && dcs_crs_offset(cell, port, symbol) >= 0;
        weights[symbol] = sent ? crealf(dcs_correlate(pilots, pilots, PILOTS)) / PILOTS : 0;
        total += weights[symbol];
        symbols += (float)sent;
    }
    for (int symbol = 0; symbol < DCS_MAX_SYMBOLS; symbol++)
        if (weights[symbol] > 0)
            weights[symbol] = 1 / (weights[symbol] + PILOT_POWER_FLOOR * total / symbols + 1e-15F);
}

/* Demodulates the symbols that have pilots, and with `pbch` the PBCH's. */
static void demodulate(dcs_narrow_mib *reader, int antenna, double start, int subframe, bool pbch,
                       narrow_subframe *out)
{
    const dcs_cell *cell = &reader->cell;
    const int slot = dcs_symbols_per_slot(cell);
    dcs_stream stream = dcs_stream_view(reader->band->samples[antenna], reader->band->count);
    reader->timing.start = start;
    for (int symbol = 0; symbol < 2 * slot; symbol++) {
        if (!dcs_crs_mask(cell, symbol) &&
            !(pbch && symbol >= slot && symbol < slot + DCS_PBCH_SYMBOLS))
            continue;
        if (start + dcs_symbol_time(cell->extended_cp, symbol) * DCS_NARROW_RATE_HZ < 0)
            memset(out->rows[symbol], 0, sizeof out->rows[symbol]);
        else
            dcs_ofdm_demodulate(reader->ofdm, &stream, 0, &reader->timing, cell->extended_cp,
                                symbol, out->rows[symbol]);
        const dcs_cf *sent = reader->sent[subframe / 5][symbol];
        for (int port = 0; port < DCS_MAX_PORTS; port++) {
            const int offset = dcs_crs_offset(cell, port, symbol);
            for (int m = 0; m < PILOTS && offset >= 0; m++)
                out->pilots[port][symbol][m] = out->rows[symbol][offset + 6 * m] * conjf(sent[m]);
        }
    }
    for (int port = 0; port < DCS_MAX_PORTS; port++)
        weigh_pilots(cell, port, out);
}

/* Every pair within a group of pilots, whatever their symbols: |sum|^2 less each one's own power.
 */
static void add_groups(const narrow_subframe *in, int port, products *sums)
{
    float pairs = 0, pair_weights = 0, variance = 0;
    for (int first = 0; first < PILOTS; first += PILOT_GROUP) {
        dcs_cf sum = 0;
        float weight = 0, own_weight = 0, own = 0, own_squared = 0;
        for (int symbol = 0; symbol < DCS_MAX_SYMBOLS; symbol++) {
            const float w = in->weights[port][symbol];
            for (int m = first; m < first + PILOT_GROUP && w > 0; m++) {
                const dcs_cf pilot = w * in->pilots[port][symbol][m];
                sum += pilot;
                weight += w;
                own_weight += w * w;
                own += dcs_power(pilot);
                own_squared += dcs_power(pilot) * dcs_power(pilot);
            }
        }
        pairs += dcs_power(sum) - own;
        pair_weights += weight * weight - own_weight;
        variance += own * own - own_squared;
    }
    sums->grouped_sigmas[port] += variance > 0 ? pairs / sqrtf(variance) : 0;
    sums->grouped_power[port] += pair_weights > 0 ? pairs / pair_weights : 0;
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
            const dcs_cf far = dcs_correlate(pilots[symbol + slot], pilots[symbol], PILOTS);
            sums->far[port] += far;
            sums->far_weighted +=
                far * sqrtf(in->weights[port][symbol]) * sqrtf(in->weights[port][symbol + slot]);
            sums->far_variance += PILOTS;
            sums->energy[port] +=
                crealf(dcs_correlate(pilots[symbol], pilots[symbol], PILOTS) +
                       dcs_correlate(pilots[symbol + slot], pilots[symbol + slot], PILOTS)) /
                2;
        }
        add_groups(in, port, sums);
    }
    for (int port = 0; port < DCS_MAX_PORTS; port++)
        for (int symbol = port / 2; symbol < 2 * slot; symbol += slot)
            sums->beside[port] +=
                dcs_correlate(in->pilots[port][symbol] + 1, in->pilots[port][symbol], PILOTS - 1);
    sums->pairs += 2 * PILOTS;
    sums->subframes++;
}

/* Subframes 0 and 5 have all their pilots in every cell. */
static products measure(dcs_narrow_mib *reader, double frame_start)
{
    products sums = {.poorest_frame = 1};
    for (int half = -1; frame_start + half * DCS_HALF_FRAME + SUBFRAME <= reader->band->count;
         half++) {
        const double start = frame_start + half * DCS_HALF_FRAME;
        if (start <= -5)
            continue;
        const products before = sums;
        for (int antenna = 0; antenna < reader->band->antennas; antenna++) {
            narrow_subframe subframe;
            demodulate(reader, antenna, start, half % 2 ? 5 : 0, false, &subframe);
            add_products(&reader->cell, &subframe, &sums);
        }
        if (half % 2 == 0)
            sums.poorest_frame =
                dcs_minf(sums.poorest_frame, cabsf(sums.far[0] - before.far[0]) /
                                                 (sums.energy[0] - before.energy[0] + 1e-30F));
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

/* A neighbour lies within a kilohertz, so the farther pilots are enough. */
static double neighbour_offset(const products *sums)
{
    const bool clear =
        2 * dcs_power(sums->far_weighted) > OFFSET_SIGMAS * OFFSET_SIGMAS * sums->far_variance;
    return clear ? cargf(sums->far_weighted) / (2 * DCS_PI * 0.5e-3) : 0;
}

static void estimate_channel(const dcs_narrow_mib *reader, const narrow_subframe *in, int port,
                             dcs_cf out[WIDTH])
{
    float weights[WIDTH] = {0};
    memset(out, 0, WIDTH * sizeof *out);
    for (int symbol = 0; symbol < 2 * dcs_symbols_per_slot(&reader->cell); symbol++) {
        const int offset = dcs_crs_offset(&reader->cell, port, symbol);
        /* The first symbols lie furthest from the PBCH. */
        const float share = (symbol < 2 ? 0.5F : 1) * in->weights[port][symbol];
        for (int m = 0; m < PILOTS && offset >= 0; m++) {
            for (int k = 0; k < WIDTH; k++) {
                const float weight = share * reader->kernel[abs(k - offset - 6 * m)];
                out[k] += weight * in->pilots[port][symbol][m];
                weights[k] += weight;
            }
        }
    }
    for (int k = 0; k < WIDTH; k++)
        out[k] /= weights[k] + 1e-30F;
}

static void read_block(dcs_narrow_mib *reader, int antenna, double start, dcs_pbch_block *block)
{
    narrow_subframe subframe;
    demodulate(reader, antenna, start, 0, true, &subframe);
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

/* Returns how many frames' PBCH the band holds. */
static int read_blocks(dcs_narrow_mib *reader, double frame_start)
{
    int count = 0;
    for (;
         count < MAX_FRAMES && frame_start + count * FRAME + SUBFRAME * 0.85 <= reader->band->count;
         count++)
        for (int antenna = 0; antenna < reader->band->antennas; antenna++)
            read_block(reader, antenna, frame_start + count * FRAME,
                       &reader->blocks[count][antenna]);
    return count;
}

/* `out` has the ports that the pilots show. Filler zeros pass as one port's MIB however many ports
 * send them, so a MIB of zeros counts only with those ports, and only if there is no other. */
static void decode(dcs_narrow_mib *reader, int count, float crs_sigmas, dcs_narrow_cell *out)
{
    const int ports_shown = out->cell.ports;
    dcs_cell cell = reader->cell;
    for (cell.ports = 1; cell.ports <= DCS_MAX_PORTS && count > 0 && !out->mib; cell.ports *= 2) {
        dcs_pbch_frame frames[MAX_FRAMES];
        memset(frames, 0, (size_t)count * sizeof frames[0]);
        dcs_pbch_set_cell(reader->pbch, &cell);
        for (int frame = 0; frame < count; frame++)
            for (int antenna = 0; antenna < reader->band->antennas; antenna++)
                dcs_pbch_combine(reader->pbch, &reader->blocks[frame][antenna], DCS_PBCH_SYMBOLS,
                                 &frames[frame]);
        uint64_t mib = 0;
        int sfn = 0, period = 0;
        if (!dcs_pbch_decode(reader->pbch, frames, count, &mib, &sfn) ||
            (mib & LAST_TEN_BITS && crs_sigmas < CRS_SIGMAS_ODD_MIB))
            continue;
        if (mib == 0 && cell.ports != ports_shown) {
            out->mib_absent = true;
        } else if (dcs_mib_unpack(mib, &cell, &period)) {
            out->has_mib = true;
            out->cell = cell;
            out->mib = mib;
            out->sfn = sfn;
        }
    }
}

static void begin_trial(dcs_narrow_mib *reader, const dcs_narrowband *band, const dcs_sync *sync)
{
    const dcs_cell *cell = &reader->cell;
    reader->band = band;
    reader->cell = (dcs_cell){.pci = sync->pci,
                              .n_prb = 6,
                              .ports = DCS_MAX_PORTS,
                              .duplex = sync->tdd ? DCS_TDD : DCS_FDD,
                              .extended_cp = sync->extended_cp};
    reader->timing = (dcs_timing){.mirrored = sync->mirrored, .gain = 1, .cfo_hz = sync->cfo_hz};
    for (int symbol = 0; symbol < 2 * dcs_symbols_per_slot(cell); symbol++)
        for (int half = 0; half < 2 && dcs_crs_mask(cell, symbol); half++)
            dcs_crs_sequence(cell, 5 * half, symbol, reader->sent[half][symbol]);
}

static void measure_level(const products *sums, dcs_narrow_cell *out)
{
    const bool two = out->cell.ports > 1;
    const float pairs = (float)dcs_max(sums->pairs * (1 + two), 1);
    const float total = (sums->energy[0] + (two ? sums->energy[1] : 0)) / pairs;
    out->power = cabsf(sums->far[0] + (two ? sums->far[1] : 0)) / pairs;
    /* Below the noise, the groups' many more pairs outweigh their loss in a selective channel. */
    const float grouped = (sums->grouped_power[0] + (two ? sums->grouped_power[1] : 0)) /
                          (float)dcs_max(sums->subframes * (1 + two), 1);
    if (out->power < total / 4 && grouped > 0)
        out->power = grouped;
    out->snr = out->power / dcs_maxf(total - out->power, 1e-4F * total + 1e-30F);
}

dcs_narrow_cell dcs_narrow_mib_read(dcs_narrow_mib *reader, const dcs_narrowband *band,
                                    const dcs_sync *sync, bool offset_known)
{
    begin_trial(reader, band, sync);
    /* The first frame whose PBCH is there. */
    dcs_narrow_cell out = {.cell = reader->cell,
                           .sfn = DCS_UNKNOWN,
                           .frame_start =
                               sync->frame_start -
                               FRAME * floor((sync->frame_start + SUBFRAME / 4.0) / FRAME)};
    products sums = measure(reader, out.frame_start);
    out.cfo_hz = reader->timing.cfo_hz +=
        offset_known ? neighbour_offset(&sums) : remaining_offset(&reader->cell, &sums);
    sums = measure(reader, out.frame_start);
    const float *sigmas = sums.grouped_sigmas;
    const float crs_sigmas = dcs_maxf(sigmas[0], (sigmas[0] + sigmas[1]) * (float)M_SQRT1_2) /
                             sqrtf((float)dcs_max(sums.subframes, 1));
    if (!(crs_sigmas > CRS_SIGMAS))
        return out;

    const float first = crealf(sums.beside[0]);
    out.cell.ports = crealf(sums.beside[2] + sums.beside[3]) > FOUR_PORTS_SHARE * first ? 4
                     : crealf(sums.beside[1]) > SECOND_PORT_SHARE * first               ? 2
                                                                                        : 1;
    out.has_pilots = first > PILOTS_SHARE * sums.energy[0];
    const int frames = read_blocks(reader, out.frame_start);
    out.mib_absent = frames > 0 && out.frame_start > -5 && sums.poorest_frame > NO_MIB_SHARE;
    decode(reader, frames, crs_sigmas, &out);
    out.mib_absent &= !out.has_mib;
    measure_level(&sums, &out);
    return out;
}
