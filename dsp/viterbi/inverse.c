#include "dsp/viterbi/inverse.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/vector.h"

enum { LANES = 16, MOST = DCS_VITERBI_MAX_LENGTH };

typedef int16_t lanes __attribute__((vector_size(2 * LANES), aligned(2), may_alias));

/* The code is linear, so a codeword is the sum of those whose first output has a single 1. */
typedef struct {
    uint64_t head;
    uint16_t tail;
    uint16_t parity[2 * MOST / LANES + 1]; /* the other two outputs, in the LLRs' order */
} codeword;

_Static_assert(sizeof(codeword) == sizeof(lanes), "a codeword is added as one vector");

typedef struct {
    enum { UNBUILT, INVERTIBLE, SINGULAR } state;
    codeword units[MOST];
} table;

/* By length. Each is built, and so touched, at its first use. */
struct dcs_code_inverse {
    table tables[MOST + 1];
};

dcs_code_inverse *dcs_code_inverse_create(void)
{
    return calloc(1, sizeof(dcs_code_inverse));
}

void dcs_code_inverse_destroy(dcs_code_inverse *inverse)
{
    free(inverse);
}

/* The encoder's window at each step, for the input whose first output is 1 at step 0 alone. That
 * output taps the newest bit, so the input follows from the starting state; it must end there too.
 */
static bool solve_impulse(int length, uint8_t *windows)
{
    for (unsigned start = 0; start < DCS_VITERBI_STATES; start++) {
        unsigned window = start;
        for (int k = 0; k < length; k++) {
            window = window % DCS_VITERBI_STATES << 1;
            window |= (dcs_code_outputs(window) & 1) ^ (k == 0);
            windows[k] = (uint8_t)window;
        }
        if (window % DCS_VITERBI_STATES == start)
            return true;
    }
    return false;
}

static codeword delayed(int length, const uint8_t *windows, const uint8_t *inputs, int delay)
{
    const int head = length - DCS_VITERBI_CHECK_BITS;
    codeword unit = {0};
    for (int k = 0; k < length; k++) {
        const unsigned bit = windows[(k - delay + length) % length] & 1;
        if (k < head)
            unit.head |= (uint64_t)bit << (63 - k);
        else
            unit.tail = (uint16_t)(unit.tail << 1 | bit);
        const unsigned outputs = dcs_code_outputs(windows[(inputs[k] - delay + length) % length]);
        for (int s = 1, at = k; s < 3; s++, at += length)
            unit.parity[at / LANES] |= (uint16_t)((outputs >> s & 1) << at % LANES);
    }
    return unit;
}

static void build(table *self, int length, const uint8_t *inputs)
{
    uint8_t windows[MOST] = {0};
    self->state = solve_impulse(length, windows) ? INVERTIBLE : SINGULAR;
    for (int i = 0; i < length && self->state == INVERTIBLE; i++)
        self->units[i] = delayed(length, windows, inputs, inputs[i]);
}

DCS_VECTORISED static int invert(const table *self, int length, const int16_t *llrs, int count,
                                 dcs_viterbi_word *word)
{
    const lanes bits = {1,   2,   4,    8,    16,   32,   64,    128,
                        256, 512, 1024, 2048, 4096, 8192, 16384, INT16_MIN};
    lanes sum = {0}, against = {0};
#pragma GCC unroll 4
    for (int i = 0; i < length; i++)
        sum ^= *(const lanes *)&self->units[i] & (((lanes){0} + llrs[i]) >> 15);
    codeword found;
    memcpy(&found, &sum, sizeof found);
    for (int at = 0; at < count - length; at += LANES) {
        const lanes ones = (bits & (int16_t)found.parity[at / LANES]) != 0;
        const lanes along = (*(const lanes *)(llrs + length + at) ^ ones) - ones;
        against -= along & (along >> 15);
    }
    int cost = 0;
    for (int i = 0; i < LANES; i++)
        cost += (uint16_t)against[i];
    for (int i = 0; i < length && cost > 0; i++)
        if (abs(llrs[i]) <= cost)
            return -1;
    *word = (dcs_viterbi_word){found.head, found.tail};
    return cost;
}

int dcs_code_invert(dcs_code_inverse *inverse, int length, const int16_t *llrs, int count,
                    const uint8_t *inputs, dcs_viterbi_word *word)
{
    table *own = &inverse->tables[length];
    if (own->state == UNBUILT)
        build(own, length, inputs);
    return own->state == INVERTIBLE ? invert(own, length, llrs, count, word) : -1;
}
