/* One carrier, centred in a stream: finds its cells, and decodes them. It shares nothing with other
 * carriers, so each can have a thread. Every decision rests on sample positions alone, never on how
 * far the stream reached at each call. */
#ifndef DCS_DECODER_CARRIER_CARRIER_H
#define DCS_DECODER_CARRIER_CARRIER_H

#include <dciscope/dciscope.h>

#include "dsp/stream.h"

#define DCS_MAX_CARRIER_CELLS 6
/* A carrier never needs samples older than this. */
#define DCS_CARRIER_HISTORY_S 0.13

typedef struct {
    dcs_settings settings;  /* with the stream's own rate */
    int cells;              /* to report, the strongest first; others are only cancelled */
    double expected_cfo_hz; /* where the search for cells begins */
    double clock_ppm;       /* the sample clock's known error */
} dcs_carrier_settings;

typedef struct dcs_carrier dcs_carrier;

/* Borrows the stream, and starts at its first sample. Records come in the order of the signal for
 * each cell, with `pci` and `time` set. NULL without memory. */
dcs_carrier *dcs_carrier_create(const dcs_carrier_settings *settings, dcs_stream *stream,
                                dcs_record_fn *emit, void *context);
void dcs_carrier_destroy(dcs_carrier *carrier);

/* Decodes as far as the stream reaches. These three return 0 or a negative errno. */
int dcs_carrier_run(dcs_carrier *carrier);

/* The stream is about to skip `count` samples; 0 if the amount is unknown. */
int dcs_carrier_gap(dcs_carrier *carrier, int64_t count, dcs_gap_reason reason);

/* The stream has ended: decodes what is left, and releases every held record. */
int dcs_carrier_finish(dcs_carrier *carrier);

/* The first position that may still be read. */
int64_t dcs_carrier_oldest_needed(const dcs_carrier *carrier);

/* No record that is still to come has an earlier time than this. */
double dcs_carrier_horizon_s(const dcs_carrier *carrier);

typedef struct {
    dcs_cell cell;
    double rsrp_dbfs; /* a reference element's mean power, in the stream's scale */
    double cfo_hz;
    bool reported;
} dcs_carrier_cell;

/* The cells that are locked now, strongest first; returns how many. */
int dcs_carrier_list_cells(const dcs_carrier *carrier, dcs_carrier_cell out[DCS_MAX_CARRIER_CELLS]);

/* How many of the strongest cells are reported, and how many are decoded at all; either may be 0. A
 * reported cell that the second limit gives up gets a gap. */
void dcs_carrier_set_cells(dcs_carrier *carrier, int reported, int decoded);

void dcs_carrier_set_effort(dcs_carrier *carrier, dcs_effort effort);

/* Summed over its reported cells; `samples` is left at 0. */
dcs_stats dcs_carrier_stats(const dcs_carrier *carrier);

#endif
