#include "plugin/radio/device/radio.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "plugin/clock.h"
#include "plugin/radio/device/finder.h"
#include "plugin/radio/device/setup.h"

#define READ_TIMEOUT_US 100000
#define START_AHEAD_NS 150000000LL
#define START_TRIES 3
#define START_PAUSE_S 0.1

static int make_device(dcs_radio *radio, dcs_error *error)
{
    radio->device = SoapySDRDevice_make(&radio->args);
    if (radio->device)
        return dcs_radio_set_up(radio, error);
    const char *why = SoapySDRDevice_lastError();
    const char *driver = SoapySDRKwargs_get(&radio->args, "driver");
    if (strstr(why, "make() no match"))
        return dcs_fail(error, -ENODEV,
                        "SoapySDR has no driver '%s'; install its module (SoapySDRUtil --info "
                        "lists those that are there)",
                        driver);
    return dcs_fail(error, -ENODEV, "cannot open the radio (driver=%s): %s%s", driver, why,
                    strcmp(driver, "dciscope") == 0
                        ? ""
                        : ". Check its cable and permissions, and that no other program has it");
}

static void release_device(dcs_radio *radio)
{
    dcs_radio_stop(radio);
    if (radio->device)
        SoapySDRDevice_unmake(radio->device);
    radio->device = NULL;
}

int dcs_radio_open(dcs_radio **opened, const dcs_radio_request *request, dcs_error *error)
{
    *opened = NULL;
    if (request->channels < 1 || request->channels > DCS_MAX_CHANNELS)
        return dcs_fail(error, -EINVAL, "there can be 1 or 2 channels");
    dcs_radio *radio = calloc(1, sizeof *radio);
    if (!radio)
        return dcs_fail(error, -ENOMEM, "out of memory");
    radio->request = *request;
    int status = dcs_radio_choose(&radio->args, request->device, error);
    if (!status) {
        dcs_traits_add_arguments(&radio->args);
        radio->traits = dcs_traits_of_arguments(&radio->args);
        radio->state =
            (dcs_radio_state){.channels = request->channels, .finite = radio->traits.finite};
        status = make_device(radio, error);
    }
    if (status)
        dcs_radio_close(radio);
    else
        *opened = radio;
    return status;
}

void dcs_radio_close(dcs_radio *radio)
{
    if (!radio)
        return;
    release_device(radio);
    SoapySDRKwargs_clear(&radio->args);
    free(radio);
}

int dcs_radio_reopen(dcs_radio *radio, dcs_error *error)
{
    dcs_radio_state before = radio->state;
    release_device(radio);
    if (make_device(radio, error)) {
        /* A radio that is still starting may refuse anything. */
        release_device(radio);
        radio->state = before;
        return -ENODEV;
    }
    if (radio->state.rate_hz != before.rate_hz || radio->state.format != before.format)
        return dcs_fail(error, -EINVAL, "%s came back with another sample rate or format",
                        before.name);
    return 0;
}

const dcs_radio_state *dcs_radio_describe(const dcs_radio *radio)
{
    return &radio->state;
}

void dcs_radio_settings(const dcs_radio *radio, dcs_settings *settings)
{
    settings->rate_hz = radio->state.rate_hz;
    settings->format = radio->state.format;
    settings->channels = radio->state.channels;
    settings->full_scale = radio->state.full_scale;
}

SoapySDRKwargs dcs_radio_hardware_info(const dcs_radio *radio)
{
    return radio->device ? SoapySDRDevice_getHardwareInfo(radio->device) : (SoapySDRKwargs){0};
}

int dcs_radio_tune(dcs_radio *radio, double frequency_hz, dcs_error *error)
{
    bool was_running = radio->running;
    dcs_radio_stop(radio);
    int status = dcs_radio_set_frequency(radio, frequency_hz, error);
    return !status && was_running ? dcs_radio_start(radio, error) : status;
}

