/* The EPDCCH receiver's tuned numbers. Odds and likelihood ratios are natural logarithms, in nats.
 * Unless a reason is given, a number was set by trial on simulated cells, such as those of
 * bench/epdcch/. None has met a real EPDCCH. */
#ifndef DCS_DECODER_EPDCCH_PARAMETERS_H
#define DCS_DECODER_EPDCCH_PARAMETERS_H

/* What a DCI's score decides. */
#define LAYOUT_SCORE_NATS 6.0F /* its ECCEs, start symbol and PRBs are taken as facts: 400 to 1 */
#define TRIAL_SCORE_NATS 10.0F /* it is accepted from a guessed set, of which many are tried */

/* Work. Optional steps are paid for from allowances, in a nominal unit of about a microsecond of
 * CPU. No clock is read, so the records do not depend on the machine's speed. */
#define SYMBOL_WORK 0.2F
#define SYMBOL_WORK_PER_PRB 0.04F
#define CANDIDATE_WORK 4    /* each, and once more for their list */
#define SCAN_WORK 1.6F      /* a pair against all identities */
#define MATCH_WORK 0.08F    /* against one */
#define READ_WORK 0.03F     /* a pair's DM-RS energy */
#define DMRS_ONLY_SYMBOLS 5 /* charged for a subframe in which a tracker finds no DM-RS */

/* The DM-RS detector. Its allowance is a few percent of a clean cell's CPU time. */
#define DETECTOR_WORK 0.4F /* a subframe */
#define DETECTOR_WORK_PER_PRB 0.024F
#define DETECTOR_SAVED_SUBFRAMES 400
#define DETECTOR_MEAN_INTERVAL_SUBFRAMES 4
#define DETECTOR_DEEP_PERIOD 8         /* one measurement in so many takes all the DM-RS symbols */
#define DETECTOR_MOST_SCANS 24         /* pairs a measurement */
#define DETECTOR_EAGER_MEASUREMENTS 48 /* in a row, after a promising identity */
/* A pair has power if its DM-RS elements of one symbol exceed this many times the noise. */
#define POWER_THRESHOLD 11
#define POWER_THRESHOLD_PER_ELEMENT 1.5F
#define POWERED_DEVIATIONS 3             /* of noise: the same over all DM-RS symbols */
#define ANY_IDENTITY_PRIOR_NATS (-6.2F)  /* 1 in 504 */
#define CELL_IDENTITY_PRIOR_NATS (-1.0F) /* the PCI is the likely choice */
#define ANY_PAIR_PRIOR_NATS (-4.6F)      /* 1 in 100 */
#define SAME_PAIR_PRIOR_NATS (-1.5F)     /* of a pair that has matched before */
#define IDENTITY_KEEP_NATS (-5.0F)       /* odds at which an identity stays a hypothesis */
#define IDENTITY_PROMISING_NATS 4.0F     /* every subframe is measured */
#define IDENTITY_DETECTED_NATS 12.0F     /* it gets a tracker */
#define IDENTITY_FADING_NATS 0.25F       /* a measurement */
/* A looped signal gives no new evidence, so a good match that recurs also gets a tracker. */
#define REPEATED_MATCH_NATS 12.0F
#define REPEATED_MATCHES 2
#define DATA_MATCH_NATS 18.0F /* of data's DM-RS: the best of 504 seldom has it by chance */
#define DATA_HANDICAP_NATS 1  /* data's DM-RS need match only nearly as well */
/* After a tracker found nothing. It grows fourfold with each failure, up to 16 s. */
#define IDENTITY_PAUSE_SUBFRAMES 250
#define IDENTITY_MOST_FAILURES 3

/* Matching a DM-RS sequence. QPSK data, and the DM-RS of data, match one exactly by chance: once in
 * 4^11 on twelve elements, once in 4^5 on six. No match can count for more. */
#define MOST_MATCH_NATS 16.0F
#define MOST_HALF_MATCH_NATS 7.0F
#define SLOPE_DISCOUNT 0.6F        /* on a slope's gain in likelihood: about four nats */
#define LEAST_RESIDUAL_SHARE 1e-4F /* of the energy: no SNR is taken to exceed 40 dB */
/* All twelve count if this share of the energy is matched, and the weaker six have the second. */
#define WHOLE_MATCH_SHARE 0.4F
#define WHOLE_MATCH_BALANCE 0.12F
/* A port's likelihood ratio from its match, for DM-RS that add up to nine times the noise. */
#define PORT_MATCH_WEIGHT 0.9F
#define PORT_MATCH_OFFSET_NATS 2.3F  /* ln 10, an antenna */
#define PORT_USED_PRIOR_NATS 1.2F    /* -ln 0.3: the chance that a port is in use */
#define PORT_UNUSED_PRIOR_NATS 0.36F /* -ln 0.7 */

