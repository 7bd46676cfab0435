/* CRC, tail-biting code and rate matching (TS 36.212 5.1.1, 5.1.3.1, 5.1.4.2). */
#include "decoder/lte/coding/convolutional.h"

#include <string.h>

#define COLUMNS 32

/* The remainder of a byte times D^16, by D^16 + D^12 + D^5 + 1. */
#define REDUCE(b) ((b) ^ (b) >> 4)
#define CRC_1(b) (uint16_t)(REDUCE(b) << 12 ^ REDUCE(b) << 5 ^ REDUCE(b))
#define CRC_4(b) CRC_1(b), CRC_1((b) + 1), CRC_1((b) + 2), CRC_1((b) + 3)
#define CRC_16(b) CRC_4(b), CRC_4((b) + 4), CRC_4((b) + 8), CRC_4((b) + 12)
#define CRC_64(b) CRC_16(b), CRC_16((b) + 16), CRC_16((b) + 32), CRC_16((b) + 48)

uint16_t dcs_crc16(uint64_t payload, int bits)
{
    static const uint16_t table[256] = {CRC_64(0), CRC_64(64), CRC_64(128), CRC_64(192)};
    /* The register starts at zero, so zeros in front make whole bytes and change nothing. */
    payload >>= -bits & 7;
    uint16_t crc = 0;
    for (; bits > 0; bits -= 8, payload <<= 8)
        crc = (uint16_t)(crc << 8) ^ table[crc >> 8 ^ payload >> 56];
    return crc;
}

void dcs_conv_interleaver(int length, uint16_t *order)
{
    static const uint8_t columns[COLUMNS] = {1,  17, 9,  25, 5,  21, 13, 29, 3,  19, 11,
                                             27, 7,  23, 15, 31, 0,  16, 8,  24, 4,  20,
                                             12, 28, 2,  18, 10, 26, 6,  22, 14, 30};
    int nulls = -length & (COLUMNS - 1);
    for (int j = 0; j < COLUMNS; j++)
        for (int k = columns[j] - nulls; k < length; k += COLUMNS)
            if (k >= 0)
                *order++ = (uint16_t)k;
}

void dcs_conv_input_order(int length, uint8_t *inputs)
{
    uint16_t interleaved[DCS_MAX_WORD_BITS] = {0};
    dcs_conv_interleaver(length, interleaved);
    for (int i = 0; i < length; i++)
        inputs[i] = (uint8_t)interleaved[i];
}

void dcs_conv_encode(uint64_t payload, int bits, uint16_t mask, int count, uint8_t *out)
{
    enum { MEMORY = 6 };
    const unsigned crc = dcs_crc16(payload, bits) ^ mask;
    const int length = bits + DCS_CRC_BITS;

    /* The register starts with the input's last six bits, so those go in front of it. */
    uint8_t padded[MEMORY + DCS_MAX_WORD_BITS] = {0}, *c = padded + MEMORY;
    for (int k = 0; k < bits; k++)
        c[k] = payload >> (63 - k) & 1;
    for (int k = 0; k < DCS_CRC_BITS; k++)
        c[length - 1 - k] = crc >> k & 1;
    memcpy(padded, c + length - MEMORY, MEMORY);

    /* The generators 133, 171 and 165, in octal. */
    uint8_t d[3][DCS_MAX_WORD_BITS];
    for (int k = 0; k < DCS_MAX_WORD_BITS; k++) {
        const uint8_t shared = c[k] ^ c[k - 2] ^ c[k - 6];
        d[0][k] = shared ^ c[k - 3] ^ c[k - 5];
        d[1][k] = shared ^ c[k - 1] ^ c[k - 3];
        d[2][k] = shared ^ c[k - 1] ^ c[k - 4];
    }

    uint16_t order[DCS_MAX_WORD_BITS] = {0};
    uint8_t buffer[3 * DCS_MAX_WORD_BITS];
    dcs_conv_interleaver(length, order);
    for (int i = 0; i < length; i++)
        for (int s = 0; s < 3; s++)
            buffer[s * length + i] = d[s][order[i]];
    for (int at = 0; at < count; at += 3 * length)
        memcpy(out + at, buffer, (size_t)(count - at < 3 * length ? count - at : 3 * length));
}
