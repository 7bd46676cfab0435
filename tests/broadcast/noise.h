#ifndef DCS_TESTS_BROADCAST_NOISE_H
#define DCS_TESTS_BROADCAST_NOISE_H

#include <math.h>

#include "decoder/broadcast/transport.h"
#include "tests/gaussian.h"

/* A random block with its CRC, and its whole codeword as received in white noise. */
static inline void noisy_block(dcs_random *random, int k, double eb_n0_db, uint8_t *block,
                               float *llrs)
{
    uint8_t coded[DCS_MAX_CODED_BITS];
    for (int i = 0; i < k / 8; i++)
        block[i] = (uint8_t)dcs_random_between(random, 1, 255);
    dcs_block_attach_crc(block, k);
    dcs_turbo_encode(block, k, coded);
    float sigma = (float)sqrt(1.5 * pow(10, -eb_n0_db / 10));
    for (int i = 0; i < DCS_TURBO_CODED_BITS(k); i++)
        llrs[i] = 1 - 2 * coded[i] + sigma * gaussian(random);
}

#endif
