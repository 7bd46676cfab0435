#include "decoder/broadcast/transport.h"

#include <string.h>

enum { CRC24A = 0x1864cfb, COLUMNS = 32 };

uint32_t dcs_crc24(const uint8_t *bytes, int count)
{
    uint32_t crc = 0;
    for (int i = 0; i < count; i++) {
        crc ^= (uint32_t)bytes[i] << 16;
        for (int bit = 0; bit < 8; bit++)
            crc = (crc << 1) ^ (CRC24A & -(crc >> 23));
    }
    return crc;
}

void dcs_block_attach_crc(uint8_t *block, int k)
{
    int count = (k - DCS_BLOCK_CRC_BITS) / 8;
    uint32_t crc = dcs_crc24(block, count);
    for (int i = 0; i < 3; i++)
        block[count + i] = (uint8_t)(crc >> (16 - 8 * i));
}

/* A block of zeros passes its own CRC, and is what a decoder with nothing to go on gives. */
bool dcs_block_crc_passes(const uint8_t *block, int k)
{
    return dcs_crc24(block, k / 8) == 0 &&
           (block[0] || memcmp(block, block + 1, (size_t)k / 8 - 1) != 0);
}

/* Table 5.1.4-1 is the reversal of five bits. */
static int permuted(int column)
{
    return (column & 1) << 4 | (column & 2) << 2 | (column & 4) | (column & 8) >> 2 | column >> 4;
}

static void append(dcs_circular_buffer *buffer, int index, int stream)
{
    if (index >= 0)
        buffer->order[buffer->length++] = (uint16_t)(3 * index + stream);
}

void dcs_circular_buffer_build(int k, dcs_circular_buffer *buffer)
{
    int rows = (k + 4 + COLUMNS - 1) / COLUMNS;
    int nulls = rows * COLUMNS - (k + 4);
    buffer->length = 0;
    /* k0 comes to rows (24 rv + 2): the top of systematic column 2 or 26, or of the interlaced
     * parity column 9 or 21. */
    static const int first_column[DCS_REDUNDANCY_VERSIONS] = {2, 26, COLUMNS + 9, COLUMNS + 21};
    for (int column = 0, rv = 0; column < 2 * COLUMNS; column++) {
        if (rv < DCS_REDUNDANCY_VERSIONS && column == first_column[rv])
            buffer->start[rv++] = buffer->length;
        for (int at = permuted(column % COLUMNS); at < rows * COLUMNS; at += COLUMNS) {
            if (column < COLUMNS) {
                append(buffer, at - nulls, 0);
            } else {
                append(buffer, at - nulls, 1);
                append(buffer, (at + 1) % (rows * COLUMNS) - nulls, 2);
            }
        }
    }
}
