/* A broadcast transport block's CRC and rate matching (TS 36.212 5.1.1 and 5.1.4.1). It is always
 * one code block, without filler, and has the whole circular buffer. */
#ifndef DCS_DECODER_BROADCAST_TRANSPORT_H
#define DCS_DECODER_BROADCAST_TRANSPORT_H

#include "dsp/turbo/turbo.h"

#define DCS_BLOCK_CRC_BITS 24
#define DCS_MAX_CODED_BITS DCS_TURBO_CODED_BITS(DCS_TURBO_MAX_BITS)
#define DCS_REDUNDANCY_VERSIONS 4

static inline bool dcs_block_size_valid(int tbs)
{
    return tbs < DCS_TURBO_MAX_BITS && dcs_turbo_size_valid(tbs + DCS_BLOCK_CRC_BITS);
}

/* CRC24A. Zero over a block followed by its CRC. */
uint32_t dcs_crc24(const uint8_t *bytes, int count);

/* Write and check the CRC that ends a block of `k` bits. */
void dcs_block_attach_crc(uint8_t *block, int k);
bool dcs_block_crc_passes(const uint8_t *block, int k);

/* The circular buffer without its nulls. */
typedef struct {
    int length;
    int start[DCS_REDUNDANCY_VERSIONS];
    uint16_t order[DCS_MAX_CODED_BITS]; /* entries of the turbo codeword */
} dcs_circular_buffer;

/* `k` counts the CRC. */
void dcs_circular_buffer_build(int k, dcs_circular_buffer *buffer);

#endif
