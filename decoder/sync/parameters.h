/* The tuned numbers of the search for cells and carriers. "By trial" means on simulated cells in
 * white noise and in EPA, EVA and ETU fading, and on seven recordings of commercial cells. */
#ifndef DCS_DECODER_SYNC_PARAMETERS_H
#define DCS_DECODER_SYNC_PARAMETERS_H

/* --- Synchronisation signals --- */

/* Carrier offsets are searched outwards in rings that end here, in hertz: a TCXO's error, that of a
 * centre taken from band edges, a plain crystal's, and the worst RTL-SDR's. */
#define OFFSET_RINGS_HZ 11e3, 41e3, 105e3, 200e3
/* Two frames and a subframe, which serve for all but weak cells: a longer window is first tried on
 * a part of this length. */
#define WINDOW_PART_S 0.0212
/* One PSS step serves for a known cell's neighbours: base stations keep to 0.25 ppm. */
#define NEIGHBOUR_SPAN_HZ 3e3
#define LISTED_SPAN_HZ 11e3 /* for a list of a carrier's cells, which may be a lab's generators */
/* A neighbour's first estimate this near to the known cell's offset is the poorer of the two. */
#define SAME_OFFSET_HZ 2500.0

#define PEAKS_PER_SHAPE 10 /* by trial; twice as many when only one PCI is wanted */
/* A PSS peak with this share of its symbol's power leaves no room for a stronger cell whose peak is
 * under half as high. */
#define DOMINANT_PEAK 0.35F

/* SSS significances. Some 100,000 hypotheses are tested, so noise reaches 12; a hundredth as many
 * when the PCI is given. An SSS that shares one of its two halves with a true one reaches 31. */
#define SSS_WORTH_A_TRIAL 15.0F
#define SSS_WORTH_A_TRIAL_ALONE 8.0F
#define SSS_CLEAR 35.0F
/* Two hypotheses are the same within so many samples at 1.92 MS/s, and so many hertz. */
#define SAME_SYNC_SAMPLES 3.0
#define SAME_SYNC_HZ 500.0
#define MIB_TRIALS 10 /* that may fail in one ring; by trial */

/* --- Reference signals and the MIB, in the central six PRBs --- */

/* The standard deviation of the channel's average, in subcarriers: by trial on ETU and at -5 dB. */
#define NARROW_SMOOTHING 9.0F
/* A symbol's pilots are weighted by 1 / (their power + this share of the subframe's mean). */
#define PILOT_POWER_FLOOR 0.02F
#define PILOT_GROUP 4 /* neighbouring pilots whose channel is taken as one: 360 kHz */
/* A CRC holds by chance in one trial of 2,500, so the reference signals must show too, by so many
 * standard deviations; by more if any of the MIB's last ten bits is set, as it is in 99.9 % of
 * chance words. A cell whose MIB can be read has 8 or more. */
#define CRS_SIGMAS 3.0F
#define CRS_SIGMAS_ODD_MIB 6.0F
/* A neighbour's own offset is believed once its pilots agree by so many standard deviations. */
#define OFFSET_SIGMAS 4.0F
/* Shares of port 0's power that show a second port, and a third with a fourth; of the pilots' whole
 * power, that shows pilots at all. Each is about halfway between absent and present. */
#define SECOND_PORT_SHARE 0.3F
#define FOUR_PORTS_SHARE 0.6F
#define PILOTS_SHARE 0.4F
/* With this share of the pilots' power in every frame (6 dB), 10 dB more than a MIB needs, one that
 * fails is not there. */
#define NO_MIB_SHARE 0.8F

/* A cell has leaked through the decimator if it is this much stronger elsewhere: 10 dB less than
 * the stopband. No pilot has more of the input's power than an idle 1.4 MHz TDD cell's. */
#define LEAK_DB 40.0F
#define LOUDEST_PILOT 0.5F

/* Cancellation goes round several cells this often; each round leaves an eighth of the error. */
#define CANCEL_ROUNDS 3
/* The fit to a cell's 48 pilots has about 8 degrees of freedom, so it takes a sixth of the
 * amplitude of pilots in the same places. */
