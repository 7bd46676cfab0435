#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "apps/commands.h"
#include "apps/common/process.h"
#include "apps/radio/radio_options.h"
#include "apps/radio/scan_output.h"
#include "decoder/sync/acquire.h"
#include "plugin/file/recording.h"
#include "plugin/radio/scan/sweep.h"
#include "plugin/values.h"

/* A 1.4 MHz cell's centre is this far inside its band. */
#define BAND_EDGE_HZ 700e3
#define MOST_SOURCE_OPTIONS 24

typedef struct {
    double low_hz; /* 0: not given */
    double high_hz;
} range;

enum { SHOW_AUTO = -1, SHOW_TABLE, SHOW_JSONL };

typedef struct {
    radio_options radio;  /* first, so that its options' offsets serve for the whole */
    dcs_sample_type type; /* from --format; it has no bytes without */
    int band;             /* 0: not given */
    range range;
    int output;

    double calibration_db;
    bool quiet;
} scan_options;

static bool option_range(const option *spec, const char *text, void *field, dcs_error *expected)
{
    (void)spec;
    char low[64];
    const char *colon = strchr(text, ':');
    range r;
    dcs_error_set(expected, "a frequency or a rising range in hertz, from 1M to 100G, such as "
                            "791M:821M");
    if (snprintf(low, sizeof low, "%.*s", (int)strcspn(text, ":"), text) >= (int)sizeof low ||
        !dcs_parse_hz(low, &r.low_hz) || !dcs_parse_hz(colon ? colon + 1 : low, &r.high_hz) ||
        r.low_hz < LOWEST_FREQUENCY_HZ || r.high_hz < r.low_hz || r.high_hz > HIGHEST_FREQUENCY_HZ)
        return false;
    *(range *)field = r;
    return true;
}

static const option scan_option_table[] = {
    {"band", "N", "An LTE band's downlink", option_int, offsetof(scan_options, band), .min = 1,
     .max = 256},
    {"freq", "LO:HI", "A range, or one frequency; for a file, the frequency at its centre",
     option_range, .offset = offsetof(scan_options, range)},
    {"output", "table|jsonl", "On standard output (default: table on a terminal, else jsonl)",
     option_choice, .offset = offsetof(scan_options, output)},
    {"calibration", "DB",
     "Add this to levels in dBFS, to give RSRP and RSSI in dBm too; for a radio, with --gain",
     option_real, offsetof(scan_options, calibration_db), -200, 200},
    {"quiet", NULL, "No progress", option_flag, .offset = offsetof(scan_options, quiet)},
    {0}};

static bool option_sample_type(const option *spec, const char *text, void *field,
                               dcs_error *expected)
{
    return dcs_sample_type_from_option(text, field) ||
           dcs_fail(expected, false, "one of %s", spec->value);
}

/* The radio's options, but with the formats that only a file can have. */
static void make_source_table(option table[MOST_SOURCE_OPTIONS])
{
    for (int i = 0; i + 1 < MOST_SOURCE_OPTIONS && radio_option_table[i].name; i++)
        table[i] =
            strcmp(radio_option_table[i].name, "format") != 0
                ? radio_option_table[i]
                : (option){
                      "format", "cf32|cs16|cs8|cu8|cf64|cs32",
                      "Sample format (default: the source's own); for a big-endian file, add _be",
                      option_sample_type, .offset = offsetof(scan_options, type)};
}

/* Keeps to the stretch after the last gap, unless the one before it is long enough. */
static int read_block(dcs_recording *recording, dcs_survey *survey, uint8_t *samples, size_t wanted,
                      dcs_error *error)
{
    size_t frame_size = dcs_sample_size(survey->layout.format) * survey->layout.channels;
    while (survey->count < wanted) {
        dcs_recording_block block;
        int status = dcs_recording_read(recording, wanted - survey->count, &block, error);
        if (status || !block.count || (block.gap && survey->count >= wanted / 4))
            return status;
        if (block.gap)
            survey->count = 0;
        memcpy(samples + survey->count * frame_size, block.samples, block.count * frame_size);
        survey->count += block.count;
    }
    return 0;
}

