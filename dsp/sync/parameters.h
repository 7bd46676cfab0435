/* The tuned numbers of the signal processing that finds cells. */
#ifndef DCS_DSP_SYNC_PARAMETERS_H
#define DCS_DSP_SYNC_PARAMETERS_H

/* The decimator passes the PSS at the largest carrier offset. Its stopband is 30 dB more than
 * adjacent carriers differ by in the field; fractional delays are this share of an output sample.
 */
#define DECIMATOR_PASSBAND_HZ 650e3
#define DECIMATOR_STOPBAND_DB 50.0F
#define DECIMATOR_PHASES_PER_OUTPUT 32

/* A sample is wild if its amplitude is this many times the RMS of the loudest stretches, which are
 * this part of the window. OFDM peaks at 4 times its RMS; an idle TDD cell sends 6 % of the time.
 */
#define WILD_AMPLITUDE 100.0F
#define LOUD_PERCENT 3

/* A tone is a 3.75 kHz bin with this many times the power of those around it: a weaker one holds
 * under 4 % of the central PRBs' power. Its amplitude is followed over TONE_BLOCK samples at
 * 1.92 MS/s, which makes a notch of about 4 kHz. */
#define TONE_RATIO 8.0F
#define TONE_BLOCK 512
#define MAX_TONES 4

/* Scores which noise passes at one position with the chance e^-x. It passes either in 2 % of
 * windows; by trial, in 41 ms a busy cell passes one of them from -8 dB, and an idle one from -5
 * dB. */
#define PREFIX_SCORE 9.0F
#define REPETITION_SCORE 11.0F

/* PSS peaks: how many are kept at each carrier offset, and how many samples to each side belong to
 * one, which is the cyclic prefix and a little more. */
#define PSS_PEAKS_PER_OFFSET 3
#define PSS_PEAK_WIDTH 12
/* A peak stands this many standard deviations above the correlations' mean. Noise does so once in
 * 100,000 positions, and a cell 4 dB too weak for its MIB still does. */
#define PSS_PEAK_SIGMAS 4.3
/* Of a block's mean energy, added to the energy under each correlation, so that silence gives no
 * peak. By trial on idle cells. */
#define PSS_ENERGY_FLOOR 0.1

/* The SSS's FFT window takes in a third of the prefix, in samples. The channel is averaged over
 * this many subcarriers to each side: 165 kHz in all, within ETU's coherence bandwidth. */
#define SSS_EARLY_SAMPLES 3
#define SSS_SMOOTHING 5

/* A channel is fitted by taps at this spacing, which span the normal prefix. The ridge is a share
 * of the total weight, and leaves an error near -35 dB. */
#define FIT_TAPS 9
#define FIT_TAP_S 0.7e-6
#define FIT_RIDGE 1e-3

/* The wide spectrum's bins are at most this wide. A sampled spectrum averages so many transforms,
 * which shows the edge of a loaded carrier at -7 dB. */
#define SPECTRUM_BIN_HZ 20e3
#define SPECTRUM_SAMPLED_TRANSFORMS 120

/* White noise has no tile of so many transforms and bins with this many times the mean power, which
 * is 6 standard deviations above it. NR's synchronisation block and NB-IoT's PSS make one at 3 dB.
 */
#define WHITE_TILE_SYMBOLS 4
#define WHITE_TILE_BINS 32
#define WHITE_TILE_RATIO 1.55
#define WHITE_PREFIX_SIGMAS 4.0 /* which noise passes once in 10^7 times */

#endif
