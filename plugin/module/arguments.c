#include "plugin/module/arguments.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "plugin/radio/stream/shedding.h"
#include "plugin/values.h"

/* Keeps the first mistake. */
typedef struct {
    const SoapySDRKwargs *args;
    dcs_error *error;
    int status;
} reader;

static void reject(reader *in, const char *key, const char *expected)
{
    if (!in->status)
        in->status = dcs_fail(in->error, -EINVAL, "%s= takes %s, not '%s'", key, expected,
                              SoapySDRKwargs_get(in->args, key));
}

static bool read_flag(reader *in, const char *key)
{
    const char *text = SoapySDRKwargs_get(in->args, key);
    if (!text || strcmp(text, "0") == 0 || strcasecmp(text, "false") == 0)
        return false;
    if (*text && strcmp(text, "1") != 0 && strcasecmp(text, "true") != 0)
        reject(in, key, "1 or 0");
    return true;
}

static void read_int(reader *in, const char *key, int least, int most, int *field)
{
    const char *text = SoapySDRKwargs_get(in->args, key);
    int64_t value;
    if (!text)
        return;
    if (dcs_parse_integer(text, &value) && value >= least && value <= most) {
        *field = (int)value;
        return;
    }
    char expected[64];
    snprintf(expected, sizeof expected, "a whole number from %d to %d", least, most);
    reject(in, key, expected);
}

/* A value cannot hold a comma, so "+" stands for one; spaces part the items. */
static void read_list(reader *in, const char *key, bool (*parse)(const char *, dcs_settings *),
                      const char *expected, dcs_settings *settings)
{
    const char *text = SoapySDRKwargs_get(in->args, key);
    char list[512];
    if (!text)
        return;
    bool valid = snprintf(list, sizeof list, "%s", text) < (int)sizeof list;
    for (char *plus = strchr(list, '+'); plus; plus = strchr(plus, '+'))
        *plus = ',';
    char *rest = NULL;
    for (char *item = strtok_r(list, " ", &rest); item; item = strtok_r(NULL, " ", &rest))
        valid = valid && parse(item, settings);
    if (!valid)
        reject(in, key, expected);
}

static void read_source(reader *in, dcs_module_arguments *out)
{
    /* gr-osmosdr takes `file` for itself, so it has a second name. */
    out->file = SoapySDRKwargs_get(in->args, "recording");
    if (!out->file)
        out->file = SoapySDRKwargs_get(in->args, "file");
    out->sim = read_flag(in, "sim");
    out->loop = read_flag(in, "loop");
    dcs_recording_hints *hints = &out->hints;
    const char *rate = SoapySDRKwargs_get(in->args, "rate");
    if (rate && !(dcs_parse_hz(rate, &hints->rate_hz) && hints->rate_hz >= DCS_MIN_RATE_HZ &&
                  hints->rate_hz <= DCS_MAX_RATE_HZ))
        reject(in, "rate", "a sample rate from 1.2M to 125M");
    const char *format = SoapySDRKwargs_get(in->args, "format");
    hints->has_format = format != NULL;
    if (format && !dcs_parse_sample_format(format, &hints->format))
        reject(in, "format", "cf32, cs16, cs8 or cu8");
    read_int(in, "channels", 1, DCS_MAX_CHANNELS, &hints->channels);
}

static void read_real(reader *in, const char *key, double most, double *field)
{
    const char *text = SoapySDRKwargs_get(in->args, key);
    if (!text || (dcs_parse_real(text, field) && fabs(*field) <= most))
        return;
    char expected[64];
    snprintf(expected, sizeof expected, "a number from %d to %d", (int)-most, (int)most);
    reject(in, key, expected);
}

static void read_input(reader *in, dcs_input_settings *input)
{
    const char *cells = SoapySDRKwargs_get(in->args, "cells");
    if (cells && strcmp(cells, "all") == 0)
        input->cells = DCS_MAX_CELLS;
    else
        read_int(in, "cells", 1, DCS_MAX_CELLS, &input->cells);
    input->threads = 0;
    read_int(in, "threads", 1, DCS_MAX_THREADS, &input->threads);
    read_real(in, "calibration", 200, &input->calibration_db);
    read_real(in, "ppm", 500, &input->ppm);
    input->spectrum = !SoapySDRKwargs_get(in->args, "spectrum") || read_flag(in, "spectrum");
}

int dcs_module_arguments_read(dcs_module_arguments *arguments, const SoapySDRKwargs *args,
                              dcs_error *error)
{
    *arguments =
        (dcs_module_arguments){.publish = SoapySDRKwargs_get(args, "publish"),
                               .curve_key = SoapySDRKwargs_get(args, "curve_key"),
                               .curve_allow = SoapySDRKwargs_get(args, "curve_allow"),
                               .config = {dcs_settings_default(), dcs_input_settings_default()},
                               .buffer_ms = DCS_DEFAULT_BUFFER_MS};
    reader in = {args, error, 0};
    dcs_settings *settings = &arguments->config.settings;
    read_source(&in, arguments);
    read_input(&in, &arguments->config.input);
    read_int(&in, "pci", 0, 503, &settings->pci);
    read_int(&in, "prb", 6, DCS_MAX_PRB, &settings->n_prb);
    read_int(&in, "hold", 0, DCS_MAX_HOLD_MS, &settings->hold_ms);
    read_int(&in, "buffer", 20, DCS_MAX_BUFFER_MS, &arguments->buffer_ms);
    read_list(&in, "rnti", dcs_parse_rntis, "RNTIs joined by +", settings);
    read_list(&in, "epdcch", dcs_parse_epdcch, "auto, off, or a set such as localized:3+17:37",
              settings);
    if (in.status)
        return in.status;

    bool tap = SoapySDRKwargs_get(args, "tap:driver") != NULL;
    if (tap + (arguments->file != NULL) + arguments->sim != 1)
        return dcs_fail(error, -EINVAL,
                        "give one source of samples: tap:driver=NAME, file=PATH or sim=1");
    dcs_config trial = arguments->config;
    trial.settings.rate_hz = DCS_MAX_RATE_HZ;
    const char *fault = dcs_config_check(&trial);
    return fault ? dcs_fail(error, -EINVAL, "%s", fault) : 0;
}
