/* The tuned numbers of the sample stream and the OFDM demodulator. */
#ifndef DCS_DSP_PARAMETERS_H
#define DCS_DSP_PARAMETERS_H

/* The share of the cyclic prefix by which the FFT window opens early. Under a half, because echoes
 * trail the mean delay more than they lead it (TS 36.101 B.2.1). */
#define DCS_OFDM_EARLY 0.38
/* The soft edges of a window that is no whole number of samples; a fifth of the prefix. */
#define DCS_OFDM_TAPER_S 1.0e-6
/* A rotation table this far off the carrier leaks 52 dB down; its phase is corrected exactly. */
#define DCS_OFDM_STALE_HZ 20.0

/* A window with this many times the usual power is searched for impulses. A fully loaded symbol of
 * a mostly idle cell can pass it, which costs only time. */
#define DCS_IMPULSE_SUSPECT_POWER 8.0F
/* Power over the window's median that makes a sample an impulse: Gaussian noise has e^-69 of its
 * samples above it. */
#define DCS_IMPULSE_POWER 100.0F
/* More than one sample in this many above that is no impulse, but a signal that starts or ends. */
#define DCS_IMPULSE_RARITY 16
/* Power over the usual that is damage in any case: 100 dB, past any converter's range. Below it,
 * the squares of squares that follow fit a float. */
#define DCS_DAMAGE_POWER 1e10F

/* A run of samples with this many times the power of the ninth decile of runs is left out of the
 * level: 20 dB, above the 17 dB between an idle and a loaded symbol. */
#define DCS_LEVEL_OUTLIER 100.0F
/* A value this near to full scale is clipped: a little over one step of 8 bits. */
#define DCS_CLIPPING_MARGIN 0.009F

#endif
