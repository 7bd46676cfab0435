/* The tuned numbers of decoder/inference. What base stations usually put in each field stands in
 * field_priors_initial.c. "By trial" is on the simulated cells of tests/dci/test_reader_cells.c; a
 * judgement has not been measured. A likelihood is relative to that of random bits. */
#ifndef DCS_DECODER_INFERENCE_PARAMETERS_H
#define DCS_DECODER_INFERENCE_PARAMETERS_H

/* Field priors. */

/* The weight of the initial counts, and the total at which counts are halved, which bounds both
 * their memory and the price of a surprise. In grants; judgements. */
#define DCS_FIELD_PRIOR_GRANTS 24.0F
#define DCS_FIELD_MEMORY_GRANTS 512.0F
/* The shares of true DCIs that are legal but fit no prior, and that no layout here can read.
 * Judgements, which give the search its floors of -6 and -12 nats. */
#define DCS_UNUSUAL_SHARE 0.003F
#define DCS_UNREADABLE_SHARE 6e-6F
/* How much rarer a swap flag is where it is reserved, and in format 2A. Judgements. */
#define DCS_RESERVED_SWAP_COST 24
#define DCS_NEEDLESS_SWAP_COST 4
/* Plausibility counts a reading with less of the prior than this as unusual, without parsing it:
 * for an unknown RNTI always, else once the DCI is explained. Bounds the CPU time of a false
 * candidate. */
#define DCS_RARE_READING_SHARE 0.015F

/* Formats 3 and 3A, as a mixture: the shares of payloads near "no change", near zeros and near the
 * RNTI's last, the rest being random; and how often a pair of bits then matches. Judgements. */
#define DCS_COMMANDS_UNCHANGED 0.2F
#define DCS_COMMANDS_ZERO 0.1F
#define DCS_COMMANDS_REPEATED 0.2F
#define DCS_COMMANDS_MATCH (13.0F / 16)

/* The prior of a reading. Factors on its weight, all judgements. */

/* For what the rules forbid, but that a wrong idea of the cell or of the candidate would explain.
 */
#define DCS_MISFIT 0.02F
/* A carrier indicator that does not hash to this candidate. Carriers whose DCIs have one size share
 * their candidates, so this is no strict rule. */
#define DCS_OTHER_CARRIERS_CANDIDATE 0.2F
/* A user with a size of its own gets the common one, at a candidate that allows both. */
#define DCS_FALLBACK_USAGE 0.3F
/* Before a user's first DCI of another size, the plain formats 0 and 1A against its own. */
#define DCS_UNCONFIGURED_ODDS 3.0F
/* Each of formats 0 and 1A, at a common candidate that is not also the user's own. */
#define DCS_PLAIN_USAGE 0.5F
/* A TPC or RA-RNTI is at a common candidate that is, or is not, also its own as a user's. */
#define DCS_COMMON_IN_OWN_SPACE 0.3F
#define DCS_COMMON_ELSEWHERE 2.0F

/* A new RNTI's odds against being an ordinary user's. A cell has a few TPC and SPS RNTIs and
 * thousands of users, and seldom gives a user an RNTI that random access can need. Judgements. */
#define DCS_TPC_ODDS 0.01F
#define DCS_RA_ODDS 100.0F
#define DCS_SPS_ODDS 0.005F
#define DCS_MAX_ODDS 1e6F
/* Below these odds the other kinds are no longer tried. Two DCIs that only a user can have get
 * there. */
#define DCS_SURE_KIND_ODDS 2e-6F

/* A user's set-up. */

/* One DCI can be false, so it changes the odds by this much at most. The search's false rate. */
#define DCS_LEAST_LIKELIHOOD 1e-3F
/* The chance of a reconfiguration at each DCI; a judgement. And the least share of its prior that
 * an option keeps, which keeps the belief clear of denormal numbers. */
#define DCS_RECONFIGURED 1e-4F
#define DCS_LEAST_KEPT 1e-10F
/* A DCI that the belief makes this much less likely than the best reading does suggests a
 * reconfiguration. After a mild surprise, so many more DCIs are weighed in full. By trial. */
#define DCS_SURPRISE 0.05F
#define DCS_MILD_SURPRISE 0.5F
#define DCS_RECHECKED_DCIS 8
/* Format 4's usage grows by this factor at most with each DCI, and in all. By trial. */
#define DCS_FORMAT_4_STEP 10.0F
#define DCS_MAX_FORMAT_4_BOOST 300.0F
/* Likelihoods within this factor of the best count as equal to it. So small a difference comes from
 * how a scheduler departs from the field priors, and would add up to a false certainty. By trial.
 */
#define DCS_EQUAL_LIKELIHOODS 3.0F
/* A further factor between layouts of one format whose MCS is at one place. They differ in a few
 * small fields, whose use is the scheduler's choice: one that sends only the CSI request 10 never
 * shows that the field has two bits. */
#define DCS_EQUAL_LIKELIHOODS_ALIGNED 12.0F
/* A reading is a guess if those that give some field another value have the first share of the
 * probability, or those that only name another format the second. The first is low because the
 * priors of the rare options are judgements. By trial. */
#define DCS_FIELD_DOUBT 0.0003F
#define DCS_DOUBT 0.05F
/* A user's layout is cached as sure while its rivals have less than this share of its weight. */
#define DCS_SURE_RIVALS DCS_FIELD_DOUBT

/* Which of a user's DCIs are weighed in every layout, in DCIs. To save CPU time; by trial. */
#define DCS_FIRST_DCIS 3         /* these always */
#define DCS_UNDECIDABLE_DCIS 128 /* these while the layout is unsure */
#define DCS_WEIGH_INTERVAL 32    /* and one in so many, if another layout fits it better */
/* The others are read in the cached layout. The first so many, and then one in so many, teach the
 * field priors, and are weighed after all if their likelihood is under the last. */
#define DCS_FAMILIAR_DCIS 12
#define DCS_LEARN_INTERVAL 8
#define DCS_GOOD_FIT 10.0F

/* The prior of a new user. */

/* A user has a vote at its 4th, 16th and 64th DCI, however busy it is later. Each vote has this
 * share, so the cell remembers about 25. A judgement. */
#define DCS_VOTE_SHARE 0.04F
/* The share of the prior that stays with the general one. By trial. */
#define DCS_GENERAL_PRIOR_SHARE 0.2F
/* After the first votes, the prior is worked out again at one in so many. To save CPU time. */
#define DCS_EARLY_VOTES 32
#define DCS_VOTE_INTERVAL 8

/* Semi-persistent scheduling. Likelihood ratios of an SPS C-RNTI to a user; judgements. */

#define DCS_SPS_IN_COMMON_SPACE 4.0F /* and not also in the RNTI's own */
#define DCS_SPS_IN_OWN_SPACE 0.3F
#define DCS_SPS_DISPLACED 1000.0F /* in another RNTI's space */
#define DCS_SPS_ACTIVATION_FIELDS 10.0F
#define DCS_SPS_RELEASE_FIELDS 500.0F /* which are also those of an order for preamble 62 */
#define DCS_SPS_RETRANSMISSION 0.3F
#define DCS_SPS_AFTER_ACCESS 1e-3F
/* So few DCIs, with so long a silence after them: a new user's follow each other more closely. */
#define DCS_SPS_LONE 25.0F
#define DCS_LONE_DCIS 3
#define DCS_LONE_DCI_MS 40

#endif
