/* The decoding side of the ring. The recording gets just what the receiver gets, gaps included, so
 * that it decodes to the same DCIs. */
#include <errno.h>
#include <math.h>

#include "apps/radio/live.h"
#include "plugin/clock.h"
#include "plugin/file/sigmf_writer.h"
#include "plugin/radio/stream/capture.h"
#include "plugin/radio/stream/shedding.h"

#define IDLE_S 0.05
/* With --duration, how much longer to wait for a radio that has gone quiet. */
#define OVERTIME_S 3.0
#define FIRST_CELL_PATIENCE_S 3.0
#define LOST_CELL_PATIENCE_S 1.0

typedef struct {
    const live_options *options;
    run *run;
    dcs_radio_state radio;
    dcs_settings settings;
    dcs_ring *ring;
    dcs_capture *capture;
    dcs_shedder shedder;
    dcs_sigmf_writer *writer;
    bool recording_failed;

    bool started;
    uint64_t elapsed; /* samples, lost ones included */
    uint64_t wanted;
    double unlocked_s;
    bool told_unlocked;
} session;

/* Decoding goes on: the records may matter more than the file. */
static void abandon_recording(session *s, const dcs_error *error)
{
    say("%s. What was recorded is readable; decoding goes on", error->text);
    dcs_error ignored;
    dcs_sigmf_writer_close(s->writer, &ignored);
    s->writer = NULL;
    s->recording_failed = true;
}

static void record(session *s, const dcs_sample_block *block)
{
    dcs_error error;
    if (s->writer && block->gap.present &&
        dcs_sigmf_writer_gap(s->writer, block->gap.lost, block->gap.reason, &error))
        abandon_recording(s, &error);
    if (s->writer && block->count &&
        dcs_sigmf_writer_write(s->writer, block->samples, block->count, &error))
        abandon_recording(s, &error);
}

static int open_recording(session *s, dcs_error *error)
{
    const dcs_radio_state *radio = &s->radio;
    dcs_sigmf_settings settings = {.rate_hz = radio->rate_hz,
                                   .format = radio->format,
                                   .channels = radio->channels,
                                   .full_scale = radio->full_scale,
                                   .frequency_hz = radio->frequency_hz,
                                   .start_utc = s->settings.start_utc,
                                   .hardware = radio->name,
                                   .overwrite = s->options->run.force};
    return dcs_sigmf_writer_create(&s->writer, s->options->record, &settings, error);
}

/* This waits for the first samples, which give the start time. So a radio that fails to start also
 * leaves an old recording alone. */
static int start(session *s)
{
    s->started = true;
    s->settings.start_utc = dcs_capture_start_utc(s->capture);
    dcs_error error;
    if (s->options->record && open_recording(s, &error))
        return fail_with(STATUS_FAILED, "%s", error.text);
    dcs_input_settings *input = run_input(s->run);
    input->frequency_hz = s->radio.frequency_hz;
    input->n_carriers = s->options->n_carriers;
    /* The little by which a radio misses its frequency is found with the crystal's error. */
    for (int i = 0; i < input->n_carriers; i++)
        input->offsets_hz[i] = s->options->carriers_hz[i] - s->options->radio.request.frequency_hz;
    return run_start(s->run, &s->settings);
}

static const char *search_state(dcs_stage stage)
{
    switch (stage) {
    case DCS_STAGE_DECODED:
        return "the cell has gone; waiting for it to return";
    case DCS_STAGE_NO_MIB:
        return "no cell yet: LTE synchronisation signals, but too weak to read; still looking";
    case DCS_STAGE_NO_LTE:
        return "no cell yet: power, but no LTE on this frequency; still looking";
    default:
        return "no cell yet: the radio's samples hold no signal; still looking";
    }
}

static void watch_lock(session *s, size_t count)
{
    dcs_stats stats = dcs_receiver_stats(run_receiver(s->run));
    s->unlocked_s = stats.locked ? 0 : s->unlocked_s + (double)count / s->settings.rate_hz;
    if (stats.locked && s->told_unlocked) {
        say("locked on to a cell");
        s->told_unlocked = false;
    }
    bool had_cell = stats.stage == DCS_STAGE_DECODED;
    if (!s->told_unlocked &&
        s->unlocked_s > (had_cell ? LOST_CELL_PATIENCE_S : FIRST_CELL_PATIENCE_S)) {
        say("%s", search_state(stats.stage));
        s->told_unlocked = true;
    }
}

