#include "apps/radio/live.h"

#include <stdio.h>
#include <string.h>

#include "apps/commands.h"
#include "plugin/file/sigmf_writer.h"
#include "plugin/radio/stream/shedding.h"
#include "plugin/sink/publisher.h"

#define FIELD(name) offsetof(live_options, name)

static bool option_earfcns(const option *spec, const char *text, void *field, dcs_error *expected)
{
    earfcn_list *list = field;
    *list = (earfcn_list){0};
    for (bool more = true; more;) {
        char item[16];
        size_t length = strcspn(text, ",");
        snprintf(item, sizeof item, "%.*s", (int)length, text);
        int earfcn, i = 0;
        bool valid = length < sizeof item && option_int(spec, item, &earfcn, expected);
        while (valid && i < list->count && list->items[i] != earfcn)
            i++;
        if (!valid || i == DCS_MAX_CARRIERS)
            return dcs_fail(expected, false, "up to %d numbers from 0 to %d, such as 1300,1450",
                            DCS_MAX_CARRIERS, HIGHEST_EARFCN);
        list->items[i] = earfcn;
        list->count += i == list->count;
        more = text[length] == ',';
        text += length + 1;
    }
    return true;
}

static const option tuning_options[] = {
    {"earfcn", "N,...",
     "The cell's downlink channel number. With several, the tuning and the rate are chosen to take "
     "them in, and all their cells are reported",
     option_earfcns, FIELD(earfcns), .min = 0, .max = HIGHEST_EARFCN},
    {"freq", "HZ", "Or the frequency to tune to: 1815e6, 1815M, 1.815G", option_hz,
     .offset = FIELD(radio.request.frequency_hz)},
    {"band", "N",
     "Or scan this band, and tune to its strongest cell; or to as many as --cells asks", option_int,
     FIELD(band), .min = 1, .max = 255},
    {"channels", "1|2", "Receive antennas, combined coherently (default: 1)", option_int,
     FIELD(radio.request.channels), .min = 1, .max = DCS_MAX_CHANNELS},
    {"duration", "S", "Stop after this many seconds", option_real, FIELD(duration_s), .min = 0.001,
     .max = 1e9},
    {"record", "FILE", "Also write the samples, as SigMF with the gaps marked", option_text,
     .offset = FIELD(record)},
    {"buffer", "MS", "How far decoding may fall behind before signal is skipped (default: 1000)",
     option_int, FIELD(buffer_ms), .min = 20, .max = DCS_MAX_BUFFER_MS},
    {0}};

static bool tuning_is_chosen(const live_options *options)
{
    return options->band || options->earfcns.count > 1;
}

static int settle_frequency(live_options *options)
{
    double *frequency_hz = &options->radio.request.frequency_hz;
    const earfcn_list *earfcns = &options->earfcns;
    int given = (earfcns->count > 0) + (*frequency_hz != 0) + (options->band > 0);
    if (given == 0)
        return usage_error("live", "live needs --earfcn or --freq, or a --band to search; "
                                   "'dciscope scan --band N' lists the cells on the air");
    if (given > 1)
        return usage_error("live", options->band ? "give --band without --earfcn and --freq"
                                                 : "give --earfcn or --freq, not both");
    if (options->band && !dcs_band_by_number(options->band))
        return usage_error("live", "LTE has no band %d with a downlink", options->band);
    int status = *frequency_hz != 0 ? check_frequency("live", *frequency_hz) : STATUS_DONE;
    for (int i = 0; i < earfcns->count && !status; i++)
        status = check_earfcn("live", earfcns->items[i]);
    if (!status && earfcns->count == 1)
        *frequency_hz = earfcn_frequency_hz(earfcns->items[0]);
    return status;
}

/* An EARFCN names a carrier, so while its cell is away no other may take its place. */
static void settle_cells(live_options *options)
{
    if (options->run.input.cells)
        return;
    options->run.input.cells = options->earfcns.count > 1 ? DCS_MAX_CELLS : 1;
    if (options->earfcns.count == 1)
        options->carriers_hz[options->n_carriers++] = options->radio.request.frequency_hz;
}

static void name_input(const live_options *options, char *name, size_t size)
{
    if (options->band)
        snprintf(name, size, "band %d", options->band);
    else if (options->earfcns.count > 1)
        snprintf(name, size, "EARFCN %d and %d more", options->earfcns.items[0],
                 options->earfcns.count - 1);
    else
        snprintf(name, size, "%.10g MHz", options->radio.request.frequency_hz / 1e6);
}

/* Opening a radio can take many seconds, so every mistake that can be found is found first. */
static int check(live_options *options)
{
    int status = settle_frequency(options);
    if (status)
        return status;
    settle_cells(options);
    dcs_settings settings = options->run.settings;
    settings.rate_hz = DCS_MAX_RATE_HZ;
    const char *fault = dcs_settings_check(&settings);
    if (fault)
        return usage_error("live", "%s", fault);
    dcs_error error;
    if (options->record && dcs_sigmf_writer_check(options->record, options->run.force, &error))
        return fail_with(STATUS_BAD_INPUT, "%s", error.text);
    return STATUS_DONE;
}

int live_main(int argc, char **argv)
{
    live_options options = {.radio = radio_options_default(),
                            .run = run_options_default(),
                            .buffer_ms = DCS_DEFAULT_BUFFER_MS};
    options.run.live = true;
    options.run.input.cells = 0; /* not given */
    options.run.input.spectrum = true;
    options.run.publish = DCS_DEFAULT_ENDPOINT;
    options.run.no_cell_advice = "Check the antenna and the frequency: 'dciscope scan' lists the "
                                 "cells on the air.";
    command_line line = {
        .usage = "live (--earfcn N,... | --freq HZ | --band N) [OPTIONS]",
        .about = "Decodes cells from a SoapySDR radio, and publishes their records on "
                 "" DCS_DEFAULT_ENDPOINT ". It waits for a cell or a radio that goes away.",
        .examples = "dciscope live --earfcn 1300\n"
                    "dciscope live --earfcn 6200,6300,6400\n"
                    "dciscope live --band 3 --cells all\n"
                    "dciscope live --freq 806M --device driver=lime --channels 2\n"
                    "dciscope live --earfcn 6300 --duration 10 --record site --output none",
        .groups = {{"Reception", tuning_options, &options},
                   {"Radio", radio_option_table, &options.radio},
                   {"Decoding", run_receiver_options, &options.run},
                   {"Output", run_output_options, &options.run}}};
    int status = options_parse(&line, argc, argv);
    if (status != OPTIONS_GO_ON)
        return status;
    run *r = NULL;
    status = check(&options);
    char name[48];
    name_input(&options, name, sizeof name);
    options.run.input_name = name;
    if (!status)
        status = run_open(&r, &options.run);
    if (status)
        return status;
    dcs_radio *radio = NULL;
    if (tuning_is_chosen(&options))
        status = live_choose_tuning(&options);
    if (!status && !stop_requested())
        status = radio_open(&radio, &options.radio, options.run.quiet);
    if (radio)
        status = live_session(&options, radio, r);
    dcs_radio_close(radio);
    return run_close(r, status);
}
