#include "decoder/search/rate_dematching.h"

#include <stdlib.h>
#include <string.h>

#include "decoder/llr/softplus.h"
#include "decoder/search/parameters.h"

#define BLOCK 32

void dcs_code_init(dcs_code *code, int bits)
{
    code->bits = bits;
    code->length = bits + DCS_CRC_BITS;
    dcs_conv_input_order(code->length, code->inputs);
    for (unsigned window = 0; window < sizeof code->outputs; window++)
        code->outputs[window] = (uint8_t)dcs_code_outputs(window);
}

/* The runs here are too short for a loop's leftovers to be cheap, so they are worked in whole
 * blocks, and this masks the last: the first `valid` of its bytes are -1, the others 0. */
static inline const int8_t *mask_of(int valid)
{
#define EIGHT -1, -1, -1, -1, -1, -1, -1, -1
    static const int8_t masks[2 * BLOCK] = {EIGHT, EIGHT, EIGHT, EIGHT};
    return masks + BLOCK - dcs_min(valid, BLOCK);
}

/* Returns the sum of the magnitudes. */
DCS_VECTORISED static int add_repetitions(const int8_t *restrict llrs, int count, int period,
                                          int16_t *restrict sums)
{
    const int length = dcs_min(period, count), blocks = (length + BLOCK - 1) / BLOCK * BLOCK;
    memset(sums, 0, DCS_VITERBI_SOFT_ROOM * sizeof *sums);
    for (int from = 0; from < count; from += period) {
        const int run = dcs_min(period, count - from);
        for (int at = 0; at < run; at += BLOCK) {
            const int8_t *mask = mask_of(run - at), *values = llrs + from + at;
            int16_t *to = sums + at;
#pragma GCC unroll 1
            for (int i = 0; i < BLOCK; i++)
                to[i] = (int16_t)(to[i] + (int8_t)(values[i] & mask[i]));
        }
    }
    int total = 0;
    for (int i = 0; i < blocks; i++)
        total += (uint16_t)abs(sums[i]);
    return total;
}

DCS_VECTORISED static int first_clash(const int8_t *restrict first, const int8_t *restrict again,
                                      int count)
{
    const int8_t *mask = mask_of(count);
    uint8_t lost[BLOCK];
#pragma GCC unroll 1
    for (int i = 0; i < BLOCK; i++) {
        const uint8_t a = (uint8_t)abs(first[i]), b = (uint8_t)abs(again[i]);
        lost[i] = (a < b ? a : b) & mask[i] & ((int8_t)(first[i] ^ again[i]) < 0 ? 0xff : 0);
    }
    int total = 0;
#pragma GCC unroll 1
    for (int i = 0; i < BLOCK; i++)
        total += lost[i];
    return total;
}

float dcs_first_repetition_odds(const dcs_code *code, const dcs_candidate *candidate)
{
    const int period = 3 * code->length, count = dcs_min(candidate->n_bits - period, BLOCK);
    return candidate->summary.capacity * (float)count / (float)candidate->n_bits -
           (float)first_clash(candidate->llrs, candidate->llrs + period, count) / DCS_LLR_PER_NAT;
}

void dcs_rate_dematch(const dcs_code *code, const dcs_candidate *candidate,
                      dcs_dematched *dematched)
{
    const int magnitude =
        add_repetitions(candidate->llrs, candidate->n_bits, 3 * code->length, dematched->llrs);
    dematched->count = dcs_min(candidate->n_bits, 3 * code->length);
    /* What cancels between repetitions is lost to every codeword. */
    dematched->bound = candidate->summary.capacity -
                       (float)(candidate->summary.magnitude - magnitude) / (2 * DCS_LLR_PER_NAT);
}

DCS_VECTORISED static float dematched_capacity(const int16_t *llrs, int count)
{
    float total = 0;
    for (int i = 0; i < ((count + 15) & ~15); i++) /* zeros follow, and add nothing */
        total += dcs_bit_capacity(fabsf((float)llrs[i]) / DCS_LLR_PER_NAT);
    return total;
}