static int survey_recording(dcs_recording *recording, double centre_hz, double ppm,
                            dcs_scan_list *list)
{
    dcs_survey survey = {.layout = dcs_settings_default(),
                         .centre_hz = centre_hz * (1 + ppm * 1e-6),
                         .ppm = ppm,
                         .low_hz = -INFINITY,
                         .high_hz = INFINITY,
                         .identify = true,
                         .cancelled = stop_requested};
    dcs_recording_settings(recording, &survey.layout);
    const char *fault = dcs_settings_check(&survey.layout);
    if (fault)
        return fail_with(STATUS_BAD_INPUT, "%s", fault);
    size_t wanted = dcs_survey_length(survey.layout.rate_hz);
    uint8_t *samples =
        calloc(wanted, dcs_sample_size(survey.layout.format) * survey.layout.channels);
    if (!samples)
        return fail_with(STATUS_FAILED, "out of memory");
    survey.samples = samples;
    dcs_error error;
    int status = STATUS_DONE;
    if (read_block(recording, &survey, samples, wanted, &error))
        status = fail_with(STATUS_BAD_INPUT, "%s", error.text);
    else if ((double)survey.count < DCS_SHORTEST_WINDOW_S * survey.layout.rate_hz)
        status = fail_with(STATUS_NO_CELL, "the recording is too short, at %.2g ms; 80 ms are best",
                           1e3 * (double)survey.count / survey.layout.rate_hz);
    else if (dcs_survey_run(&survey, list))
        status = fail_with(STATUS_FAILED, "out of memory");
    else if (!list->count && list->other_signal)
        status = fail_with(STATUS_NO_CELL,
                           "no cell found: the signal is %s, and dciscope reads only LTE",
                           list->other_signal);
    else if (!list->count && list->has_alias)
        status = fail_with(STATUS_NO_CELL, "no cell found within the recording's band");
    else if (!list->count)
        status = fail_with(STATUS_NO_CELL, "no cell found in the recording's first %.0f ms. %s",
                           1e3 * (double)survey.count / survey.layout.rate_hz,
                           !stop_requested() && dcs_recording_suggest(recording, &error)
                               ? error.text
                               : "Check --rate and --format");
    free(samples);
    return status;
}

static int scan_file(const scan_options *options, const char *path, scan_view *view,
                     dcs_scan_list *list)
{
    const radio_options *radio = &options->radio;
    if (radio->request.device || radio->request.antenna || !isnan(radio->request.gain_db))
        return usage_error("scan", "--device, --gain and --antenna are for a radio, not a file");
    if (options->range.high_hz != options->range.low_hz)
        return usage_error("scan", "with a file, --freq is the one frequency at its centre");
    dcs_recording_hints hints = {
        .rate_hz = radio->request.rate_hz, .type = options->type, .cancelled = stop_requested};
    dcs_recording *recording;
    dcs_error error;
    if (dcs_recording_open(&recording, path, &hints, &error))
        return fail_with(STATUS_BAD_INPUT, "%s", error.text);
    const dcs_recording_info *info = dcs_recording_describe(recording);
    if (*info->note.text)
        say("%s", info->note.text);
    double centre_hz = options->range.low_hz > 0 ? options->range.low_hz : info->frequency_hz;
    view->absolute = centre_hz >= LOWEST_FREQUENCY_HZ && centre_hz <= HIGHEST_FREQUENCY_HZ;
    int status =
        survey_recording(recording, view->absolute ? centre_hz : 0, radio->request.ppm, list);
    dcs_recording_close(recording);
    return status;
}

static void show_progress(double frequency_hz, double share, int cells)
{
    progress("scanning %.1f MHz, %.0f %% done, %d cell%s so far", frequency_hz / 1e6, 100 * share,
             cells, cells == 1 ? "" : "s");
}

