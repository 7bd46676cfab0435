#include "plugin/radio/drivers/rates.h"

#include <dciscope/dciscope.h>
#include <math.h>
#include <string.h>

#include "dsp/vector.h"
#include "plugin/radio/device/choices.h"
#include "plugin/radio/drivers/usb.h"

#define LTE_UNIT_HZ 1.92e6
/* It leaves the radio's filters room, and asks a quarter less of USB than 30.72 MS/s. */
#define PREFERRED_HZ 23.04e6

/* The AD9361's clock, which two channels share. */
#define B2XX_MIN_HZ 220e3
#define B2XX_MAX_HZ 61.44e6

/* What is left of 60 and 125 MB/s after the protocols' own share, with room to spare. */
#define USB2_BYTES_PER_S 32e6
#define GIGABIT_BYTES_PER_S 110e6

static void add_rate(dcs_rate_list *list, double hz)
{
    int at = 0;
    while (at < list->count && list->hz[at] < hz - 1)
        at++;
    if (list->count == DCS_MAX_RATES || (at < list->count && list->hz[at] < hz + 1))
        return;
    memmove(&list->hz[at + 1], &list->hz[at], (list->count++ - at) * sizeof *list->hz);
    list->hz[at] = hz;
}

/* An odd decimation uses no half-band filter, and droops by 12 dB at a wide cell's edge. */
static bool evenly_decimated(double clock_hz, double rate_hz)
{
    double decimation = clock_hz / rate_hz;
    return fabs(decimation - 1) < 1e-6 || fabs(remainder(decimation, 2)) < 1e-6;
}

dcs_rate_list dcs_rates_usable(const SoapySDRRange *ranges, size_t count, double limit_hz,
                               double clock_hz)
{
    /* Their FFT sizes have only small factors. */
    static const int multiples[] = {1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 28, 32};
    limit_hz = fmin(limit_hz, DCS_MAX_RATE_HZ);
    dcs_rate_list list = {0};
    for (size_t i = 0; i < count; i++) {
        bool has_multiple = false;
        for (int m = 0; m < DCS_COUNT(multiples); m++) {
            double hz = multiples[m] * LTE_UNIT_HZ;
            bool held = dcs_ranges_hold(&ranges[i], 1, hz);
            has_multiple |= held;
            if (held && hz <= limit_hz && evenly_decimated(clock_hz, hz))
                add_rate(&list, hz);
        }
        double top = ranges[i].maximum;
        if (!has_multiple && top >= DCS_MIN_RATE_HZ && top <= limit_hz &&
            evenly_decimated(clock_hz, top))
            add_rate(&list, top);
    }
    return list;
}

double dcs_rates_default(const dcs_rate_list *rates)
{
    double least_covering = 0;
    for (int i = 0; i < rates->count; i++) {
        if (rates->hz[i] >= PREFERRED_HZ)
            return least_covering > 0 && rates->hz[i] > 16 * LTE_UNIT_HZ ? least_covering
                                                                         : rates->hz[i];
        if (least_covering == 0 && rates->hz[i] >= DCS_COVERS_ALL_HZ)
            least_covering = rates->hz[i];
    }
    return least_covering > 0 ? least_covering : rates->count ? rates->hz[rates->count - 1] : 0;
}

static bool is_model(SoapySDRDevice *device, const char *name)
{
    char *hardware = SoapySDRDevice_getHardwareKey(device);
    bool matches = hardware && strstr(hardware, name);
    SoapySDR_free(hardware);
    return matches;
}

/* A B2xx moves its master clock to suit the rate that is set, unless an argument fixes it. */
static bool clock_follows_rate(SoapySDRDevice *device, const SoapySDRKwargs *args)
{
    for (size_t i = 0; i < args->size; i++)
        if (strstr(args->keys[i], "master_clock_rate"))
            return false;
    return is_model(device, "B2");
}

static void find_link(SoapySDRDevice *device, const dcs_driver_traits *traits, int channels,
                      dcs_rate_offer *offer)
{
    bool usrp = traits->rates == DCS_RATES_OF_CLOCK;
    double bytes_per_s = traits->link_bytes_per_s;
    offer->link = "USB 2";
    if (usrp && (is_model(device, "N2") || is_model(device, "USRP2"))) {
        bytes_per_s = GIGABIT_BYTES_PER_S;
        offer->link = "gigabit Ethernet";
    } else if (bytes_per_s == 0 && !traits->remote && (!usrp || is_model(device, "B2"))) {
        int mbps = traits->link_bytes ? dcs_usb_mbps(traits->driver) : 0;
        bytes_per_s = mbps > 0 && mbps <= DCS_USB2_MBPS ? USB2_BYTES_PER_S : 0;
    }
    offer->link_hz = bytes_per_s > 0 ? bytes_per_s / traits->link_bytes / channels : INFINITY;
}

dcs_rate_offer dcs_rates_offered(SoapySDRDevice *device, const SoapySDRKwargs *args,
                                 const dcs_driver_traits *traits, int channels)
{
    size_t count = 0;
    SoapySDRRange *listed = SoapySDRDevice_getSampleRateRange(device, SOAPY_SDR_RX, 0, &count);
    dcs_rate_offer offer = {.accepted = dcs_ranges_extent(listed, count)};
    find_link(device, traits, channels, &offer);
    if (traits->rates == DCS_RATES_OF_CLOCK && clock_follows_rate(device, args)) {
        offer.accepted = (SoapySDRRange){B2XX_MIN_HZ, B2XX_MAX_HZ / channels, 0};
        offer.usable = dcs_rates_usable(&offer.accepted, 1, offer.link_hz, 0);
    } else if (!count) {
        offer.usable = dcs_rates_usable(&(SoapySDRRange){0, PREFERRED_HZ, 0}, 1, offer.link_hz, 0);
    } else if (traits->rates == DCS_RATES_OF_CLOCK) {
        double clock_hz = SoapySDRDevice_getMasterClockRate(device);
        offer.usable = dcs_rates_usable(listed, count, offer.link_hz,
                                        clock_hz > 0 ? clock_hz : offer.accepted.maximum);
    } else if (traits->rates == DCS_RATES_BETWEEN) {
        offer.usable = dcs_rates_usable(&offer.accepted, 1, offer.link_hz, 0);
        add_rate(&offer.usable, offer.accepted.maximum);
    } else {
        offer.usable = dcs_rates_usable(listed, count, offer.link_hz, 0);
    }
    SoapySDR_free(listed);
    return offer;
}
