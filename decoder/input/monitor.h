/* Measurements of the whole input: its level, clipping, DC offset and spectrum. */
#ifndef DCS_DECODER_INPUT_MONITOR_H
#define DCS_DECODER_INPUT_MONITOR_H

#include <dciscope/records.h>

#include "dsp/fft.h"
#include "dsp/stream.h"

/* Starts as zeros. */
typedef struct {
    int measurements;
    double level_dbfs;
    double clipping;
    bool silent; /* the samples are constant */
    dcs_cf dc[DCS_MAX_CHANNELS];
    dcs_fft *fft;
} dcs_monitor;

void dcs_monitor_free(dcs_monitor *monitor);

/* Each looks at the samples from `from` to before `to`. */
void dcs_monitor_level(dcs_monitor *monitor, dcs_stream *stream, int64_t from, int64_t to);

/* Fills `power`, from the first antenna. False without memory. */
bool dcs_monitor_spectrum(dcs_monitor *monitor, dcs_stream *stream, int64_t from, int64_t to,
                          dcs_spectrum_record *spectrum);

#endif
