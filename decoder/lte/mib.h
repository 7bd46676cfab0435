/* The MIB and the channel that carries it (TS 36.331 6.2.2, TS 36.212 5.3.1, TS 36.211 6.6). */
#ifndef DCS_DECODER_LTE_MIB_H
#define DCS_DECODER_LTE_MIB_H

#include "decoder/lte/frame.h"

#define DCS_MIB_BITS 24
#define DCS_PBCH_MAX_ELEMENTS 240 /* in one frame */

/* An element of subframe 0; `k` counts within the central 72 subcarriers. */
typedef struct {
    uint8_t symbol;
    uint8_t k;
} dcs_pbch_element;

/* As a payload: first bit in bit 63. The spare bits are zero. */
uint64_t dcs_mib_pack(const dcs_cell *cell, int sfn);

/* Sets the cell's bandwidth and PHICH, and the SFN less its two low bits. False if the bandwidth
 * is none of the six. */
bool dcs_mib_unpack(uint64_t payload, dcs_cell *cell, int *sfn);

/* The same MIB, as the frame `sfn` carries it. */
uint64_t dcs_mib_at(uint64_t payload, int sfn);

uint16_t dcs_pbch_crc_mask(int ports);

/* In mapping order; returns 240, or 216 with the extended prefix. */
int dcs_pbch_elements(const dcs_cell *cell, dcs_pbch_element out[DCS_PBCH_MAX_ELEMENTS]);

/* The scrambled bits that the frame `sfn` carries of this MIB: two an element, a bit to a byte. */
void dcs_pbch_bits(const dcs_cell *cell, uint64_t payload, int sfn, uint8_t *out);

#endif
