/* What to ask of a radio, given what it offers. */
#ifndef DCS_PLUGIN_RADIO_CHOICES_H
#define DCS_PLUGIN_RADIO_CHOICES_H

#include <SoapySDR/Types.h>
#include <dciscope/samples.h>
#include <stdbool.h>

/* What a driver needs, or does, that it does not say. */
typedef struct {
    const char *driver;
    const char *device_arg[2]; /* key and value, unless the user gives the key */
    const char *stream_arg[2];
    bool timed_start; /* two channels start together only at a stated time */
    bool any_rate;    /* it lists whole megahertz, but takes the rates between them too */
    bool staged_gain; /* its overall gain switches on a fragile amplifier: set LNA and VGA */
    bool finite;      /* the end of a burst is the end of the signal */
} dcs_driver_traits;

/* Adds the helpful device arguments, and returns the traits of the driver at the far end of any
 * `remote` or `dciscope` device. */
dcs_driver_traits dcs_choose_traits(SoapySDRKwargs *args);

bool dcs_ranges_hold(const SoapySDRRange *ranges, size_t count, double value);
SoapySDRRange dcs_ranges_extent(const SoapySDRRange *ranges, size_t count);

/* A rate that covers every cell if there is one, else the widest that suits LTE. It is chosen once,
 * because some radios lose the cell when the rate changes. 0 if none is usable. */
double dcs_choose_rate(const SoapySDRRange *ranges, size_t count);

/* The narrowest analogue filter that passes what the rate holds; 0 if there is no choice. */
double dcs_choose_bandwidth(const SoapySDRRange *ranges, size_t count, double rate_hz);

/* One of `names`, or NULL to leave the driver's choice. */
const char *dcs_choose_antenna(char *const *names, size_t count, double frequency_hz);

/* False for a SoapySDR format that the receiver does not read. */
bool dcs_format_of_soapy(const char *name, dcs_sample_format *format);
const char *dcs_soapy_format(dcs_sample_format format);
double dcs_format_full_scale(dcs_sample_format format);

#endif
