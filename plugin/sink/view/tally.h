/* What the terminal view knows of a cell: its latest records, and sums of its transmissions, with
 * or without a DCI. */
#ifndef DCS_PLUGIN_SINK_VIEW_TALLY_H
#define DCS_PLUGIN_SINK_VIEW_TALLY_H

#include "plugin/records/profile.h"
#include "plugin/records/rnti_count.h"

#define DCS_TALLY_HISTORY 120
#define DCS_TALLY_STEP_S 0.1

/* Each sum is kept twice: over the whole run, and fading with a time constant of a second. */
typedef enum { DCS_PERIOD_RECENT, DCS_PERIOD_WHOLE, DCS_PERIODS } dcs_period;

enum {
    DCS_SUM_SECONDS, /* of signal decoded */
    DCS_SUM_SUBFRAMES,
    DCS_SUM_DL_ROOM, /* PRBs on offer */
    DCS_SUM_UL_ROOM,
    DCS_SUM_DL_PRBS,
    DCS_SUM_UL_PRBS,
    DCS_SUM_DL_BITS,
    DCS_SUM_UL_BITS,
    DCS_SUM_CCE_ROOM,
    DCS_SUM_CCES,
    DCS_SUM_UNEXPLAINED,
    DCS_SUM_DCIS,
    DCS_SUM_IMPLICIT,
    DCS_SUM_DL_BLOCKS,
    DCS_SUM_DL_MCS, /* of first transmissions */
    DCS_SUM_DL_FIRSTS,
    DCS_SUMS
};

typedef struct {
    double sums[DCS_PERIODS][DCS_SUMS];
    double last_time;
    int rnti;
    dcs_format format; /* of its latest downlink grant */
    bool epdcch;
} dcs_tally_user;

typedef struct {
    dcs_profile profile;
    double time;
    int64_t gaps;
    double sums[DCS_PERIODS][DCS_SUMS];
    double prb_grants[DCS_PERIODS][DCS_MAX_PRB];
    double step_sums[DCS_SUMS]; /* the whole-run sums when this step began */
    double line_sums[DCS_SUMS]; /* and at the last line written off a terminal */
    double step_time;
    double subframe_time;
    int64_t steps;
    float history[3][DCS_TALLY_HISTORY]; /* downlink, uplink and control load: a ring of steps */
    dcs_rnti_count rntis;
    int n_users;
    uint16_t user_numbers[UINT16_MAX + 1]; /* by RNTI: its index in `users`, plus one */
    dcs_tally_user users[1024];
} dcs_tally;

/* A tally starts as zeros, but for its profile. */
void dcs_tally_add(dcs_tally *tally, const dcs_record *record);

/* Stores the busiest users, in order, and returns how many. */
int dcs_tally_top(const dcs_tally *tally, dcs_period span, const dcs_tally_user **top, int room);

static inline double dcs_tally_ratio(const double *sums, int part, int whole)
{
    return sums[whole] > 0 ? sums[part] / sums[whole] : 0;
}

#endif
