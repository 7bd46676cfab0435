#include "plugin/radio/stream/capture.h"

#include <SoapySDR/Constants.h>
#include <SoapySDR/Errors.h>
#include <errno.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "plugin/clock.h"
#include "plugin/radio/stream/leveller.h"
#include "plugin/radio/stream/thread.h"
#include "plugin/radio/stream/timeline.h"

#define STALL_S 0.5
#define FIRST_SAMPLES_S 1.0
/* Time alone would take a suspended process for a stalled radio. */
#define STALL_READS 3
/* A stream that stalls again sooner than this was not mended by its restart. */
#define HEALTHY_S 2.0
#define REOPEN_EVERY_S 1.0
/* The driver's start is left out of the pace, which needs many of its buffers. */
#define PACE_FROM_S 0.5
#define PACE_LEAST_S 1.5

struct dcs_capture {
    dcs_radio *radio;
    dcs_radio_state state; /* as at the start */
    dcs_capture_job job;
    uint64_t elapsed; /* samples, lost ones included */
    void *buffers[DCS_MAX_CHANNELS];
    pthread_t thread;
    atomic_bool stopping;

    dcs_timeline timeline;
    dcs_leveller leveller;
    double start_utc;
    double last_samples_at;
    double stalled_at; /* when, without samples, the stream will count as stalled */
    double healthy_at;
    double pace_from;     /* when its measurement begins */
    double pace_signal_s; /* received since */
    _Atomic double pace;
    int empty_reads;
    bool restarted; /* and not yet healthy */
    dcs_gap outage; /* under way; its length is known when it ends */
    atomic_bool stalled;
    int status;
    dcs_error error;
};

static void pause_for(dcs_capture *capture, double seconds)
{
    for (int i = 0; i < 20 && !capture->stopping; i++)
        dcs_sleep(seconds / 20);
}

static void reopen(dcs_capture *capture)
{
    capture->outage.reason = DCS_GAP_DEVICE_LOST;
    for (int tries = 0; !capture->stopping; tries++) {
        dcs_error error;
        int status = dcs_radio_reopen(capture->radio, &error);
        if (status == -EINVAL) {
            capture->status = status;
            capture->error = error;
            return;
        }
        if (!status && !dcs_radio_start(capture->radio, &error))
            return;
        if (tries == 0)
            dcs_notice(&capture->job.listener, "waiting for the radio to return: %s", error.text);
        pause_for(capture, REOPEN_EVERY_S);
    }
}

static void mark(dcs_capture *capture, dcs_gap gap)
{
    capture->elapsed += gap.lost;
    dcs_ring_mark(capture->job.ring, gap);
}

/* The first lost sample is marked at once, so that the records held for confirmation go out. */
static void begin_outage(dcs_capture *capture)
{
    capture->outage = (dcs_gap){.present = true, .reason = DCS_GAP_STALL, .lost = 1};
    capture->stalled = true;
    if (!isnan(capture->start_utc))
        mark(capture, capture->outage);
}

static void recover(dcs_capture *capture, int code)
{
    bool news = !capture->outage.present || capture->outage.reason == DCS_GAP_STALL;
    const char *why = SoapySDR_errToStr(code ? code : SOAPY_SDR_TIMEOUT);
    if (!capture->outage.present)
        begin_outage(capture);
    bool running = false;
    if (!capture->restarted) {
        dcs_notice(&capture->job.listener, "no samples from the radio (%s): restarting its stream",
                   why);
        dcs_error ignored;
        dcs_radio_stop(capture->radio);
        running = dcs_radio_start(capture->radio, &ignored) == 0;
    }
    if (!running) {
        if (news)
            dcs_notice(&capture->job.listener, "still no samples (%s): reopening the radio", why);
        reopen(capture);
    }
    capture->restarted = true;
    capture->empty_reads = 0;
    capture->stalled_at = dcs_clock_steady() + FIRST_SAMPLES_S;
}

static void on_nothing(dcs_capture *capture, int code)
{
    if (++capture->empty_reads < STALL_READS)
        return;
    if (dcs_clock_steady() > capture->stalled_at)
        recover(capture, code);
    else
        dcs_sleep(2e-3); /* a driver without its device may fail at once, for ever */
}

/* The radio's timestamps give the length exactly if they ran on; else the host's clock does. */
static dcs_gap end_outage(dcs_capture *capture, dcs_gap stamped, double first_sample_at)
{
    dcs_gap gap = capture->outage;
    double rate_hz = capture->state.rate_hz;
    double seconds = fmax(first_sample_at - capture->last_samples_at, 0);
    bool ran_on = stamped.lost && fabs((double)stamped.lost / rate_hz - seconds) < STALL_S;
    gap.lost = (uint64_t)fmax(ran_on ? (double)stamped.lost : seconds * rate_hz, 2) - gap.lost;
    capture->outage = (dcs_gap){0};
    capture->stalled = false;
    capture->healthy_at = first_sample_at + HEALTHY_S;
    dcs_notice(&capture->job.listener, "the radio is back after %.1f s", seconds);
    return gap;
}

