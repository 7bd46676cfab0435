#include "apps/radio/live.h"

#include <stdio.h>

#include "apps/commands.h"
#include "decoder/lte/bands.h"
#include "plugin/file/sigmf_writer.h"
#include "plugin/radio/stream/shedding.h"
#include "plugin/sink/publisher.h"

#define FIELD(name) offsetof(live_options, name)

static const option tuning_options[] = {
    {"earfcn", "N", "The cell's downlink channel number", option_int, FIELD(earfcn), .min = 0,
     .max = 262143},
    {"freq", "HZ", "Or its centre frequency: 1815e6, 1815M, 1.815G", option_hz,
     .offset = FIELD(radio.request.frequency_hz)},
    {"channels", "1|2", "Receive antennas, combined coherently (default: 1)", option_int,
     FIELD(radio.request.channels), .min = 1, .max = DCS_MAX_CHANNELS},
    {"duration", "S", "Stop after this many seconds", option_real, FIELD(duration_s), .min = 0.001,
     .max = 1e9},
    {"record", "FILE", "Also write the samples, as SigMF with the gaps marked", option_text,
     .offset = FIELD(record)},
    {"buffer", "MS", "How far decoding may fall behind before signal is skipped (default: 1000)",
     option_int, FIELD(buffer_ms), .min = 20, .max = DCS_MAX_BUFFER_MS},
    {0}};

static int settle_frequency(live_options *options)
{
    double *frequency_hz = &options->radio.request.frequency_hz;
    if (options->earfcn == DCS_UNKNOWN && *frequency_hz == 0)
        return usage_error("live", "live needs --earfcn or --freq; 'dciscope scan --band N' lists "
                                   "the cells on the air");
    if (options->earfcn != DCS_UNKNOWN && *frequency_hz != 0)
        return usage_error("live", "give --earfcn or --freq, not both");
    if (options->earfcn == DCS_UNKNOWN) {
        if (*frequency_hz >= LOWEST_FREQUENCY_HZ && *frequency_hz <= HIGHEST_FREQUENCY_HZ)
            return STATUS_DONE;
        return usage_error("live",
                           "--freq is in hertz, from 1M to 100G, not %g; write 1815 MHz as "
                           "1815M",
                           *frequency_hz);
    }
    const dcs_band *band = dcs_band_by_earfcn(options->earfcn);
    if (band) {
        *frequency_hz = dcs_band_frequency_hz(band, options->earfcn);
        return STATUS_DONE;
    }
    /* Up to band 28, an uplink number is its downlink's plus 18000. */
    int downlink = options->earfcn - 18000;
    if (downlink < 9660 && dcs_band_by_earfcn(downlink))
        return usage_error("live", "EARFCN %d is an uplink channel; its downlink is %d",
                           options->earfcn, downlink);
    return usage_error("live", "EARFCN %d is no band's downlink channel", options->earfcn);
}

/* Opening a radio can take many seconds, so every mistake that can be found is found first. */
static int check(live_options *options)
{
    int status = settle_frequency(options);
    if (status)
        return status;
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
                            .earfcn = DCS_UNKNOWN,
                            .buffer_ms = DCS_DEFAULT_BUFFER_MS};
    options.run.live = true;
    options.run.publish = DCS_DEFAULT_ENDPOINT;
    options.run.no_cell_advice = "Check the antenna and the frequency: 'dciscope scan' lists the "
                                 "cells on the air.";
    command_line line = {
        .usage = "live (--earfcn N | --freq HZ) [OPTIONS]",
        .about = "Decodes a cell from a SoapySDR radio, and publishes its records on "
                 "" DCS_DEFAULT_ENDPOINT ". It waits for a cell or a radio that goes away.",
        .examples = "dciscope live --earfcn 1300\n"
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
    char name[32];
    snprintf(name, sizeof name, "%.10g MHz", options.radio.request.frequency_hz / 1e6);
    options.run.input_name = name;
    if (!status)
        status = run_open(&r, &options.run);
    if (status)
        return status;
    dcs_radio *radio = NULL;
    status = radio_open(&radio, &options.radio, options.run.quiet);
    if (!status)
        status = live_session(&options, radio, r);
    dcs_radio_close(radio);
    return run_close(r, status);
}
