#include "plugin/radio/device/choices.h"

#include <SoapySDR/Formats.h>
#include <math.h>
#include <string.h>

#include "dsp/vector.h"

bool dcs_ranges_hold(const SoapySDRRange *ranges, size_t count, double value)
{
    for (size_t i = 0; i < count; i++)
        if (value >= ranges[i].minimum - 1 && value <= ranges[i].maximum + 1)
            return true;
    return false;
}

SoapySDRRange dcs_ranges_extent(const SoapySDRRange *ranges, size_t count)
{
    SoapySDRRange extent = {count ? ranges[0].minimum : 0, 0, 0};
    for (size_t i = 0; i < count; i++) {
        extent.minimum = fmin(extent.minimum, ranges[i].minimum);
        extent.maximum = fmax(extent.maximum, ranges[i].maximum);
    }
    return extent;
}

/* INFINITY if there is none. */
static double least_from(const SoapySDRRange *ranges, size_t count, double floor_value)
{
    double least = INFINITY;
    for (size_t i = 0; i < count; i++)
        if (ranges[i].maximum >= floor_value)
            least = fmin(least, fmax(ranges[i].minimum, floor_value));
    return least;
}

double dcs_choose_bandwidth(const SoapySDRRange *ranges, size_t count, double rate_hz)
{
    return fmin(least_from(ranges, count, rate_hz), dcs_ranges_extent(ranges, count).maximum);
}

const char *dcs_choose_antenna(char *const *names, size_t count, double frequency_hz)
{
    /* A LimeSDR's ports are matched for 0.7 to 0.9 GHz (L), 2 to 2.6 GHz (H) and all of it (W). A
     * USRP's RX2 is spared the loss of the transmit switch. */
    const char *lime = frequency_hz < 1e9 ? "LNAL" : frequency_hz < 1.7e9 ? "LNAW" : "LNAH";
    const char *const wanted[] = {"Auto", lime, "LNAW", "RX2"};
    for (int w = 0; w < DCS_COUNT(wanted); w++)
        for (size_t i = 0; i < count; i++)
            if (strcmp(names[i], wanted[w]) == 0)
                return names[i];
    return NULL;
}

static const char *const formats[] = {[DCS_CF32] = SOAPY_SDR_CF32,
                                      [DCS_CS16] = SOAPY_SDR_CS16,
                                      [DCS_CS8] = SOAPY_SDR_CS8,
                                      [DCS_CU8] = SOAPY_SDR_CU8};

bool dcs_format_of_soapy(const char *name, dcs_sample_format *format)
{
    for (int i = 0; i < DCS_COUNT(formats); i++)
        if (name && strcmp(name, formats[i]) == 0) {
            *format = (dcs_sample_format)i;
            return true;
        }
    return false;
}

const char *dcs_soapy_format(dcs_sample_format format)
{
    return formats[format];
}

double dcs_format_full_scale(dcs_sample_format format)
{
    return format == DCS_CF32 ? 1 : format == DCS_CS16 ? 32768 : 128;
}
