/* dciscope demo: simulated cells, decoded as if they came from a radio. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "apps/commands.h"
#include "apps/common/run.h"
#include "plugin/clock.h"
#include "sim/scene.h"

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

static int feed(run *r, dcs_scene *scene, double rate_hz, double duration_s)
{
    size_t count = (size_t)(PUSH_S * rate_hz);
    dcs_cf *samples = malloc(count * sizeof *samples);
    if (!samples)
        return fail_with(STATUS_FAILED, "out of memory");
    for (int64_t n = 0; (double)n < round(duration_s / PUSH_S) && run_active(r); n++) {
        dcs_scene_read(scene, samples, count);
        run_push(r, samples, count);
    }
    free(samples);
    return STATUS_DONE;
}

/* The scene is for the dashboard. A program that reads the records gets one cell unless it asks. */
static int cells_to_show(const run_options *options)
{
    const bool dashboard = options->dashboard && strcmp(options->dashboard, "off") != 0;
    const bool published = options->publish && strcmp(options->publish, "off") != 0;
    const run_output output = run_output_of(options);
    const bool read =
        output == OUTPUT_JSONL || output == OUTPUT_FALCON || published || options->pcap;
    const bool narrowed = options->settings.pci >= 0 || options->settings.n_prb > 0;
    return options->input.cells              ? options->input.cells
           : dashboard && !read && !narrowed ? DCS_MAX_CELLS
                                             : 1;
}

static dcs_scene_settings scene_for(int cells, double snr_db)
{
    dcs_sim_settings model = dcs_sim_settings_default();
    model.channel.snr_db = snr_db;
    if (cells > 1)
        return dcs_scene_example(&model);
    dcs_scene_settings alone = {.radio = model.channel, .seed = model.seed};
    dcs_scene_add(&alone, &model);
    return alone;
}

static int demonstrate(const demo_options *demo, run_options *options)
{
    options->input.cells = cells_to_show(options);
    const dcs_scene_settings settings = scene_for(options->input.cells, demo->snr_db);
    dcs_scene *scene = NULL;
    int result = dcs_scene_create(&scene, &settings, NULL, NULL);
    if (result < 0)
        return fail_with(STATUS_FAILED, "cannot create the simulated cell: %s", strerror(-result));
    const bool several = settings.n_cells > 1;
    if (!options->quiet)
        say("decoding %s; Ctrl-C ends it",
            several ? "four simulated cells on three carriers, told nothing but the tuning"
                    : "a simulated cell, told nothing but its sample rate");
    options->input_name = several ? "simulated band" : "simulated cell";
    options->input.frequency_hz = settings.frequency_hz;
    options->live = options->paced = true;
    options->settings.rate_hz = dcs_scene_rate_hz(&settings);
    options->settings.start_utc = dcs_clock_utc();
    run *r = NULL;
    int status = run_open(&r, options);
    if (status == STATUS_DONE)
        status = run_start(r, &options->settings);
    if (status == STATUS_DONE)
        status = feed(r, scene, options->settings.rate_hz, demo->duration_s);
    dcs_scene_destroy(scene);
    return run_close(r, status);
}

int demo_main(int argc, char **argv)
{
    demo_options demo = {.duration_s = INFINITY, .snr_db = 20};
    run_options options = run_options_default();
    options.dashboard = "";
    options.input.cells = 0; /* not given */
    command_line line = {
        .usage = "demo [OPTIONS]",
        .about =
            "Simulate four cells on three carriers and decode them at their real pace, through the "
            "same "
            "receiver as a radio's samples. With --cells 1, without the dashboard, or with records "
            "for another program, it is one busy 10 MHz cell unless --cells asks for more.",
        .examples = "dciscope demo\n"
                    "dciscope demo --cells 1 --snr 3\n"
                    "dciscope demo --duration 5 --output jsonl > records.jsonl\n"
                    "dciscope demo --publish 5566",
        .groups = {{"Demo", demo_table, &demo},
                   {"Receiver", run_receiver_options, &options},
                   {"Output", run_output_options, &options}}};
    int status = options_parse(&line, argc, argv);
    return status == OPTIONS_GO_ON ? demonstrate(&demo, &options) : status;
}
