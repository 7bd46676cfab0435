/* A run's last words: what was decoded, or at which stage it failed and what to try. */
#ifndef DCS_APPS_COMMON_SUMMARY_H
#define DCS_APPS_COMMON_SUMMARY_H

#include <dciscope/dciscope.h>

/* Starts as zeros. */
typedef struct {
    dcs_cell_record cell;
    int users;
    uint8_t seen[65536 / 8];
} run_summary;

void summary_add(run_summary *summary, const dcs_record *record);

void summary_print(const run_summary *summary, const dcs_settings *settings, const dcs_stats *stats,
                   double cpu_s);

/* Says why nothing has been decoded, and returns the exit status for it. `advice` may be NULL. */
int summary_explain(const run_summary *summary, const dcs_settings *settings,
                    const dcs_stats *stats, const char *advice);

#endif
