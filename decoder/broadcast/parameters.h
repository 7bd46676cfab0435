/* The tuned numbers of decoder/broadcast. */
#ifndef DCS_DECODER_BROADCAST_PARAMETERS_H
#define DCS_DECODER_BROADCAST_PARAMETERS_H

/* A first try is made when the LLRs can carry the block this many times over, with so many turbo
 * iterations; the whole subframe gets the last number. They trade CPU time alone, since a failed
 * first try is repeated in full; bench/broadcast measures it. */
#define DCS_BLOCK_EARLY_MARGIN 1.7F
#define DCS_BLOCK_EARLY_ITERATIONS 2
#define DCS_BLOCK_ITERATIONS 8

/* Between readings of SIB1. System information changes only between modification periods, which
 * are usually longer (TS 36.331 5.2.1.3). */
#define DCS_SIB1_RECHECK_MS 1280
/* A message that fails so many times, two cycles of redundancy versions, rests for so long. The
 * rest doubles up to the last number of times. Judgements, which bound the CPU time on a weak cell.
 */
#define DCS_SI_TRIES_BEFORE_REST 8
#define DCS_SI_FIRST_REST_MS 640
#define DCS_SI_MAX_DOUBLINGS 6

#endif
