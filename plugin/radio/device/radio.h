/* A SoapySDR receiver, set up for LTE. Used from one thread at a time. */
#ifndef DCS_PLUGIN_RADIO_RADIO_H
#define DCS_PLUGIN_RADIO_RADIO_H

#include <dciscope/dciscope.h>

#include "plugin/error.h"
#include "plugin/radio/drivers/rates.h"
#include "plugin/radio/notice.h"

/* In a device's hardware information: it plays a recording made at this frequency. */
#define DCS_RECORDED_FREQUENCY_KEY "recorded_frequency"

/* The strings must outlive the radio. */
typedef struct {
    const char *device;  /* SoapySDR arguments; NULL: the one radio that is attached */
    const char *antenna; /* NULL: by frequency */
    double frequency_hz; /* 0: not tuned until dcs_radio_tune */
    double rate_hz;      /* 0: chosen */
    double gain_db;      /* NaN: under our control */
    double ppm;          /* how fast the radio's reference runs */
    bool has_format;     /* else the native one */
    dcs_sample_format format;
    int channels;
    dcs_listener listener;
} dcs_radio_request;

/* What the radio really does, as read back. */
typedef struct {
    char name[160];
    char hardware[64];
    char driver[32]; /* at the far end of a tap, if it is a known one */
    char antenna[48];
    double frequency_hz;
    double min_frequency_hz; /* both 0 if the driver does not say */
    double max_frequency_hz;
    double recorded_frequency_hz; /* of a recording, which tuning does not move; else 0 */
    double rate_hz;
    dcs_rate_list rates;     /* that it could be opened with */
    double passband_hz;      /* what its analogue filter passes; at most the rate */
    double widest_filter_hz; /* may be infinite */
    dcs_sample_format format;
    double full_scale;
    int channels;
    double gain_db;
    double min_gain_db;
    double max_gain_db;
    bool own_gain; /* the gain is ours to control */
    bool finite;   /* SOAPY_SDR_END_BURST ends the signal */
} dcs_radio_state;

typedef struct dcs_radio dcs_radio;

/* -EINVAL if the radio cannot do what is asked, -ENODEV if it is absent, -EIO if it fails. */
int dcs_radio_open(dcs_radio **opened, const dcs_radio_request *request, dcs_error *error);
void dcs_radio_close(dcs_radio *radio);

/* Lets go of the device and opens the same one again as it was, stopped. After a failure only this
 * and dcs_radio_close may be called. -EINVAL if it has come back with another rate or format. */
int dcs_radio_reopen(dcs_radio *radio, dcs_error *error);

const dcs_radio_state *dcs_radio_describe(const dcs_radio *radio);

/* Copies the rate, format, channels and full scale. */
void dcs_radio_settings(const dcs_radio *radio, dcs_settings *settings);

/* The caller clears it. */
SoapySDRKwargs dcs_radio_hardware_info(const dcs_radio *radio);

/* Also selects the antenna. A running radio is stopped and started again, so that no later read
 * gives samples of the old frequency. */
int dcs_radio_tune(dcs_radio *radio, double frequency_hz, dcs_error *error);
int dcs_radio_set_gain(dcs_radio *radio, double gain_db, dcs_error *error);

/* Each start has a new stream: several drivers replay old samples from one that is activated again.
 * It tries a few times. */
int dcs_radio_start(dcs_radio *radio, dcs_error *error);
void dcs_radio_stop(dcs_radio *radio);

typedef struct {
    int result; /* the count of samples, 0, or a SoapySDR error code */
    int flags;
    long long time_ns;
} dcs_radio_reading;

/* As readStream, with a buffer for each channel. Waits a tenth of a second at most. Timestamps that
 * are known to be false are left out. */
dcs_radio_reading dcs_radio_read(dcs_radio *radio, void *const *buffers, size_t count);

#endif
