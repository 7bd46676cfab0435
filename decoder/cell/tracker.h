/* Follows a cell's subframes in time and frequency, and notices when they stop coming. */
#ifndef DCS_DECODER_CELL_TRACKER_H
#define DCS_DECODER_CELL_TRACKER_H

#include "decoder/grid/grid_source.h"

typedef struct {
    dcs_grid *grid;
    const dcs_cell_config *config;
    double rate_hz;
    dcs_timing timing; /* of the subframe `tti` */
    int64_t tti;       /* counts subframes; modulo 10, the subframe's number */
    int sfn_offset;    /* the SFN is tti / 10 plus this, modulo 1024 */
    bool sfn_known;
    bool clock_given; /* by a stronger cell, which measures it better */

    float usual_presence;
    int64_t present_until; /* the cell is known to be there up to this subframe */
    int64_t clear_tti;     /* the last subframe in which it was not in doubt */
    int updates;           /* of the carrier */
    float clock_weight;    /* how many steady subframes the clock rests on */
    double delay_s;        /* the channel's mean, not yet corrected */
    int delays;
    float delay_variance;
} dcs_tracker;

/* Moves on by this many subframes, or back. */
void dcs_tracker_step(dcs_tracker *tracker, int64_t subframes);

/* The position just after the subframe `ahead` of this one. */
int64_t dcs_tracker_end(const dcs_tracker *tracker, int ahead);

/* False in a TDD uplink subframe. */
static inline bool dcs_tracker_in_downlink(const dcs_tracker *tracker)
{
    return dcs_downlink_symbols(tracker->config, (int)(tracker->tti % 10)) > 0;
}

/* When this subframe starts, in seconds of signal. */
static inline double dcs_tracker_time(const dcs_tracker *tracker)
{
    return tracker->timing.start / tracker->rate_hz;
}

/* Or DCS_UNKNOWN. */
int dcs_tracker_sfn(const dcs_tracker *tracker);

/* Opens the grid at this subframe. */
void dcs_tracker_open(dcs_tracker *tracker);

/* Does that, and measures its first pilots. */
dcs_crs_measurement dcs_tracker_measure(dcs_tracker *tracker);

/* Whether pilots of this presence leave it in doubt that the cell is there. */
bool dcs_tracker_doubts(const dcs_tracker *tracker, float presence);

typedef enum { DCS_CELL_THERE, DCS_CELL_GONE, DCS_CELL_UNDECIDED } dcs_presence;

/* Settles a doubt by the subframes that follow, as far as they end before `available`. If that is
 * not far enough, sets `needed`. Leaves the grid at another subframe. */
dcs_presence dcs_tracker_look_ahead(dcs_tracker *tracker, int64_t available, int64_t *needed);

/* Gives the estimator the open subframe's first pilots, and corrects the timing of the next ones.
 * False if the subframe's timing has jumped. */
bool dcs_tracker_follow(dcs_tracker *tracker, dcs_crs_measurement measurement);

/* The subframe is done with: corrects the delay, and the DC offset by the symbols demodulated. */
void dcs_tracker_close(dcs_tracker *tracker, dcs_crs_measurement measurement);

#endif
