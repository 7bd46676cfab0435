#include "plugin/module/tap.h"

#include <SoapySDR/Formats.h>
#include <SoapySDR/Logger.h>
#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "plugin/module/worker.h"
#include "plugin/radio/device/choices.h"
#include "plugin/radio/stream/thread.h"
#include "plugin/radio/stream/timeline.h"
#include "plugin/sink/publisher.h"

/* The ring outlives changes of rate, so its size is in bytes: 0.4 s of 30.72 MS/s as floats. */
#define RING_BYTES (96U << 20)
#define TYPICAL_RATE_HZ 7.68e6
#define PIECE 1024

/* Rewrites samples from `first` on as floats. */
typedef void widener(float *out, const void *in, size_t first, size_t count);

struct dcs_tap {
    dcs_worker_job job; /* the thread's while its ring exists, but for these copies: */
    dcs_ring *ring;
    int channels;
    pthread_t thread;
    widener *widen; /* NULL if the receiver reads the host's format */

    _Atomic double rate_hz;
    _Atomic double frequency_hz;
    atomic_bool retuned;
    dcs_timeline timeline;
};

static void from_doubles(float *out, const void *in, size_t first, size_t count)
{
    const double *values = (const double *)in + 2 * first;
    for (size_t i = 0; i < 2 * count; i++)
        out[i] = (float)values[i];
}

/* Three bytes hold I and Q, low bits first. */
static void from_packed(float *out, const void *in, size_t first, size_t count)
{
    const uint8_t *bytes = (const uint8_t *)in + 3 * first;
    for (size_t i = 0; i < count; i++, bytes += 3) {
        out[2 * i] = (float)(int16_t)(uint16_t)(bytes[1] << 12 | bytes[0] << 4) / 32768;
        out[2 * i + 1] = (float)(int16_t)(uint16_t)(bytes[2] << 8 | (bytes[1] & 0xf0)) / 32768;
    }
}

static void log_notice(void *context, const char *text)
{
    (void)context;
    SoapySDR_logf(SOAPY_SDR_WARNING, "dciscope: %s", text);
}

static int open_publisher(dcs_tap *tap, const dcs_module_arguments *arguments, dcs_error *error)
{
    const char *asked = arguments->publish;
    if (asked && strcmp(asked, "off") == 0)
        return 0;
    dcs_publisher_settings settings = {.endpoint = asked ? asked : DCS_DEFAULT_ENDPOINT,
                                       .key_file = arguments->curve_key,
                                       .allow_path = arguments->curve_allow};
    int status = dcs_publisher_create(&tap->job.publisher, &settings, error);
    if (status)
        tap->job.publisher = NULL;
    if (status != -EADDRINUSE)
        return status;
    dcs_error_set(error, "%s is in use; give another as publish=ENDPOINT", settings.endpoint);
    if (asked)
        return status;
    dcs_notice(&tap->job.listener, "records are not published: %s", error->text);
    return 0;
}

int dcs_tap_create(dcs_tap **created, const dcs_module_arguments *arguments, dcs_error *error)
{
    *created = NULL;
    dcs_tap *tap = calloc(1, sizeof *tap);
    if (!tap)
        return dcs_fail(error, -ENOMEM, "out of memory");
    tap->job = (dcs_worker_job){
        .config = arguments->config, .buffer_ms = arguments->buffer_ms, .listener = {log_notice}};
    int status = open_publisher(tap, arguments, error);
    if (!status) {
        dcs_sink *publisher = tap->job.publisher;
        tap->job.sensors = dcs_sensors_create(publisher ? dcs_publisher_endpoint(publisher) : "",
                                              arguments->config.input.cells);
        if (!tap->job.sensors)
            status = dcs_fail(error, -ENOMEM, "out of memory");
    }
    if (status)
        dcs_tap_destroy(tap);
    else
        *created = tap;
    return status;
}

void dcs_tap_destroy(dcs_tap *tap)
{
    if (!tap)
        return;
    dcs_tap_detach(tap);
    dcs_error ignored;
    if (tap->job.publisher)
        tap->job.publisher->close(tap->job.publisher, &ignored);
    dcs_sensors_destroy(tap->job.sensors);
    free(tap);
}

