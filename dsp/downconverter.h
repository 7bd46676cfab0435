/* Takes one carrier out of a wide stream: shifts it to the centre, filters it and lowers the rate,
 * by overlap-save FFTs. A block is computed only when its samples are read, so the symbols that a
 * receiver leaves alone cost nothing. The filter has no delay: position 0 is the same instant in
 * both streams, and a tone in the passband keeps its level. */
#ifndef DCS_DSP_DOWNCONVERTER_H
#define DCS_DSP_DOWNCONVERTER_H

#include <stdbool.h>

#include "dsp/stream.h"

typedef struct dcs_downconverter dcs_downconverter;

/* Borrows `input`, and passes `width_hz` around `offset_hz`. NULL without memory. */
dcs_downconverter *dcs_downconverter_create(dcs_stream *input, double rate_hz, double offset_hz,
                                            double width_hz);
void dcs_downconverter_destroy(dcs_downconverter *converter);

/* A multiple of 15 kHz, where the input's rate allows one. */
double dcs_downconverter_rate_hz(const dcs_downconverter *converter);

/* The carrier's samples. Only the functions below move its ends. */
dcs_stream *dcs_downconverter_stream(dcs_downconverter *converter);

/* Empties the stream, and starts it at this position of the input. */
void dcs_downconverter_restart(dcs_downconverter *converter, int64_t input_position);

/* Extends the stream as far as the input allows. If `ending`, it reaches the input's very end, and
 * zeros stand for what would follow. */
void dcs_downconverter_extend(dcs_downconverter *converter, bool ending);

/* Forgets what lies before `position`; returns the input's first position that is still needed. */
int64_t dcs_downconverter_keep(dcs_downconverter *converter, int64_t position);

/* The position in the stream of the same instant as the input's, rounded down. */
int64_t dcs_downconverter_position(const dcs_downconverter *converter, int64_t input_position);

/* Takes this DC offset out of the input. */
void dcs_downconverter_set_dc(dcs_downconverter *converter, const dcs_cf dc[DCS_MAX_CHANNELS]);

#endif
