#include "decoder/search/fit.h"

#include <stdlib.h>
#include <string.h>

#include "decoder/search/capacity.h"

#define BLOCK 32

void dcs_code_init(dcs_code *code, int bits)
{
    code->bits = bits;
    code->length = bits + DCS_CRC_BITS;
    dcs_conv_buffer_order(code->length, code->order);
    for (int i = 0; i < code->length; i++)
        code->input[i] = code->order[i] / 3;
    for (unsigned window = 0; window < sizeof code->outputs; window++)
        code->outputs[window] = (uint8_t)dcs_code_outputs(window);
}

/* Works in whole blocks, masking the last, since these runs are too short for a loop's leftovers
 * to be cheap. Returns the sum of the magnitudes. */
DCS_VECTORISED static int fold(const int8_t *restrict soft, int count, int period,
                               int16_t *restrict sums)
{
    int16_t magnitudes[BLOCK] = {0};
    for (int at = 0; at < dcs_min(period, count); at += BLOCK) {
        int16_t sum[BLOCK] = {0};
        for (int from = at; from < count; from += period) {
            const int8_t valid = (int8_t)dcs_min(dcs_min(period - at, count - from), BLOCK);
#pragma omp simd
            for (int i = 0; i < BLOCK; i++)
                sum[i] += (int8_t)(soft[from + i] & -((int8_t)i < valid));
        }
#pragma omp simd
        for (int i = 0; i < BLOCK; i++) {
            sums[at + i] = sum[i];
            magnitudes[i] += (int16_t)(sum[i] < 0 ? -sum[i] : sum[i]);
        }
    }
    int total = 0;
    for (int i = 0; i < BLOCK; i++)
        total += magnitudes[i];
    return total;
}

void dcs_fold(const dcs_code *code, const dcs_place *place, dcs_folded *folded)
{
    const int magnitude = fold(place->soft, place->count, 3 * code->length, folded->soft);
    folded->count = dcs_min(place->count, 3 * code->length);
    /* What cancels between repeats is lost to every word. */
    folded->bound = place->weight.capacity -
                    (float)(place->weight.magnitude - magnitude) / (2 * DCS_SOFT_PER_NAT);
}

DCS_VECTORISED static float folded_capacity(const int16_t *soft, int count)
{
    float total = 0;
    for (int i = 0; i < ((count + 15) & ~15); i++) /* zeros follow, and add nothing */
        total += dcs_bit_capacity(fabsf((float)soft[i]) / DCS_SOFT_PER_NAT);
    return total;
}

float dcs_repetition(const dcs_folded *folded)
{
    return folded->bound - folded_capacity(folded->soft, folded->count);
}

/* The encoder's outputs, in the order of each third of the circular buffer. */
static void encode(const dcs_code *code, dcs_viterbi_word word, uint8_t *out)
{
    uint8_t outputs[DCS_MAX_WORD_BITS];
    unsigned window = word.tail;
    for (int k = 0; k < code->bits; k++, word.head <<= 1) {
        window = window << 1 | (unsigned)(word.head >> 63);
        outputs[k] = code->outputs[window & 127];
    }
    window = window << DCS_CRC_BITS | word.tail;
    for (int k = 0; k < DCS_CRC_BITS; k++)
        outputs[code->bits + k] = code->outputs[(window >> (DCS_CRC_BITS - 1 - k)) & 127];
    for (int i = 0; i < code->length; i++)
        out[i] = outputs[code->input[i]];
}

/* Adds up the magnitudes of soft bits `from` to `to`, and of those against the word. */
DCS_VECTORISED static void compare(const int8_t *restrict soft, int from, int to,
                                   const int8_t *restrict ones, int period, int sums[2])
{
    int all = 0, against = 0;
    for (int at = from, place = from % period; at < to; at += BLOCK) {
        const int8_t valid = (int8_t)dcs_min(to - at, BLOCK);
        uint8_t sizes[BLOCK], wrong[BLOCK];
#pragma omp simd
        for (int i = 0; i < BLOCK; i++) {
            const int8_t value = (int8_t)(soft[at + i] & -((int8_t)i < valid));
            sizes[i] = (uint8_t)(value < 0 ? -value : value);
            wrong[i] = (int8_t)(value ^ ones[place + i]) < 0 ? sizes[i] : 0;
        }
        for (int i = 0; i < BLOCK; i++) {
            all += sizes[i];
            against += wrong[i];
        }
        place += place + BLOCK < period ? BLOCK : BLOCK - period;
    }
    sums[0] = all;
    sums[1] = against;
}

dcs_fit dcs_fit_word(const dcs_code *code, const dcs_place *place, dcs_viterbi_word word)
{
    uint8_t outputs[DCS_MAX_WORD_BITS] = {0};
    int8_t ones[3 * DCS_MAX_WORD_BITS + BLOCK]; /* negative for a 1 */
    const int period = 3 * code->length;
    encode(code, word, outputs);
    for (int s = 0; s < 3; s++)
        for (int i = 0; i < DCS_MAX_WORD_BITS; i++)
            ones[s * code->length + i] = (int8_t)(outputs[i] & (1 << s) ? -1 : 0);
    memcpy(ones + period, ones, BLOCK);

    int first[2], second[2];
    compare(place->soft, 0, place->count / 2, ones, period, first);
    compare(place->soft, place->count / 2, place->count, ones, period, second);
    /* Someone else's symbols, or noise, put half of the magnitude against any word. */
    return (dcs_fit){place->weight.capacity - (float)(first[1] + second[1]) / DCS_SOFT_PER_NAT,
                     5 * first[1] < first[0] && 5 * second[1] < second[0]};
}
