/* dciscope demo: a simulated cell, decoded as if it came from a radio. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "apps/commands.h"
#include "apps/common/run.h"
#include "plugin/clock.h"
#include "sim/sim.h"

#define PUSH_S 0.005

typedef struct {
    double duration_s;
    double snr_db;
} demo_options;

static const option demo_table[] = {{"duration", "S", "Stop after this many seconds, not at Ctrl-C",
                                     option_real, offsetof(demo_options, duration_s), 0.05, 1e9},
                                    {"snr", "DB", "The simulated signal-to-noise ratio (20)",
                                     option_real, offsetof(demo_options, snr_db), -20, 60},
                                    {0}};

static int feed(run *r, dcs_sim *sim, double rate_hz, double duration_s)
{
    size_t count = (size_t)(PUSH_S * rate_hz);
    dcs_cf *samples = malloc(count * sizeof *samples);
    if (!samples)
        return fail_with(STATUS_FAILED, "out of memory");
    for (int64_t n = 0; (double)n < round(duration_s / PUSH_S) && run_active(r); n++) {
        dcs_sim_read(sim, samples, count);
        run_push(r, samples, count);
    }
    free(samples);
    return STATUS_DONE;
}

static int demonstrate(const demo_options *demo, run_options *options)
{
    dcs_sim_settings cell = dcs_sim_settings_default();
    cell.channel.snr_db = demo->snr_db;
    dcs_sim *sim = NULL;
    int result = dcs_sim_create(&sim, &cell, NULL, NULL);
    if (result < 0)
        return fail_with(STATUS_FAILED, "cannot create the simulated cell: %s", strerror(-result));
    if (!options->quiet)
        say("decoding a simulated cell, told nothing but its sample rate; Ctrl-C ends it");
    options->live = options->paced = true;
    options->settings.rate_hz = dcs_sim_rate_hz(&cell);
    options->settings.start_utc = dcs_clock_utc();
    run *r = NULL;
    int status = run_open(&r, options);
    if (status == STATUS_DONE)
        status = run_start(r, &options->settings);
    if (status == STATUS_DONE)
        status = feed(r, sim, options->settings.rate_hz, demo->duration_s);
    dcs_sim_destroy(sim);
    return run_close(r, status);
}

int demo_main(int argc, char **argv)
{
    demo_options demo = {.duration_s = INFINITY, .snr_db = 20};
    run_options options = run_options_default();
    options.dashboard = "";
    options.input_name = "simulated cell";
    command_line line = {
        .usage = "demo [OPTIONS]",
        .about = "Simulate a busy 10 MHz cell and decode it at its real pace, through the same "
                 "receiver as a radio's samples.",
        .examples = "dciscope demo\n"
                    "dciscope demo --snr 3\n"
                    "dciscope demo --duration 5 --output jsonl > records.jsonl\n"
                    "dciscope demo --publish 5566",
        .groups = {{"Demo", demo_table, &demo},
                   {"Receiver", run_receiver_options, &options},
                   {"Output", run_output_options, &options}}};
    int status = options_parse(&line, argc, argv);
    return status == OPTIONS_GO_ON ? demonstrate(&demo, &options) : status;
}
