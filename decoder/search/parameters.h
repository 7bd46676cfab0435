/* The blind search's tuned numbers. A score is the natural logarithm of the odds that a DCI was
 * sent, in nats. "By trial" means on the reference and simulated cells from -4 to 20 dB, for the
 * most DCIs found at under 0.05 % false. docs/search.md explains the terms. */
#ifndef DCS_DECODER_SEARCH_PARAMETERS_H
#define DCS_DECODER_SEARCH_PARAMETERS_H

/* What a score decides. */
#define KEEP_SCORE_NATS 1.5F    /* held, if it would have this were its RNTI in use; by trial */
#define REPORT_SCORE_NATS 2.5F  /* reported: odds of 12 to 1 */
#define LEARN_SCORE_NATS 4.6F   /* priors and formats learn from it: 99 to 1 */
#define EXPLAIN_SCORE_NATS 9.0F /* its CCEs are searched no more: 8000 to 1 */
/* Its PRBs are not checked against other grants': the penalty could not stop it being reported. */
#define SKIP_PRB_CHECK_SCORE_NATS 12.0F
/* Without a rival it is not scored again on release: more than any prior can change. */
#define FINAL_SCORE_NATS 24.0F
#define FULL_CONFIDENCE_NATS 20 /* from here the probability rounds to 1 in a float */

/* Terms of a score. */
#define HIGH_RATE_PENALTY_NATS 3.0F   /* 1 DCI in 20 is taken to have a code rate above 3/4 */
#define SHARED_PRB_PENALTY_NATS 4.0F  /* not a veto, since multi-user MIMO shares PRBs; by trial */
#define BEST_PLAUSIBILITY_NATS 12.0F  /* about the most that a DCI's fields earn */
#define RIVAL_PLAUSIBILITY_SHARE 0.6F /* of that, what its near misses earn too; by trial */
/* The fit is measured against foreign symbols, which few CCEs hold on most cells. The bonus is
 * SCALE / (OFFSET + CCEs lately unexplained): 1.5 nats on a clean cell. By trial. */
#define FEW_FOREIGN_SCALE_NATS 6
#define FEW_FOREIGN_OFFSET_CCES 4
#define UNEXPLAINED_MEMORY_RUNS 16
/* Half of a candidate agrees with a codeword if under 1 / this of its LLRs' magnitude is against
 * it. Foreign symbols or noise put 1 / 2 against it, and a DCI at 0 dB about 1 / 14. */
#define AGREEING_HALF_DIVISOR 5

/* Sure DCIs that a user must have had. By trial. */
#define NEW_RNTI_DCIS 4     /* before its RNTI is no longer doubted as another's near miss */
#define REGULAR_USER_DCIS 8 /* before its sizes count as known, and its fields go unchecked */

/* Presence: the odds of symbols against silence. By Markov's inequality, under e^-x of DCIs have a
 * presence below -x. By trial, the highest values that lost no DCI. */
#define QUIET_PRESENCE_NATS (-3.0F) /* candidates with such a CCE are searched after the others */
#define EMPTY_PRESENCE_NATS (-2.0F) /* a candidate below this is not searched */
/* Added to that for each CCE, since a weak DCI pays for its low power in each. */
#define EMPTY_PRESENCE_NATS_PER_CCE (-2.5F)

/* Most failed decodes at levels 1 and 2 are of CCEs with only noise or a neighbour's power. Once so
 * many DCIs in a row at a level have had a clear presence, its faint candidates are searched in one
 * subframe of the period, a prime. By trial, losing no DCI in noise or fading. A higher level can
 * be decoded with hardly any presence, so it is always searched. */
#define MOST_SKIPPED_LEVEL 2
#define CLEAR_RUN_DCIS 200
#define CLEAR_PRESENCE_NATS 30.0F
#define FAINT_PRESENCE_NATS 10.0F
#define FAINT_SEARCH_PERIOD 13

/* A candidate with this capacity gets a shorter Viterbi run. By trial, losing no DCI. */
#define STRONG_NATS_PER_INPUT_BIT 2.5F
#define STRONG_NATS_PER_LLR 0.62F /* of 0.69, at code rates under 1/2 */
/* From here on a wrong bit is rare, so the code's inverse is tried at every size before the trellis
 * is at any. */
#define ERROR_FREE_NATS_PER_LLR 0.66F

/* The circular buffer's repetitions, as the odds of a payload size. By trial. */
#define REPETITION_AGAINST_NATS (-7.0F) /* the size is not decoded: 1 true size in 1000 at most */
#define REPETITION_FOR_NATS 6.0F        /* a size that the cell has not used is decoded */
#define FIRST_REPETITION_AGAINST_NATS (-14.0F) /* the same two, on the first 32 repeated bits */
#define FIRST_REPETITION_FOR_NATS 0.0F
#define LEAST_PARITY_BITS 4 /* coded bits beyond the payload and CRC */

