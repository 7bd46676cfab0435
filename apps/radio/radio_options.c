#include "apps/radio/radio_options.h"

#include <SoapySDR/Logger.h>
#include <errno.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "apps/common/process.h"
#include "plugin/values.h"

static void print_notice(void *context, const char *text)
{
    (void)context;
    say("%s", text);
}

radio_options radio_options_default(void)
{
    return (radio_options){.request = {.gain_db = NAN, .channels = 1, .listener = {print_notice}},
                           .format = DCS_UNKNOWN};
}

static bool option_gain(const option *spec, const char *text, void *field, dcs_error *expected)
{
    if (strcmp(text, "auto") == 0) {
        *(double *)field = NAN;
        return true;
    }
    bool valid = option_real(spec, text, field, expected);
    dcs_error_set(expected, "auto, or a number of dB from %g to %g", spec->min, spec->max);
    return valid;
}

#define REQUEST(field) offsetof(radio_options, request.field)

const option radio_option_table[] = {
    {"device", "ARGS",
     "SoapySDR arguments, such as driver=uhd,serial=30AD2C5. Not needed if one USB radio is "
     "attached",
     option_text, .offset = REQUEST(device)},
    {"gain", "DB", "Receive gain (default: auto, set from the signal's peaks)", option_gain,
     REQUEST(gain_db), .min = -100, .max = 200},
    {"antenna", "NAME", "Antenna port (default: by frequency)", option_text,
     .offset = REQUEST(antenna)},
    {"rate", "HZ", "Sample rate (default: one that covers every cell, or the radio's widest)",
     option_hz, REQUEST(rate_hz), .min = DCS_MIN_RATE_HZ, .max = DCS_MAX_RATE_HZ},
    {"format", "cf32|cs16|cs8|cu8", "Sample format (default: the source's own)", option_format,
     .offset = offsetof(radio_options, format)},
    {"ppm", "PPM", "How fast the radio's crystal runs, if it is off by more than 100 kHz",
     option_real, REQUEST(ppm), .min = -500, .max = 500},
    {0}};

/* Drivers print a letter for each overflow, and repeat themselves while a radio is away. SoapySDR
 * gives the handler no context. */
static void print_driver_message(const SoapySDRLogLevel level, const char *message)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static char last[256];
    if (level > SOAPY_SDR_WARNING)
        return;
    pthread_mutex_lock(&lock);
    if (strncmp(last, message, sizeof last - 1) != 0)
        say("driver: %s", message);
    snprintf(last, sizeof last, "%s", message);
    pthread_mutex_unlock(&lock);
}

static void introduce(const dcs_radio_state *state)
{
    char tuning[96] = "";
    char gain[32] = "";
    if (state->frequency_hz > 0)
        snprintf(tuning, sizeof tuning, ", %.10g MHz%s%s", state->frequency_hz / 1e6,
                 *state->antenna ? ", antenna " : "", state->antenna);
    if (state->own_gain)
        snprintf(gain, sizeof gain, ", automatic gain");
    else if (state->max_gain_db > state->min_gain_db)
        snprintf(gain, sizeof gain, ", gain %g dB", state->gain_db);
    say("using %s: %.8g MS/s, %s%s%s%s", state->name, state->rate_hz / 1e6,
        dcs_sample_format_name(state->format), state->channels > 1 ? ", 2 channels" : "", tuning,
        gain);
}

double earfcn_frequency_hz(int earfcn)
{
    return dcs_band_frequency_hz(dcs_band_by_earfcn(earfcn), earfcn);
}

int check_earfcn(const char *command, int earfcn)
{
    if (dcs_band_by_earfcn(earfcn))
        return STATUS_DONE;
    /* Up to band 28, an uplink number is its downlink's plus 18000. */
    int downlink = earfcn - 18000;
    if (downlink < 9660 && dcs_band_by_earfcn(downlink))
        return usage_error(command, "EARFCN %d is an uplink channel; its downlink is %d", earfcn,
                           downlink);
    return usage_error(command, "EARFCN %d is no band's downlink channel", earfcn);
}

int check_frequency(const char *command, double frequency_hz)
{
    if (frequency_hz >= LOWEST_FREQUENCY_HZ && frequency_hz <= HIGHEST_FREQUENCY_HZ)
        return STATUS_DONE;
    return usage_error(command,
                       "--freq is in hertz, from 1M to 100G, not %g; write 1815 MHz as 1815M",
                       frequency_hz);
}

void print_driver_messages(void)
{
    SoapySDR_registerLogHandler(print_driver_message);
}

dcs_radio_request radio_request(const radio_options *options)
{
    dcs_radio_request request = options->request;
    request.has_format = options->format != DCS_UNKNOWN;
    if (request.has_format)
        request.format = (dcs_sample_format)options->format;
    return request;
}

int radio_open(dcs_radio **radio, const radio_options *options, bool quiet)
{
    dcs_radio_request request = radio_request(options);
    print_driver_messages();
    dcs_error error;
    int status = dcs_radio_open(radio, &request, &error);
    if (status)
        return fail_with(status == -EINVAL || status == -ENODEV ? STATUS_BAD_INPUT : STATUS_FAILED,
                         "%s", error.text);
    if (!quiet)
        introduce(dcs_radio_describe(*radio));
    return STATUS_DONE;
}
