/* The tuned numbers of decoder/traffic. Evidence and odds are in nats. "Chosen" means reasoned but
 * not fitted; docs/traffic.md gives what these values achieve on a base station's recordings. */
#ifndef DCS_DECODER_TRAFFIC_PARAMETERS_H
#define DCS_DECODER_TRAFFIC_PARAMETERS_H

/* Odds of 20 to 1: above them, nothing is called a guess or waits to be confirmed. */
#define DCS_TRAFFIC_SETTLED 3.0F

/* Nothing is learned from a DCI of lower confidence; the search learns from the same. */
#define DCS_TRAFFIC_LEAST_CONFIDENCE 0.99F

/* Users */

/* The usual inactivity timer, after which a base station releases the RNTI. */
#define DCS_IDLE_MS 10000
/* An RNTI's sightings are those of the current window and the one before. Chosen. */
#define DCS_SIGHTINGS_WINDOW_MS 500

/* HARQ processes */

/* A user in DRX can wait long for a retransmission. After this, an NDI that looks the same has more
 * likely toggled twice in grants that were missed. Chosen above the common DRX cycle of 1280 ms. */
#define DCS_HARQ_LONGEST_WAIT_MS 1500
/* Two downlink round trips, in which a whole block can have been missed (TS 36.321 7.7). */
#define DCS_HARQ_TWO_ROUND_TRIPS_FDD_MS 16
#define DCS_HARQ_TWO_ROUND_TRIPS_TDD_MS 26
/* The RV tells a retransmission while at most this share of the blocks with a toggled NDI have one
 * above 0. Chosen between the 75 % of a cell that ignores it and what missed DCIs can cause. */
#define DCS_RV_MOST_EXCEPTIONS 0.3F
/* The cell steps the RV if at least this share of its retransmissions have one above 0. Chosen. */
#define DCS_RV_LEAST_STEPPED 0.25F
/* In blocks, for both shares. Chosen. */
#define DCS_RV_MEMORY 64.0F

/* PHICH */

/* What answers a first transmission, at the usual target of 10 % block errors, with room for
 * grants that were misread or fell in a measurement gap. */
#define DCS_PHICH_ACK_SHARE 0.83F
#define DCS_PHICH_NACK_SHARE 0.14F
#define DCS_PHICH_SILENT_SHARE 0.03F
/* The most that one indicator counts, as it may be another user's whose DCI was missed. Chosen. */
#define DCS_PHICH_MOST_EVIDENCE 8.0F
/* Bounds the evidence that a cell's PHICH answers its grants, so that ten grants can turn it. */
#define DCS_PHICH_MOST_TRUST 15.0F
/* The share of unclaimed resources that carry a signal: at least, and its memory in
 * resources. Chosen; the floor keeps a chance hit from counting for much. */
#define DCS_PHICH_LEAST_CLUTTER 0.2F
#define DCS_PHICH_CLUTTER_MEMORY 32.0F
/* A transmission with lower odds is not looked for: its PHICH could hardly confirm it. */
#define DCS_PUSCH_LEAST_ODDS (-5.0F)
/* For a retransmission on PRBs that another grant has, as in multi-user MIMO. Chosen. */
#define DCS_PUSCH_OVERLAP_ODDS (-6.0F)

/* The limit on tries, maxHARQ-Tx, is taken at these odds for its default (TS 36.331 9.2.2). Each
 * retransmission that is seen or missing moves the odds of its number by a step, within a bound
 * that keeps it above DCS_PUSCH_LEAST_ODDS. Chosen. */
#define DCS_DEFAULT_MAX_TRIES 5
#define DCS_TRIES_FIRST_ODDS 2.0F
#define DCS_TRIES_STEP 1.5F
#define DCS_TRIES_MOST_ODDS 4.5F

/* That a small grant which PHICH does not answer began a TTI bundle: for any user, and for one
 * whose last such grant did. Chosen, so that only the first needs a clear PHICH. */
#define DCS_BUNDLE_FIRST_ODDS (-4.0F)
#define DCS_BUNDLE_AGAIN_ODDS 1.0F

/* Semi-persistent scheduling. All chosen; no recording at hand has any. */