static void on_samples(dcs_capture *capture, size_t count, dcs_gap gap)
{
    double now = dcs_clock_steady();
    double seconds = (double)count / capture->state.rate_hz;
    if (capture->outage.present)
        gap = end_outage(capture, gap, now - seconds);
    if (isnan(capture->start_utc)) {
        capture->start_utc = dcs_clock_utc() - seconds;
        capture->pace_from = now + PACE_FROM_S;
    } else {
        mark(capture, gap);
    }
    capture->pace_signal_s += now > capture->pace_from ? seconds : 0;
    if (now > capture->pace_from + PACE_LEAST_S &&
        (double)capture->elapsed > capture->state.rate_hz)
        capture->pace = capture->pace_signal_s / (now - capture->pace_from);
    capture->last_samples_at = now;
    capture->stalled_at = now + STALL_S;
    capture->empty_reads = 0;
    capture->restarted &= now < capture->healthy_at;
}

/* False at the end of the signal. */
static bool read_once(dcs_capture *capture)
{
    /* One channel is read straight into the ring, while it has room. */
    size_t count = capture->job.read_size;
    void *target =
        capture->state.channels == 1 ? dcs_ring_reserve(capture->job.ring, &count) : NULL;
    void *const *buffers = target ? &target : capture->buffers;
    dcs_radio_reading reading = dcs_radio_read(capture->radio, buffers, count);
    dcs_gap gap =
        dcs_timeline_read(&capture->timeline, reading.result, reading.flags, reading.time_ns);
    bool ended = capture->state.finite && (reading.flags & SOAPY_SDR_END_BURST);
    if (reading.result <= 0) {
        if (!ended)
            on_nothing(capture, reading.result);
        return !ended;
    }
    count = (size_t)reading.result;
    on_samples(capture, count, gap);
    if (target)
        dcs_ring_commit(capture->job.ring, count);
    else
        dcs_ring_write(capture->job.ring, (const void *const *)buffers, capture->state.channels,
                       count);
    dcs_leveller_add(&capture->leveller, buffers, count);
    capture->elapsed += count;
    return !ended && capture->elapsed < capture->job.wanted;
}

static void *capture_loop(void *context)
{
    dcs_capture *capture = context;
    /* The radio's own buffer is the short one. This needs a privilege, and may well fail. A
     * recording or the simulator can wait, and might never yield. */
    if (!capture->state.finite)
        pthread_setschedparam(pthread_self(), SCHED_FIFO,
                              &(struct sched_param){.sched_priority = 1});
    while (!capture->stopping && !capture->status && read_once(capture))
        ;
    dcs_ring_close(capture->job.ring);
    return NULL;
}

static void free_capture(dcs_capture *capture)
{
    if (capture)
        free(capture->buffers[0]);
    free(capture);
}

int dcs_capture_start(dcs_capture **started, dcs_radio *radio, const dcs_capture_job *job,
                      dcs_error *error)
{
    const dcs_radio_state *state = dcs_radio_describe(radio);
    size_t bytes = job->read_size * dcs_sample_size(state->format);
    dcs_capture *capture = malloc(sizeof *capture);
    uint8_t *spare = malloc(DCS_MAX_CHANNELS * bytes);
    *started = NULL;
    if (!capture || !spare) {
        free(capture);
        free(spare);
        return dcs_fail(error, -ENOMEM, "out of memory");
    }
    *capture = (dcs_capture){.radio = radio,
                             .state = *state,
                             .job = *job,
                             .buffers = {spare, spare + bytes},
                             .timeline = {.rate_hz = state->rate_hz},
                             .leveller = dcs_leveller_make(radio, &job->listener),
                             .pace = NAN,
                             .start_utc = NAN};
    int status = dcs_radio_start(radio, error);
    capture->last_samples_at = dcs_clock_steady();
    capture->stalled_at = capture->last_samples_at + FIRST_SAMPLES_S;
    if (!status)
        status = dcs_thread_start(&capture->thread, "capture", capture_loop, capture, error);
    if (status)
        free_capture(capture);
    else
        *started = capture;
    return status;
}

double dcs_capture_start_utc(const dcs_capture *capture)
{
    return capture->start_utc;
}

double dcs_capture_pace(const dcs_capture *capture)
{
    return capture->pace;
}

bool dcs_capture_stalled(const dcs_capture *capture)
{
    return capture->stalled;
}

int dcs_capture_stop(dcs_capture *capture, dcs_error *error)
{
    if (!capture)
        return 0;
    capture->stopping = true;
    pthread_join(capture->thread, NULL);
    int status = capture->status;
    if (status)
        *error = capture->error;
    free_capture(capture);
    return status;
}
