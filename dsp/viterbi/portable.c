/* The kernel in the compiler's own vector types, which become SSE2 or whatever there is. */
#include <string.h>

#include "dsp/viterbi/kernels.h"

#define KERNEL static inline __attribute__((always_inline))
typedef uint8_t bytes __attribute__((vector_size(16)));

KERNEL bytes choose(bytes mask, bytes set, bytes clear)
{
    return (set & mask) | (clear & ~mask);
}

KERNEL bytes minimum(bytes a, bytes b)
{
    return choose((bytes)(a <= b), a, b);
}

KERNEL bytes add_saturated(bytes a, bytes b)
{
    return minimum(a, ~b) + b;
}

/* Not every processor can shuffle by a variable. A branch's cost is a sum over its three bits. */
KERNEL bytes look_up(const uint8_t table[8], bytes indices)
{
    bytes sum = (bytes){0} + table[0];
#pragma GCC unroll 3
    for (int s = 0; s < 3; s++)
        sum += (bytes)((indices & (uint8_t)(1 << s)) != 0) & (uint8_t)(table[1 << s] - table[0]);
    return sum;
}

/* Shifts within wider lanes, which every processor has. */
KERNEL bytes exchange(bytes a, int distance)
{
    typedef uint16_t pairs __attribute__((vector_size(16)));
    typedef uint32_t fours __attribute__((vector_size(16)));
    typedef uint64_t eights __attribute__((vector_size(16)));
    if (distance == 1)
        return (bytes)((pairs)a << 8 | (pairs)a >> 8);
    if (distance == 2)
        return (bytes)((fours)a << 16 | (fours)a >> 16);
    if (distance == 4)
        return (bytes)((eights)a << 32 | (eights)a >> 32);
    return (bytes)(eights){((eights)a)[1], ((eights)a)[0]};
}

/* The product adds up the eight bytes of a half. */
KERNEL uint64_t equal_bits(bytes a, bytes b)
{
    const uint64_t ones = UINT64_MAX / 255;
    uint64_t halves[2];
    const bytes mask =
        (bytes)(a == b) & (bytes){1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    memcpy(halves, &mask, sizeof halves);
    return halves[0] * ones >> 56 | halves[1] * ones >> 56 << 8;
}

KERNEL bytes lowest_byte(bytes a)
{
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        a = minimum(a, exchange(a, 1 << i));
    return a;
}

#include "dsp/viterbi/kernel_body.h"

void dcs_viterbi_portable(dcs_trellis *trellis, int steps, bool margins)
{
    run_kernel(trellis, steps, margins);
}
