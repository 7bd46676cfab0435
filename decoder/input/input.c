#include "decoder/input/input.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "decoder/cell/status.h"
#include "decoder/input/acquisition.h"
#include "decoder/input/monitor.h"
#include "decoder/input/parameters.h"
#include "decoder/input/selection.h"

struct dcs_input {
    dcs_config config;
    dcs_record_fn *emit;
    void *context;
    dcs_stream *stream;
    dcs_carrier_set carriers;
    dcs_acquisition acquisition;
    dcs_monitor monitor;
    dcs_record_queue own; /* the records that belong to no carrier */

    int64_t position;   /* every carrier has come this far */
    int64_t resumed_at; /* the first position since the last gap */
    int64_t next_decision;
    int64_t next_search;
    int64_t decisions;
    bool searched; /* since the start */
    int limit;
    bool stopped; /* by a cell that is wider than the input */

    double latest_s; /* of the records handed on */
    int64_t subframes;
    int64_t dcis;
    int64_t gaps;
};

static int64_t samples_in(const dcs_input *input, double seconds)
{
    return llround(seconds * input->config.settings.rate_hz);
}

static double now_s(const dcs_input *input)
{
    return (double)input->position / input->config.settings.rate_hz;
}

/* Where a window of this length that ends at the present position starts. */
static int64_t window_start(const dcs_input *input, double seconds)
{
    const int64_t from = input->position - samples_in(input, seconds);
    return from > input->resumed_at ? from : input->resumed_at;
}

/* A lone cell at the centre gets as long as the history allows before the rest is searched. */
static void schedule_first_search(dcs_input *input)
{
    const double wait_s =
        dcs_wants_centre_first(&input->config) ? DCS_DECISION_PERIOD_S : DCS_FIRST_DECISION_S;
    input->next_decision = input->position + samples_in(input, wait_s);
}

static void add_own(void *context, const dcs_record *record)
{
    dcs_input *input = context;
    dcs_record *copy = dcs_queue_add(&input->own, record);
    if (copy)
        copy->time = now_s(input);
    else
        input->carriers.error = -ENOMEM;
}

dcs_input *dcs_input_create(const dcs_config *config, dcs_record_fn *emit, void *context)
{
    dcs_input *input = malloc(sizeof *input);
    if (!input)
        return NULL;
    const dcs_settings *settings = &config->settings;
    *input = (dcs_input){.config = *config, .emit = emit, .context = context, .limit = INT32_MAX};
    input->config.input.cells = dcs_max(config->input.cells, config->input.n_carriers);
    input->stream = dcs_stream_create(settings->format, settings->channels, settings->full_scale,
                                      samples_in(input, DCS_CARRIER_HISTORY_S));
    input->carriers = (dcs_carrier_set){.config = &input->config,
                                        .stream = input->stream,
                                        .pool = dcs_pool_create(config->input.threads),
                                        .retired = {.sync_pci = DCS_UNKNOWN}};
    input->acquisition = dcs_acquisition_start(&input->carriers, add_own, input);
    input->monitor.level_dbfs = NAN;
    schedule_first_search(input);
    if (input->stream && input->carriers.pool &&
        (!dcs_wants_centre_first(&input->config) ||
         dcs_carrier_set_add(&input->carriers, (dcs_carrier_tuning){0, 0}, 0)))
        return input;
    dcs_input_destroy(input);
    return NULL;
}

void dcs_input_destroy(dcs_input *input)
{
    if (!input)
        return;
    dcs_acquisition_free(&input->acquisition);
    dcs_carrier_set_free(&input->carriers);
    dcs_monitor_free(&input->monitor);
    dcs_queue_clear(&input->own);
    dcs_stream_destroy(input->stream);
    free(input);
}

dcs_stream *dcs_input_stream(dcs_input *input)
{
    return input->stream;
}

static void deliver(void *context, dcs_record *record)
{
    dcs_input *input = context;
    record->time = input->latest_s = fmax(record->time, input->latest_s);
    record->utc = input->config.settings.start_utc + record->time;
    input->dcis += record->type == DCS_RECORD_DCI;
    input->subframes += record->type == DCS_RECORD_SUBFRAME;
    input->gaps += record->type == DCS_RECORD_GAP;
    input->emit(input->context, record);
}

/* Until then, a carrier may yet be found and decoded from the very start. */
static bool awaits_first_search(const dcs_input *input)
{
    return !input->searched && dcs_carrier_set_stats(&input->carriers).stage < DCS_STAGE_TOO_NARROW;
}

/* At the next decision. */
static bool search_is_due(const dcs_input *input)
{
    return input->searched ? input->next_search <= input->next_decision
                           : awaits_first_search(input);
}

static void merge(dcs_input *input, bool ending)
{
    const double horizon_s = ending ? INFINITY : awaits_first_search(input) ? -1 : now_s(input);
    dcs_carrier_set_merge(&input->carriers, &input->own, horizon_s, deliver, input);
}

