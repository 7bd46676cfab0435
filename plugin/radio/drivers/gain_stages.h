/* One gain that rises with its number, on radios whose driver's overall gain does not serve. */
#ifndef DCS_PLUGIN_RADIO_GAIN_STAGES_H
#define DCS_PLUGIN_RADIO_GAIN_STAGES_H

#include <SoapySDR/Device.h>
#include <stdbool.h>

typedef enum {
    DCS_GAIN_OVERALL,    /* the driver's own */
    DCS_GAIN_TUNER,      /* RTL-SDR: the overall gain fills an E4000's six IF stages first */
    DCS_GAIN_NO_AMP,     /* HackRF: the overall gain switches on a fragile amplifier */
    DCS_GAIN_EVEN,       /* Airspy: the overall gain fills one stage before it starts the next */
    DCS_GAIN_REDUCTIONS, /* SDRplay: the overall gain adds to two gain reductions */
} dcs_gain_scheme;

typedef struct {
    dcs_gain_scheme scheme;
    double min_db;
    double max_db;
} dcs_gain_stages;

/* Goes by the names of the device's gain elements. A gain that the user gives, `automatic` false,
 * keeps the driver's own scale where that runs the right way. */
dcs_gain_stages dcs_gain_stages_of(SoapySDRDevice *device, bool automatic);

/* Not 0 if the driver refuses. */
int dcs_gain_stages_set(const dcs_gain_stages *stages, SoapySDRDevice *device, size_t channel,
                        double gain_db);

#endif
