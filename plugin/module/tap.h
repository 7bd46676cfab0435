/* Decodes a copy of the samples that a host program reads, and publishes the records. */
#ifndef DCS_PLUGIN_MODULE_TAP_H
#define DCS_PLUGIN_MODULE_TAP_H

#include "plugin/module/arguments.h"
#include "plugin/module/sensors.h"

typedef struct dcs_tap dcs_tap;

/* Binds the endpoint. */
int dcs_tap_create(dcs_tap **created, const dcs_module_arguments *arguments, dcs_error *error);
void dcs_tap_destroy(dcs_tap *tap);

dcs_sensors *dcs_tap_sensors(dcs_tap *tap);

/* Begins on a stream in a SoapySDR format. `full_scale` is 0 for the format's own. A stream that
 * cannot be decoded is still the host's, so that is only logged. */
void dcs_tap_attach(dcs_tap *tap, const char *format, double full_scale, size_t channels);

/* Decodes what is waiting, and releases the held records. */
void dcs_tap_detach(dcs_tap *tap);

/* The stream starts, or its frequency or rate has changed. From any thread. */
void dcs_tap_retune(dcs_tap *tap, double rate_hz, double frequency_hz);

/* The outcome of a readStream. It copies the samples, and never waits for the decoder. */
void dcs_tap_observe(dcs_tap *tap, const void *const *buffers, int result, int flags,
                     long long time_ns);

#endif