static void run_to(dcs_input *input, int64_t position)
{
    input->position = position;
    dcs_carrier_set_run(&input->carriers, position, false);
    merge(input, false);
    input->stopped = dcs_carrier_set_stats(&input->carriers).stage == DCS_STAGE_TOO_NARROW;
}

static void select_cells(dcs_input *input)
{
    dcs_carrier_set *set = &input->carriers;
    dcs_select_cells(set->items, set->count, &input->config.input, input->limit);
}

/* A carrier at the centre measures the level itself. */
static bool needs_monitor(const dcs_input *input)
{
    const dcs_carrier_set *set = &input->carriers;
    return input->config.input.spectrum || set->count != 1 || set->items[0]->converter ||
           search_is_due(input);
}

static void measure_input(dcs_input *input)
{
    const int64_t from = window_start(input, DCS_MONITOR_WINDOW_S);
    if (!needs_monitor(input) || input->position - from < DCS_SPECTRUM_BINS)
        return;
    dcs_monitor_level(&input->monitor, input->stream, from, input->position);
    if (!input->config.input.spectrum || input->decisions % DCS_SPECTRUM_DECISIONS != 0)
        return;
    dcs_record record = {.type = DCS_RECORD_SPECTRUM,
                         .pci = DCS_UNKNOWN,
                         .spectrum = {.rate_hz = input->config.settings.rate_hz},
                         .earfcn = DCS_UNKNOWN,
                         .frequency_hz = input->config.input.frequency_hz};
    if (dcs_monitor_spectrum(&input->monitor, input->stream, from, input->position,
                             &record.spectrum))
        add_own(input, &record);
    else
        input->carriers.error = -ENOMEM;
}

static void search(dcs_input *input)
{
    const int64_t window = window_start(input, DCS_CARRIER_WINDOW_S);
    /* A new carrier goes back as far as the records that are out allow. */
    int64_t from = samples_in(input, input->latest_s);
    const int64_t kept = input->searched ? window : input->resumed_at;
    from = from > kept ? from : kept;
    dcs_acquisition_search(&input->acquisition, window, input->position, from);
}

static void hand_out_measurements(dcs_input *input)
{
    dcs_carrier_set *set = &input->carriers;
    for (int i = 0; i < set->count; i++)
        dcs_input_carrier_take_level(set->items[i], &input->monitor);
    if (set->count == 0) {
        const int64_t from = window_start(input, DCS_MONITOR_WINDOW_S);
        dcs_record record = {.type = DCS_RECORD_STATUS,
                             .pci = DCS_UNKNOWN,
                             .status =
                                 dcs_status_of_input(input->stream, from, input->position - from),
                             .earfcn = DCS_UNKNOWN};
        record.status.samples_lost = set->samples_lost;
        record.status.effort = (int)set->effort;
        add_own(input, &record);
    }
}

/* Returns whether any carrier has a cell. */
static bool measure_carriers(dcs_input *input)
{
    bool heard = false;
    for (int i = 0; i < input->carriers.count; i++)
        heard |= dcs_input_carrier_measure(input->carriers.items[i], input->position);
    return heard;
}

static void decide(dcs_input *input)
{
    measure_input(input);
    measure_carriers(input);
    const bool due = search_is_due(input);
    const bool wanted = dcs_acquisition_wants_more(&input->acquisition, input->position);
    if (due && wanted)
        search(input);
    hand_out_measurements(input);
    dcs_carrier_set_run(&input->carriers, input->position, false); /* the new ones */
    const bool heard = measure_carriers(input);
    dcs_acquisition_drop_silent(&input->acquisition, input->position);
    select_cells(input);

    input->searched = true;
    input->decisions++;
    input->next_decision = input->position + samples_in(input, DCS_DECISION_PERIOD_S);
    /* While none is wanted, the search stays just beyond the next decision, so that no samples are
     * kept for it. */
    if (!wanted)
        input->next_search = input->next_decision + 1;
    else if (due)
        input->next_search =
            input->position +
            samples_in(input, heard ? DCS_FURTHER_CARRIER_PERIOD_S : DCS_CARRIER_SEARCH_PERIOD_S);
    merge(input, false);
    dcs_carrier_set_retire(&input->carriers);
}

static int64_t oldest_needed(dcs_input *input)
{
    int64_t oldest = input->stream->end;
    if (input->stopped || input->carriers.error)
        return oldest;
    if (awaits_first_search(input))
        oldest = input->resumed_at;
    else if (search_is_due(input))
        oldest = input->next_decision - samples_in(input, DCS_CARRIER_WINDOW_S);
    else if (needs_monitor(input))
        oldest = input->next_decision - samples_in(input, DCS_MONITOR_WINDOW_S);
    for (int i = 0; i < input->carriers.count; i++) {
        const int64_t needed = dcs_input_carrier_oldest_needed(input->carriers.items[i]);
        oldest = needed < oldest ? needed : oldest;
    }
    return oldest;
}

