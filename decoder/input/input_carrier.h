/* A carrier as the input holds it: where it lies, its own view of the samples, and its records
 * until they are merged. While it runs it touches nothing but itself. */
#ifndef DCS_DECODER_INPUT_INPUT_CARRIER_H
#define DCS_DECODER_INPUT_INPUT_CARRIER_H

#include "decoder/carrier/carrier.h"
#include "decoder/input/channel_name.h"
#include "decoder/input/config.h"
#include "decoder/input/monitor.h"
#include "decoder/input/queue.h"
#include "dsp/downconverter.h"

typedef struct {
    double offset_hz; /* as measured */
    int n_prb;        /* 0: it is read as it is, at the centre, without a filter */
} dcs_carrier_tuning;

typedef struct {
    const dcs_config *config;
    dcs_carrier_tuning tuning;
    dcs_channel_name name;
    dcs_stream view;              /* of the input's samples */
    dcs_downconverter *converter; /* NULL without a filter */
    dcs_carrier *carrier;
    dcs_record_queue queue;
    int error;
    bool finished;
    bool unannounced;       /* it is new, and none of its records has gone out */
    bool cell_records_only; /* records without a cell are left to another carrier */

    /* The input's, as last measured; a filtered carrier's status records take them. */
    double level_dbfs;
    double clipping;
    int64_t samples_lost;

    /* Its cells that may be reported, when last heard, strongest first, and how many are reported
     * and decoded. */
    int n_cells;
    dcs_carrier_cell cells[DCS_MAX_CARRIER_CELLS];
    bool mirrored;
    int reported;
    int decoded;
    int64_t heard_at; /* a position of the input */
} dcs_input_carrier;

/* That of all its subcarriers, the one at DC too. */
double dcs_occupied_width_hz(int n_prb);

/* Borrows the configuration, and starts at the position `from`. NULL without memory. */
dcs_input_carrier *dcs_input_carrier_create(const dcs_config *config, dcs_carrier_tuning tuning,
                                            const dcs_stream *input, int64_t from);
void dcs_input_carrier_destroy(dcs_input_carrier *self);

/* Decodes the input up to a position. */
void dcs_input_carrier_run(dcs_input_carrier *self, const dcs_stream *input, int64_t to);

/* Call after dcs_stream_keep, which moves the samples and gives the caller's buffer back. */
void dcs_input_carrier_refresh(dcs_input_carrier *self, const dcs_stream *input);

/* Each follows a run: the input skips `count` samples there, or this carrier ends there. */
void dcs_input_carrier_gap(dcs_input_carrier *self, int64_t count, dcs_gap_reason reason);
void dcs_input_carrier_finish(dcs_input_carrier *self);

/* The input's first position that may still be read. */
int64_t dcs_input_carrier_oldest_needed(dcs_input_carrier *self);

/* No record that has yet to join the queue is earlier than this. */
double dcs_input_carrier_horizon_s(const dcs_input_carrier *self);

void dcs_input_carrier_take_level(dcs_input_carrier *self, const dcs_monitor *monitor);

/* How many of its cells are locked and reported now. */
int dcs_input_carrier_reported_cells(const dcs_input_carrier *self);

/* Brings `cells` up to date, unless some are not being decoded. Returns whether any is locked. */
bool dcs_input_carrier_measure(dcs_input_carrier *self, int64_t position);

/* Reports its strongest `reported` cells, and decodes at most `decoded`. While it is unannounced,
 * the records of the others are taken back. */
void dcs_input_carrier_set_cells(dcs_input_carrier *self, int reported, int decoded);

/* Sets `cell_records_only`, and takes back such records. */
void dcs_input_carrier_drop_no_cell_records(dcs_input_carrier *self);

/* Whether its subcarriers reach this distance from the input's centre. */
bool dcs_input_carrier_covers(const dcs_input_carrier *self, double offset_hz);

#endif
