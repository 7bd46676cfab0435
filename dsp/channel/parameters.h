/* The tuned numbers of channel estimation. "By trial" means on the simulator's EPA, EVA and ETU
 * channels, from 5 to 300 Hz. */
#ifndef DCS_DSP_CHANNEL_PARAMETERS_H
#define DCS_DSP_CHANNEL_PARAMETERS_H

/* Across time. */

/* Older reference symbols are not used; this spans the uplink of any TDD configuration. */
#define DCS_OLDEST_CRS_S 6e-3
/* Above this ratio (15 dB) the nearest few symbols lose nothing against all; by trial. */
#define DCS_CLEAN_SNR 30.0F
#define DCS_CLEAN_SYMBOLS 3
/* No transmitter is cleaner than this ratio (40 dB); it keeps the noise above 0. */
#define DCS_BEST_SNR 1e4F
/* The filter allows for an oscillator's wander at least, and a fast train at 1.8 GHz at most. */
#define DCS_LEAST_DOPPLER_HZ 10.0F
#define DCS_MOST_DOPPLER_HZ 500.0F
/* Of x^2, for x radians of Doppler shift in a millisecond: a tenth of Jakes's x^2 / 4 is put down
 * to a random walk of the phase. */
#define DCS_PHASE_WALK 0.025
/* Subframes over which the Doppler spread and the power are averaged; by trial. */
#define DCS_DOPPLER_MEMORY 48
#define DCS_POWER_MEMORY 12
/* The power is taken to be at least this share of the noise, so that no ratio is 0. */
#define DCS_LEAST_SNR 0.01F

/* Drift. A change is 1 less the channel's correlation over a millisecond. */

/* From this change (150 Hz of Doppler spread), the carrier is measured within a subframe. */
#define DCS_FAST_CHANGE 0.2F
/* The usual change is known after this many subframes. */
#define DCS_CHANGE_KNOWN_AFTER 8
/* A change above this much, plus this many times the usual one, is a jump; by trial. */
#define DCS_JUMP_CHANGE 0.05F
#define DCS_JUMP_TIMES_USUAL 6
/* At this many PRBs, the clock's drift is as sure as the channel is steady; by trial. */
#define DCS_WIDE_PRBS 50.0F
/* Reference signals were sent if they match the last ones by this share, a little under halfway
 * between nothing and all, or have this presence in standard deviations (1 in 4000 by chance). */
#define DCS_RECOGNISED_SHARE 0.35
#define DCS_RECOGNISED_PRESENCE 3.5F

/* Across frequency. */

/* Delay profiles averaged; one is taken in every fourth subframe after the first few. */
#define DCS_PROFILE_MEMORY 24
#define DCS_PROFILE_PERIOD 4
#define DCS_EAGER_PROFILES 16
/* A delay holds an echo if it is this many times the noise floor, and this many standard deviations
 * of one profile more; by trial. */
#define DCS_ECHO_MARGIN 1.3
#define DCS_ECHO_SIGMAS 3
/* Echoes may appear anywhere in the prefix, so this share of the power is always expected there. */
#define DCS_SURPRISE_POWER 0.002
#define DCS_EARLIEST_ECHO_S (-1.2e-6)
#define DCS_LATEST_ECHO_S 3.0e-6
/* The filter is designed for this share of one symbol's noise, since averaging over time follows,
 * within these shares of the channel's power; by trial. */
#define DCS_DESIGN_NOISE_SHARE 0.5
#define DCS_LEAST_DESIGN_NOISE 2e-3
#define DCS_MOST_DESIGN_NOISE 2
/* No smaller share of a reference element's noise is taken to stay in its residual. */
#define DCS_LEAST_RESIDUAL 0.25

/* Noise. */

/* Subframes averaged: some 100 reference elements for each PRB, so within half a decibel. */
#define DCS_NOISE_MEMORY 24
/* The band's mean counts as this many reference elements in each PRB; by trial. */
#define DCS_MEAN_NOISE_WORTH 16.0F
/* Noise above this many times the usual, and this many standard deviations more, is a step. */
#define DCS_NOISE_STEP 1.3F
#define DCS_NOISE_STEP_SIGMAS 6
/* Two antennas' noise is treated as correlated above this mean squared coefficient; the error of
 * its measurement alone gives 0.01. No coefficient is trusted beyond the second. */
#define DCS_CORRELATED_NOISE 0.05F
#define DCS_MOST_CORRELATION 0.98F

#endif
