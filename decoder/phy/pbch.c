#include "decoder/phy/pbch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "decoder/grid/grid_source.h"
#include "decoder/llr/llr.h"
#include "decoder/llr/softplus.h"
#include "decoder/lte/coding/convolutional.h"
#include "decoder/lte/coding/gold.h"
#include "decoder/phy/diversity.h"
#include "decoder/phy/mapping.h"
#include "decoder/phy/parameters.h"
#include "dsp/viterbi/viterbi.h"

#define FRAMES 4 /* that carry one MIB */
#define LENGTH (DCS_MIB_BITS + DCS_CRC_BITS)
#define CODED (3 * LENGTH)
#define LAYOUT_SHIFT 58

struct dcs_pbch {
    dcs_cell cell;
    int n_bits; /* in a frame */
    dcs_pbch_element elements[DCS_PBCH_MAX_ELEMENTS];
    uint8_t scrambling[FRAMES * 2 * DCS_PBCH_MAX_ELEMENTS];
    uint8_t inputs[LENGTH];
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
    dcs_conv_input_order(LENGTH, pbch->inputs);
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
static void rate_dematch(const dcs_pbch *pbch, const dcs_pbch_frame *frame, int phase, int count,
                         float sums[CODED])
{
    const int first = phase * pbch->n_bits;
    for (int i = 0; i < count; i++)
        sums[(first + i) % CODED] +=
            frame->matched[i] * (float)(1 - 2 * pbch->scrambling[first + i]);
}

static dcs_viterbi_word decode(dcs_pbch *pbch, const float sums[CODED])
{
    float largest = 1e-30F;
    int16_t llrs[DCS_VITERBI_SOFT_ROOM] = {0};
    for (int i = 0; i < CODED; i++)
        largest = dcs_maxf(largest, fabsf(sums[i]));
    for (int i = 0; i < CODED; i++)
        llrs[i] = (int16_t)(sums[i] / largest * 1000);
    return dcs_viterbi_decode(pbch->viterbi, LENGTH, llrs, CODED, pbch->inputs, DCS_VITERBI_USUAL);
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
    return total > DCS_ZERO_MIB_SIGMAS * sqrtf(energy);
}

bool dcs_pbch_decode(dcs_pbch *pbch, const dcs_pbch_frame *frames, int count, uint64_t *mib,
                     int *sfn)
{
    bool found = false;
    /* The MIB's period begins `offset` frames after the first frame. */
    for (int offset = 1 - FRAMES; offset < count; offset++) {
        float sums[CODED] = {0};
        for (int i = dcs_max(offset, 0); i < dcs_min(offset + FRAMES, count); i++)
            rate_dematch(pbch, &frames[i], i - offset, pbch->n_bits, sums);
        const dcs_viterbi_word word = decode(pbch, sums);
        dcs_cell cell = pbch->cell;
        if ((word.tail ^ dcs_crc16(word.head, DCS_MIB_BITS)) != dcs_pbch_crc_mask(cell.ports) ||
            (word.head == 0 && (found || !agrees_with_zeros(pbch, sums))) ||
            !dcs_mib_unpack(word.head, &cell, sfn))
            continue;
        *mib = word.head;
        *sfn = (*sfn - offset + 1024) % 1024;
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
    rate_dematch(pbch, frame, sfn % FRAMES, count, sums);
    dcs_conv_encode(mib, DCS_MIB_BITS, dcs_pbch_crc_mask(pbch->cell.ports), CODED, bits);
    for (int i = 0; i < CODED; i++) {
        const float along = sums[i] * (float)(1 - 2 * bits[i]);
        const float ratio = dcs_minf(2 * fabsf(along), (float)DCS_LLR_LIMIT / DCS_LLR_PER_NAT);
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

dcs_frame_check dcs_pbch_check(dcs_pbch *pbch, dcs_grid *grid, uint64_t *mib, int *heard_sfn)
{
    enum { FIRST_SYMBOL_BITS = 96 };
    const int sfn = dcs_grid_describe(grid)->sfn;
    *mib = dcs_mib_at(*mib, sfn);
    dcs_pbch_frame frame;
    read_frame(pbch, grid, 1, &frame);
    agreement match = compare(pbch, &frame, FIRST_SYMBOL_BITS, *mib, sfn);
    if (match.capacity > DCS_MIB_CONFIRMING_NATS && match.against < DCS_MIB_DISSENTING_NATS)
        return DCS_FRAME_CONFIRMED;

    read_frame(pbch, grid, DCS_PBCH_SYMBOLS, &frame);
    match = compare(pbch, &frame, pbch->n_bits, *mib, sfn);
    uint64_t heard = 0;
    if (dcs_pbch_decode(pbch, &frame, 1, &heard, heard_sfn)) {
        const bool same_layout = heard >> LAYOUT_SHIFT == *mib >> LAYOUT_SHIFT;
        if (*heard_sfn == sfn && same_layout) {
            *mib = heard;
            return DCS_FRAME_CONFIRMED;
        }
        /* On a weak signal a CRC holds by chance now and then. */
        const agreement other = compare(pbch, &frame, pbch->n_bits, heard, *heard_sfn);
        if (other.capacity - other.against >
            dcs_maxf(match.capacity - match.against + DCS_OTHER_MIB_LEAD_NATS, DCS_OTHER_MIB_NATS))
            return same_layout ? DCS_FRAME_RENUMBERED : DCS_FRAME_WRONG;
    }
    if (match.significance > DCS_MIB_CONFIRMED_SIGMAS && match.against < match.capacity / 2)
        return DCS_FRAME_CONFIRMED;
    /* Far more expected than any bits could show means too little power: a fade or a dropout. */
    const bool powered = match.expected < 1.5F * sqrtf((float)pbch->n_bits);
    if (powered && match.expected > DCS_MIB_PLAIN_SIGMAS && match.significance < match.expected / 4)
        return DCS_FRAME_WRONG;
    return match.significance > dcs_maxf(DCS_MIB_PRESENT_SIGMAS, powered ? match.expected / 2 : 0)
               ? DCS_FRAME_UNCLEAR
               : DCS_FRAME_ABSENT;
}

void dcs_pbch_map(const dcs_cell *cell, uint64_t mib, int sfn, float amplitude,
                  dcs_port_grid *ports)
{
    const int first = 6 * cell->n_prb - DCS_PBCH_SUBCARRIERS / 2;
    for (int port = 0; port < cell->ports; port++)
        for (int row = 0; row < DCS_PBCH_SYMBOLS; row++)
            memset(&ports[port][dcs_symbols_per_slot(cell) + row][first], 0,
                   DCS_PBCH_SUBCARRIERS * sizeof(dcs_cf));
    dcs_pbch_element central[DCS_PBCH_MAX_ELEMENTS];
    dcs_element elements[DCS_PBCH_MAX_ELEMENTS];
    uint8_t bits[2 * DCS_PBCH_MAX_ELEMENTS];
    dcs_cf symbols[DCS_PBCH_MAX_ELEMENTS];
    const int count = dcs_pbch_elements(cell, central);
    for (int i = 0; i < count; i++)
        elements[i] = (dcs_element){central[i].symbol, (uint16_t)(first + central[i].k)};
    dcs_pbch_bits(cell, mib, sfn, bits);
    dcs_qpsk(bits, count, amplitude, symbols);
    dcs_map_elements(cell, symbols, elements, count, ports);
}