static int scan_radio(const scan_options *options, const dcs_band *band, dcs_scan_list *list)
{
    if (!band == !(options->range.low_hz > 0))
        return usage_error("scan", band ? "give --band or --freq, not both"
                                        : "scan needs --band, --freq or a file");
    if (!isnan(options->calibration_db) && isnan(options->radio.request.gain_db))
        return usage_error("scan", "a calibration holds at one gain: give that with --gain");
    dcs_sweep sweep = {.low_hz = options->range.low_hz,
                       .high_hz = options->range.high_hz,
                       .ppm = options->radio.request.ppm,
                       .listener = options->radio.request.listener,
                       .progress = options->quiet ? NULL : show_progress,
                       .cancelled = stop_requested};
    if (band) {
        sweep.low_hz = dcs_band_frequency_hz(band, band->first_earfcn) + BAND_EDGE_HZ;
        sweep.high_hz = dcs_band_frequency_hz(band, band->last_earfcn + 1) - BAND_EDGE_HZ;
    }
    radio_options source = options->radio;
    if (options->type.bytes && !dcs_sample_type_native(options->type))
        return usage_error("scan", "a radio's --format is cf32, cs16, cs8 or cu8");
    if (options->type.bytes)
        source.format = dcs_sample_type_delivered(options->type);
    dcs_radio *radio;
    int status = radio_open(&radio, &source, options->quiet);
    if (status)
        return status;
    dcs_error error;
    status = dcs_sweep_run(&sweep, radio, list, &error);
    progress_clear();
    dcs_radio_close(radio);
    if (status)
        return fail_with(status == -EINVAL ? STATUS_BAD_INPUT : STATUS_FAILED, "%s", error.text);
    if (stop_requested())
        say("stopped before the end of the range");
    else if (!list->count && list->other_signal)
        say("no cell found from %g to %g MHz. There is %s near %.1f MHz, but dciscope reads only "
            "LTE",
            sweep.low_hz / 1e6, sweep.high_hz / 1e6, list->other_signal,
            list->other_signal_hz / 1e6);
    else if (!list->count)
        say("no cell found from %g to %g MHz. Check the antenna, or try another band",
            sweep.low_hz / 1e6, sweep.high_hz / 1e6);
    return list->count ? STATUS_DONE : STATUS_NO_CELL;
}

static void explain_blanks(const scan_view *view, const dcs_scan_list *list)
{
    if (list->has_alias)
        say(view->absolute
                ? "left out the alias of a cell that lies outside the recording, near %.1f MHz"
                : "left out the alias of a cell that lies outside the recording, %+.1f MHz from "
                  "its centre",
            list->alias_hz / 1e6);
    for (int i = 0; i < list->count; i++)
        if (!list->cells[i].covered) {
            say("the PLMN is read only where the sample rate covers the whole cell");
            return;
        }
}

int scan_main(int argc, char **argv)
{
    scan_options options = {
        .radio = radio_options_default(), .output = SHOW_AUTO, .calibration_db = NAN};
    option source_table[MOST_SOURCE_OPTIONS] = {{0}};
    make_source_table(source_table);
    command_line line = {
        .usage = "scan (--band N | --freq LO:HI) [OPTIONS]\nscan FILE [OPTIONS]",
        .about = "Lists the LTE cells in a band, a range or a recording, strongest first. Any "
                 "radio will do, an RTL-SDR too; the PLMN needs a rate that covers the cell.",
        .examples = "dciscope scan --band 20\n"
                    "dciscope scan --freq 1805M:1880M --device driver=hackrf --output jsonl\n"
                    "dciscope scan capture.cs8 --rate 19.2M --freq 1852.5M",
        .groups = {{"Scan", scan_option_table, &options},
                   {"Radio (--rate, --format and --ppm also describe a file)", source_table,
                    &options}},
        .max_operands = 1};
    int status = options_parse(&line, argc, argv);
    if (status != OPTIONS_GO_ON)
        return status;
    scan_view view = {.absolute = true,
                      .calibration_db = options.calibration_db,
                      .band = dcs_band_by_number(options.band)};
    view.json = options.output == SHOW_AUTO ? !isatty(STDOUT_FILENO) : options.output == SHOW_JSONL;
    if (options.band && !view.band)
        return usage_error("scan", "LTE has no band %d with a downlink", options.band);
    dcs_scan_list *list = calloc(1, sizeof *list);
    if (!list)
        return fail_with(STATUS_FAILED, "out of memory");
    catch_signals();
    status = line.operands.count ? scan_file(&options, line.operands.items[0], &view, list)
                                 : scan_radio(&options, view.band, list);
    dcs_scan_sort(list);
    scan_print(&view, list);
    if (!options.quiet)
        explain_blanks(&view, list);
    free(list);
    return status;
}
