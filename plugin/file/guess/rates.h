/* The sample rates to try on a signal, the most promising first. */
#ifndef DCS_PLUGIN_FILE_GUESS_RATES_H
#define DCS_PLUGIN_FILE_GUESS_RATES_H

#include <dciscope/samples.h>

#include <stdbool.h>

enum { DCS_RANKED_RATES = 48, DCS_RANKING_SAMPLES = 1 << 18 };

/* Looks at the first channel, and DCS_RANKING_SAMPLES at most. Returns -ENOMEM, or how many of
 * the first rates stand out from what noise would give. Places that are left over stay as they
 * were. */
int dcs_rank_rates(const void *samples, dcs_sample_format format, int channels, size_t count,
                   bool usual_only, double rates_hz[DCS_RANKED_RATES]);

#endif
