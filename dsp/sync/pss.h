/* Looks for the primary synchronisation signal in time and frequency, at 1.92 MS/s. */
#ifndef DCS_DSP_SYNC_PSS_H
#define DCS_DSP_SYNC_PSS_H

#include <stdbool.h>

#include "dsp/stream.h"

#define DCS_NARROW_FFT 128
#define DCS_HALF_FRAME 9600
#define DCS_PSS_STEP_HZ 7500.0

/* The centre of a carrier at 1.92 MS/s, for each antenna. */
typedef struct {
    const dcs_cf *samples[DCS_MAX_CHANNELS];
    int antennas;
    int count;
} dcs_narrowband;

/* A mirrored spectrum turns the second and third sequences into each other, and the first into a
 * fourth. So four shapes cover every case. */
#define DCS_PSS_SHAPES 4

static inline int dcs_pss_shape(int n_id_2, bool mirrored)
{
    return mirrored ? 3 - n_id_2 : n_id_2;
}

typedef struct {
    int shape;
    double cfo_hz; /* as the samples have it */
    int position;  /* of the symbol's useful part, within the first half frame */
    float metric;  /* the share of the symbol's power that matches */
} dcs_pss_peak;

typedef struct dcs_pss dcs_pss;

dcs_pss *dcs_pss_create(int antennas, int max_count);
void dcs_pss_destroy(dcs_pss *pss);

void dcs_pss_load(dcs_pss *pss, const dcs_narrowband *band);

/* The carrier offsets within `outer_hz` of the centre, less those within `inner_hz` of it. */
typedef struct {
    double centre_hz;
    double inner_hz; /* 0: none is left out */
    double outer_hz;
} dcs_offset_range;

/* The highest peaks of one shape that stand out from the noise, best first. A wrong offset gives a
 * peak nearly as high at a wrong time: only the SSS can tell them apart. */
int dcs_pss_search(dcs_pss *pss, int shape, const dcs_offset_range *range, dcs_pss_peak *peaks,
                   int max);

/* The shape's 128 samples. */
const dcs_cf *dcs_pss_waveform(const dcs_pss *pss, int shape);

#endif
