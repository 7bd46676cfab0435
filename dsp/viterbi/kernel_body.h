/* The vector kernel, written once. The including file first defines the type `bytes`, the function
 * prefix KERNEL, and these operations on unsigned bytes: add_saturated,
 * minimum, and shift_in(bits, mask), which moves `bits` down by one and puts the mask in bit 7. */
#include <string.h>

#include "dsp/viterbi/kernels.h"

typedef int8_t signed_bytes __attribute__((vector_size(sizeof(bytes))));

KERNEL bytes load(const void *from)
{
    bytes value;
    memcpy(&value, from, sizeof value);
    return value;
}

KERNEL void store(void *to, bytes value)
{
    memcpy(to, &value, sizeof value);
}

KERNEL bytes choose(bytes mask, bytes set, bytes clear)
{
    return (set & mask) | (clear & ~mask);
}

/* The cost of each pattern of three output bits: the magnitudes of the soft bits against it. */
KERNEL void branch_costs(const dcs_trellis *trellis, int step, int lane, bytes costs[8])
{
    bytes against[3][2];
    for (int s = 0; s < 3; s++) {
        const bytes soft = load(&trellis->soft[step][s][lane]);
        const bytes negative = (bytes)((signed_bytes)soft < 0);
        against[s][0] = -soft & negative;
        against[s][1] = soft & ~negative;
    }
#pragma GCC unroll 8
    for (int bits = 0; bits < 8; bits++)
        costs[bits] = against[0][bits & 1] + against[1][(bits >> 1) & 1] + against[2][bits >> 2];
}

KERNEL void advance(dcs_trellis *trellis, int step, int lane, const bytes *from, bytes *to,
                    bool margins)
{
    bytes branch[8];
    branch_costs(trellis, step, lane, branch);
    bytes decided = {0};
    /* Unrolled, each state's branch is a constant and the eight costs stay in registers. Every
     * generator taps the oldest bit, so the two branches into a state are complements. */
#pragma GCC unroll 64
    for (unsigned state = 0; state < DCS_VITERBI_STATES; state++) {
        const unsigned outputs = dcs_code_outputs(state);
        const bytes low = add_saturated(from[state / 2], branch[outputs]);
        const bytes high = add_saturated(from[state / 2 + 32], branch[outputs ^ 7]);
        const bytes best = minimum(low, high);
        to[state] = best;
        decided = shift_in(state % 8 ? decided : (bytes){0}, (bytes)(best == high));
        if (state % 8 == 7) {
            store(&trellis->decisions[step][state / 8][lane], decided);
            __asm__ volatile(""
                             :
                             : "r"(from), "r"(to)
                             : "memory"); /* or GCC loads all 64 at once, and spills */
        }
        if (margins)
            store(&trellis->margins[step][state][lane], (low ^ high ^ best) - best);
    }
}

KERNEL bytes lowest_cost(const bytes *costs)
{
    bytes even = costs[0], odd = costs[1];
#pragma GCC unroll 32
    for (int state = 2; state < DCS_VITERBI_STATES; state += 2) {
        even = minimum(even, costs[state]);
        odd = minimum(odd, costs[state + 1]);
    }
    return minimum(even, odd);
}

KERNEL bytes has_bit(bytes value, uint8_t bit)
{
    return (bytes)((value & bit) == bit);
}

/* Each lane follows its own state, so the decision is picked by masks, not by an address. */
KERNEL void trace_back(dcs_trellis *trellis, int steps, int lane, const bytes *costs)
{
    const bytes lowest = lowest_cost(costs), zero = {0};
    bytes state = zero;
    for (int s = DCS_VITERBI_STATES - 1; s >= 0; s--)
        state = choose((bytes)(costs[s] == lowest), zero + (uint8_t)s, state);
    for (int step = steps - 1; step >= 0; step--) {
        store(&trellis->path[step][lane], state);
        bytes rows[4];
#pragma GCC unroll 4
        for (int i = 0; i < 4; i++)
            rows[i] = choose(has_bit(state, 8), load(&trellis->decisions[step][2 * i + 1][lane]),
                             load(&trellis->decisions[step][2 * i][lane]));
        const bytes row = choose(has_bit(state, 32), choose(has_bit(state, 16), rows[3], rows[2]),
                                 choose(has_bit(state, 16), rows[1], rows[0]));
        const bytes bit =
            (has_bit(state, 1) ^ 0x55) & (has_bit(state, 2) ^ 0x33) & (has_bit(state, 4) ^ 0x0f);
        state = (state >> 1) | ((bytes)((row & bit) == bit) & 32);
    }
}

KERNEL void run_lanes(dcs_trellis *trellis, int steps, int lane, bool margins)
{
    bytes costs[2][DCS_VITERBI_STATES];
    memset(costs[0], 0, sizeof costs[0]);
    for (int step = 0; step < steps; step++) {
        bytes *next = costs[~step & 1];
        advance(trellis, step, lane, costs[step & 1], next, margins);
        if ((step + 1) % DCS_VITERBI_RENORMALISE == 0) {
            const bytes lowest = lowest_cost(next);
#pragma GCC unroll 64
            for (int state = 0; state < DCS_VITERBI_STATES; state++)
                next[state] -= lowest;
        }
    }
    trace_back(trellis, steps, lane, costs[steps & 1]);
}

KERNEL void run_kernel(dcs_trellis *trellis, int steps, bool margins)
{
    for (int lane = 0; lane < DCS_VITERBI_LANES; lane += (int)sizeof(bytes)) {
        if (margins) /* two copies, each without the test in its inner loop */
            run_lanes(trellis, steps, lane, true);
        else
            run_lanes(trellis, steps, lane, false);
    }
}
