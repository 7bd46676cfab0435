/* A stretch of a stream to be searched. It reads through its own copy of the stream, which it holds
 * only until the stream is next changed, and takes wild samples as 0. */
#ifndef DCS_DSP_SYNC_BAND_WINDOW_H
#define DCS_DSP_SYNC_BAND_WINDOW_H

#include <stdbool.h>

#include "dsp/stream.h"

typedef struct {
    dcs_stream stream;
    double rate_hz;
    int64_t from;
    int64_t to;
    dcs_level level;
    float gain; /* brings the power to 1 */
} dcs_window;

/* False if there is no signal at all. */
bool dcs_window_open(dcs_window *window, const dcs_stream *stream, double rate_hz, int64_t from,
                     int64_t to);

static inline double dcs_window_seconds(const dcs_window *window)
{
    return (double)(window->to - window->from) / window->rate_hz;
}

/* Samples less their mean, times the gain. */
void dcs_window_read(dcs_window *window, int antenna, int64_t from, int count, dcs_cf *out);

#endif