/* What a port's likelihood ratio decides. */
#define PORT_TRIAL_NATS 1.5F     /* trial decoding includes its pair */
#define PORT_CSI_RS_NATS 3.0F    /* its elements are examined for CSI-RS */
#define PORT_DECODABLE_NATS 6.0F /* a DCI should have decoded on it */
/* A known set is decoded if a port's match is this, or its two ports' sum stands out. */
#define SET_PORT_MATCH 4
#define SET_PORT_MATCH_PER_ANTENNA 2
#define SET_MATCH_DEVIATIONS 2.5F

/* The channel estimate of a pair. */
#define LEAST_DELAY_SPREAD_S 0.15e-6F /* what is left of the timing offset also tilts it */
#define LEAST_DOPPLER_HZ 10.0F        /* and of the carrier offset */
#define LEAST_PORT_POWER 0.3F         /* times the noise: the prior on a port's power */
#define SLOPE_STANDS_OUT 3.0F         /* times the noise: it is believed whatever the prior */
#define OWN_INTERFERENCE 2.5F /* times the CRS's noise: the pair's residual is used instead */

/* Candidates. A DM-RS strength is in standard deviations of chance. */
#define FAINT_DMRS_DEVIATIONS 1.5F   /* a candidate needs it; noise passes one time in twenty */
#define PRESENT_DMRS_DEVIATIONS 3.0F /* each pair needs it, for the DCI to count as complete */
#define BOTH_PORTS_DEVIATIONS 4.5F   /* both distributed ports need it, to be checked one by one */
#define CLEAR_DMRS_DEVIATIONS 10.0F  /* a port is tried however strong another is */
#define WEAKER_PORT_DEVIATIONS 3.0F  /* else only this far below the strongest */
#define EMPTY_ECCE_NATS (-6.0F)      /* for half the DM-RS's amplitude, against none */

/* A tracker. Until a DCI decodes it lives on a fixed allowance: the DM-RS may be a neighbour's. */
#define TRACKER_WORK 12000.0F
#define TRACKER_DOUBTFUL_WORK 3500.0F  /* for an identity that has failed, or only recurred */
#define TRACKER_INCOME_WORK 20.0F      /* a subframe, once a DCI has decoded */
#define TRACKER_GIVE_UP_SUBFRAMES 400  /* without DM-RS */
#define TRACKER_FORGET_SUBFRAMES 10000 /* the same, once a DCI has decoded */
#define OBSERVATIONS_KEPT_SUBFRAMES 2000
#define NEW_SET_IN_KNOWN_PAIRS_DCIS 16 /* that the known sets of those pairs must have missed */
#define SET_BACKDATED_SUBFRAMES 100    /* before the first observation: the default hold */
/* Sets are estimated again when 1 / the first of the observations are new, or 1 / the second once
 * their list is full, and periodically if any is. */
#define ESTIMATE_FRESH_DIVISOR 6
#define ESTIMATE_FULL_DIVISOR 2
#define ESTIMATE_PERIOD_SUBFRAMES 64
#define PAIR_HINT_NATS 3.0F    /* a pair's likelihood ratio from which it is kept */
#define PAIR_PRESENT_NATS 6.5F /* from which a new pair has the subframe decoded */
#define PAIR_RECENT_NATS 5.0F  /* its sum above the hint, from which it is always kept */
#define PAIR_MOST_RECENT_NATS 60.0F
#define PAIR_FADING_NATS 0.05F /* a subframe */

/* Trial decoding. */
#define TRIAL_MOST_WORK 1500.0F      /* a subframe, since some are much easier than others */
#define TRIAL_MOST_SETS 24           /* distributed ones, under one guess of the mapping */
#define TRIAL_SEEDS 2                /* pairs from which a distributed set is grown */
#define TRIAL_RECENT_OBSERVATIONS 8  /* whose sets are tried first */
#define OTHER_MAPPING_PERIOD 8       /* one subframe in so many starts with a random mapping */
#define OTHER_MAPPING_EARLY_PERIOD 2 /* the same until a start symbol is known */
#define LOAD_REGULARISER 0.1F        /* in elements of full weight */
#define PART_AGAINST_NATS (-4.0F)    /* a pair or port speaks against the codeword */
#define PART_FOR_NATS 3.0F           /* or for it */

/* Own cell or neighbour: the evidence of the elements beside this cell's CRS. */
#define OWN_CELL_NATS 12.0F
#define OTHER_CELL_NATS (-60.0F)
#define MOST_OWN_CELL_NATS 80.0F
/* The count of DCIs that conflict with its PDCCH grants. A grant for another carrier can be misread
 * as one for this, so a DCI without a conflict takes a little off the count. */
