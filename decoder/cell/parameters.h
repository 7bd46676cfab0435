/* The tuned numbers of tracking one cell and decoding its subframes. "By trial" means on the
 * simulator's cells in noise and fading. A presence is in standard deviations. */
#ifndef DCS_DECODER_CELL_PARAMETERS_H
#define DCS_DECODER_CELL_PARAMETERS_H

/* The loops' memories, in subframes; by trial. */
#define DCS_CARRIER_MEMORY 16
#define DCS_CLOCK_MEMORY 128
#define DCS_DC_MEMORY 128
#define DCS_PRESENCE_MEMORY 32
/* Past the worst crystal, an RTL-SDR's. */
#define DCS_MOST_CLOCK_ERROR 150e-6

/* The mean delay is corrected after this many measurements, by the first share of it; at once, and
 * by the second share, if it is far off; and not at all below a sample at 25 MS/s. By trial. */
#define DCS_DELAYS_EACH_CORRECTION 8
#define DCS_NEAR_DELAY_GAIN 0.25
#define DCS_FAR_DELAY_GAIN 0.5
#define DCS_FAR_DELAY_S 0.5e-6
#define DCS_LEAST_CORRECTED_S 40e-9
/* A correction of the delay is spread over this time in the clock's, and this much longer for each
 * steady subframe that the clock rests on; by trial at 300 Hz. */
#define DCS_CLOCK_LOOP_S 0.06
#define DCS_CLOCK_LOOP_EACH_S 0.01
/* A delay beyond this, and this many standard deviations more, is a jump: fading alone moves the
 * mean delay of ETU by less. That deviation starts at 0.3 microseconds. */
#define DCS_DELAY_JUMP_S 0.8e-6F
#define DCS_DELAY_JUMP_SIGMAS 6
#define DCS_FIRST_DELAY_VARIANCE 0.1e-12F

/* Noise has this presence once in 4000 subframes. */
#define DCS_SIGNIFICANT_PRESENCE 3.5F
/* A cell that is in doubt is looked for in this many later subframes, the weaker the more. */
#define DCS_LEAST_PROBES 4
#define DCS_MOST_PROBES 24
/* Above this mean, which four probes of noise pass once in 15 times, the probing goes on. */
#define DCS_PROMISING_PRESENCE 0.75F
/* One probe counts no lower, so that late echoes, which turn the sign, cannot prevail. */
#define DCS_LEAST_PROBE_PRESENCE (-1.5F)
/* Training needs this mean presence; and a subframe or symbol is downlink above this share of the
 * usual, a little under halfway. */
#define DCS_LEAST_USUAL_PRESENCE 0.5F
#define DCS_DOWNLINK_PRESENCE_SHARE 0.4F
/* A subframe may start this much too early: its first FFT window still lies within the samples. */
#define DCS_SPARE_PREFIX_S 2.4e-6

/* This many frames in a row without the MIB are no fade. */
#define DCS_MOST_ABSENT_FRAMES 3
/* The cell and MIB records are repeated after this many subframes. */
#define DCS_REPEAT_SUBFRAMES 1000

/* With fewer nats between the best CFI and the runner-up, both may be searched. The runner-up is
 * taken if its best DCI makes that up, and this much more. */
#define DCS_DOUBTFUL_CFI_NATS 12.0F
#define DCS_OTHER_CFI_NATS 2.0F
/* A DCI with this score (22,000 to 1) settles the CFI, and is learned from. */
#define DCS_SURE_DCI_NATS 10.0F

/* A CCE without a sure DCI may hold one from this presence on (1 in 20), and is strong above this
 * share of a usual DCI's power (-4.5 dB); by trial with a neighbour 5 dB down. */
#define DCS_POSSIBLE_NATS (-3.0F)
#define DCS_STRONG_CCE_POWER 0.35F
/* It is faint below this share (-7 dB), which no presence above this many nats comes with. */
#define DCS_FAINT_CCE_POWER 0.2F
#define DCS_MOST_FAINT_NATS 40.0F
/* Later reference symbols are taken before the first search if this share of subframes, a mean over
 * this many, would want a second one: that costs as much as they do three times. So they are below
 * this ratio (5 dB), where their average over time is worth more than one subframe shows. */
#define DCS_EAGER_PILOTS_SHARE 0.3F
#define DCS_PILOTS_MEMORY 32
#define DCS_EAGER_PILOTS_SNR 3.2F

/* A neighbour's expected power in a PRB that none of its DCIs names: when all of its CCEs are
 * explained (semi-persistent grants and EPDCCH), and when not (a missed grant is as likely to be
 * for the uplink, and takes only some of the PRBs). */
#define DCS_UNGRANTED_POWER 0.03F
#define DCS_DOUBTFUL_PRB_POWER 0.3F

#endif
