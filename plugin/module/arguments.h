/* The module's device arguments. docs/module.md lists them. */
#ifndef DCS_PLUGIN_MODULE_ARGUMENTS_H
#define DCS_PLUGIN_MODULE_ARGUMENTS_H

#include <SoapySDR/Types.h>

#include "decoder/input/config.h"
#include "plugin/file/recording.h"

/* The strings point into the SoapySDRKwargs. */
typedef struct {
    const char *file; /* NULL: none */
    bool sim;
    bool loop;
    dcs_recording_hints hints; /* the rate and channels are the simulator's too */

    const char *publish; /* NULL: the usual endpoint if it is free */
    const char *curve_key;
    const char *curve_allow;
    dcs_config config;
    int buffer_ms;
} dcs_module_arguments;

/* Keys that it does not know are ignored, since hosts add their own. */
int dcs_module_arguments_read(dcs_module_arguments *arguments, const SoapySDRKwargs *args,
                              dcs_error *error);

#endif
