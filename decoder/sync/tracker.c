#include "decoder/sync/tracker.h"

#include <math.h>

#define CARRIER_MEMORY 16 /* subframes */
#define CLOCK_MEMORY 128
#define DC_MEMORY 128
#define MOST_CLOCK_ERROR 300e-6
#define DELAYS_EACH_CORRECTION 8
#define LEAST_CORRECTED_S 40e-9
#define JUMP_S 0.8e-6F
#define SIGNIFICANT 3.5F /* standard deviations */
#define MOST_PROBES 24

void dcs_tracker_step(dcs_tracker *tracker, int64_t subframes)
{
    dcs_timing_advance(&tracker->timing, (double)subframes * 1e-3, tracker->rate_hz);
    tracker->tti += subframes;
}

int64_t dcs_tracker_end(const dcs_tracker *tracker, int ahead)
{
    return (int64_t)floor(tracker->timing.start +
                          (ahead + 1) * 1e-3 * tracker->rate_hz * (1 + tracker->timing.clock));
}

dcs_glance dcs_tracker_open(dcs_tracker *tracker)
{
    const int sfn = tracker->sfn_known ? (int)(tracker->tti / 10 % 1024) : DCS_UNKNOWN;
    dcs_grid_open(tracker->grid, &tracker->timing, tracker->tti, sfn);
    return dcs_grid_glance(tracker->grid, 0);
}

bool dcs_tracker_doubts(const dcs_tracker *tracker, float presence)
{
    return !(presence > dcs_minf(SIGNIFICANT + 0.5F, tracker->usual_presence / 2));
}

dcs_presence dcs_tracker_look_ahead(dcs_tracker *tracker, int64_t available, int64_t *needed)
{
    /* Enough subframes for a cell that has faded by 3 dB to stand out. */
    const float enough = 4 * SIGNIFICANT / dcs_maxf(tracker->usual_presence, 1);
    const int probes = dcs_min(dcs_max((int)(enough * enough), 4), MOST_PROBES);
    dcs_tracker probe = *tracker;
    float total = 0;
    for (int done = 0; done < probes;) {
        dcs_tracker_step(&probe, 1);
        if (dcs_downlink_symbols(tracker->config, (int)(probe.tti % 10)) == 0)
            continue;
        *needed = dcs_tracker_end(&probe, 0);
        if (*needed > available)
            return DCS_CELL_UNDECIDED;
        total += dcs_tracker_open(&probe).presence;
        if (total > SIGNIFICANT * sqrtf((float)++done)) {
            tracker->vouched_until = probe.tti;
            return DCS_CELL_THERE;
        }
    }
    return DCS_CELL_GONE;
}

/* Keeps the channel's mean delay at 0. It moves seldom and in small steps, since the estimator's
 * history and filter must follow. */
static void correct_delay(dcs_tracker *tracker, float delay_s)
{
    tracker->delay_s += delay_s / DELAYS_EACH_CORRECTION;
    if (++tracker->delays < DELAYS_EACH_CORRECTION)
        return;
    const double step = tracker->delay_s / 4;
    if (fabs(tracker->delay_s) > LEAST_CORRECTED_S) {
        dcs_timing_advance(&tracker->timing, step, tracker->rate_hz);
        dcs_estimator_shift(dcs_grid_estimator(tracker->grid), step);
    }
    tracker->delay_s = 0;
    tracker->delays = 0;
}

bool dcs_tracker_follow(dcs_tracker *tracker, dcs_glance glance)
{
    const dcs_drift drift = dcs_grid_lead(tracker->grid);
    const bool doubtful = dcs_tracker_doubts(tracker, glance.presence);
    tracker->usual_presence += (glance.presence - tracker->usual_presence) / 32;
    if (doubtful)
        return true;
    /* In a narrow band, fading alone moves the mean delay a long way. */
    const float excess = fabsf(glance.delay_s) - JUMP_S;
    if (drift.broken && excess > 0 && excess * excess > 36 * tracker->delay_variance)
        return false;
    tracker->delay_variance += (glance.delay_s * glance.delay_s - tracker->delay_variance) / 32;
    if (drift.broken)
        return true;
    if (drift.known) {
        dcs_timing *timing = &tracker->timing;
        tracker->updates = dcs_min(tracker->updates + 1, CARRIER_MEMORY);
        tracker->clock_weight =
            dcs_minf(tracker->clock_weight + drift.steadiness + 1e-3F, CLOCK_MEMORY);
        timing->cfo_hz += drift.cfo_hz / tracker->updates;
        timing->clock = fmax(
            fmin(timing->clock + drift.steadiness * drift.clock / (tracker->clock_weight + 0.2F),
                 MOST_CLOCK_ERROR),
            -MOST_CLOCK_ERROR);
    }
    return true;
}

void dcs_tracker_close(dcs_tracker *tracker, dcs_glance glance)
{
    if (!dcs_tracker_doubts(tracker, glance.presence))
        correct_delay(tracker, glance.delay_s);
    for (int antenna = 0; antenna < dcs_grid_describe(tracker->grid)->antennas; antenna++)
        tracker->timing.dc[antenna] += dcs_grid_dc(tracker->grid, antenna) / DC_MEMORY;
}
