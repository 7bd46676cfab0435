#include "apps/common/run.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "apps/common/run_sinks.h"
#include "apps/common/summary.h"
#include "plugin/clock.h"
#include "plugin/sink/publisher.h"

#define PROGRESS_S 0.25
#define LOAD_SPAN_S 0.1
#define MAX_LAG_S 0.5 /* a paced run that falls further behind does not rush to catch up */

struct run {
    run_options options;
    run_sinks sinks;
    dcs_sink *fanout; /* from run_start on, it owns the sinks */
    dcs_receiver *receiver;
    bool finished;
    int failure; /* of a sink or the receiver */
    dcs_error error;
    run_summary summary;

    double signal_s;   /* pushed */
    double expected_s; /* 0: unknown */
    double started_at;
    double pace_origin;
    double progress_due; /* infinite: no progress line */
    double cpu_load;
    double load_signal_s;
    double load_cpu_s;
};

bool run_several_cells(const run_options *options)
{
    return options->input.cells > 1 || options->input.n_carriers > 1;
}

run_output run_output_of(const run_options *options)
{
    if (options->output != OUTPUT_AUTO)
        return options->output;
    return isatty(STDOUT_FILENO) ? OUTPUT_TABLE : OUTPUT_JSONL;
}

/* Checked again at the start, by when `live` has chosen its carriers. */
static int check_output(const run_options *options)
{
    if (options->output != OUTPUT_FALCON || !run_several_cells(options))
        return STATUS_DONE;
    return fail_with(STATUS_BAD_INPUT,
                     "FALCON's trace has no column that tells cells apart. Use --output jsonl, or "
                     "decode one cell at a time with --pci or --earfcn");
}

int run_open(run **created, const run_options *options)
{
    *created = NULL;
    if (check_output(options) != STATUS_DONE)
        return STATUS_BAD_INPUT;
    run *r = calloc(1, sizeof *r);
    if (!r)
        return fail_with(STATUS_FAILED, "out of memory");
    catch_signals();
    r->options = *options;
    r->options.prompt = options->prompt || options->live || options->paced;
    r->options.output = run_output_of(options);
    r->cpu_load = NAN;
    int status = run_sinks_open(&r->sinks, &r->options);
    if (status != STATUS_DONE)
        return run_close(r, status);
    *created = r;
    return STATUS_DONE;
}

static void note_failure(run *r, int result, const dcs_error *error)
{
    if (result < 0 && r->failure == 0) {
        r->failure = result;
        r->error = *error;
    }
}

static void note_receiver_result(run *r, int result)
{
    if (result < 0 && r->failure == 0)
        r->failure = dcs_fail(&r->error, -EIO, "the receiver failed: %s", strerror(-result));
}

static void on_record(void *context, const dcs_record *record)
{
    run *r = context;
    if (record->type == DCS_RECORD_NOTICE) {
        say("%s", record->notice.text);
        return;
    }
    dcs_record with_load;
    if (record->type == DCS_RECORD_STATUS) {
        with_load = *record;
        with_load.status.cpu_load = r->cpu_load;
        record = &with_load;
    }
    run_summary_add(&r->summary, record);
    dcs_error error;
    note_failure(r, r->fanout->write(r->fanout, record, &error), &error);
}

dcs_input_settings *run_input(run *r)
{
    return &r->options.input;
}

int run_start(run *r, const dcs_settings *settings)
{
    const run_options *options = &r->options;
    r->options.settings = *settings;
    if (check_output(options) != STATUS_DONE)
        return STATUS_BAD_INPUT;
    dcs_config config = {*settings, options->input};
    config.input.spectrum |= run_several_cells(options) || r->sinks.board;
    const char *fault = dcs_config_check(&config);
    if (fault)
        return fail_with(STATUS_BAD_INPUT, "%s", fault);
    int result = dcs_receiver_open(&r->receiver, &config, on_record, r);
    if (result < 0)
        return fail_with(STATUS_FAILED, "cannot create the receiver: %s", strerror(-result));

    /* For one cell, a thread that writes the records costs more than it saves. */
    const bool writer_thread =
        options->input.threads > 1 || (options->input.threads == 0 && run_several_cells(options));
    dcs_error error;
    if (r->sinks.publisher && !options->live) {
        say("waiting for a subscriber on %s", dcs_publisher_endpoint(r->sinks.publisher));
        note_failure(r, dcs_publisher_wait(r->sinks.publisher, &error), &error);
    }
    if (dcs_fanout_create(&r->fanout, r->sinks.items, r->sinks.count, writer_thread, &error) < 0)
        return fail_with(STATUS_FAILED, "%s", error.text);
    r->sinks.count = 0;

    /* Records scrolling by would tear the line; the table leaves one free for it. */
    bool scrolling = isatty(STDOUT_FILENO) &&
                     (options->output == OUTPUT_JSONL || options->output == OUTPUT_FALCON);
    r->started_at = r->pace_origin = dcs_clock_steady();
    r->progress_due = options->quiet || scrolling ? INFINITY : r->started_at + PROGRESS_S;
    r->load_cpu_s = dcs_clock_cpu();
    return STATUS_DONE;
}

dcs_receiver *run_receiver(run *r)
{
    return r->receiver;
}

void run_expect(run *r, int64_t samples)
{
    r->expected_s = samples > 0 ? (double)samples / r->options.settings.rate_hz : 0;
}

void run_advise(run *r, const char *no_cell_advice)
{
    r->options.no_cell_advice = no_cell_advice;
}

