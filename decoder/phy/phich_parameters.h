/* The tuned numbers of the PHICH receiver. Amplitudes are relative to a reference signal's. */
#ifndef DCS_DECODER_PHY_PHICH_PARAMETERS_H
#define DCS_DECODER_PHY_PHICH_PARAMETERS_H

/* An indicator teaches the cell's usual amplitude if it lies in this range, chosen as -14 to +15
 * dB (commercial recordings have +6 to +8), and so many standard deviations from 0, which noise
 * passes once in 16,000 times. */
#define DCS_PHICH_LEAST_AMPLITUDE 0.2F
#define DCS_PHICH_MOST_AMPLITUDE 5.6F
#define DCS_PHICH_CLEAR_SIGMAS 4.0F
/* In indicators; chosen so that several users' power control averages out. */
#define DCS_PHICH_AMPLITUDE_MEMORY 100.0F

/* The standard deviation of one indicator's amplitude, over the usual one; chosen to allow for
 * about 3 dB of power control either way. */
#define DCS_PHICH_SPREAD 0.3F

/* The power, over the usual one, that a group's other sequences leak into a resource through errors
 * of the channel estimate. Chosen as -20 dB; it bounds the LLRs of a strong signal. */
#define DCS_PHICH_LEAKAGE 0.01F

/* In nats: about one resource in eight is taken to be in use, as on a busy cell. */
#define DCS_PHICH_SENT_LOG_ODDS (-2.0F)

#endif
