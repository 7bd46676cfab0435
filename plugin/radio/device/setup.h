/* The inside of a radio, shared by radio.c and setup.c. */
#ifndef DCS_PLUGIN_RADIO_SETUP_H
#define DCS_PLUGIN_RADIO_SETUP_H

#include <SoapySDR/Device.h>

#include "plugin/radio/device/choices.h"
#include "plugin/radio/device/radio.h"
#include "plugin/radio/drivers/gain_stages.h"

struct dcs_radio {
    dcs_radio_request request;
    SoapySDRKwargs args;
    dcs_driver_traits traits;
    dcs_radio_state state;
    SoapySDRDevice *device;
    dcs_gain_stages gain_stages;
    SoapySDRStream *stream;
    bool running;
    struct {
        uint8_t *samples; /* NULL unless the driver is read a whole buffer at a time */
        size_t size;
        size_t next;
        size_t count;
    } buffer;
    bool was_set_up; /* so the state's frequency and gain are to be restored */
};

/* Applies the request to a device that has just been made. */
int dcs_radio_set_up(dcs_radio *radio, dcs_error *error);

/* As dcs_radio_tune, on a radio that is stopped. */
int dcs_radio_set_frequency(dcs_radio *radio, double frequency_hz, dcs_error *error);

/* Says that the driver refused `what`, and why. Call it straight after the failure: the next call
 * into SoapySDR clears the reason. Returns -EIO. */
int dcs_radio_refused(const dcs_radio *radio, dcs_error *error, const char *what);

#endif
