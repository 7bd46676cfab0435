#include "plugin/radio/drivers/traits.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "dsp/vector.h"

#define DEEPEST_NESTING 4
#define PREFIX_SIZE 64
#define KEY_SIZE 96

static const dcs_driver_traits known[] = {
    {"uhd", .device_arg = {"num_recv_frames", "512"}, .rates = DCS_RATES_OF_CLOCK, .link_bytes = 4,
     .timed_start = true},
    {"lime", .stream_args = "linkFormat=CS12", .link_bytes = 3},
    /* Its own 32 buffers of 4096 samples last 6 ms at 23.04 MS/s; these last 91. */
    {"bladerf", .stream_args = "buffers=256,buflen=8192", .link_bytes = 4},
    /* A buffer that arrives while another is half read goes into the wrong slot of its queue, and a
     * read that spans two buffers loses its first part if the second is late. */
    {"hackrf", .rates = DCS_RATES_BETWEEN, .whole_buffers = true},
    /* Up to SoapyRTLSDR 0.3.3 they count bytes. They never come from the radio. */
    {"rtlsdr", .false_timestamps = true},
    /* 6 MS/s: its maker gives 6 to 7 for a continuous stream (libiio's issue tracker, 173). */
    {"plutosdr", .link_bytes = 4, .link_bytes_per_s = 24e6, .any_bandwidth = true},
    /* A lost datagram is only logged. */
    {"remote", .device_arg = {"remote:prot", "tcp"}, .remote = true},
    /* Whoever opens it here publishes the same records. */
    {"dciscope", .device_arg = {"publish", "off"}, .finite = true},
};

static dcs_driver_traits traits_of(const char *driver)
{
    for (int i = 0; i < DCS_COUNT(known); i++)
        if (strcasecmp(known[i].driver, driver) == 0)
            return known[i];
    return (dcs_driver_traits){.driver = ""};
}

/* Takes the driver whose keys begin with `prefix`, and moves the prefix on to the driver behind it.
 * False if there is no such driver. */
static bool next_driver(const SoapySDRKwargs *args, char prefix[PREFIX_SIZE],
                        dcs_driver_traits *traits)
{
    char key[KEY_SIZE];
    snprintf(key, sizeof key, "%sdriver", prefix);
    const char *driver = SoapySDRKwargs_get(args, key);
    if (!driver)
        return false;
    bool remote = traits->remote;
    *traits = traits_of(driver);
    size_t used = strlen(prefix);
    snprintf(prefix + used, PREFIX_SIZE - used, "%s", traits->remote ? "remote:" : "tap:");
    traits->remote |= remote;
    return true;
}

dcs_driver_traits dcs_traits_of_arguments(const SoapySDRKwargs *args)
{
    dcs_driver_traits traits = {.driver = ""};
    char prefix[PREFIX_SIZE] = "";
    for (int depth = 0; depth < DEEPEST_NESTING && next_driver(args, prefix, &traits); depth++)
        ;
    return traits;
}

dcs_driver_traits dcs_traits_with_key(dcs_driver_traits traits, const char *driver_key)
{
    if (strcmp(traits.driver, "remote") != 0 || !driver_key)
        return traits;
    /* SoapyUHD's key is the type of the device. */
    static const char *const usrps[] = {"b200", "usrp2", "x300"};
    for (int i = 0; i < DCS_COUNT(usrps); i++)
        if (strcmp(driver_key, usrps[i]) == 0)
            driver_key = "uhd";
    traits = traits_of(driver_key);
    traits.remote = true;
    traits.finite = false;
    return traits;
}

void dcs_traits_add_arguments(SoapySDRKwargs *args)
{
    dcs_driver_traits traits = {.driver = ""};
    char prefix[PREFIX_SIZE] = "";
    for (int depth = 0; depth < DEEPEST_NESTING; depth++) {
        int length = (int)strlen(prefix);
        if (!next_driver(args, prefix, &traits))
            return;
        if (!traits.device_arg[0])
            continue;
        char key[KEY_SIZE];
        snprintf(key, sizeof key, "%.*s%s", length, prefix, traits.device_arg[0]);
        if (!SoapySDRKwargs_get(args, key))
            SoapySDRKwargs_set(args, key, traits.device_arg[1]);
    }
}