/* That the interval is voice's 20 or 40 ms, and that it is any one of the others. */
#define DCS_SPS_VOICE_ODDS (-2.0F)
#define DCS_SPS_OTHER_ODDS (-4.5F)
/* An interval is taken at the first odds, and no longer tried below the second. */
#define DCS_SPS_FOUND_ODDS 5.0F
#define DCS_SPS_LOST_ODDS (-10.0F)
/* The most that an occasion counts, by its PHICH and by the power in its PRBs. */
#define DCS_SPS_PHICH_EVIDENCE 5.0F
#define DCS_SPS_POWER_EVIDENCE 3.0F
/* It has ended after so many unused occasions in a row, the most of implicitReleaseAfter, or on the
 * downlink, where silence in speech leaves many unused, after so long. */
#define DCS_SPS_MOST_UNUSED 8
#define DCS_SPS_LONGEST_SILENCE_MS 1300
/* How long PRBs are measured after what may be an activation: the default hold. */
#define DCS_SPS_FIRST_WATCH_MS 101

/* MCS tables */

/* How far a table's own evidence can fall behind, so that a few grants follow a reconfiguration.
 * Chosen to just outweigh the prior against 1024QAM. */
#define DCS_TABLE_MOST_EVIDENCE 7.0F
/* Against a table in which a new block has a retransmission's MCS; in which that MCS names another
 * modulation than the first transmission's; in which a clear retransmission has changed its size.
 * By trial on the simulator. */
#define DCS_TABLE_NEW_WITH_RESERVED_MCS 2.5F
#define DCS_TABLE_OTHER_MODULATION 2.0F
#define DCS_TABLE_RESIZED 5.0F
/* For 256QAM, from format 1A's MCS beside the user's own: each way, the bounds of the sum, and the
 * steps of I_TBS that count as near and as far. By trial on the simulator. */
#define DCS_TABLE_1A_FOR 0.65F
#define DCS_TABLE_1A_AGAINST (-1.0F)
#define DCS_TABLE_1A_MOST 4.0F
#define DCS_TABLE_1A_LEAST (-0.5F)
#define DCS_TABLE_1A_NEAR 2
#define DCS_TABLE_1A_FAR 4
/* The range of the user's own MCS in which the tables are that far apart. */
#define DCS_TABLE_1A_LOWEST_MCS 4
#define DCS_TABLE_1A_HIGHEST_MCS 22
/* Two grants are compared if they are at most this far apart. Chosen. */
#define DCS_TABLE_RECENT_MS 100
/* A handset may skip a first transmission above code rate 0.932 (TS 36.213 7.1.7). The margin and
 * the small evidence allow for schedulers that count elements loosely. Chosen. */
#define DCS_TABLE_ILLEGAL_CODE_RATE 0.96F
#define DCS_TABLE_CODE_RATE_EVIDENCE 0.7F
/* The users with each table that a cell is taken to have before any is settled, and how many are
 * remembered. Chosen: 256QAM needs two users to be the default, 64QAM eleven to be no guess.
 * 1024QAM's is by trial on the simulator: 256QAM is a guess until one sign speaks against it. */
#define DCS_CENSUS_FIRST_64QAM 2.0F
#define DCS_CENSUS_FIRST_256QAM 0.5F
#define DCS_CENSUS_FIRST_1024QAM 0.06F
#define DCS_CENSUS_1024QAM_SHARE 0.06F /* the same, for each user with 256QAM */
#define DCS_CENSUS_MEMORY 64.0F
/* A user that so many grants have not settled is undecided. Chosen. */
#define DCS_CENSUS_UNDECIDED_GRANTS 16

/* The constellation test */

/* The SNR at which QPSK's points stand out, and the factor for each two bits more. There the noise
 * is 0.28 of their distance, and a symbol gives about 0.1 nat. */
#define DCS_CONSTELLATION_QPSK_SNR 3.2F
#define DCS_CONSTELLATION_SNR_STEP 4.4F
/* In symbols: the fewest that are tested, and how many are enough. Chosen by that rate. */
#define DCS_CONSTELLATION_LEAST_SYMBOLS 96
#define DCS_CONSTELLATION_ENOUGH_SYMBOLS 600
/* The OFDM symbols that a test may transform. Chosen for its cost. */
#define DCS_CONSTELLATION_MOST_ROWS 4
/* Elements are used down to this share of the best PRB's SNR, so that one noise level suits all. */
#define DCS_CONSTELLATION_SNR_RANGE 0.3F
/* Square QAM has a fourth moment of -0.6 to -1, and rotated or Gaussian symbols one of 0. It must
 * be below the first, and its angle from the real axis within the second (6 degrees of rotation).
 */
