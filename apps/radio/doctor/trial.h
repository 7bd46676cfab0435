/* The doctor's measurements: a few seconds of the radio's stream, and the decoder's speed. */
#ifndef DCS_APPS_RADIO_DOCTOR_TRIAL_H
#define DCS_APPS_RADIO_DOCTOR_TRIAL_H

#include "plugin/radio/device/radio.h"

typedef struct {
    double signal_s;   /* received */
    double pace;       /* the samples that came in a second over the rate; NaN if it is too short */
    int losses;        /* overflows, and jumps of the timestamps */
    int outages;       /* the stream had to be restarted */
    int timing_jumps;  /* of the cell's own timing, where the driver reported nothing */
    double level_dbfs; /* at the end, so after the gain has settled */
    double clipping;
    dcs_stage stage;
    dcs_cell cell; /* n_prb is 0 without one */
    double snr_db;
    double cfo_hz;
    double given_ppm; /* that the tuning already allows for */
    long long dcis;
} stream_trial;

/* It ends early if the radio goes quiet, or on Ctrl-C. */
int try_stream(dcs_radio *radio, double seconds, const dcs_listener *listener, stream_trial *trial,
               dcs_error *error);

/* The share of a core that a busy simulated cell takes, of the widest kind that the rate covers.
 * NaN without memory. */
double try_decoder(double rate_hz, int *n_prb);

#endif
