/* How well a place's soft bits fit a payload size, before decoding, and a word, after it. */
#ifndef DCS_DECODER_SEARCH_LLR_FIT_H
#define DCS_DECODER_SEARCH_LLR_FIT_H

#include "decoder/lte/coding/convolutional.h"
#include "decoder/search/candidate.h"
#include "dsp/viterbi/viterbi.h"

/* The code of one payload size. */
typedef struct {
    int bits;
    int length; /* with the CRC */
    uint8_t order[3 * DCS_MAX_WORD_BITS];
    uint8_t input[DCS_MAX_WORD_BITS]; /* the input bit behind each place of the buffer's thirds */
    uint8_t outputs[128];             /* dcs_code_outputs */
} dcs_code;

void dcs_code_init(dcs_code *code, int bits);

/* A place's soft bits, with the circular buffer's repeats added up. */
typedef struct {
    int16_t soft[DCS_VITERBI_SOFT_ROOM];
    int count;
    float bound; /* no word of this size can fit better */
} dcs_dematched;

void dcs_rate_dematch(const dcs_code *code, const dcs_candidate *place, dcs_dematched *dematched);

/* ln of the odds that the place repeats at this size's period, against random symbols: about 0 for
 * a place too short to repeat, and far below for most wrong sizes and levels. */
float dcs_repetition(const dcs_dematched *dematched);

/* A cheap first look at the same, from the first few bits that would repeat. It errs high. */
float dcs_first_repetition(const dcs_code *code, const dcs_candidate *place);

typedef struct {
    float nats; /* ln of P(signal | word) over P(signal | random symbols or silence) */
    bool whole; /* both halves agree with the word, so the level is not too high */
} dcs_fit;

dcs_fit dcs_fit_word(const dcs_code *code, const dcs_candidate *place, dcs_viterbi_word word);

#endif
