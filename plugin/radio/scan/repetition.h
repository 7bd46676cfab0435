/* A cheap sign of a cell's centre, which needs neither a noise floor nor the carrier offset: the
 * PSS is the one symbol that repeats every 5 ms. */
#ifndef DCS_PLUGIN_RADIO_REPETITION_H
#define DCS_PLUGIN_RADIO_REPETITION_H

#include "dsp/vector.h"

/* Just holds the PSS, so that noise is independent from sample to sample. */
#define DCS_REPETITION_RATE_HZ 960e3

/* Noise passes this a few times in a hundred; in 80 ms a PSS does from about -9 dB. */
#define DCS_REPETITION_THRESHOLD 9.0

/* The squared standard score of the symbol that repeats best, in samples with a flat spectrum. */
double dcs_repetition_score(const dcs_cf *samples, size_t count);

#endif