dcs_sensors *dcs_tap_sensors(dcs_tap *tap)
{
    return tap->job.sensors;
}

static int start_worker(dcs_tap *tap, dcs_error *error)
{
    dcs_worker_job *job = &tap->job;
    size_t frame_size = dcs_sample_size(job->config.settings.format) * tap->channels;
    job->capacity = RING_BYTES / frame_size;
    job->ring = dcs_ring_create(job->capacity, frame_size,
                                dcs_batch_samples(TYPICAL_RATE_HZ, job->config.settings.hold_ms));
    if (!job->ring)
        return dcs_fail(error, -ENOMEM, "out of memory");
    int status = dcs_thread_start(&tap->thread, "dciscope", dcs_worker_run, job, error);
    if (status)
        dcs_ring_destroy(job->ring);
    else
        tap->ring = job->ring;
    return status;
}

void dcs_tap_attach(dcs_tap *tap, const char *format, double full_scale, size_t channels)
{
    dcs_settings *settings = &tap->job.config.settings;
    tap->widen = strcmp(format, SOAPY_SDR_CF64) == 0   ? from_doubles
                 : strcmp(format, SOAPY_SDR_CS12) == 0 ? from_packed
                                                       : NULL;
    settings->format = DCS_CF32;
    settings->full_scale = tap->widen || !(full_scale > 0) ? 0 : full_scale;
    settings->channels = tap->channels = channels > 1 ? DCS_MAX_CHANNELS : 1;
    dcs_error error;
    if (!tap->widen && !dcs_format_of_soapy(format, &settings->format)) {
        dcs_notice(&tap->job.listener,
                   "%s samples are passed on but not decoded; ask for CF32, "
                   "CF64, CS16, CS12, CS8 or CU8",
                   format);
        dcs_sensors_reset(tap->job.sensors, "format not decoded");
    } else if (start_worker(tap, &error)) {
        dcs_notice(&tap->job.listener, "samples are passed on but not decoded: %s", error.text);
    }
}

void dcs_tap_detach(dcs_tap *tap)
{
    if (!tap->ring)
        return;
    dcs_ring_close(tap->ring);
    pthread_join(tap->thread, NULL);
    dcs_ring_destroy(tap->ring);
    tap->ring = NULL;
}

void dcs_tap_retune(dcs_tap *tap, double rate_hz, double frequency_hz)
{
    tap->frequency_hz = frequency_hz;
    tap->rate_hz = rate_hz;
    tap->retuned = true;
}

static void write_widened(dcs_tap *tap, const void *const *buffers, size_t count)
{
    float pieces[DCS_MAX_CHANNELS][2 * PIECE];
    for (size_t done = 0; done < count; done += PIECE) {
        size_t size = count - done < PIECE ? count - done : PIECE;
        for (int c = 0; c < tap->channels; c++)
            tap->widen(pieces[c], buffers[c], done, size);
        dcs_ring_write(tap->ring, (const void *[]){pieces[0], pieces[1]}, tap->channels, size);
    }
}

void dcs_tap_observe(dcs_tap *tap, const void *const *buffers, int result, int flags,
                     long long time_ns)
{
    if (!tap->ring)
        return;
    bool retuned = atomic_exchange(&tap->retuned, false);
    if (retuned) {
        double rate_hz = tap->rate_hz;
        tap->timeline = (dcs_timeline){.rate_hz = rate_hz};
        dcs_ring_mark(tap->ring, (dcs_gap){.present = true,
                                           .reason = DCS_GAP_RETUNE,
                                           .rate_hz = rate_hz,
                                           .frequency_hz = tap->frequency_hz});
    }
    dcs_ring_mark(tap->ring, dcs_timeline_read(&tap->timeline, result, flags, time_ns));
    if (result > 0 && tap->widen)
        write_widened(tap, buffers, (size_t)result);
    else if (result > 0)
        dcs_ring_write(tap->ring, buffers, tap->channels, (size_t)result);
}
