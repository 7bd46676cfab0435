#include "decoder/phy/pbch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "decoder/grid/grid_source.h"
#include "decoder/lte/coding/convolutional.h"
#include "decoder/lte/coding/gold.h"
#include "decoder/phy/diversity.h"
#include "decoder/search/llr/capacity.h"
#include "dsp/viterbi/viterbi.h"

#define FRAMES 4 /* that carry one MIB */
#define LENGTH (DCS_MIB_BITS + DCS_CRC_BITS)
#define CODED (3 * LENGTH)
#define SFN_SHIFT 50 /* of the MIB's eight bits, in a payload */
#define LAYOUT_SHIFT 58
/* Of at most sqrt(120) = 11; noise passes it less than once in 10^11 times. */
#define ZERO_MIB_SIGMAS 7.0F

struct dcs_pbch {
    dcs_cell cell;
    int n_bits; /* in a frame */
    dcs_pbch_element elements[DCS_PBCH_MAX_ELEMENTS];
    uint8_t scrambling[FRAMES * 2 * DCS_PBCH_MAX_ELEMENTS];
    uint8_t order[CODED];
    dcs_viterbi *viterbi;
};

dcs_pbch *dcs_pbch_create(void)
{
    dcs_pbch *pbch = calloc(1, sizeof *pbch);
    if (pbch)
        pbch->viterbi = dcs_viterbi_create();
    if (!pbch || !pbch->viterbi) {
        free(pbch);
        return NULL;
    }
    dcs_conv_buffer_order(LENGTH, pbch->order);
    return pbch;
}

void dcs_pbch_destroy(dcs_pbch *pbch)
{
    if (pbch)
        dcs_viterbi_destroy(pbch->viterbi);
    free(pbch);
}

void dcs_pbch_set_cell(dcs_pbch *pbch, const dcs_cell *cell)
{
    pbch->cell = *cell;
    pbch->n_bits = 2 * dcs_pbch_elements(cell, pbch->elements);
    dcs_gold((uint32_t)cell->pci, FRAMES * pbch->n_bits, pbch->scrambling);
}

void dcs_pbch_combine(const dcs_pbch *pbch, const dcs_pbch_block *block, int symbols,
                      dcs_pbch_frame *frame)
{
    dcs_cf received[DCS_PBCH_MAX_ELEMENTS], channel[DCS_MAX_PORTS][DCS_PBCH_MAX_ELEMENTS];
    float weight[DCS_PBCH_MAX_ELEMENTS];
    int count = 0;
    for (; 2 * count < pbch->n_bits; count++) {
        const int row = pbch->elements[count].symbol - dcs_symbols_per_slot(&pbch->cell),
                  k = pbch->elements[count].k;
        if (row >= symbols)
            break;
        received[count] = block->received[row][k];
        weight[count] = 1 / block->noise;
        for (int port = 0; port < pbch->cell.ports; port++)
            channel[port][count] = block->channel[port][row][k];
    }
    const dcs_elements elements = {
        received, {channel[0], channel[1], channel[2], channel[3]}, weight};
    dcs_combine(pbch->cell.ports, &elements, count, frame->matched, frame->snr);
}

/* Adds a frame to the circular buffer, as the `phase`-th of its MIB. */
static void fold(const dcs_pbch *pbch, const dcs_pbch_frame *frame, int phase, int count,
                 float sums[CODED])
{
    const int first = phase * pbch->n_bits;
    for (int i = 0; i < count; i++)
        sums[(first + i) % CODED] +=
            frame->matched[i] * (float)(1 - 2 * pbch->scrambling[first + i]);
}

static void queue(dcs_pbch *pbch, const float sums[CODED])
{
    float largest = 1e-30F;
    int16_t soft[DCS_VITERBI_SOFT_ROOM] = {0};
    for (int i = 0; i < CODED; i++)
        largest = dcs_maxf(largest, fabsf(sums[i]));
    for (int i = 0; i < CODED; i++)
        soft[i] = (int16_t)(sums[i] / largest * 1000);
    dcs_viterbi_add(pbch->viterbi, LENGTH, soft, pbch->order, CODED);
}

/* The all-zero word passes its own CRC with one port, and is what the decoder makes of silence. So
 * it counts only where the bits plainly agree with it. */
static bool agrees_with_zeros(const dcs_pbch *pbch, const float sums[CODED])
{
    uint8_t bits[CODED];
    float total = 0, energy = 0;
    dcs_conv_encode(0, DCS_MIB_BITS, dcs_pbch_crc_mask(pbch->cell.ports), CODED, bits);
    for (int i = 0; i < CODED; i++) {
        total += sums[i] * (float)(1 - 2 * bits[i]);
        energy += sums[i] * sums[i];
    }
    return total > ZERO_MIB_SIGMAS * sqrtf(energy);
}

