/* The vector kernel, written once. The including file first defines the type `bytes`, the function
 * prefix KERNEL, and these operations on unsigned bytes:
 *   add_saturated(a, b) and minimum(a, b);
 *   look_up(table, indices), in a table of eight;
 *   exchange(a, distance), which swaps each byte i with byte i ^ distance;
 *   equal_bits(a, b), a bit for each byte;
 *   lowest_byte(a), in every byte. */
#include <string.h>

#include "dsp/viterbi/kernels.h"

enum { WIDTH = sizeof(bytes), VECTORS = DCS_VITERBI_STATES / WIDTH };

KERNEL bytes branch(const dcs_trellis *trellis, int step, const uint8_t *outputs)
{
    bytes indices;
    memcpy(&indices, outputs, sizeof indices);
    return look_up(trellis->branches[step], indices);
}

KERNEL void advance(dcs_trellis *trellis, int step, int phase, bytes costs[VECTORS], bool margins)
{
    const int distance = (int)dcs_step_bit(phase);
    bytes next[VECTORS];
    uint64_t stays = 0;
#pragma GCC unroll 4
    for (int i = 0; i < VECTORS; i++) {
        const bytes partner =
            distance < WIDTH ? exchange(costs[i], distance) : costs[i ^ distance / WIDTH];
        const bytes own =
            add_saturated(costs[i], branch(trellis, step, &trellis->outputs[0][phase][WIDTH * i]));
        const bytes other =
            add_saturated(partner, branch(trellis, step, &trellis->outputs[1][phase][WIDTH * i]));
        next[i] = minimum(own, other);
        stays |= equal_bits(next[i], own) << WIDTH * i;
        const bytes margin = (own ^ other ^ next[i]) - next[i];
        if (margins)
            memcpy(&trellis->margins[step][WIDTH * i], &margin, sizeof margin);
    }
    trellis->stays[step] = stays;
#pragma GCC unroll 4
    for (int i = 0; i < VECTORS; i++)
        costs[i] = next[i];
}

KERNEL void run_steps(dcs_trellis *trellis, int steps, bool margins)
{
    bytes costs[VECTORS] = {{0}}, floor = {0};
    for (int step = 0; step < steps; step += DCS_VITERBI_ROUND) {
#pragma GCC unroll 6
        for (int phase = 0; phase < DCS_VITERBI_ROUND; phase++)
            advance(trellis, step + phase, phase, costs, margins);
        bytes lowest = costs[0] -= floor;
#pragma GCC unroll 4
        for (int i = 1; i < VECTORS; i++)
            lowest = minimum(lowest, costs[i] -= floor);
        floor = lowest_byte(lowest);
    }
#pragma GCC unroll 4
    for (int i = 0; i < VECTORS; i++) {
        const bytes last = costs[i]; /* a copy, so that the costs can stay in registers */
        memcpy(&trellis->costs[WIDTH * i], &last, WIDTH);
    }
}

KERNEL void run_kernel(dcs_trellis *trellis, int steps, bool margins)
{
    if (margins) /* two copies, each without the test in its loop */
        run_steps(trellis, steps, true);
    else
        run_steps(trellis, steps, false);
}
