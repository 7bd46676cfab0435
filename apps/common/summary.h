/* A run's last words: what was decoded, or at which stage it failed and what to try. */
#ifndef DCS_APPS_COMMON_SUMMARY_H
#define DCS_APPS_COMMON_SUMMARY_H

#include "decoder/input/config.h"
#include "plugin/records/rnti_count.h"

typedef struct {
    dcs_record record; /* its latest cell record */
    int64_t dcis;
    dcs_rnti_count users;
} cell_summary;

/* Starts as zeros. Past the limit, or without memory, a new cell counts only in the totals. */
typedef struct {
    int count;
    cell_summary *cells[DCS_MAX_CELLS];
    dcs_record latest_cell;
} run_summary;

void run_summary_free(run_summary *summary);

void run_summary_add(run_summary *summary, const dcs_record *record);

void run_summary_print(const run_summary *summary, const dcs_settings *settings,
                       const dcs_stats *stats, double cpu_s);

/* Says why nothing has been decoded, and returns the exit status for it. `advice` may be NULL. */
int run_summary_explain(const run_summary *summary, const dcs_config *config,
                        const dcs_stats *stats, const char *advice);

#endif
