/* Decides which radio to open, without probing the network. */
#ifndef DCS_PLUGIN_RADIO_FINDER_H
#define DCS_PLUGIN_RADIO_FINDER_H

#include <SoapySDR/Types.h>

#include "plugin/error.h"

/* What the user typed, which may be NULL; "hackrf" alone means "driver=hackrf". The caller clears
 * it. */
SoapySDRKwargs dcs_radio_arguments(const char *typed);

/* Turns what the user typed, which may be NULL, into arguments that name a driver. Without one, the
 * local drivers are asked in turn, and exactly one radio must answer. The caller clears `args`. */
int dcs_radio_choose(SoapySDRKwargs *args, const char *typed, dcs_error *error);

#endif
