/* Finds lost samples from what readStream returns: its error codes and its timestamps. Losses that
 * show in neither are left to the receiver, which sees the signal's own timing jump. */
#ifndef DCS_PLUGIN_RADIO_TIMELINE_H
#define DCS_PLUGIN_RADIO_TIMELINE_H

#include "plugin/radio/stream/ring.h"

/* For a stream that has just started, set the rate and leave the rest zero. */
typedef struct {
    double rate_hz;

    bool stamped;
    long long stamp_ns; /* the last timestamp */
    uint64_t since;     /* samples from that timestamp on */
    bool overflowed;
    int doubt; /* rises with jumps and falls with steady reads */
} dcs_timeline;

/* Takes the outcome of one read, and returns the gap that comes before its samples. */
dcs_gap dcs_timeline_read(dcs_timeline *timeline, int result, int flags, long long time_ns);

#endif
