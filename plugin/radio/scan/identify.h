/* Runs the receiver on a cell that has been found, for what the MIB does not say. */
#ifndef DCS_PLUGIN_RADIO_IDENTIFY_H
#define DCS_PLUGIN_RADIO_IDENTIFY_H

#include "dsp/stream.h"
#include "plugin/radio/scan/survey.h"

/* Fills in the clock error and, if the cell is covered, its SIB1. Returns 0 or -ENOMEM. */
int dcs_scan_identify(dcs_stream *input, double rate_hz, dcs_scan_cell *cell);

#endif
