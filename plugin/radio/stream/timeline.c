#include "plugin/radio/stream/timeline.h"

#include <SoapySDR/Constants.h>
#include <SoapySDR/Errors.h>
#include <math.h>

/* Timestamps are rounded to nanoseconds, and some drivers count at another clock's ticks. */
#define TOLERANCE_SAMPLES 2
/* Longer silences end in a restart, so a longer jump is the clock being set. */
#define LONGEST_LOSS_S 10.0

/* Timestamps that jump at most reads are taken from the host's clock, and say nothing of losses.
 * Believing them would end every lock. */
#define DOUBT_PER_JUMP 8
#define DOUBT_LIMIT 64
#define DOUBT_MOST 256

/* Samples by which the timestamp is later than the count since the last one predicts. */
static double jump(dcs_timeline *timeline, long long time_ns)
{
    long long elapsed_ns;
    if (__builtin_sub_overflow(time_ns, timeline->stamp_ns, &elapsed_ns))
        elapsed_ns = -1;
    double samples = round((double)elapsed_ns * 1e-9 * timeline->rate_hz) - (double)timeline->since;
    if (fabs(samples) <= TOLERANCE_SAMPLES) {
        timeline->doubt -= timeline->doubt > 0;
        return 0;
    }
    if (timeline->doubt < DOUBT_MOST && !timeline->overflowed)
        timeline->doubt += DOUBT_PER_JUMP;
    return timeline->doubt > DOUBT_LIMIT ? 0 : samples;
}

dcs_gap dcs_timeline_read(dcs_timeline *timeline, int result, int flags, long long time_ns)
{
    if (result <= 0) {
        /* The gap is reported with the next samples, whose timestamp may tell its length. */
        timeline->overflowed |= result != 0 && result != SOAPY_SDR_TIMEOUT;
        return (dcs_gap){0};
    }
    double samples = 0;
    /* A repeated timestamp is an earlier read's, left in place. */
    if ((flags & SOAPY_SDR_HAS_TIME) && !(timeline->stamped && time_ns == timeline->stamp_ns)) {
        if (timeline->stamped)
            samples = jump(timeline, time_ns);
        timeline->stamped = true;
        timeline->stamp_ns = time_ns;
        timeline->since = 0;
    }
    timeline->since += result;

    dcs_gap gap = {.present = timeline->overflowed || samples != 0,
                   .reason = timeline->overflowed ? DCS_GAP_OVERFLOW : DCS_GAP_TIMESTAMP};
    if (samples > 0 && samples < LONGEST_LOSS_S * timeline->rate_hz)
        gap.lost = (uint64_t)samples;
    timeline->overflowed = false;
    return gap;
}
