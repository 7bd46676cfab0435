#include "plugin/radio/device/choices.h"

#include <SoapySDR/Formats.h>
#include <dciscope/dciscope.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "dsp/vector.h"

#define LTE_UNIT_HZ 1.92e6
#define COVERS_ALL_HZ 19.2e6
#define DEEPEST_NESTING 4

static const dcs_driver_traits known[] = {
    {"uhd", .device_arg = {"num_recv_frames", "512"}, .timed_start = true},
    {"lime", .stream_arg = {"linkFormat", "CS12"}},
    {"hackrf", .any_rate = true, .staged_gain = true},
    /* A lost datagram is only logged. */
    {"remote", .device_arg = {"remote:prot", "tcp"}},
    /* Whoever opens it here publishes the same records. */
    {"dciscope", .device_arg = {"publish", "off"}, .finite = true},
};

static dcs_driver_traits apply_traits(SoapySDRKwargs *args, const char *prefix, const char *driver)
{
    for (int i = 0; i < DCS_COUNT(known); i++) {
        if (strcmp(known[i].driver, driver) != 0)
            continue;
        if (known[i].device_arg[0]) {
            char key[96];
            snprintf(key, sizeof key, "%s%s", prefix, known[i].device_arg[0]);
            if (!SoapySDRKwargs_get(args, key))
                SoapySDRKwargs_set(args, key, known[i].device_arg[1]);
        }
        return known[i];
    }
    return (dcs_driver_traits){.driver = ""};
}

dcs_driver_traits dcs_choose_traits(SoapySDRKwargs *args)
{
    dcs_driver_traits traits = {.driver = ""};
    char prefix[64] = "";
    for (int depth = 0; depth < DEEPEST_NESTING; depth++) {
        char key[96];
        snprintf(key, sizeof key, "%sdriver", prefix);
        const char *driver = SoapySDRKwargs_get(args, key);
        if (!driver)
            break;
        traits = apply_traits(args, prefix, driver);
        bool remote = strcmp(traits.driver, "remote") == 0;
        if (!remote && strcmp(traits.driver, "dciscope") != 0)
            break;
        size_t used = strlen(prefix);
        snprintf(prefix + used, sizeof prefix - used, "%s", remote ? "remote:" : "tap:");
    }
    return traits;
}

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

double dcs_choose_rate(const SoapySDRRange *ranges, size_t count)
{
    /* 23.04 MS/s leaves the radio's filters room, and asks a quarter less of USB than 30.72. */
    static const double preferred[] = {23.04e6, 30.72e6, COVERS_ALL_HZ};
    if (count == 0)
        return preferred[0];
    for (int i = 0; i < DCS_COUNT(preferred); i++)
        if (dcs_ranges_hold(ranges, count, preferred[i]))
            return preferred[i];
    double wide = least_from(ranges, count, COVERS_ALL_HZ);
    if (wide <= DCS_MAX_RATE_HZ)
        return wide;
    /* A multiple of 1.92 MHz needs no resampler, and keeps an RTL-SDR from its lossy top rates. */
    double best = 0;
    for (size_t i = 0; i < count; i++) {
        double even = floor(ranges[i].maximum / LTE_UNIT_HZ) * LTE_UNIT_HZ;
        double rate = even > 0 && even >= ranges[i].minimum ? even : ranges[i].maximum;
        if (rate >= DCS_MIN_RATE_HZ && rate <= DCS_MAX_RATE_HZ)
            best = fmax(best, rate);
    }
    return best;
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
