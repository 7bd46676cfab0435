/* The Viterbi decoder's tuned numbers. */
#ifndef DCS_DSP_VITERBI_PARAMETERS_H
#define DCS_DSP_VITERBI_PARAMETERS_H

/* Steps before and after a tail-biting codeword, in whole rounds of six. By trial at 0 and 3 dB,
 * where 22 steps for every codeword find 1.5 % fewer DCIs than 32. */
#define SHORT_LEAD_STEPS 12
#define USUAL_LEAD_STEPS 30
#define LIST_LEAD_STEPS 42
/* A detour reaches back from where it ends, so the ends looked at start so far in. By trial. */
#define FIRST_DETOUR_END_STEPS 8
/* The mean magnitude that LLRs are scaled to, in path cost units. By trial: large enough for
 * rounding not to matter, small enough that only hopeless paths saturate. */
#define MEAN_MAGNITUDE 11.0F

#endif
