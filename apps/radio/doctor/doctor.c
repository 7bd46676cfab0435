/* `dciscope doctor`: tries the radio as `live` would use it, and says what to mend. */
#include <math.h>
#include <string.h>

#include "apps/commands.h"
#include "apps/common/process.h"
#include "apps/radio/doctor/machine.h"
#include "apps/radio/doctor/verdicts.h"
#include "apps/radio/radio_options.h"
#include "plugin/radio/device/finder.h"
#include "plugin/values.h"

/* Within every known radio's reach, and a downlink channel in much of the world. */
#define USUAL_FREQUENCY_HZ 806e6

typedef struct {
    radio_options radio;
    int earfcn; /* or DCS_UNKNOWN */
    double duration_s;
    bool cell_expected;
} doctor_options;

#define FIELD(name) offsetof(doctor_options, name)

static const option trial_options[] = {
    {"earfcn", "N", "A cell to try the radio on", option_int, FIELD(earfcn), .min = 0,
     .max = HIGHEST_EARFCN},
    {"freq", "HZ", "Or its frequency (default: 806M, where no cell need be)", option_hz,
     .offset = FIELD(radio.request.frequency_hz)},
    {"channels", "1|2", "Receive antennas (default: 1)", option_int, FIELD(radio.request.channels),
     .min = 1, .max = DCS_MAX_CHANNELS},
    {"duration", "S", "How long to receive (default: 3)", option_real, FIELD(duration_s),
     .min = 0.2, .max = 3600},
    {0}};

static int settle_frequency(doctor_options *options)
{
    double *frequency_hz = &options->radio.request.frequency_hz;
    options->cell_expected = options->earfcn != DCS_UNKNOWN || *frequency_hz != 0;
    if (options->earfcn == DCS_UNKNOWN) {
        *frequency_hz = options->cell_expected ? *frequency_hz : USUAL_FREQUENCY_HZ;
        return check_frequency("doctor", *frequency_hz);
    }
    if (*frequency_hz != 0)
        return usage_error("doctor", "give --earfcn or --freq, not both");
    int status = check_earfcn("doctor", options->earfcn);
    if (!status)
        *frequency_hz = earfcn_frequency_hz(options->earfcn);
    return status;
}

/* The radio code's remarks belong in the report. Only one thread makes them at a time. */
static void print_remark(void *report, const char *text)
{
    finding(report, FINDING_INFO, "Remark", "%s", text);
}

/* Serial numbers are left out: the report may be published. */
static void examine_firmware(findings *report, const dcs_radio *radio)
{
    SoapySDRKwargs info = dcs_radio_hardware_info(radio);
    char list[512] = "";
    for (size_t i = 0; i < info.size; i++) {
        size_t used = strlen(list);
        if (strcasestr(info.keys[i], "version"))
            snprintf(list + used, sizeof list - used, "%s%s %s", used ? ", " : "", info.keys[i],
                     info.vals[i]);
    }
    finding(report, FINDING_INFO, "Firmware", "%s", *list ? list : "the driver does not say");
    SoapySDRKwargs_clear(&info);
}

static void explain_refusal(findings *report, const dcs_error *error)
{
    finding(report, FINDING_FAULT, "Radio", "%s", error->text);
    if (strstr(error->text, "uhd_images_downloader") || strstr(error->text, "compatibility number"))
        remedy(report, "UHD lacks this radio's firmware: sudo uhd_images_downloader");
}

static void try_radio(findings *report, dcs_radio *radio, const doctor_options *options)
{
    const dcs_radio_state *state = dcs_radio_describe(radio);
    finding(report, FINDING_OK, "Radio",
            "%s (driver=%s): %.8g MS/s, %s, %d channel%s, %.10g MHz, antenna %s", state->hardware,
            state->driver, state->rate_hz / 1e6, dcs_sample_format_name(state->format),
            state->channels, state->channels > 1 ? "s" : "", state->frequency_hz / 1e6,
            *state->antenna ? state->antenna : "unnamed");
    examine_firmware(report, radio);
    examine_usb_speed(report, state->driver);
    stream_trial trial;
    dcs_error error;
    if (try_stream(radio, options->duration_s, &options->radio.request.listener, &trial, &error)) {
        finding(report, FINDING_FAULT, "Stream", "%s", error.text);
        return;
    }
    if (stop_requested())
        return;
    trial.given_ppm = options->radio.request.ppm;
    judge_stream(report, state, &trial);
    if (trial.stage == DCS_STAGE_TOO_SHORT)
        return;
    judge_level(report, state, &trial);
    judge_cell(report, state, &trial, options->cell_expected);
}

static int examine(doctor_options options)
{
    findings report = {.out = stdout};
    options.radio.request.listener = (dcs_listener){print_remark, &report};
    print_driver_messages();
    SoapySDRKwargs args = dcs_radio_arguments(options.radio.request.device);
    examine_machine(&report, SoapySDRKwargs_get(&args, "driver"));
    SoapySDRKwargs_clear(&args);

    dcs_radio_request request = radio_request(&options.radio);
    dcs_radio *radio;
    dcs_error error;
    double rate_hz = DCS_MAX_RATE_HZ;
    if (dcs_radio_open(&radio, &request, &error)) {
        explain_refusal(&report, &error);
    } else {
        rate_hz = dcs_radio_describe(radio)->rate_hz;
        try_radio(&report, radio, &options);
        dcs_radio_close(radio);
    }
    if (stop_requested())
        return fail_with(STATUS_FAILED, "stopped before the end of the trial");
    int n_prb;
    double load = try_decoder(rate_hz, &n_prb);
    if (isnan(load))
        return fail_with(STATUS_FAILED, "out of memory");
    judge_cpu(&report, load, n_prb);
    return findings_conclude(&report);
}

int doctor_main(int argc, char **argv)
{
    doctor_options options = {
        .radio = radio_options_default(), .earfcn = DCS_UNKNOWN, .duration_s = 3};
    command_line line = {
        .usage = "doctor [OPTIONS]",
        .about = "Tries the attached radio for a few seconds: its driver, firmware, permissions "
                 "and USB speed, a rate held without loss, the level, and the CPU's headroom. It "
                 "says what to mend, in a report fit for a bug tracker. The exit status is 1 if it "
                 "finds a fault.",
        .examples = "dciscope doctor\n"
                    "dciscope doctor --earfcn 1300 --device driver=uhd > report.txt 2>&1",
        .groups = {{"Trial", trial_options, &options},
                   {"Radio", radio_option_table, &options.radio}}};
    int status = options_parse(&line, argc, argv);
    if (status != OPTIONS_GO_ON)
        return status;
    status = settle_frequency(&options);
    if (status)
        return status;
    catch_signals();
    return examine(options);
}
