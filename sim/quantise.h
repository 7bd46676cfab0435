/* A radio's converter. */
#ifndef DCS_SIM_QUANTISE_H
#define DCS_SIM_QUANTISE_H

#include <dciscope/samples.h>

#include "dsp/vector.h"

/* Rounds `count` samples to the format. Integer formats clip at a full scale of 1. */
void dcs_quantise(const dcs_cf *samples, size_t count, dcs_sample_format format, void *out);

#endif
