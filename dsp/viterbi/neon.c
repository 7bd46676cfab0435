/* The kernel in NEON: the 64 states in four registers. */
#include "dsp/viterbi/kernels.h"

#ifdef __ARM_NEON
#include <arm_neon.h>

#define KERNEL static inline __attribute__((always_inline))
typedef uint8_t bytes __attribute__((vector_size(16)));

KERNEL bytes add_saturated(bytes a, bytes b)
{
    return (bytes)vqaddq_u8((uint8x16_t)a, (uint8x16_t)b);
}

KERNEL bytes minimum(bytes a, bytes b)
{
    return (bytes)vminq_u8((uint8x16_t)a, (uint8x16_t)b);
}

KERNEL bytes look_up(const uint8_t table[8], bytes indices)
{
    const uint8x8_t entries = vld1_u8(table);
#ifdef __aarch64__
    return (bytes)vqtbl1q_u8(vcombine_u8(entries, entries), (uint8x16_t)indices);
#else
    return (bytes)vcombine_u8(vtbl1_u8(entries, vget_low_u8((uint8x16_t)indices)),
                              vtbl1_u8(entries, vget_high_u8((uint8x16_t)indices)));
#endif
}

KERNEL bytes exchange(bytes a, int distance)
{
    if (distance == 1)
        return (bytes)vrev16q_u8((uint8x16_t)a);
    if (distance == 2)
        return (bytes)vrev32q_u16((uint16x8_t)a);
    if (distance == 4)
        return (bytes)vrev64q_u32((uint32x4_t)a);
    return (bytes)vextq_u8((uint8x16_t)a, (uint8x16_t)a, 8);
}

KERNEL uint64_t equal_bits(bytes a, bytes b)
{
    const uint8x16_t bits = (uint8x16_t)((bytes)(a == b) & (bytes){1, 2, 4, 8, 16, 32, 64, 128, 1,
                                                                   2, 4, 8, 16, 32, 64, 128});
    uint8x8_t sums = vpadd_u8(vget_low_u8(bits), vget_high_u8(bits));
    sums = vpadd_u8(sums, sums);
    return vget_lane_u16(vreinterpret_u16_u8(vpadd_u8(sums, sums)), 0);
}

KERNEL bytes lowest_byte(bytes a)
{
    uint8x8_t lowest = vmin_u8(vget_low_u8((uint8x16_t)a), vget_high_u8((uint8x16_t)a));
    for (int i = 0; i < 3; i++)
        lowest = vpmin_u8(lowest, lowest);
    return (bytes)vcombine_u8(lowest, lowest);
}

#include "dsp/viterbi/kernel_body.h"

void dcs_viterbi_neon(dcs_trellis *trellis, int steps, bool margins)
{
    run_kernel(trellis, steps, margins);
}
#endif
