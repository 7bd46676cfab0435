/* What to ask of a radio, given what it offers. */
#ifndef DCS_PLUGIN_RADIO_CHOICES_H
#define DCS_PLUGIN_RADIO_CHOICES_H

#include <SoapySDR/Types.h>
#include <dciscope/samples.h>
#include <stdbool.h>

bool dcs_ranges_hold(const SoapySDRRange *ranges, size_t count, double value);
SoapySDRRange dcs_ranges_extent(const SoapySDRRange *ranges, size_t count);

/* The narrowest analogue filter that passes what the rate holds; 0 if there is no choice. */
double dcs_choose_bandwidth(const SoapySDRRange *ranges, size_t count, double rate_hz);

/* One of `names`, or NULL to leave the driver's choice. */
const char *dcs_choose_antenna(char *const *names, size_t count, double frequency_hz);

/* False for a SoapySDR format that the receiver does not read. */
bool dcs_format_of_soapy(const char *name, dcs_sample_format *format);
const char *dcs_soapy_format(dcs_sample_format format);
double dcs_format_full_scale(dcs_sample_format format);

#endif