static int create_stream(dcs_radio *radio, dcs_error *error)
{
    static const size_t channels[DCS_MAX_CHANNELS] = {0, 1};
    const char *text = radio->traits.stream_args;
    SoapySDRKwargs args = SoapySDRKwargs_fromString(text ? text : "");
    radio->stream = SoapySDRDevice_setupStream(radio->device, SOAPY_SDR_RX,
                                               dcs_soapy_format(radio->state.format), channels,
                                               radio->state.channels, &args);
    int status = radio->stream ? 0 : dcs_radio_refused(radio, error, "to set up a stream");
    SoapySDRKwargs_clear(&args);
    if (status || !radio->traits.whole_buffers || radio->state.channels > 1)
        return status;
    radio->buffer.size = SoapySDRDevice_getStreamMTU(radio->device, radio->stream);
    radio->buffer.samples = malloc(radio->buffer.size * dcs_sample_size(radio->state.format));
    return radio->buffer.samples ? 0 : dcs_fail(error, -ENOMEM, "out of memory");
}

/* Any flag makes an RTL-SDR refuse, so a time is given only where it is needed. */
static int activate(const dcs_radio *radio)
{
    bool timed = radio->state.channels > 1 && radio->traits.timed_start;
    long long at = timed ? SoapySDRDevice_getHardwareTime(radio->device, "") + START_AHEAD_NS : 0;
    return SoapySDRDevice_activateStream(radio->device, radio->stream,
                                         timed ? SOAPY_SDR_HAS_TIME : 0, at, 0);
}

int dcs_radio_start(dcs_radio *radio, dcs_error *error)
{
    for (int tries = 0; tries < START_TRIES; tries++) {
        dcs_sleep(tries * START_PAUSE_S);
        int status = create_stream(radio, error);
        if (status) {
            dcs_radio_stop(radio);
            return status;
        }
        int code = activate(radio);
        radio->running = code == 0;
        if (radio->running)
            return 0;
        const char *why = SoapySDRDevice_lastError();
        dcs_error_set(error, "%s refused to start (%s); try a lower --rate, or plug it in again",
                      radio->state.name, *why ? why : SoapySDR_errToStr(code));
        dcs_radio_stop(radio);
    }
    return -EIO;
}

void dcs_radio_stop(dcs_radio *radio)
{
    if (radio->running)
        SoapySDRDevice_deactivateStream(radio->device, radio->stream, 0, 0);
    if (radio->stream)
        SoapySDRDevice_closeStream(radio->device, radio->stream);
    free(radio->buffer.samples);
    memset(&radio->buffer, 0, sizeof radio->buffer);
    radio->stream = NULL;
    radio->running = false;
}

static dcs_radio_reading read_stream(dcs_radio *radio, void *const *buffers, size_t count)
{
    /* The flags start as zero: some drivers read them, and others leave old bits. */
    dcs_radio_reading reading = {0};
    reading.result = SoapySDRDevice_readStream(radio->device, radio->stream, buffers, count,
                                               &reading.flags, &reading.time_ns, READ_TIMEOUT_US);
    if (reading.result > 0 && (size_t)reading.result > count)
        reading.result = SOAPY_SDR_CORRUPTION;
    if (radio->traits.false_timestamps)
        reading.flags &= ~SOAPY_SDR_HAS_TIME;
    return reading;
}

dcs_radio_reading dcs_radio_read(dcs_radio *radio, void *const *buffers, size_t count)
{
    if (!radio->running)
        return (dcs_radio_reading){.result = SOAPY_SDR_STREAM_ERROR};
    if (!radio->buffer.samples)
        return read_stream(radio, buffers, count);
    dcs_radio_reading reading = {0};
    if (radio->buffer.next == radio->buffer.count) {
        reading = read_stream(radio, (void *[]){radio->buffer.samples}, radio->buffer.size);
        if (reading.result <= 0)
            return reading;
        radio->buffer.next = 0;
        radio->buffer.count = (size_t)reading.result;
    }
    size_t size = dcs_sample_size(radio->state.format);
    size_t left = radio->buffer.count - radio->buffer.next;
    count = count < left ? count : left;
    memcpy(buffers[0], radio->buffer.samples + radio->buffer.next * size, count * size);
    radio->buffer.next += count;
    reading.result = (int)count;
    return reading;
}