/* Payload sizes. */
/* What the catalogue's shares are worth at first; by trial. */
#define CATALOGUE_WEIGHT_DCIS 20
#define CATALOGUE_WEIGHT_GIVEN_DCIS 1 /* with --rnti: a few users show their sizes sooner */
#define CATALOGUE_GROWTH_DCIS 200     /* that weight is added again for each so many DCIs seen */
#define REGULAR_SIZE_SHARE 0.03F      /* of DCIs: such a size is tried at every candidate */
#define REGULAR_SIZE_MS 10000         /* and so is one that was seen this recently */
#define TRIAL_SIZE_SHARE 0.01F        /* of the catalogue: tried when a layout is being tested */
#define SIZE_MEMORY_DCIS 4000.0F /* the counts are then halved; under a second of a busy cell */

/* The allowance for finding further sizes, in rate dematchings. It bounds the CPU that filled or
 * weak CCEs can take. Set by trial, for a rare size to be found within 200 ms on such a cell. */
#define DECODE_WORK 8
#define SIZE_TURN_LEAST_WORK 20
#define SIZE_ALLOWANCE_WORK 160         /* a subframe */
#define SIZE_EARLY_ALLOWANCE_WORK 640   /* a subframe, while nothing is known of the cell */
#define SIZE_FILLED_ALLOWANCE_WORK 1600 /* instead, where unused CCEs are filled */
#define FILLED_CCES 10.0F /* with power and no DCI, in a subframe: more than a neighbour leaves */
#define SIZE_EARLY_RUNS 400
#define SIZE_MOST_SAVED_WORK 20000
#define SIZE_PLENTY_WORK 5000  /* with this much saved, sizes are tried several at a time */
#define SIZES_PER_TURN 6       /* that many */
#define FOCUS_RECENT_FRAMES 10 /* a user with one size so far gets turns if heard so recently */

/* List decoding. Costs are in nats beyond the best codeword's. By trial at 0 and 3 dB. */
#define MOST_LISTS 32 /* a run */
#define KNOWN_LIST_LENGTH 16
#define KNOWN_LIST_REACH_NATS 9.0F
#define NEW_RNTI_LIST_LENGTH 24
#define NEW_RNTI_LIST_REACH_NATS 20.0F
#define LIST_LEAST_MARGIN_NATS 8.0F  /* of the best codeword's fit, for a list to be made */
#define LIST_NEEDED_MARGIN_NATS 5.0F /* of a runner-up's, for it to have a chance of a report */
#define CLOSE_RUNNER_UP_NATS 7.0F    /* kept beside a new RNTI: later subframes may side with it */
#define SOME_DCI_PRIOR_NATS (-2.0F)  /* ln P(a candidate holds some DCI of a given size) */
#define NEW_RNTI_SHARE 0.01F         /* of DCIs */

/* Priors of RNTIs. Rates are DCIs a subframe: round figures for a loaded cell, not fitted. */
#define NEW_USER_RATE 0.03F
#define SI_AND_PAGING_RATE 0.03F
#define RANDOM_ACCESS_RATE 1e-3F
#define MBMS_RATE 1e-4F
#define SEMI_PERSISTENT_SHARE 0.01F /* of a user's DCIs: those outside its own search space */
/* They may be anywhere, and count so many times the candidates. */
#define SEMI_PERSISTENT_SPREAD 4
#define KNOWN_CARRIER_SHARE 0.5F /* in the space of a carrier indicator that it has used */
#define NEW_CARRIER_SHARE 0.005F /* or has not */
#define PDCCH_LEVEL_SHARE 0.21F  /* of a cell's DCIs, at first: each of levels 1 to 8 */
#define OTHER_LEVEL_SHARE 0.05F  /* each other kind of candidate */
#define LEVEL_SHARE_STEP 0.01F   /* a DCI's weight in those shares */
#define EVEN_LEVEL_SHARE 0.2F    /* of each step is spread evenly, so no level is ruled out */
#define CELL_WEIGHT_DCIS 2       /* what the cell's shares are worth beside a user's counts */
#define USER_MEMORY_DCIS 64      /* its counts are then halved, so that they can change */
#define RATE_MEMORY 0.9F         /* what a rate keeps at each event: about ten are averaged */
#define IDLE_WEIGHT 2            /* time since a user's last DCI counts so many times */
#define LEAST_INTERVAL_MS 0.5F   /* between two events of one subframe */
#define FIRST_ARRIVALS 10        /* at first every user is new: so many are assumed in */
#define FIRST_ARRIVALS_MS 20     /* this time */
#define LEAST_ARRIVAL_RATE 0.01F /* new users a subframe */

/* The support for an RNTI being in use: the sum of its DCIs' log-likelihood ratios. By trial. */
#define MOST_VOTE_NATS 30.0F             /* of one DCI; also the support that counts as certain */
#define CONFIRMED_SUPPORT_NATS 16.0F     /* no longer fades */
#define SUPPORT_FADING_NATS_PER_MS 0.02F /* silence counts against it, about as NEW_USER_RATE */
#define MOST_SILENCE_NATS 1.5F           /* some users do get a single DCI */

#endif