bool run_active(const run *r)
{
    return r->failure == 0 && !r->finished && !stop_requested() &&
           !(r->receiver && dcs_receiver_stats(r->receiver).stage == DCS_STAGE_TOO_NARROW);
}

static void show_progress(run *r)
{
    double now = dcs_clock_steady();
    if (now < r->progress_due)
        return;
    r->progress_due = now + PROGRESS_S;
    dcs_stats stats = dcs_receiver_stats(r->receiver);
    const char *state = stats.locked ? "" : ", looking for a cell";
    double share = r->signal_s / r->expected_s;
    if (r->expected_s > 0 && share > 0 && share <= 1)
        progress("%3.0f %%  %.1f of %.1f s, %lld DCIs%s; %.0f s to go", 100 * share, r->signal_s,
                 r->expected_s, (long long)stats.dcis, state,
                 ceil((now - r->started_at) * (1 - share) / share));
    else if (r->options.output != OUTPUT_TABLE || !isatty(STDOUT_FILENO))
        progress("%.1f s, %lld DCIs%s", r->signal_s, (long long)stats.dcis, state);
}

/* A recording decoded at full speed gets no load, so that its records are the same on every run. */
static void measure_load(run *r)
{
    if (!(r->options.live || r->options.paced) || r->signal_s - r->load_signal_s < LOAD_SPAN_S)
        return;
    double cpu_s = dcs_clock_cpu();
    r->cpu_load = (cpu_s - r->load_cpu_s) / (r->signal_s - r->load_signal_s);
    r->load_cpu_s = cpu_s;
    r->load_signal_s = r->signal_s;
}

static void keep_pace(run *r)
{
    double early = r->pace_origin + r->signal_s - dcs_clock_steady();
    if (early < -MAX_LAG_S)
        r->pace_origin -= early + MAX_LAG_S;
    dcs_sleep(early);
}

static bool hand_on(run *r)
{
    dcs_error error;
    if (r->options.prompt)
        note_failure(r, r->fanout->flush(r->fanout, &error), &error);
    return run_active(r);
}

static void before_samples(run *r, size_t count)
{
    r->signal_s += (double)count / r->options.settings.rate_hz;
    if (r->options.paced)
        keep_pace(r);
}

static bool after_samples(run *r, int result)
{
    note_receiver_result(r, result);
    measure_load(r);
    show_progress(r);
    return hand_on(r);
}

bool run_push(run *r, const void *samples, size_t count)
{
    before_samples(r, count);
    return after_samples(r, dcs_receiver_push(r->receiver, samples, count));
}

bool run_pull(run *r, dcs_fetch_fn *fetch, void *context, size_t count)
{
    before_samples(r, count);
    int result = dcs_receiver_pull(r->receiver, fetch, context, count);
    if (result == -EIO && r->failure == 0)
        r->failure = dcs_fail(&r->error, -EIO,
                              "the recording was cut, or its disk failed, while it was being read");
    return after_samples(r, result);
}

bool run_gap(run *r, uint64_t count, dcs_gap_reason reason)
{
    note_receiver_result(r, dcs_receiver_gap(r->receiver, count, reason));
    return hand_on(r);
}

bool run_retune(run *r, double frequency_hz)
{
    note_receiver_result(r, dcs_receiver_gap(r->receiver, 0, DCS_GAP_RETUNE));
    note_receiver_result(r, dcs_receiver_set_frequency(r->receiver, frequency_hz));
    return hand_on(r);
}

dcs_stage run_finish(run *r)
{
    if (!r->finished)
        note_receiver_result(r, dcs_receiver_finish(r->receiver));
    r->finished = true;
    return dcs_receiver_stats(r->receiver).stage;
}

static int conclude(const run *r, int status)
{
    /* A reader that has had enough, as `head` does, is no failure. */
    if (r->failure == -EPIPE)
        return status;
    if (r->failure < 0 && r->failure != -ECANCELED) {
        say("%s", r->error.text);
        status = status == STATUS_DONE ? STATUS_FAILED : status;
    }
    if (!r->finished)
        return status;
    const dcs_settings *settings = &r->options.settings;
    dcs_stats stats = dcs_receiver_stats(r->receiver);
    if (stats.stage != DCS_STAGE_DECODED) {
        if (status != STATUS_DONE || (stats.stage == DCS_STAGE_TOO_SHORT && stop_requested()))
            return status;
        return run_summary_explain(&r->summary, &(dcs_config){*settings, r->options.input}, &stats,
                                   r->options.no_cell_advice);
    }
    if (r->failure == -ECANCELED)
        say("%s; the last records were dropped", r->error.text);
    if (stats.invalid_samples > 0)
        say("at least %lld samples were not numbers (NaN or infinite), and were taken as zero",
            (long long)stats.invalid_samples);
    if (!r->options.quiet)
        run_summary_print(&r->summary, settings, &stats, dcs_clock_cpu());
    return status;
}

int run_close(run *r, int status)
{
    if (!r)
        return status;
    dcs_error error;
    if (r->fanout)
        run_finish(r);
    progress_clear();
    if (r->fanout)
        note_failure(r, r->fanout->close(r->fanout, &error), &error);
    for (int i = 0; i < r->sinks.count; i++)
        note_failure(r, r->sinks.items[i]->close(r->sinks.items[i], &error), &error);
    status = conclude(r, status);
    if (r->receiver)
        dcs_receiver_destroy(r->receiver);
    run_sinks_stop_dashboard(&r->sinks, status == STATUS_DONE && !r->failure && !r->options.live);
    run_summary_free(&r->summary);
    free(r);
    return status;
}
