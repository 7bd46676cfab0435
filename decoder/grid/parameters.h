/* The tuned numbers of the grid and of cancellation. */
#ifndef DCS_DECODER_GRID_PARAMETERS_H
#define DCS_DECODER_GRID_PARAMETERS_H

/* Below these ratios (15 and 9 dB) the second reference symbol, then all of them, are worth their
 * transforms; by trial on the simulator's fading channels. */
#define DCS_WEAK_SNR 32.0F
#define DCS_VERY_WEAK_SNR 8.0F
/* A channel counts as still while its change is below this share of the noise (0.4 dB lost), or
 * below this share of its own power (-25 dB). */
#define DCS_STILL_NOISE_SHARE 0.1F
#define DCS_STILL_POWER_SHARE 0.003F

/* Cells whose subframes start this close are subtracted subcarrier by subcarrier: with the window
 * between them, both mean delays stay within the prefix. */
#define DCS_ALIGNED_S 3.5e-6
/* Their carriers must be this close too; the leakage that is ignored is then 28 dB down. */
#define DCS_ALIGNED_HZ 300.0
/* The share of an unsynchronised neighbour's mean power that is taken to leak into every
 * subcarrier; about what an idle PRB gets from a busy one three PRBs away. */
#define DCS_LEAKED_SHARE 0.01F

/* A neighbour's power in elements of which nothing is known, relative to its reference signals,
 * before any of its subframes has been decoded: half load. */
#define DCS_FIRST_LOAD 0.5F
/* Decoded subframes over which that load is averaged: enough to halve the spread twice. */
#define DCS_LOAD_MEMORY 16
/* The fit of the ports that send PSS and SSS is drawn to 0 by this share of their power, since the
 * ports' channels can be alike over six PRBs. */
#define DCS_SYNC_FIT_RIDGE 0.02

#endif
