/* The Viterbi kernels for LTE's rate-1/3 code (TS 36.212 5.1.3.1): one codeword at a time, with a
 * state to a byte lane. All kernels give the same bytes.
 *
 * A state is the last six input bits. The path costs are updated in place: each step's input bit
 * overwrites the oldest bit of the lane's number, from bit 5 down to bit 0 and round again. So a
 * lane's two predecessors are itself and its partner, whose number differs in that bit, and a step
 * needs one exchange of lanes, mostly of near ones. After each round of six steps, a lane's number
 * is its state with the newest bit in bit 0. */
#ifndef DCS_DSP_VITERBI_KERNELS_H
#define DCS_DSP_VITERBI_KERNELS_H

#include <stdalign.h>
#include <stdbool.h>
#include <stdint.h>

#define DCS_VITERBI_STATES 64
#define DCS_VITERBI_ROUND 6
#define DCS_VITERBI_MAX_STEPS 168
#define DCS_VITERBI_MAX_SOFT 42 /* three LLRs must add up within a byte */

/* Path costs saturate at 255. After each round they are lowered by the lowest that the round before
 * had left: finding the lowest is slow, and this way no step waits for it. */
typedef struct {
    /* Out: the path costs after the last step. */
    alignas(64) uint8_t costs[DCS_VITERBI_STATES];
    /* On request: how much more the other path into each lane cost. */
    uint8_t margins[DCS_VITERBI_MAX_STEPS][DCS_VITERBI_STATES];
    /* In, from dcs_trellis_init: by step of a round, the outputs of each lane's branch from itself.
     * Every generator taps the newest and the oldest bit, so the partner's are their complement. */
    uint8_t outputs[2][DCS_VITERBI_ROUND][DCS_VITERBI_STATES]; /* own, partner's */
    /* Out, a bit for each lane: its survivor came from itself. */
    uint64_t stays[DCS_VITERBI_MAX_STEPS];
    /* In: the cost of each pattern of the three output bits, a sum of one term for each bit. */
    uint8_t branches[DCS_VITERBI_MAX_STEPS][8];
} dcs_trellis;

void dcs_trellis_init(dcs_trellis *trellis);

/* The bit of a lane's number that this step overwrites, as a mask. */
static inline unsigned dcs_step_bit(int step)
{
    return 32U >> (unsigned)step % DCS_VITERBI_ROUND;
}

/* Runs forward from equal costs, for a whole number of rounds. */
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
#ifdef __x86_64__
dcs_viterbi_kernel dcs_viterbi_avx2;
dcs_viterbi_kernel dcs_viterbi_avx512;
#endif
#ifdef __ARM_NEON
dcs_viterbi_kernel dcs_viterbi_neon;
#endif

typedef struct {
    const char *name;
    dcs_viterbi_kernel *run;
} dcs_named_kernel;

#define DCS_MAX_KERNELS 4

/* Those that this CPU can run, from the plain one to the one to use; returns how many. */
int dcs_viterbi_kernels(dcs_named_kernel kernels[DCS_MAX_KERNELS]);

#endif
