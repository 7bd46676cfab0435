/* The sample rates to try on a signal, the most promising first. */
#ifndef DCS_PLUGIN_FILE_GUESS_RATES_H
#define DCS_PLUGIN_FILE_GUESS_RATES_H

#include <dciscope/samples.h>

enum { DCS_RANKED_RATES = 48, DCS_RANKING_SAMPLES = 1 << 18 };

/* Looks at the first channel, and DCS_RANKING_SAMPLES at most. Returns 0 or -ENOMEM. */
int dcs_rank_rates(const void *samples, dcs_sample_format format, int channels, size_t count,
                   double rates_hz[DCS_RANKED_RATES]);

#endif
