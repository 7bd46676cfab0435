/* Decodes a clean tail-biting codeword without the trellis, at a tenth of the cost.
 *
 * The code's first output is the input times a polynomial, modulo D^length + 1. That has an inverse
 * unless the length is 63, so the first output's hard decisions name one codeword. Any other
 * differs in one of them. If less is against this one than the weakest of those, it is the
 * likeliest. */
#ifndef DCS_DSP_VITERBI_INVERSE_H
#define DCS_DSP_VITERBI_INVERSE_H

#include "dsp/viterbi/viterbi.h"

typedef struct dcs_code_inverse dcs_code_inverse;

dcs_code_inverse *dcs_code_inverse_create(void);
void dcs_code_inverse_destroy(dcs_code_inverse *inverse);

/* The arguments are dcs_viterbi_decode's; `count` is at least `length`, and each length always
 * comes with the same `inputs`. Returns the sum of the magnitudes of the LLRs that are against the
 * likeliest codeword, or -1 if it takes the trellis to find that. */
int dcs_code_invert(dcs_code_inverse *inverse, int length, const int16_t *llrs, int count,
                    const uint8_t *inputs, dcs_viterbi_word *word);

#endif