bool dcs_pbch_decode(dcs_pbch *pbch, const dcs_pbch_frame *frames, int count, uint64_t *mib,
                     int *sfn)
{
    float sums[DCS_VITERBI_LANES][CODED] = {{0}};
    dcs_viterbi_clear(pbch->viterbi);
    /* A lane's MIB period begins `offset` frames after the first frame. */
    for (int offset = 1 - FRAMES; offset < count; offset++) {
        float *lane = sums[offset + FRAMES - 1];
        for (int i = dcs_max(offset, 0); i < dcs_min(offset + FRAMES, count); i++)
            fold(pbch, &frames[i], i - offset, pbch->n_bits, lane);
        queue(pbch, lane);
    }
    dcs_viterbi_run(pbch->viterbi, false);
    bool found = false;
    for (int lane = 0; lane < pbch->viterbi->count; lane++) {
        const dcs_viterbi_word word = dcs_viterbi_best(pbch->viterbi, lane);
        dcs_cell cell = pbch->cell;
        if ((word.tail ^ dcs_crc16(word.head, DCS_MIB_BITS)) != dcs_pbch_crc_mask(cell.ports) ||
            (word.head == 0 && (found || !agrees_with_zeros(pbch, sums[lane]))) ||
            !dcs_mib_unpack(word.head, &cell, sfn))
            continue;
        *mib = word.head;
        *sfn = (*sfn - (lane + 1 - FRAMES) + 1024) % 1024;
        found = true;
        if (word.head != 0) /* which may be filler, so any other is preferred */
            break;
    }
    return found;
}

static void read_frame(const dcs_pbch *pbch, dcs_grid *grid, int symbols, dcs_pbch_frame *frame)
{
    const dcs_cell *cell = &pbch->cell;
    const int first = 6 * cell->n_prb - DCS_PBCH_SUBCARRIERS / 2;
    memset(frame, 0, sizeof *frame);
    for (int antenna = 0; antenna < dcs_grid_describe(grid)->antennas; antenna++) {
        dcs_pbch_block block;
        dcs_cf channel[DCS_MAX_SUBCARRIERS];
        block.noise = dcs_grid_noise(grid, antenna)[cell->n_prb / 2 - 1];
        for (int row = 0; row < symbols; row++) {
            const int symbol = dcs_symbols_per_slot(cell) + row;
            memcpy(block.received[row], dcs_grid_symbol(grid, antenna, symbol) + first,
                   sizeof block.received[row]);
            for (int port = 0; port < cell->ports; port++) {
                dcs_grid_channel(grid, antenna, port, symbol, channel);
                memcpy(block.channel[port][row], channel + first, sizeof block.channel[port][row]);
            }
        }
        dcs_pbch_combine(pbch, &block, symbols, frame);
    }
}

typedef struct {
    float capacity; /* as in the search: the most that the bits could prove */
    float against;
    float significance; /* of the agreement, in standard deviations */
    float expected;     /* the significance that the right MIB would have */
} agreement;

static agreement compare(const dcs_pbch *pbch, const dcs_pbch_frame *frame, int count, uint64_t mib,
                         int sfn)
{
    float sums[CODED] = {0}, total = 0, energy = 1e-30F, snr = 0;
    uint8_t bits[CODED];
    agreement result = {0};
    fold(pbch, frame, sfn % FRAMES, count, sums);
    dcs_conv_encode(mib, DCS_MIB_BITS, dcs_pbch_crc_mask(pbch->cell.ports), CODED, bits);
    for (int i = 0; i < CODED; i++) {
        const float along = sums[i] * (float)(1 - 2 * bits[i]);
        const float ratio = dcs_minf(2 * fabsf(along), 7);
        result.capacity += dcs_bit_capacity(ratio);
        result.against += along < 0 ? ratio : 0;
        total += along;
    }
    for (int i = 0; i < count; i++) {
        energy += frame->matched[i] * frame->matched[i];
        snr += frame->snr[i];
    }
    result.significance = total / sqrtf(energy);
    result.expected = snr / sqrtf(energy);
    return result;
}

dcs_frame_check dcs_pbch_check(dcs_pbch *pbch, dcs_grid *grid, uint64_t *mib)
{
    enum { FIRST_SYMBOL_BITS = 96 };
    const int sfn = dcs_grid_describe(grid)->sfn;
    *mib = (*mib & ~(UINT64_C(0xff) << SFN_SHIFT)) | (uint64_t)(sfn / FRAMES) << SFN_SHIFT;
    dcs_pbch_frame frame;
    read_frame(pbch, grid, 1, &frame);
    agreement match = compare(pbch, &frame, FIRST_SYMBOL_BITS, *mib, sfn);
    if (match.capacity > 45 && match.against < 10)
        return DCS_FRAME_CONFIRMED;

    read_frame(pbch, grid, DCS_PBCH_SYMBOLS, &frame);
    match = compare(pbch, &frame, pbch->n_bits, *mib, sfn);
    uint64_t heard = 0;
    int heard_sfn = 0;
    if (dcs_pbch_decode(pbch, &frame, 1, &heard, &heard_sfn)) {
        if (heard_sfn == sfn && heard >> LAYOUT_SHIFT == *mib >> LAYOUT_SHIFT) {
            *mib = heard;
            return DCS_FRAME_CONFIRMED;
        }
        /* On a weak signal a CRC holds by chance now and then. */
        const agreement other = compare(pbch, &frame, pbch->n_bits, heard, heard_sfn);
        if (other.capacity - other.against > dcs_maxf(match.capacity - match.against + 15, 40))
            return DCS_FRAME_WRONG;
    }
    if (match.significance > 4 && match.against < match.capacity / 2)
        return DCS_FRAME_CONFIRMED;
    /* Far more expected than any bits could show means too little power: a fade or a dropout. */
    const bool powered = match.expected < 1.5F * sqrtf((float)pbch->n_bits);
    if (powered && match.expected > 10 && match.significance < match.expected / 4)
        return DCS_FRAME_WRONG;
    return match.significance > dcs_maxf(3, powered ? match.expected / 2 : 0) ? DCS_FRAME_UNCLEAR
                                                                              : DCS_FRAME_ABSENT;
}
