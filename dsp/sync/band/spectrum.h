/* Two pictures of a wide input, by frequency: its power, and how well a PSS's worth of it repeats
 * after 5 ms. */
#ifndef DCS_DSP_SYNC_BAND_SPECTRUM_H
#define DCS_DSP_SYNC_BAND_SPECTRUM_H

#include "dsp/fft.h"
#include "dsp/sync/band/window.h"

/* Its arrays have an entry for each bin, the lowest frequency first. */
typedef struct {
    int bins;
    double bin_hz;
    int averaged; /* transforms in `power` */
    float *power;
    /* Of a band centred on the bin, at the best time. Noise passes x at one time with the chance
     * e^-x. All 0 in a sampled spectrum. */
    float *repetition;
    struct dcs_spectrum_work *work;
} dcs_spectrum;

dcs_spectrum *dcs_spectrum_create(double rate_hz);
void dcs_spectrum_destroy(dcs_spectrum *spectrum);

/* Measures the power from a few transforms spread over the window. */
void dcs_spectrum_sample(dcs_spectrum *spectrum, dcs_window *window);

/* Measures both from the whole window. */
void dcs_spectrum_measure(dcs_spectrum *spectrum, dcs_window *window);

static inline double dcs_spectrum_offset_hz(const dcs_spectrum *spectrum, double bin)
{
    return (bin - 0.5 * spectrum->bins) * spectrum->bin_hz;
}

/* The mean of the bins' levels, so that a tone counts for little. Frequencies wrap round. */
double dcs_spectrum_level_db(const dcs_spectrum *spectrum, double centre_hz, double half_width_hz);

#endif
