#include "plugin/radio/device/finder.h"

#include <SoapySDR/Device.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "dsp/vector.h"

#define LONGEST_ARGUMENTS 4096

/* A list of those to ask, because an unknown driver may be a sound card's or may search the
 * network. Without `type`, UHD broadcasts; PlutoSDR's driver is absent because it always may. */
static const char *const local_drivers[] = {
    "driver=uhd,type=b200", "driver=lime",   "driver=limesuiteng", "driver=bladerf",
    "driver=hackrf",        "driver=rtlsdr", "driver=airspy",      "driver=sdrplay",
    "driver=miri",          "driver=xtrx",
};

typedef struct {
    int count;
    char first[256];
    char list[800];
} candidates;

/* Only the serial number is kept, since a USB address changes when the radio is plugged in again.
 */
static void add_candidate(candidates *found, const char *driver, const SoapySDRKwargs *radio)
{
    const char *serial = SoapySDRKwargs_get(radio, "serial");
    const char *label = SoapySDRKwargs_get(radio, "label");
    char args[sizeof found->first];
    snprintf(args, sizeof args, "%s%s%s", driver, serial ? ",serial=" : "", serial ? serial : "");
    size_t used = strlen(found->list);
    snprintf(found->list + used, sizeof found->list - used, "%s--device %s (%s)", used ? "; " : "",
             args, label ? label : "no label");
    if (found->count++ == 0)
        memcpy(found->first, args, sizeof args);
}

static candidates search(const char *wanted_serial)
{
    candidates found = {0};
    for (int d = 0; d < DCS_COUNT(local_drivers); d++) {
        size_t count = 0;
        SoapySDRKwargs *radios = SoapySDRDevice_enumerateStrArgs(local_drivers[d], &count);
        for (size_t i = 0; i < count; i++) {
            const char *serial = SoapySDRKwargs_get(&radios[i], "serial");
            if (!wanted_serial || (serial && strcmp(serial, wanted_serial) == 0))
                add_candidate(&found, local_drivers[d], &radios[i]);
        }
        SoapySDRKwargsList_clear(radios, count);
    }
    return found;
}

static int choose_local(SoapySDRKwargs *args, dcs_error *error)
{
    const char *serial = SoapySDRKwargs_get(args, "serial");
    candidates found = search(serial);
    if (found.count > 1)
        return dcs_fail(error, -EINVAL, "%d radios are attached; choose one: %s", found.count,
                        found.list);
    if (found.count == 0)
        return dcs_fail(
            error, -ENODEV,
            "no radio was found%s%s. Check its cable and permissions, and that its "
            "SoapySDR module is installed ('dciscope doctor' does). A PlutoSDR or a radio "
            "on the network needs --device driver=NAME",
            serial ? " with the serial number " : "", serial ? serial : "");
    SoapySDRKwargs_clear(args);
    *args = SoapySDRKwargs_fromString(found.first);
    return 0;
}

SoapySDRKwargs dcs_radio_arguments(const char *typed)
{
    SoapySDRKwargs args = {0};
    if (typed && strpbrk(typed, "=,"))
        return SoapySDRKwargs_fromString(typed);
    if (typed && *typed)
        SoapySDRKwargs_set(&args, "driver", typed);
    return args;
}

int dcs_radio_choose(SoapySDRKwargs *args, const char *typed, dcs_error *error)
{
    *args = (SoapySDRKwargs){0};
    if (!typed)
        typed = "";
    if (strlen(typed) > LONGEST_ARGUMENTS)
        return dcs_fail(error, -EINVAL, "the device arguments are longer than %d characters",
                        LONGEST_ARGUMENTS);
    *args = dcs_radio_arguments(typed);
    if (SoapySDRKwargs_get(args, "driver"))
        return 0;
    if (args->size == (SoapySDRKwargs_get(args, "serial") ? 1 : 0))
        return choose_local(args, error);
    return dcs_fail(error, -EINVAL,
                    "the device arguments '%s' name no driver; add one, as in driver=uhd", typed);
}