#define DCS_CONSTELLATION_FOURTH_MOMENT (-0.3F)
#define DCS_CONSTELLATION_MOST_TANGENT 0.45F
/* For each symbol, how much better than Gaussian noise the best constellation must fit. Half of
 * what 256QAM gives at the lowest SNR at which it is tested. */
#define DCS_CONSTELLATION_LEAST_FIT 0.07F
/* The share of symbols that are something else, such as CSI-RS or a burst of interference. */
#define DCS_CONSTELLATION_OUTLIERS 0.005F
/* The noise levels tried, in the distance between points: from the sharpest that the histogram
 * resolves to one that blurs them away. The sparsest constellation wins only below the third, and
 * another below the fourth. */
#define DCS_CONSTELLATION_LEAST_SIGMA 0.018F /* this one in the symbols' amplitude */
#define DCS_CONSTELLATION_BLURRED 0.55F
#define DCS_CONSTELLATION_VISIBLE 0.3F
#define DCS_CONSTELLATION_CLEARLY_VISIBLE 0.245F
/* The denser one's noise must be within these factors of the reference signals', in amplitude, or
 * below this share of the distance between its own points. By trial on synthetic interference. */
#define DCS_CONSTELLATION_LEAST_NOISE 0.8F
#define DCS_CONSTELLATION_MOST_NOISE 1.6F
#define DCS_CONSTELLATION_SHARP 0.2F
/* Against each doubling of the noise's amplitude beyond that. By trial on a base station's
 * recording at 18 dB, and on synthetic interference. */
#define DCS_CONSTELLATION_UNSEEN_NOISE 5.0F
/* The step of the amplitudes tried: about the error of 300 symbols' measured one. */
#define DCS_CONSTELLATION_GAIN_STEP 0.02F
/* A log-likelihood ratio counts from the first value on, at this share, up to the last: the errors
 * of a channel estimate are not independent. Chosen, so that a very clear test settles a new user,
 * and puts a settled one in doubt. */
#define DCS_CONSTELLATION_LEAST_RATIO 5.0F
#define DCS_CONSTELLATION_DISCOUNT 0.25F
#define DCS_CONSTELLATION_MOST_EVIDENCE 6.0F
/* The cell's budget: a test every so often, and a burst. Chosen to keep the cost small.
 */
#define DCS_TESTS_EVERY_MS 40
#define DCS_TESTS_BURST 32
/* A user's pause doubles after a test that says nothing, or nothing new, up to the last. Within the
 * first seconds, when 256QAM is usually configured, it stays shorter than the default hold. */
#define DCS_TEST_FIRST_PAUSE_MS 4
#define DCS_TEST_FADED_PAUSE_MS 16 /* after one that found too few symbols clear of the noise */
#define DCS_TEST_YOUNG_PAUSE_MS 64
#define DCS_TEST_YOUNG_MS 2000
#define DCS_TEST_LONGEST_PAUSE_MS 1024

/* PRBs with data */

/* A PRB is judged where the reference signals are this far above the noise. Chosen. */
#define DCS_OCCUPANCY_LEAST_SNR 4.0F
/* Its power is held against this share of theirs, which is below the least P_A of -6 dB, plus so
 * many times the noise: to be empty, and to have data. The last allows for a neighbour that sends a
 * part of the time; by trial with one 6 dB down. */
#define DCS_OCCUPANCY_SIGNAL_SHARE 0.2F
#define DCS_OCCUPANCY_EMPTY_NOISE 1.5F
#define DCS_OCCUPANCY_DATA_NOISE 3.0F
/* Subframes between measurements: for the first few, so that a short recording has a figure, and
 * then. Both are prime to 10, so that every subframe has its turn. */
#define DCS_OCCUPANCY_FIRST_EVERY 3
#define DCS_OCCUPANCY_FIRST_MEASUREMENTS 30
#define DCS_OCCUPANCY_EVERY 47
/* In measurements: about five seconds. */
#define DCS_OCCUPANCY_MEMORY 100.0F

#endif