#define OTHER_CELL_CONFLICTS 3.0F
#define NO_CONFLICT_CREDIT 0.15F
#define UNTESTED_CREDIT 0.03F /* for a DCI that had nothing to conflict with */
#define LEAST_CONFLICTS (-8.0F)
/* Beside a neighbour with colliding CRS, an identity needs agreements or power. Where half the band
 * is granted, a neighbour's grant conflicts at least every other time, so 20 are no chance. */
#define AGREEMENT_LEAST_LOAD 0.5F
#define OWN_CELL_AGREEMENTS 20
#define MOST_AGREEMENTS 100
#define OWN_POWER_NATS 10.0F
#define RIVAL_IDENTITY_NATS 6.0F      /* more, if the identity is that neighbour's PCI */
#define MOST_PAIR_POWER_NATS 1.5F     /* of one pair: the EPDCCH's power offset is unknown */
#define RIVAL_MEMORY_SUBFRAMES 500    /* a neighbour can be lost for a fade, and found again */
#define MOST_SUBFRAME_POWER_NATS 1.0F /* a fade misleads for many subframes on end */
#define MOST_POWER_NATS 100.0F
#define POWER_ERROR_SHARE 0.1F /* of the noise: what is left in the mean of twelve elements */

/* Estimating sets. Margins are over the best other estimate. */
#define UNEXPLAINED_POSITIONS 400.0F /* a DCI that no set explains has a chance of 1 in this */
#define SET_MARGIN_NATS 8.0F
#define MEMBER_MARGIN_NATS 4.0F
#define LAST_MEMBER_MARGIN_NATS 2.0F
#define NUMBER_MARGIN_NATS 6.0F
#define MEMBER_SUPPORT_NATS 12.0F  /* of a distributed set's member, from its DCIs */
#define SINGLE_ECCE_OBSERVATIONS 8 /* for a distributed set that has shown only level 1 */
#define SINGLE_ECCE_SHARE 0.8F     /* of those, what must hash to it */
/* What a second localized set must gain; it grows with the observations. */
#define SECOND_SET_NATS 3
#define SECOND_SET_OBSERVATIONS_PER_NAT 5
#define SECOND_SET_MOST_NATS 12.0F

/* Known sets. */
#define OTHER_GUESS_WORK 25.0F /* a subframe, for mappings other than the likeliest */
#define OTHER_GUESS_SAVED_WORK 8000.0F
#define SET_GONE_SUBFRAMES 30000      /* without a DCI: as a user expires */
#define SET_REPLACED_SUBFRAMES 200    /* the same once a newer set is in use */
#define SET_REPLACED_USES 30          /* how often it must have been due meanwhile */
#define INCOMPLETE_SET_SUBFRAMES 1000 /* after which it is announced without its unused pairs */
#define SET_REVIEW_SUBFRAMES 160      /* between checks of its record: two CSI-RS periods */
#define DECODABLE_CAPACITY_NATS 30.0F /* left unexplained, it puts the mapping in doubt */
#define MOST_MAPPING_VOTES 16
#define SETTLED_MAPPING_VOTES 8
#define CSI_RS_DISSENT_VOTES 3 /* for a DCI that only another guess decodes */

/* The size of the history of subframes that are decoded again. */
#define HISTORY_PAIRS_PER_SUBFRAME 16 /* two sets of eight */
#define HISTORY_LONGEST_MS 250

/* The CSI-RS detector. */
#define CSI_RS_PRESENT_NATS 9.0F
#define CSI_RS_OVERRULING_NATS (-3.0F) /* a subframe's own evidence, against its period's */
#define CSI_RS_MOST_NATS 12.0F         /* so that a change is followed */
#define CSI_RS_SETTLED_VISITS 6        /* after which every other visit is skipped */
/* The standard deviations expected of its sequence, by the root of the elements, and at most. */
#define CSI_RS_AGREEMENT 0.6F
#define CSI_RS_MOST_AGREEMENT 5
#define EREG_OCCUPIED_NATS 4.5F /* a hole in such an EREG counts */
#define MOST_HOLE_NATS 4.0F     /* of one element */
/* What an element that may be a CSI-RS can say of its EREG. */
#define LEAST_DOUBTFUL_ELEMENT_NATS (-1)
#define MOST_DOUBTFUL_ELEMENT_NATS 1.5F
#define DATA_POWER_DOUBT 0.15F /* data can be some dB off its DM-RS: this share counts as noise */
#define QPSK_ALIGNMENT 0.87F   /* the squared cosine of 21 degrees */
#define MISFIT_ENERGY 4.0F     /* times the noise, off the nearest QPSK symbol */
#define MISFIT_ENERGY_PER_ANTENNA 2.0F
#define MISFIT_NATS 2.5F       /* for an element beyond that */
#define NO_MISFIT_NATS (-0.3F) /* and within */
/* In choosing the period to report: a subframe that has them, and one that lacks them. */
#define CSI_RS_SEEN_POINTS 2
#define CSI_RS_UNSEEN_POINTS (-3)

#endif
