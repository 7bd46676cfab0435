/* The tuned numbers of a carrier: its searches for cells, and the order of work among them. */
#ifndef DCS_DECODER_CARRIER_PARAMETERS_H
#define DCS_DECODER_CARRIER_PARAMETERS_H

/* The search without a lock. Any 11 ms hold a whole subframe 0; the strongest cell is chosen on two
 * frames; weak cells need the four frames of a MIB. */
#define DCS_SHORT_WINDOW_S 0.0112
#define DCS_MIDDLE_WINDOW_S 0.0212
#define DCS_LONG_WINDOW_S 0.0412
/* Before a window, to be decoded if it finds a cell; with it, within DCS_CARRIER_HISTORY_S. */
#define DCS_KEPT_S 0.06
/* A lost cell is looked for this close to its last carrier offset: a search step and a half. */
#define DCS_NEAR_CFO_HZ 11e3
/* Windows follow each other by the first time for this many attempts, a quarter of a second. Then
 * they follow by the second, which keeps an empty channel cheaper than a cell. */
#define DCS_EAGER_ATTEMPTS 12
#define DCS_EAGER_HOP_S 0.02
#define DCS_IDLE_HOP_S 0.1
/* While a lost cell is waited for, one attempt in this many is for any other. */
#define DCS_ATTEMPTS_EACH_FULL_SEARCH 8
/* One in this many searches even a window that shows no sign of LTE, out to 20 ppm at 2 GHz: an
 * idle cell below -5 dB shows none. That takes 8 to 15 ms. */
#define DCS_ATTEMPTS_EACH_DEEP_SEARCH 32
#define DCS_DEEP_CFO_HZ 41e3
/* A search after a loss starts this long after the last, so that a failing lock cannot recur. */
#define DCS_LEAST_PROGRESS_S 0.005

/* The search for neighbours follows a lock after the first time, or after the second if one is
 * missed or could be reported. The interval then doubles: up to the third in the latter case, and
 * else up to the fourth, at which it costs a few percent of one clean cell. */
#define DCS_FIRST_NEIGHBOUR_SEARCH_S 0.2
#define DCS_EAGER_NEIGHBOUR_SEARCH_S 0.05
#define DCS_REPORTED_NEIGHBOUR_SEARCH_S 0.4
#define DCS_CANCELLED_NEIGHBOUR_SEARCH_S 1.6
/* Noise of this many times the usual (5 dB) brings it forward. */
#define DCS_NEW_CELL_NOISE 3.2F
/* A neighbour below this share of every locked cell's power (-17 dB) is not cancelled: noise at
 * that level loses no DCI. */
#define DCS_NEGLIGIBLE_SHARE 0.02
/* The search waits while fewer than this share of a lone cell's subframes have an unexplained CCE.
 * One such subframe keeps the mean above it for 36 ms, which is longer than the search's window. */
#define DCS_UNDISTURBED_SHARE 0.01F
/* While others are locked, a lost cell's users are kept for this long. */
#define DCS_LOST_KEPT_S 0.6
/* With several cells, an outage is reported in pieces of this length, not of a second: the others'
 * records wait for its gap. Twice the default hold. */
#define DCS_SHORT_GAP_S 0.2

/* Subframes over which a cell's level is averaged: longer than a fade at 5 Hz. */
#define DCS_LEVEL_MEMORY 256
/* Ratios of power by which a cell passes another in the order of decoding (1 dB), and takes its
 * place among those reported (6 dB). */
#define DCS_ORDER_MARGIN 1.26F
#define DCS_SWAP_MARGIN 4.0F

/* Any cell but the strongest is heard while the mean of its presence, over this many subframes and
 * limited to this many standard deviations, is above the third: four times what noise gives. It is
 * lost after this many subframes unheard, which is within the default hold. */
#define DCS_HEARD_MEMORY 16
#define DCS_MOST_HEARD_PRESENCE 2.5F
#define DCS_HEARD_PRESENCE 0.7F
#define DCS_MOST_UNHEARD_SUBFRAMES 60
/* At the end of the input, a cell of this presence that is in doubt is gone: a fade does not take
 * it to nothing. */
#define DCS_STRONG_PRESENCE 8.0F

/* Cells whose subframes start this close are decoded together: their control regions overlap. */
#define DCS_JOINT_SPAN_S 0.34e-3
/* The most searches of one control region; by trial on three sectors, a fourth adds nothing. */
#define DCS_MOST_ITERATIONS 3
/* An unexplained CCE of this presence, in nats, requests a neighbour's DCIs: even odds. */
#define DCS_SUSPECT_NATS 0.0F
/* A neighbour with this share of a reported cell's power is always searched (-2 dB): the reported
 * one would request it in most subframes, and be searched twice. */
#define DCS_DOMINANT_SHARE 0.63F
/* Any other is searched once in this many subframes, for its load and its users. A prime, so that
 * it meets every subframe of a frame. */
#define DCS_NEIGHBOUR_PERIOD 31
/* Unless it is searched, its reference signals are taken in two subframes of this many: two, since
 * its drift is measured over a millisecond. Odd, so that they fall on every TDD subframe. */
#define DCS_NEIGHBOUR_PILOT_PERIOD 7
/* Where fewer than this share of the requests for a neighbour's DCIs find a DCI, as in noise or
 * among filled CCEs, only one in this many is answered. The share is a mean over this many. */
#define DCS_LEAST_SUCCESS_RATE 0.08F
#define DCS_FUTILE_REQUEST_PERIOD 13
#define DCS_SUCCESS_MEMORY 16

#endif