#define COLLIDING_LOSS_DB 1.6

/* --- Bandwidth from the reference signals --- */

#define WIDTH_SUBFRAMES 2
#define WIDTH_USABLE_SHARE 0.9 /* of the sample rate */
/* Pilots are there at so many standard deviations and this share of the central ones' power. */
#define WIDTH_SIGMAS 5.0F
#define WIDTH_PRESENT_SHARE 0.1F
/* They end, and are not just filtered, if their power falls from the first share to the second
 * within so many pilots to each side of both edges: 25 dB a megahertz. */
#define WIDTH_INSIDE_SHARE 0.5F
#define WIDTH_OUTSIDE_SHARE 0.12F
#define WIDTH_EDGE_PILOTS 4

/* --- RSRP and RSSI --- */

/* In so many subframes a clock 50 ppm out moves the symbols by less than half of their prefix. */
#define POWER_SUBFRAMES 40
#define POWER_SIGMAS 6.0 /* a measurement that stands out by these is good to 0.5 dB */

/* --- Other signals --- */

/* Scores of at most 126 and 110, which noise passes with the chance e^-x in each of 10^7 tests. */
#define NR_SCORE 30.0F
#define NPSS_SCORE 35.0F
/* Of the products across subcarriers; a quarter of a subcarrier out, the NPSS keeps 0.7. */
#define NPSS_CHIRP_SHARE 0.5F

/* --- Carriers --- */

/* A band edge compares this much on each side of it; adjacent carriers leave 300 kHz free. */
#define EDGE_WINDOW_HZ 180e3
/* It is a step of so many standard deviations, and more decibels than a radio's filter ripples. */
#define EDGE_SIGMAS 3.3
#define EDGE_LEAST_DB 0.5
/* From this step up an edge is good to the first tolerance, below it to the second; by trial. */
#define EDGE_CLEAR_DB 3.0
#define EDGE_CLEAR_TOLERANCE_HZ 40e3
#define EDGE_FAINT_TOLERANCE_HZ 100e3
/* Between two faint edges a carrier keeps this share of their step, and ripple about half. */
#define EDGE_RAISED_SHARE 0.7
/* A carrier of which one edge shows stays above this share of that edge's step; by trial. */
#define EDGE_HELD_SHARE 0.25
/* A repetition score, to which the logarithm of the rate in MS/s is added: noise then passes it
 * about once in three searches. A peak is good to the span. */
#define REPETITION_PEAK 9.5
#define REPETITION_SPAN_HZ 150e3
/* A PSS with this score is at -3 dB or more, which the window's start shows. Most such peaks are a
 * strong carrier's sidelobes. */
#define REPETITION_STRONG 60.0
/* Beyond this share of the rate to each side, a radio's filter hides edges and lets aliases in. */
#define PASSBAND_SHARE 0.4

/* Centres that may fail in one plain search and in a thorough one, at about 10 ms each. Each search
 * wins back this share of them, which bounds the cost of an input that is full of other signals. */
#define PLAIN_FAILURES 12
#define THOROUGH_FAILURES 48
#define FAILURES_REGAINED 0.1

/* A centre that failed is left out of the next search, then of twice as many each time up to this,
 * unless its level changes by so much or the window grows by this factor. */
#define LONGEST_REST 32
#define REST_LEVEL_DB 3.0
#define REST_WINDOW_FACTOR 1.4

/* A carrier may be an image where the opposite offset is this much stronger. The poorest radios
 * reject theirs by 20 dB. */
#define IMAGE_DB 10.0
/* A radio's filter falls outwards, so an alias rises outwards. These rises, from one half of a
 * carrier to the other, mark it as one: across the input's edge or with the raster's support, and
 * otherwise, where only a deep fade could do the same. */
#define ALIAS_RISE_DB 2.0
#define ALIAS_STEEP_RISE_DB 12.0
#define RASTER_TOLERANCE_HZ 4e3 /* 2 ppm at 2 GHz; 50 ppm across 80 MHz */

#endif
