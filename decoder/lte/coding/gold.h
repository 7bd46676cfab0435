/* The pseudo-random sequence (TS 36.211 7.2). */
#ifndef DCS_DECODER_LTE_CODING_GOLD_H
#define DCS_DECODER_LTE_CODING_GOLD_H

#include <stdint.h>

/* c(0) to c(count - 1), a bit to a byte. */
void dcs_gold(uint32_t c_init, int count, uint8_t *out);

#endif
