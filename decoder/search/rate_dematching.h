/* How well a candidate's LLRs fit a payload size, before decoding, and a codeword, after it. */
#ifndef DCS_DECODER_SEARCH_RATE_DEMATCHING_H
#define DCS_DECODER_SEARCH_RATE_DEMATCHING_H

#include "decoder/llr/candidate.h"
#include "decoder/lte/coding/convolutional.h"
#include "dsp/viterbi/viterbi.h"

/* The code of one payload size. */
typedef struct {
    int bits;
    int length;                        /* with the CRC */
    uint8_t inputs[DCS_MAX_WORD_BITS]; /* the input bit behind each entry of the buffer's thirds */
    uint8_t outputs[128];              /* dcs_code_outputs */
} dcs_code;

void dcs_code_init(dcs_code *code, int bits);

/* A candidate's LLRs, with the circular buffer's repetitions added up. */
typedef struct {
    int16_t llrs[DCS_VITERBI_SOFT_ROOM];
    int count;
    float bound; /* no codeword of this size can fit better */
} dcs_dematched;

void dcs_rate_dematch(const dcs_code *code, const dcs_candidate *candidate,
                      dcs_dematched *dematched);

/* ln of the odds that the candidate repeats at this size's period, against random symbols: about 0
 * for a candidate too short to repeat, and far below for most wrong sizes and levels. */
float dcs_repetition_odds(const dcs_dematched *dematched);

/* A cheap first look at the same, from the first few bits that would repeat. It errs high. */
float dcs_first_repetition_odds(const dcs_code *code, const dcs_candidate *candidate);

typedef struct {
    float nats; /* ln of P(signal | codeword) over P(signal | random symbols or silence) */
    bool whole; /* both halves agree with the codeword, so the level is not too high */
} dcs_fit;

dcs_fit dcs_codeword_fit(const dcs_code *code, const dcs_candidate *candidate,
                         dcs_viterbi_word codeword);

/* Whether a codeword with this fit has so little against it that it must be whole. */
bool dcs_fit_is_clear(const dcs_candidate *candidate, float nats);

#endif
