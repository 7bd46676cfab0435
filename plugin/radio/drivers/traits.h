/* What a driver needs, or does, that it does not say. docs/radios.md has the reasons. */
#ifndef DCS_PLUGIN_RADIO_TRAITS_H
#define DCS_PLUGIN_RADIO_TRAITS_H

#include <SoapySDR/Types.h>
#include <stdbool.h>

typedef enum {
    DCS_RATES_AS_LISTED,
    DCS_RATES_BETWEEN, /* it lists whole megahertz, but takes the rates between them too */
    DCS_RATES_OF_CLOCK /* it lists the present master clock over each decimation */
} dcs_rate_listing;

typedef struct {
    const char *driver;        /* "" for one that is not known */
    const char *device_arg[2]; /* key and value, unless the user gives the key */
    const char *stream_args;
    dcs_rate_listing rates;
    int link_bytes;          /* of one sample on the radio's link; 0: its rates all fit the link */
    double link_bytes_per_s; /* what the link sustains; 0: it depends on the model or the port */
    bool any_bandwidth;      /* its filter goes wider than it lists */
    bool timed_start;        /* two channels start together only at a stated time */
    bool whole_buffers;      /* it must be read a whole buffer at a time */
    bool false_timestamps;
    bool finite; /* the end of a burst is the end of the signal */
    bool remote; /* the radio is on another machine */
} dcs_driver_traits;

/* The traits of the driver at the far end of any `remote` or `dciscope` device. */
dcs_driver_traits dcs_traits_of_arguments(const SoapySDRKwargs *args);

/* A remote device need not name its driver, but once open it gives the driver's key. */
dcs_driver_traits dcs_traits_with_key(dcs_driver_traits traits, const char *driver_key);

/* Adds the device arguments that help each driver on the way to the radio. */
void dcs_traits_add_arguments(SoapySDRKwargs *args);

#endif