static void decode(session *s, dcs_sample_block *block)
{
    s->elapsed += block->gap.lost;
    uint64_t left = s->wanted > s->elapsed ? s->wanted - s->elapsed : 0;
    if (block->count > left)
        block->count = (size_t)left;
    s->elapsed += block->count;

    dcs_shedder_apply(&s->shedder, run_receiver(s->run));
    if (block->gap.present)
        run_gap(s->run, block->gap.lost, block->gap.reason);
    if (block->count)
        run_push(s->run, block->samples, block->count);
    record(s, block);
    watch_lock(s, block->count);
}

static int pump(session *s)
{
    double duration_s = s->options->duration_s;
    double give_up_at = duration_s > 0 ? dcs_clock_steady() + duration_s + OVERTIME_S : INFINITY;
    double last_samples_at = dcs_clock_steady();
    size_t limit = dcs_block_limit(s->settings.rate_hz);
    dcs_sample_block block;
    while (s->elapsed < s->wanted && run_active(s->run) &&
           dcs_ring_take(s->ring, &block, limit, IDLE_S)) {
        double now = dcs_clock_steady();
        if (block.count)
            last_samples_at = now;
        else if (now > give_up_at && now > last_samples_at + OVERTIME_S &&
                 dcs_capture_stalled(s->capture))
            return fail_with(STATUS_FAILED, "the time is up, and the radio is giving no samples");
        dcs_shedder_judge(&s->shedder, &block);
        if (!block.count && !block.gap.present)
            continue;
        int status = s->started ? STATUS_DONE : start(s);
        if (status)
            return status;
        decode(s, &block);
    }
    return STATUS_DONE;
}

static int open_stream(session *s, dcs_radio *radio, dcs_error *error)
{
    const dcs_listener *listener = &s->options->radio.request.listener;
    double rate_hz = s->settings.rate_hz;
    size_t capacity = (size_t)(rate_hz * s->options->buffer_ms / 1000);
    size_t batch = dcs_batch_samples(rate_hz, s->settings.hold_ms);
    s->shedder = (dcs_shedder){.listener = *listener, .rate_hz = rate_hz, .buffer = capacity};
    s->ring = dcs_ring_create(capacity, dcs_sample_size(s->settings.format) * s->settings.channels,
                              batch);
    if (!s->ring)
        return dcs_fail(error, -ENOMEM, "no memory for %d ms of samples; lower --buffer",
                        s->options->buffer_ms);
    /* A loss inside one read is seen only at the next, so reads are kept short. */
    dcs_capture_job job = {.ring = s->ring,
                           .read_size = (size_t)fmin((double)batch, ceil(rate_hz * 1e-3)),
                           .wanted = s->wanted,
                           .listener = *listener};
    return dcs_capture_start(&s->capture, radio, &job, error);
}

int live_session(const live_options *options, dcs_radio *radio, run *r)
{
    session s = {.options = options,
                 .run = r,
                 .radio = *dcs_radio_describe(radio),
                 .settings = options->run.settings};
    dcs_radio_settings(radio, &s.settings);
    s.wanted = options->duration_s > 0 ? (uint64_t)round(options->duration_s * s.settings.rate_hz)
                                       : UINT64_MAX;
    dcs_error error;
    int status =
        open_stream(&s, radio, &error) ? fail_with(STATUS_FAILED, "%s", error.text) : pump(&s);
    if (dcs_capture_stop(s.capture, &error))
        status = fail_with(STATUS_FAILED, "%s", error.text);
    if (dcs_sigmf_writer_close(s.writer, &error))
        status = fail_with(STATUS_FAILED, "%s", error.text);
    dcs_ring_destroy(s.ring);
    return s.recording_failed && !status ? STATUS_FAILED : status;
}
