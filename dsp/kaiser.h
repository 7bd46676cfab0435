/* The low-pass filter of Kaiser's window method. liquid-dsp's own design takes milliseconds, and a
 * search designs one for each rate that it tries and each carrier that it finds. */
#ifndef DCS_DSP_KAISER_H
#define DCS_DSP_KAISER_H

typedef struct {
    double width; /* of the passband, both sides, as a share of the sample rate */
    double length;
    double beta;
    double scale;
} dcs_kaiser;

/* The length is in samples. */
dcs_kaiser dcs_kaiser_design(double width, double length, float stopband_db);

/* The impulse response, so many samples from its middle. */
double dcs_kaiser_tap(const dcs_kaiser *filter, double time);

#endif
