/* CRC, tail-biting code and rate matching of DCIs and the MIB (TS 36.212 5.1.1, 5.1.3.1, 5.1.4.2).
 * A payload has its first bit in bit 63, and zeros after its last. */
#ifndef DCS_DECODER_LTE_CODING_CONVOLUTIONAL_H
#define DCS_DECODER_LTE_CODING_CONVOLUTIONAL_H

#include <stdint.h>

#define DCS_CRC_BITS 16
#define DCS_MAX_PAYLOAD_BITS 64
#define DCS_MAX_WORD_BITS (DCS_MAX_PAYLOAD_BITS + DCS_CRC_BITS)

uint16_t dcs_crc16(uint64_t payload, int bits);

/* The sub-block interleaver without its nulls: output i is input order[i]. */
void dcs_conv_interleaver(int length, uint16_t *order);

/* The input bit behind each entry of a third of the circular buffer, for `length` input bits. */
void dcs_conv_input_order(int length, uint8_t *inputs);

/* Attaches the CRC under `mask`, encodes, and rate-matches to `count` bits, a bit to a byte. */
void dcs_conv_encode(uint64_t payload, int bits, uint16_t mask, int count, uint8_t *out);

#endif