static int failure(const dcs_input *input)
{
    return input->carriers.error ? input->carriers.error : input->stream->error;
}

static int64_t next_stop(const dcs_input *input, int64_t end)
{
    const int64_t stop = input->next_decision < end ? input->next_decision : end;
    const int64_t soon = input->position + samples_in(input, DCS_MERGE_PERIOD_S);
    return input->carriers.count == 1 && soon < stop ? soon : stop;
}

int dcs_input_decode(dcs_input *input)
{
    const int64_t end = input->stream->end;
    while (input->position < end && !input->stopped && !failure(input)) {
        run_to(input, next_stop(input, end));
        if (input->position == input->next_decision && !input->stopped)
            decide(input);
    }
    input->position = end;
    dcs_stream_keep(input->stream, oldest_needed(input));
    for (int i = 0; i < input->carriers.count; i++)
        dcs_input_carrier_refresh(input->carriers.items[i], input->stream);
    return failure(input);
}

/* The samples so far are too few for the first decision, and no more will join them. */
static void decide_early(dcs_input *input)
{
    if (!awaits_first_search(input) || failure(input) ||
        input->position - input->resumed_at < samples_in(input, DCS_SHORTEST_CARRIER_WINDOW_S))
        return;
    input->next_decision = input->position;
    decide(input);
}

int dcs_input_gap(dcs_input *input, int64_t count, dcs_gap_reason reason)
{
    dcs_carrier_set *set = &input->carriers;
    decide_early(input);
    for (int i = 0; i < set->count && !input->stopped; i++)
        dcs_input_carrier_gap(set->items[i], count, reason);
    set->samples_lost += count;
    dcs_stream_skip(input->stream, count);
    input->position = input->resumed_at = input->stream->end;
    input->next_decision += count;
    input->next_search += count;
    if (!input->searched)
        schedule_first_search(input);
    if (reason == DCS_GAP_RETUNE) {
        dcs_input_set_frequency(input, 0);
        input->next_search = input->next_decision + 1;
        dcs_acquisition_forget(&input->acquisition);
    }
    run_to(input, input->position);
    return set->error;
}

int dcs_input_finish(dcs_input *input)
{
    decide_early(input);
    dcs_carrier_set_run(&input->carriers, input->position, true);
    if (dcs_carrier_set_stats(&input->carriers).stage < DCS_STAGE_TOO_NARROW)
        dcs_acquisition_report_partial(&input->acquisition);
    merge(input, true);
    input->stopped = true;
    return input->carriers.error;
}

void dcs_input_set_frequency(dcs_input *input, double frequency_hz)
{
    input->config.input.frequency_hz = frequency_hz;
    for (int i = 0; i < input->carriers.count; i++)
        input->carriers.items[i]->name.frequency_hz = 0;
}

void dcs_input_set_effort(dcs_input *input, dcs_effort effort)
{
    input->carriers.effort = effort;
    for (int i = 0; i < input->carriers.count; i++)
        dcs_carrier_set_effort(input->carriers.items[i]->carrier, effort);
}

void dcs_input_limit_cells(dcs_input *input, int cells)
{
    input->limit = cells;
    if (input->searched)
        select_cells(input);
}

dcs_input_stats dcs_input_get_stats(const dcs_input *input)
{
    const dcs_carrier_set *set = &input->carriers;
    dcs_input_stats stats = {dcs_carrier_set_stats(set), 0, 0, dcs_pool_threads(set->pool)};
    dcs_stats *totals = &stats.totals;
    totals->level_dbfs = input->monitor.level_dbfs;
    totals->clipping = input->monitor.clipping;
    for (int i = 0; i < set->count; i++) {
        const dcs_input_carrier *carrier = set->items[i];
        const int cells = dcs_input_carrier_reported_cells(carrier);
        stats.cells += cells;
        stats.carriers += cells > 0;
        const dcs_stats own = dcs_carrier_stats(carrier->carrier);
        if (!carrier->converter && !isnan(own.level_dbfs)) {
            totals->level_dbfs = own.level_dbfs;
            totals->clipping = own.clipping;
        }
    }
    const dcs_stage stage = input->acquisition.reported_partial ? DCS_STAGE_TOO_NARROW
                            : input->monitor.measurements == 0  ? DCS_STAGE_TOO_SHORT
                            : input->monitor.silent             ? DCS_STAGE_NO_SIGNAL
                                                                : DCS_STAGE_NO_LTE;
    if ((set->count == 0 || input->acquisition.reported_partial) && stage > totals->stage)
        totals->stage = stage;
    if (input->stream->invalid > totals->invalid_samples)
        totals->invalid_samples = input->stream->invalid;
    totals->subframes = input->subframes;
    totals->dcis = input->dcis;
    totals->gaps = input->gaps;
    return stats;
}
