/* LTE's turbo code (TS 36.212 5.1.3.2), for blocks as large as a broadcast one.
 *
 * A block of `k` bits is packed, first bit at the top of the first byte. Its codeword has
 * 3 (k + 4) entries: entry 3 i + s is bit i of the specification's stream d(s). */
#ifndef DCS_DSP_TURBO_TURBO_H
#define DCS_DSP_TURBO_TURBO_H

#include <stdbool.h>
#include <stdint.h>

#define DCS_TURBO_MAX_BITS 2240
#define DCS_TURBO_CODED_BITS(k) (3 * ((k) + 4))

/* One of the sizes of Table 5.1.3-3, up to DCS_TURBO_MAX_BITS? The others need one that is. */
bool dcs_turbo_size_valid(int k);

/* Entry i: which bit the second encoder takes i-th. */
void dcs_turbo_interleaver(int k, uint16_t *order);

/* Writes a bit to a byte. */
void dcs_turbo_encode(const uint8_t *block, int k, uint8_t *coded);

typedef struct dcs_turbo dcs_turbo;

dcs_turbo *dcs_turbo_create(void);
void dcs_turbo_destroy(dcs_turbo *turbo);

typedef bool dcs_turbo_check_fn(const uint8_t *block, int k);

/* Max-log-MAP. `llrs` is positive for a 0 and zero for a bit not sent, on any scale. Stops, and
 * returns true, as soon as either constituent decoder's block passes `check`. */
bool dcs_turbo_decode(dcs_turbo *turbo, const float *llrs, int k, int max_iterations,
                      dcs_turbo_check_fn *check, uint8_t *block);

#endif
