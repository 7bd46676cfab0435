#include "decoder/cell/tracker.h"

#include <math.h>

#include "decoder/cell/parameters.h"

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

int dcs_tracker_sfn(const dcs_tracker *tracker)
{
    return tracker->sfn_known ? (int)((tracker->tti / 10 + tracker->sfn_offset) % 1024)
                              : DCS_UNKNOWN;
}

void dcs_tracker_open(dcs_tracker *tracker)
{
    dcs_grid_open(tracker->grid, &tracker->timing, tracker->tti, dcs_tracker_sfn(tracker));
}

dcs_crs_measurement dcs_tracker_measure(dcs_tracker *tracker)
{
    dcs_tracker_open(tracker);
    return dcs_grid_measure_crs(tracker->grid, 0);
}

bool dcs_tracker_doubts(const dcs_tracker *tracker, float presence)
{
    return !(presence > dcs_minf(DCS_SIGNIFICANT_PRESENCE + 0.5F, tracker->usual_presence / 2));
}

dcs_presence dcs_tracker_look_ahead(dcs_tracker *tracker, int64_t available, int64_t *needed)
{
    /* Enough subframes for a cell that has faded, or whose late echoes prevail, to stand out. */
    const float enough = 6 * DCS_SIGNIFICANT_PRESENCE / dcs_maxf(tracker->usual_presence, 1);
    const int probes = dcs_min(dcs_max((int)(enough * enough), DCS_LEAST_PROBES), DCS_MOST_PROBES);
    dcs_tracker probe = *tracker;
    float total = 0;
    /* A stronger cell that has just appeared leaves little of it, which takes more to show. */
    for (int done = 0; done < probes ||
                       (done < DCS_MOST_PROBES && total > DCS_PROMISING_PRESENCE * (float)done);) {
        dcs_tracker_step(&probe, 1);
        if (!dcs_tracker_in_downlink(&probe))
            continue;
        *needed = dcs_tracker_end(&probe, 0);
        if (*needed > available)
            return DCS_CELL_UNDECIDED;
        total += dcs_maxf(dcs_tracker_measure(&probe).presence, DCS_LEAST_PROBE_PRESENCE);
        if (total > DCS_SIGNIFICANT_PRESENCE * sqrtf((float)++done)) {
            tracker->present_until = probe.tti;
            return DCS_CELL_THERE;
        }
    }
    return DCS_CELL_GONE;
}

static void adjust_clock(dcs_tracker *tracker, double change)
{
    if (tracker->clock_given)
        return;
    tracker->timing.clock =
        fmax(fmin(tracker->timing.clock + change, DCS_MOST_CLOCK_ERROR), -DCS_MOST_CLOCK_ERROR);
}

/* Keeps the channel's mean delay at 0. It moves seldom and in small steps, since the estimator's
 * history and filter must follow. Steps that keep coming tell of the clock, which matters where
 * fast fading hides its drift. */
static void correct_delay(dcs_tracker *tracker, float delay_s)
{
    tracker->delay_s += delay_s / DCS_DELAYS_EACH_CORRECTION;
    if (++tracker->delays < DCS_DELAYS_EACH_CORRECTION && fabs(tracker->delay_s) < DCS_FAR_DELAY_S)
        return;
    const double mean = tracker->delay_s * DCS_DELAYS_EACH_CORRECTION / tracker->delays;
    const double step =
        mean * (fabs(mean) > DCS_FAR_DELAY_S ? DCS_FAR_DELAY_GAIN : DCS_NEAR_DELAY_GAIN);
    if (fabs(mean) > DCS_LEAST_CORRECTED_S) {
        dcs_timing_advance(&tracker->timing, step, tracker->rate_hz);
        dcs_grid_shift(tracker->grid, step);
        adjust_clock(tracker,
                     step / (DCS_CLOCK_LOOP_S + DCS_CLOCK_LOOP_EACH_S * tracker->clock_weight));
    }
    tracker->delay_s = 0;
    tracker->delays = 0;
}

bool dcs_tracker_follow(dcs_tracker *tracker, dcs_crs_measurement measurement)
{
    /* On a weak cell doubt is mere chance. On a strong one it means a burst or a dropout. */
    const bool doubtful = dcs_tracker_doubts(tracker, measurement.presence);
    const bool spoiled = measurement.presence < DCS_SIGNIFICANT_PRESENCE &&
                         tracker->usual_presence > 2 * DCS_SIGNIFICANT_PRESENCE;
    const dcs_drift drift = dcs_grid_lead(tracker->grid, !spoiled);
    tracker->usual_presence +=
        (measurement.presence - tracker->usual_presence) / DCS_PRESENCE_MEMORY;
    if (doubtful)
        return true;
    tracker->clear_tti = tracker->tti;
    /* In a narrow band, fading alone moves the mean delay a long way. */
    const float excess = fabsf(measurement.delay_s) - DCS_DELAY_JUMP_S;
    if (drift.broken && excess > 0 &&
        excess * excess > DCS_DELAY_JUMP_SIGMAS * DCS_DELAY_JUMP_SIGMAS * tracker->delay_variance)
        return false;
    tracker->delay_variance +=
        (measurement.delay_s * measurement.delay_s - tracker->delay_variance) / DCS_PRESENCE_MEMORY;
    if (drift.broken)
        return true;
    if (drift.known) {
        tracker->updates = dcs_min(tracker->updates + 1, DCS_CARRIER_MEMORY);
        tracker->clock_weight =
            dcs_minf(tracker->clock_weight + drift.steadiness + 1e-3F, DCS_CLOCK_MEMORY);
        tracker->timing.cfo_hz += drift.cfo_hz / tracker->updates;
        adjust_clock(tracker, drift.steadiness * drift.clock / (tracker->clock_weight + 1));
    }
    return true;
}

void dcs_tracker_close(dcs_tracker *tracker, dcs_crs_measurement measurement)
{
    if (dcs_tracker_doubts(tracker, measurement.presence))
        return;
    for (int antenna = 0; antenna < dcs_grid_describe(tracker->grid)->antennas; antenna++) {
        /* A burst far above the signal's level must not throw it far. */
        const dcs_cf offset = dcs_grid_dc(tracker->grid, antenna);
        tracker->timing.dc[antenna] +=
            offset / (DCS_DC_MEMORY * (1 + cabsf(offset) * tracker->timing.gain));
    }
    correct_delay(tracker, measurement.delay_s);
}
