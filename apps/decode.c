/* dciscope decode: a recording to records. */
#include <errno.h>
#include <math.h>
#include <string.h>

#include "apps/commands.h"
#include "apps/common/run.h"
#include "decoder/lte/bands.h"
#include "plugin/file/recording.h"
#include "plugin/values.h"

#define PACED_PUSH_S 0.005
#define USUAL_LOCK_S 0.15 /* by then, the first search for carriers has been made */
#define PATIENCE_S 2.0    /* of signal without a cell, before other rates and formats are tried */

typedef struct {
    int count;
    double hz[DCS_MAX_CARRIERS];
} carrier_list;

typedef struct {
    double rate_hz;
    dcs_sample_type type;
    const char *variable;
    int channels;
    bool paced;
    double frequency_hz; /* 0: not given */
    double ppm;
    carrier_list earfcns; /* their frequencies */
    carrier_list offsets;
} input_options;

static bool option_type(const option *spec, const char *text, void *field, dcs_error *expected)
{
    (void)spec;
    return dcs_sample_type_from_option(text, field) ||
           dcs_fail(expected, false, "cf32, cs16, cs8, cu8, cf64 or cs32, or one such as cs16_be");
}

static bool option_earfcns(const option *spec, const char *text, void *field, dcs_error *expected)
{
    (void)spec;
    carrier_list *list = field;
    int count = 0;
    double values[DCS_MAX_CARRIERS];
    bool valid = dcs_parse_hz_list(text, values, DCS_MAX_CARRIERS - list->count, &count);
    for (int i = 0; valid && i < count; i++) {
        int earfcn = fabs(values[i]) < 1e6 ? (int)values[i] : -1;
        const dcs_band *band = earfcn == values[i] ? dcs_band_by_earfcn(earfcn) : NULL;
        valid = band != NULL;
        if (valid)
            list->hz[list->count++] = dcs_band_frequency_hz(band, earfcn);
    }
    return valid || dcs_fail(expected, false, "up to %d downlink channel numbers, such as 6300",
                             DCS_MAX_CARRIERS);
}

static bool option_offsets(const option *spec, const char *text, void *field, dcs_error *expected)
{
    (void)spec;
    carrier_list *list = field;
    int count = 0;
    if (!dcs_parse_hz_list(text, list->hz + list->count, DCS_MAX_CARRIERS - list->count, &count))
        return dcs_fail(expected, false, "up to %d values in Hz, such as -5M or -10M,2.5M",
                        DCS_MAX_CARRIERS);
    list->count += count;
    return true;
}

static const option tuning_table[] = {
    {"earfcn", "N,...", "Only the carriers on these channels; the input's frequency must be known",
     option_earfcns, offsetof(input_options, earfcns), 0, 0},
    {"offset", "HZ,...", "Only the carriers at these distances from the input's centre",
     option_offsets, offsetof(input_options, offsets), 0, 0},
    {"freq", "HZ", "The frequency of the input's centre, if its metadata or name does not tell",
     option_hz, offsetof(input_options, frequency_hz), 1e6, 100e9},
    {"ppm", "PPM", "How fast the recording radio's crystal ran", option_real,
     offsetof(input_options, ppm), -500, 500},
    {0}};

static const option input_table[] = {
    {"rate", "HZ", "Sample rate: 15.36e6, 15360000 or 15.36M. Any rate that covers the cell",
     option_hz, offsetof(input_options, rate_hz), DCS_MIN_RATE_HZ, DCS_MAX_RATE_HZ},
    {"format", "cf32|cs16|cs8|cu8|cf64|cs32",
     "Format of raw samples; add _be for big-endian: cs16_be", option_type,
     offsetof(input_options, type), 0, 0},
    {"variable", "NAME", "The array of a .mat or .npz file, or member of an archive (the largest)",
     option_text, offsetof(input_options, variable), 0, 0},
    {"channels", "N", "1, or 2 for two antennas interleaved sample by sample", option_int,
     offsetof(input_options, channels), 1, DCS_MAX_CHANNELS},
    {"realtime", NULL, "Go at the recording's own pace, not as fast as possible", option_flag,
     offsetof(input_options, paced), 0, 0},
    {0}};

