/* Finds a recording's rate and format by trying the usual ones against its signal. */
#ifndef DCS_PLUGIN_FILE_GUESS_PROBE_H
#define DCS_PLUGIN_FILE_GUESS_PROBE_H

#include <dciscope/dciscope.h>

#include "plugin/file/formats/layout.h"
#include "plugin/file/guess/statistics.h"

/* A way to read the bytes, and the cell that it shows. */
typedef struct {
    dcs_sample_type type;
    int channels;
    double rate_hz;
    int pci;
    double snr_db;
} dcs_reading;

/* What may differ from the layout, whose own values go first. */
enum {
    DCS_PROBE_RATE = 1,
    DCS_PROBE_FORMAT = 2,
    DCS_PROBE_BYTE_ORDER = 4,
    DCS_PROBE_CHANNELS = 8,
    DCS_PROBE_BRIEFLY = 16 /* only the usual rates at which the signal shows a cyclic prefix */
};

/* A MIB's CRC shows that there is a cell, and its SNR which reading is the best. */
bool dcs_probe(dcs_bytes *input, const dcs_layout *layout, unsigned vary, dcs_reading *best);

/* Up to `room` bytes of whole samples, from near the start. Returns how many. */
size_t dcs_probe_excerpt(dcs_bytes *input, const dcs_layout *layout, void *bytes, size_t room);

#endif
