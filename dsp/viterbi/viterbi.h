/* Decodes a tail-biting codeword of LTE's convolutional code, and lists its runners-up. */
#ifndef DCS_DSP_VITERBI_VITERBI_H
#define DCS_DSP_VITERBI_VITERBI_H

#include "dsp/viterbi/kernels.h"

#define DCS_VITERBI_MAX_LENGTH 80
#define DCS_VITERBI_CHECK_BITS 16
#define DCS_VITERBI_SOFT_ROOM 256

/* The input bits of a codeword, split before the last 16. */
typedef struct {
    uint64_t head; /* first bit in bit 63 */
    uint16_t tail;
} dcs_viterbi_word;

typedef struct {
    dcs_viterbi_word word;
    float cost; /* more than the best codeword's, in the units of the LLRs */
} dcs_viterbi_runner_up;

/* How far the trellis runs round a codeword. */
typedef enum {
    DCS_VITERBI_STRONG, /* not far, for LLRs that leave little doubt */
    DCS_VITERBI_USUAL,
    DCS_VITERBI_LIST /* furthest, and it keeps what dcs_viterbi_list needs */
} dcs_viterbi_mode;

typedef struct {
    dcs_trellis trellis;
    dcs_viterbi_kernel *kernel;
    /* By output and narrowed LLR: what that adds to each of the eight branch costs. */
    uint64_t branch_terms[3][2 * DCS_VITERBI_MAX_SOFT + 1];
    uint8_t outputs[2 * DCS_VITERBI_STATES]; /* dcs_code_outputs */
    /* Of the last decode. It has no known state to start or end in, so the trellis runs round it:
     * `lead` steps on its last bits, then the codeword, then as many on its first. */
    int length;
    int lead;
    int steps;
    float scale;                         /* of the trellis's LLRs over those given */
    uint8_t path[DCS_VITERBI_MAX_STEPS]; /* the best path's lane after each step */
    dcs_viterbi_word best;
} dcs_viterbi;

dcs_viterbi *dcs_viterbi_create(void);
void dcs_viterbi_destroy(dcs_viterbi *viterbi);

/* Decodes `length` input bits. llrs[s length + i], positive for 0, belongs to output s at input bit
 * inputs[i]. Only the first `count` are given, and zeros follow them up to DCS_VITERBI_SOFT_ROOM.
 * Their mean magnitude is at most 2000. */
dcs_viterbi_word dcs_viterbi_decode(dcs_viterbi *viterbi, int length, const int16_t *llrs,
                                    int count, const uint8_t *inputs, dcs_viterbi_mode mode);

/* The sum of the magnitudes of the LLRs that are against the last decode, as they were rounded. */
float dcs_viterbi_cost(const dcs_viterbi *viterbi);

/* The next best codewords, cheapest first, up to `max` of them (1 to 32) and up to the cost
 * `*limit`. Returns how many, and lowers the limit to the cost below which none was left out. */
int dcs_viterbi_list(const dcs_viterbi *viterbi, float *limit, dcs_viterbi_runner_up *out, int max);

#endif