typedef struct {
    dcs_recording *recording;
    run *run;
    bool paced;
    bool several;         /* cells may be reported */
    bool one_tuning;      /* the carriers were named by channel, which holds for one tuning only */
    double tuning_hz;     /* as the recording states it; NaN if it does not */
    double error_hz;      /* --freq less that */
    uint64_t passed_over; /* samples of other tunings, since the last push */
    bool has_doubted;
    bool has_suggestion;
    dcs_error suggestion;
} decoding;

/* A long file at a wrong rate should not have to end before its owner is told. */
static void doubt_settings(decoding *d)
{
    if (dcs_receiver_stats(run_receiver(d->run)).stage >= DCS_STAGE_TOO_NARROW)
        return;
    d->has_doubted = true;
    d->has_suggestion = dcs_recording_suggest(d->recording, &d->suggestion);
    if (d->has_suggestion)
        say("no cell so far; %s", d->suggestion.text);
}

static void push(decoding *d, const dcs_recording_block *block)
{
    bool retuned = block->frequency_hz > 0 && block->frequency_hz != d->tuning_hz;
    if (retuned && d->one_tuning) {
        d->passed_over += block->lost + block->count;
        return;
    }
    if (retuned) {
        d->tuning_hz = block->frequency_hz;
        run_retune(d->run, d->tuning_hz + d->error_hz);
    } else if (block->gap)
        run_gap(d->run, d->passed_over + block->lost, DCS_GAP_RECORDING);
    d->passed_over = 0;
    if (block->samples)
        run_push(d->run, block->samples, block->count);
    else
        run_pull(d->run, dcs_recording_fetch, d->recording, block->count);
}

static dcs_recording_use use_of(const decoding *d, double pushed_s)
{
    if (pushed_s > USUAL_LOCK_S &&
        dcs_receiver_stats(run_receiver(d->run)).stage < DCS_STAGE_TOO_NARROW)
        return DCS_USE_SEARCH;
    return d->several ? DCS_USE_CARRIERS : DCS_USE_ONE_CELL;
}

static int push_all(decoding *d)
{
    const dcs_recording_info *info = dcs_recording_describe(d->recording);
    size_t most = d->paced ? (size_t)(PACED_PUSH_S * info->rate_hz) : SIZE_MAX;
    int64_t patience = (int64_t)(PATIENCE_S * info->rate_hz);
    bool may_doubt = info->samples > 2 * patience || (info->samples < 0 && !info->stream);
    for (int64_t pushed = 0; run_active(d->run);) {
        dcs_recording_block block;
        dcs_error error;
        dcs_recording_set_use(d->recording, use_of(d, (double)pushed / info->rate_hz));
        int result = dcs_recording_read(d->recording, most, &block, &error);
        if (result < 0)
            return fail_with(result == -EBADMSG ? STATUS_BAD_INPUT : STATUS_FAILED, "%s",
                             error.text);
        if (block.count == 0)
            break;
        push(d, &block);
        pushed += (int64_t)block.count;
        if (may_doubt && pushed >= patience) {
            may_doubt = false;
            doubt_settings(d);
        }
    }
    return STATUS_DONE;
}

static int add_carrier(dcs_input_settings *input, double offset_hz, double rate_hz)
{
    if (input->n_carriers == DCS_MAX_CARRIERS)
        return usage_error("decode", "at most %d carriers can be named", DCS_MAX_CARRIERS);
    if (fabs(offset_hz) >= rate_hz / 2)
        return fail_with(STATUS_BAD_INPUT,
                         "a carrier %.10g MHz from the centre is outside this recording, which "
                         "spans %.10g MHz each way",
                         offset_hz / 1e6, rate_hz / 2e6);
    input->offsets_hz[input->n_carriers++] = offset_hz;
    return STATUS_DONE;
}

static int settle_tuning(const input_options *given, const dcs_recording_info *info,
                         dcs_input_settings *input)
{
    input->ppm = given->ppm;
    input->frequency_hz = given->frequency_hz > 0  ? given->frequency_hz
                          : info->frequency_hz > 0 ? info->frequency_hz
                                                   : 0;
    if (given->earfcns.count && input->frequency_hz == 0)
        return usage_error("decode", "--earfcn needs the frequency of the recording's centre, "
                                     "which it does not state; give --freq, or use --offset");
    if (given->ppm != 0 && input->frequency_hz == 0)
        say("without --freq, --ppm corrects the sample clock but not the carrier");
    int status = STATUS_DONE;
    for (int i = 0; i < given->offsets.count && status == STATUS_DONE; i++)
        status = add_carrier(input, given->offsets.hz[i], info->rate_hz);
    for (int i = 0; i < given->earfcns.count && status == STATUS_DONE; i++)
        status = add_carrier(input, given->earfcns.hz[i] - input->frequency_hz, info->rate_hz);
    return status;
}

