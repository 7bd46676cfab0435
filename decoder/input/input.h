/* The input: owns the samples, finds the carriers in them, runs those on threads, and merges their
 * records in the order of the signal.
 *
 * Carriers are added and dropped, and cells chosen, only at fixed positions, where every carrier
 * has come equally far. So the records depend neither on the threads nor on the pushes' sizes. */
#ifndef DCS_DECODER_INPUT_INPUT_H
#define DCS_DECODER_INPUT_INPUT_H

#include "decoder/input/config.h"
#include "dsp/stream.h"

typedef struct dcs_input dcs_input;

/* NULL without memory. */
dcs_input *dcs_input_create(const dcs_config *config, dcs_record_fn *emit, void *context);
void dcs_input_destroy(dcs_input *input);

/* Lend or offer it samples, then call dcs_input_decode. */
dcs_stream *dcs_input_stream(dcs_input *input);

/* These three return 0 or a negative errno. */
int dcs_input_decode(dcs_input *input);
int dcs_input_gap(dcs_input *input, int64_t count, dcs_gap_reason reason);
int dcs_input_finish(dcs_input *input);

void dcs_input_set_frequency(dcs_input *input, double frequency_hz);
void dcs_input_set_effort(dcs_input *input, dcs_effort effort);
void dcs_input_limit_cells(dcs_input *input, int cells);

typedef struct {
    dcs_stats totals; /* `samples` is left at 0 */
    int cells;
    int carriers;
    int threads;
} dcs_input_stats;

dcs_input_stats dcs_input_get_stats(const dcs_input *input);

#endif
