/* The Viterbi kernels for LTE's rate-1/3 code (TS 36.212 5.1.3.1): one word to a byte lane, so the
 * trellis needs no shuffles. All kernels give the same bytes. */
#ifndef DCS_DSP_VITERBI_KERNELS_H
#define DCS_DSP_VITERBI_KERNELS_H

#include <stdalign.h>
#include <stdbool.h>
#include <stdint.h>

#define DCS_VITERBI_LANES 32
#define DCS_VITERBI_STATES 64
#define DCS_VITERBI_MAX_STEPS 160
#define DCS_VITERBI_MAX_SOFT 42   /* three of them must add up within a byte */
#define DCS_VITERBI_RENORMALISE 8 /* steps between subtractions of the best cost */

/* A state is the last six input bits, the newest in bit 0. Path costs saturate at 255. */
typedef struct {
    /* In: each step's three soft bits, positive for 0. */
    alignas(32) int8_t soft[DCS_VITERBI_MAX_STEPS][3][DCS_VITERBI_LANES];
    /* Out: the best path's state after each step. */
    uint8_t path[DCS_VITERBI_MAX_STEPS][DCS_VITERBI_LANES];
    /* Bit s % 8 of byte s / 8: the oldest bit of the state that the survivor into s came from. */
    uint8_t decisions[DCS_VITERBI_MAX_STEPS][DCS_VITERBI_STATES / 8][DCS_VITERBI_LANES];
    /* On request: how much more the other path into each state cost. */
    uint8_t margins[DCS_VITERBI_MAX_STEPS][DCS_VITERBI_STATES][DCS_VITERBI_LANES];
} dcs_trellis;

/* Starts with all states equal, and traces back from the lowest-numbered best one. */
typedef void dcs_viterbi_kernel(dcs_trellis *trellis, int steps, bool margins);

/* The code's three output bits (output s in bit s) for the last seven input bits, the newest in
 * bit 0. The masks are the generators 133, 171 and 165, reversed. */
static inline unsigned dcs_code_outputs(unsigned window)
{
    return (unsigned)(__builtin_parity(window & 0155) | __builtin_parity(window & 0117) << 1 |
                      __builtin_parity(window & 0127) << 2);
}

dcs_viterbi_kernel dcs_viterbi_plain;
dcs_viterbi_kernel dcs_viterbi_portable;
#if defined(__x86_64__) || defined(__i386__)
#define DCS_HAVE_AVX2_KERNEL
dcs_viterbi_kernel dcs_viterbi_avx2;
#endif
#ifdef __ARM_NEON
dcs_viterbi_kernel dcs_viterbi_neon;
#endif

typedef struct {
    const char *name;
    dcs_viterbi_kernel *run;
} dcs_named_kernel;

#define DCS_MAX_KERNELS 3

/* Those that this CPU can run, from the plain one to the fastest; returns how many. */
int dcs_viterbi_kernels(dcs_named_kernel kernels[DCS_MAX_KERNELS]);

#endif