static int decode(decoding *d, run_options *options)
{
    const dcs_recording_info *info = dcs_recording_describe(d->recording);
    dcs_recording_settings(d->recording, &options->settings);
    options->paced = d->paced;
    d->several = run_several_cells(options);
    options->prompt = info->stream;
    int status = run_open(&d->run, options);
    if (status == STATUS_DONE)
        status = run_start(d->run, &options->settings);
    if (status != STATUS_DONE)
        return run_close(d->run, status);
    run_expect(d->run, info->samples);
    status = push_all(d);
    bool whole = status == STATUS_DONE && run_active(d->run);
    dcs_stage stage = run_finish(d->run);
    if (stage < DCS_STAGE_TOO_NARROW && whole && !d->has_doubted) {
        d->has_doubted = true;
        d->has_suggestion = dcs_recording_suggest(d->recording, &d->suggestion);
    }
    if (stage < DCS_STAGE_TOO_NARROW && d->has_suggestion)
        run_advise(d->run, d->suggestion.text);
    else if (stage == DCS_STAGE_NO_LTE && d->has_doubted && options->settings.pci < 0 &&
             options->input.n_carriers == 0)
        run_advise(d->run, "no other usual rate or format shows a cell either");
    return run_close(d->run, status);
}

int decode_main(int argc, char **argv)
{
    input_options input = {0};
    run_options options = run_options_default();
    command_line line = {
        .usage = "decode FILE [OPTIONS]",
        .about =
            "Decode a recording: raw I/Q samples, SigMF, WAV, .npy, .mat, text, .sdriq or .iq.tar, "
            "compressed or not. FILE is - for standard input. "
            "A rate or format that is not given comes from the file's metadata or name, or is "
            "found from the signal. With --publish, decoding waits for a first subscriber and "
            "loses nothing.",
        .examples = "dciscope decode capture.sigmf-data\n"
                    "dciscope decode capture.cs16 --rate 15.36M > records.jsonl\n"
                    "dciscope decode capture.cfile --rate 23.04e6 --rnti 0x1a68 --output falcon\n"
                    "dciscope decode wide.cs8.gz --rate 19.2M --freq 806M --earfcn 6300\n"
                    "dciscope decode capture.wav --publish 5566 --output none",
        .groups = {{"Input", input_table, &input},
                   {"Tuning", tuning_table, &input},
                   {"Receiver", run_receiver_options, &options},
                   {"Output", run_output_options, &options}},
        .max_operands = 1};
    int status = options_parse(&line, argc, argv);
    if (status != OPTIONS_GO_ON)
        return status;
    if (line.operands.count == 0)
        return usage_error("decode", "decode needs a file, or - for standard input");

    catch_signals();
    dcs_recording_hints hints = {.rate_hz = input.rate_hz,
                                 .type = input.type,
                                 .variable = input.variable,
                                 .frequency_hz = input.earfcns.count ? input.earfcns.hz[0] : 0,
                                 .channels = input.channels,
                                 .may_map = true,
                                 .may_offer = true,
                                 .cancelled = stop_requested};
    bool shown = options.dashboard && strcmp(options.dashboard, "off") != 0;
    options.input_name =
        strcmp(line.operands.items[0], "-") ? line.operands.items[0] : "standard input";
    decoding d = {.paced = input.paced || shown};
    dcs_error error;
    int result = dcs_recording_open(&d.recording, line.operands.items[0], &hints, &error);
    if (result < 0 && stop_requested())
        return STATUS_DONE;
    if (result < 0)
        return fail_with(result == -ENOMEM ? STATUS_FAILED : STATUS_BAD_INPUT, "%s", error.text);
    const dcs_recording_info *info = dcs_recording_describe(d.recording);
    if (info->note.text[0])
        say("%s", info->note.text);
    status = settle_tuning(&input, info, &options.input);
    d.one_tuning = input.earfcns.count > 0;
    d.tuning_hz = info->frequency_hz;
    d.error_hz = info->frequency_hz > 0 ? options.input.frequency_hz - info->frequency_hz : 0;
    if (status == STATUS_DONE)
        status = decode(&d, &options);
    dcs_recording_close(d.recording);
    return status;
}