float dcs_repetition_odds(const dcs_dematched *dematched)
{
    return dematched->bound - dematched_capacity(dematched->llrs, dematched->count);
}

/* The encoder's outputs, in the order of each third of the circular buffer. */
static void encode(const dcs_code *code, dcs_viterbi_word codeword, uint8_t *out)
{
    uint8_t outputs[DCS_MAX_WORD_BITS];
    unsigned window = codeword.tail;
    for (int k = 0; k < code->bits; k++, codeword.head <<= 1) {
        window = window << 1 | (unsigned)(codeword.head >> 63);
        outputs[k] = code->outputs[window & 127];
    }
    window = window << DCS_CRC_BITS | codeword.tail;
    for (int k = 0; k < DCS_CRC_BITS; k++)
        outputs[code->bits + k] = code->outputs[(window >> (DCS_CRC_BITS - 1 - k)) & 127];
    for (int i = 0; i < code->length; i++)
        out[i] = outputs[code->inputs[i]];
}

/* Adds up the magnitudes of LLRs `from` to `to`, and of those against the codeword. */
DCS_VECTORISED static void compare(const int8_t *restrict llrs, int from, int to,
                                   const int8_t *restrict ones, int period, int sums[2])
{
    int all = 0, against = 0;
    for (int at = from, phase = from % period; at < to; at += BLOCK) {
        const int8_t *mask = mask_of(to - at), *values = llrs + at, *codeword = ones + phase;
#pragma GCC unroll 1
        for (int i = 0; i < BLOCK; i++) {
            const uint8_t size = (uint8_t)abs(values[i]) & mask[i];
            all += size;
            against += (uint8_t)((int8_t)(values[i] ^ codeword[i]) < 0 ? size : 0);
        }
        phase += phase + BLOCK < period ? BLOCK : BLOCK - period;
    }
    sums[0] = all;
    sums[1] = against;
}

dcs_fit dcs_codeword_fit(const dcs_code *code, const dcs_candidate *candidate,
                         dcs_viterbi_word codeword)
{
    uint8_t outputs[DCS_MAX_WORD_BITS] = {0};
    int8_t ones[3 * DCS_MAX_WORD_BITS + BLOCK]; /* negative for a 1 */
    const int period = 3 * code->length;
    encode(code, codeword, outputs);
    for (int s = 0; s < 3; s++)
        for (int i = 0; i < DCS_MAX_WORD_BITS; i++)
            ones[s * code->length + i] = (int8_t)(outputs[i] & (1 << s) ? -1 : 0);
    memcpy(ones + period, ones, BLOCK);

    int first[2], second[2];
    compare(candidate->llrs, 0, candidate->n_bits / 2, ones, period, first);
    compare(candidate->llrs, candidate->n_bits / 2, candidate->n_bits, ones, period, second);
    /* Someone else's symbols, or noise, put half of the magnitude against any codeword. */
    return (dcs_fit){candidate->summary.capacity - (float)(first[1] + second[1]) / DCS_LLR_PER_NAT,
                     AGREEING_HALF_DIVISOR * first[1] < first[0] &&
                         AGREEING_HALF_DIVISOR * second[1] < second[0]};
}

DCS_VECTORISED static int magnitude_of(const int8_t *llrs, int count)
{
    int total = 0;
    for (int at = 0; at < count; at += BLOCK) {
        const int8_t *mask = mask_of(count - at);
#pragma GCC unroll 1
        for (int i = 0; i < BLOCK; i++)
            total += (uint8_t)((uint8_t)abs(llrs[at + i]) & mask[i]);
    }
    return total;
}

bool dcs_fit_is_clear(const dcs_candidate *candidate, float nats)
{
    const int first = magnitude_of(candidate->llrs, candidate->n_bits / 2);
    const float against = (candidate->summary.capacity - nats) * DCS_LLR_PER_NAT;
    return AGREEING_HALF_DIVISOR * against <
           (float)dcs_min(first, candidate->summary.magnitude - first);
}
