/* The sample rates that a radio can really give, which are not always those that it lists. */
#ifndef DCS_PLUGIN_RADIO_RATES_H
#define DCS_PLUGIN_RADIO_RATES_H

#include <SoapySDR/Device.h>

#include "plugin/radio/drivers/traits.h"

#define DCS_MAX_RATES 64
/* The lowest usual rate that covers a 20 MHz cell. */
#define DCS_COVERS_ALL_HZ 19.2e6

/* Those that suit LTE, ascending. */
typedef struct {
    int count;
    double hz[DCS_MAX_RATES];
} dcs_rate_list;

typedef struct {
    SoapySDRRange accepted; /* by the driver; all zeros if it does not say */
    double link_hz;         /* the most that the link carries on each channel; may be infinite */
    const char *link;       /* its name */
    dcs_rate_list usable;
} dcs_rate_offer;

dcs_rate_offer dcs_rates_offered(SoapySDRDevice *device, const SoapySDRKwargs *args,
                                 const dcs_driver_traits *traits, int channels);

/* The multiples of 1.92 MHz in each range, since they need no resampler; of a range that has none,
 * its top. None is above `limit_hz`. With a `clock_hz`, only its even decimations, and itself. */
dcs_rate_list dcs_rates_usable(const SoapySDRRange *ranges, size_t count, double limit_hz,
                               double clock_hz);

/* A rate that covers every cell if there is one, else the widest. 0 if the list is empty. */
double dcs_rates_default(const dcs_rate_list *rates);

#endif
