/* The inside of a radio, shared by radio.c and setup.c. */
#ifndef DCS_PLUGIN_RADIO_SETUP_H
#define DCS_PLUGIN_RADIO_SETUP_H

#include <SoapySDR/Device.h>

#include "plugin/radio/device/choices.h"
#include "plugin/radio/device/radio.h"

struct dcs_radio {
    dcs_radio_request request;
    SoapySDRKwargs args;
    dcs_driver_traits traits;
    dcs_radio_state state;
    SoapySDRDevice *device;
    SoapySDRStream *stream;
    bool running;
    bool was_set_up; /* so the state's frequency and gain are to be restored */
};

/* Applies the request to a device that has just been made, and creates its stream. */
int dcs_radio_set_up(dcs_radio *radio, dcs_error *error);

#endif
