/* The pseudo-random sequence (TS 36.211 7.2).
 *
 * A register here holds 62 terms, the oldest in bit 0. Squaring a generator polynomial doubles its
 * exponents, which gives a recurrence that yields 56 new terms at a time. */
#include "decoder/lte/coding/gold.h"

#include <string.h>

#define STEP 56
#define STEP_MASK ((UINT64_C(1) << STEP) - 1)
#define X1_AT_1600 UINT64_C(0x2ac0a9a45e485840)
#define X2_JUMP UINT32_C(0x99110e) /* D^1600 modulo the second register's polynomial */

/* From the first 31 terms of x2 to the first 62. */
static uint64_t extend_x2(uint64_t x)
{
    x |= ((x ^ x >> 1 ^ x >> 2 ^ x >> 3) & 0xfffffff) << 31;
    return x | (((x ^ x >> 1 ^ x >> 2 ^ x >> 3) >> 28) & 7) << 59;
}

static uint64_t x2_at_1600(uint32_t c_init)
{
    uint64_t start = extend_x2(c_init & 0x7fffffff);
    uint64_t x = 0;
    for (uint32_t taps = X2_JUMP; taps; taps &= taps - 1)
        x ^= start >> __builtin_ctz(taps);
    return extend_x2(x & 0x7fffffff);
}

/* The low eight bits, a bit to a byte, lowest first in memory. */
static uint64_t spread(uint64_t bits)
{
    uint64_t picked = ((bits & 0xff) * UINT64_C(0x0101010101010101)) & UINT64_C(0x8040201008040201);
    uint64_t bytes = ((picked + UINT64_C(0x7f7f7f7f7f7f7f7f)) >> 7) & UINT64_C(0x0101010101010101);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    bytes = __builtin_bswap64(bytes);
#endif
    return bytes;
}

void dcs_gold(uint32_t c_init, int count, uint8_t *out)
{
    uint64_t x1 = X1_AT_1600;
    uint64_t x2 = x2_at_1600(c_init);
    for (; count >= STEP; count -= STEP, out += STEP) {
        for (int i = 0; i < STEP; i += 8) {
            uint64_t bytes = spread((x1 ^ x2) >> i);
            memcpy(out + i, &bytes, sizeof bytes);
        }
        x1 = x1 >> STEP | ((x1 ^ x1 >> 6) & STEP_MASK) << 6;
        x2 = x2 >> STEP | ((x2 ^ x2 >> 2 ^ x2 >> 4 ^ x2 >> 6) & STEP_MASK) << 6;
    }
    for (int i = 0; i < count; i++)
        out[i] = ((x1 ^ x2) >> i) & 1;
}
