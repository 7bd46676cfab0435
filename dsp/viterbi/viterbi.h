/* Decodes a batch of tail-biting words, which may differ in length. */
#ifndef DCS_DSP_VITERBI_VITERBI_H
#define DCS_DSP_VITERBI_VITERBI_H

#include "dsp/viterbi/kernels.h"

#define DCS_VITERBI_MAX_LENGTH 80
#define DCS_VITERBI_CHECK_BITS 16
#define DCS_VITERBI_SOFT_ROOM 256

/* A decoded word, split before its last 16 bits. */
typedef struct {
    uint64_t head; /* first bit in bit 63 */
    uint16_t tail;
} dcs_viterbi_word;

typedef struct {
    dcs_viterbi_word word;
    float cost; /* more than the best word's, in the units of the soft bits */
} dcs_viterbi_runner_up;

typedef struct {
    dcs_trellis trellis;
    dcs_viterbi_kernel *kernel;
    int count;
    int longest;
    /* A word has no known state to start or end in, so the trellis runs round it: this many steps
     * on its last bits, then the word, then as many on its first. */
    int lead;
    int steps;
    struct {
        int length;
        float scale; /* of the trellis's soft bits over those given */
        int8_t soft[3 * DCS_VITERBI_MAX_LENGTH];
    } lanes[DCS_VITERBI_LANES];
    int8_t rows[16][3 * DCS_VITERBI_MAX_STEPS]; /* lanes on their way into the trellis */
} dcs_viterbi;

dcs_viterbi *dcs_viterbi_create(void);
void dcs_viterbi_destroy(dcs_viterbi *viterbi);

/* Starts a new batch. */
void dcs_viterbi_clear(dcs_viterbi *viterbi);

/* Takes the next lane, and returns it. soft[i], positive for 0, belongs to output order[i] % 3 at
 * input bit order[i] / 3; of the 3 `length`, only the first `count` are given. Zeros follow them,
 * up to DCS_VITERBI_SOFT_ROOM. Their mean magnitude is at most 2000. */
int dcs_viterbi_add(dcs_viterbi *viterbi, int length, const int16_t *soft, const uint8_t *order,
                    int count);

/* `lists`: keep what dcs_viterbi_list needs, and run further round, which can change a result that
 * was close. */
void dcs_viterbi_run(dcs_viterbi *viterbi, bool lists);

dcs_viterbi_word dcs_viterbi_best(const dcs_viterbi *viterbi, int lane);

/* The next best words, cheapest first, up to `max` of them (1 to 32) and up to the cost `*limit`.
 * Returns how many, and lowers the limit to the cost below which none was left out. */
int dcs_viterbi_list(const dcs_viterbi *viterbi, int lane, float *limit, dcs_viterbi_runner_up *out,
                     int max);

#endif
