/* Finds a recording's rate and format by trying the usual ones against its signal. */
#ifndef DCS_PLUGIN_FILE_PROBE_H
#define DCS_PLUGIN_FILE_PROBE_H

#include <dciscope/dciscope.h>

#include "plugin/file/formats/layout.h"

typedef struct {
    dcs_sample_type type;
    int channels;
    double rate_hz;
    dcs_cell cell;
} dcs_probe_result;

enum { DCS_PROBE_RATE = 1, DCS_PROBE_FORMAT = 2, DCS_PROBE_CHANNELS = 4 };

/* `vary` says what may differ from the layout, whose own values go first. The MIB's CRC decides. */
bool dcs_probe(dcs_bytes *input, const dcs_layout *layout, unsigned vary, dcs_probe_result *found);

/* The format that the first samples look like. Cheap: it seeks no cell. */
bool dcs_probe_format(dcs_bytes *input, const dcs_layout *layout, dcs_sample_format *format);

#endif
