/* The tuned numbers of PBCH, PCFICH and PDCCH reception. "By trial" means on the simulator's cells
 * in noise and fading. */
#ifndef DCS_DECODER_PHY_PARAMETERS_H
#define DCS_DECODER_PHY_PARAMETERS_H

/* A CCE's presence, in nats: from 20 to 1 it counts as having power, and below the second no
 * candidate is made of it. */
#define DCS_POWERED_NATS 3.0F
#define DCS_SILENT_NATS (-15.0F)
/* Below this (1 in 400), it is not counted as interference to a neighbour. */
#define DCS_NEGLIGIBLE_NATS (-6.0F)

/* The usual amplitude of a PDCCH, over the reference signals': its bounds (-14 to +10 dB, past any
 * power control), and the DCIs that it is averaged over. */
#define DCS_LEAST_PDCCH_AMPLITUDE 0.2F
#define DCS_MOST_PDCCH_AMPLITUDE 3.0F
#define DCS_AMPLITUDE_MEMORY 30.0F
/* One DCI's amplitude spreads by this share about the usual: power control of 2 or 3 dB. */
#define DCS_AMPLITUDE_SPREAD 0.25F
/* A symbol's noise over the expected: its bounds, the most that one REG may show, and the REGs
 * that it is averaged over; by trial. */
#define DCS_LEAST_NOISE_RATIO 0.05F
#define DCS_MOST_NOISE_RATIO 100.0F
#define DCS_MOST_REG_NOISE 8.0F
#define DCS_NOISE_RATIO_MEMORY 120.0F

/* Burstiness is the variance of the REGs' noise power over its mean squared. Above this, each REG
 * is weighted by the noise that it shows; steady noise measures below 0.1. */
#define DCS_BURSTY 0.15F
#define DCS_BURSTINESS_MEMORY 400 /* REGs */
#define DCS_MOST_BURST 6.0F       /* a REG's noise over the usual, so that no outlier prevails */
/* There, more than this many times a CCE's usual power is put down to interference; by trial. */
#define DCS_MOST_CCE_POWER 1.5F

/* The symbols of a CCE without a DCI are subtracted above this mean ratio (6 dB). Below it, their
 * expected values would take as much of the neighbour's signal with them. */
#define DCS_CLEAR_CCE_SNR 4.0F

/* The all-zero MIB's agreement, in standard deviations, of at most sqrt(120) = 11; noise passes it
 * less than once in 10^11 times. */
#define DCS_ZERO_MIB_SIGMAS 7.0F
/* The PBCH's first symbol confirms the MIB if it can prove this many nats, and this few are against
 * it. Another frame's bits would differ in a third of their places or more. */
#define DCS_MIB_CONFIRMING_NATS 45.0F
#define DCS_MIB_DISSENTING_NATS 10.0F
/* Another MIB is believed if it beats the expected one by the first, and proves the second: that
 * of its 24 bits and CRC by chance, and a margin. */
#define DCS_OTHER_MIB_LEAD_NATS 15.0F
#define DCS_OTHER_MIB_NATS 40.0F
/* Agreement with the expected MIB, in standard deviations: confirmed; not absent; and the expected
 * agreement from which its lack is a contradiction. By trial. */
#define DCS_MIB_CONFIRMED_SIGMAS 4.0F
#define DCS_MIB_PRESENT_SIGMAS 3.0F
#define DCS_MIB_PLAIN_SIGMAS 10.0F

#endif
