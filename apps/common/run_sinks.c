#include "apps/common/run_sinks.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "plugin/clock.h"
#include "plugin/sink/pcap.h"
#include "plugin/sink/publisher.h"

static int open_publisher(run_sinks *sinks, const run_options *options, dcs_error *error)
{
    if (!options->publish || strcmp(options->publish, "off") == 0)
        return options->curve_key || options->curve_allow
                   ? dcs_fail(error, -EINVAL, "--curve-key and --curve-allow need --publish")
                   : 0;
    if (options->curve_allow && !options->curve_key)
        return dcs_fail(error, -EINVAL, "--curve-allow needs --curve-key");
    dcs_publisher_settings settings = {.endpoint = options->publish,
                                       .key_file = options->curve_key,
                                       .allow_path = options->curve_allow,
                                       .lossless = !options->live,
                                       .cancelled = stop_requested};
    int result = dcs_publisher_create(&sinks->publisher, &settings, error);
    if (result == -EADDRINUSE)
        dcs_error_set(error, "%s with --publish", error->text);
    if (result < 0)
        return result;
    sinks->items[sinks->count++] = sinks->publisher;
    if (options->live && !options->quiet)
        say("publishing on %s", dcs_publisher_endpoint(sinks->publisher));
    return 0;
}

static int open_dashboard(run_sinks *sinks, const run_options *options, dcs_error *error)
{
    if (!options->dashboard || strcmp(options->dashboard, "off") == 0)
        return 0;
    dashboard_settings settings = {.listen = options->dashboard,
                                   .n_hosts = options->dashboard_hosts.count,
                                   .hosts = options->dashboard_hosts.items,
                                   .input = options->input_name ? options->input_name : "radio"};
    int result = dashboard_start(&sinks->board, &settings, error);
    if (result < 0)
        return result;
    sinks->items[sinks->count++] = dashboard_sink(sinks->board);
    if (!options->quiet)
        say("the dashboard is at %s", dashboard_url(sinks->board));
    return 0;
}

void run_sinks_stop_dashboard(run_sinks *sinks, bool linger)
{
    if (sinks->board && linger && !stop_requested()) {
        say("the recording has ended; it stays on show at %s until Ctrl-C",
            dashboard_url(sinks->board));
        while (!stop_requested())
            dcs_sleep(0.5);
    }
    dashboard_stop(sinks->board);
}

static int open_output(run_sinks *sinks, const run_options *options, dcs_error *error)
{
    static int (*const create[])(dcs_sink **, int, const char *,
                                 dcs_error *) = {[OUTPUT_TABLE] = dcs_table_sink_create,
                                                 [OUTPUT_JSONL] = dcs_jsonl_sink_create,
                                                 [OUTPUT_FALCON] = dcs_falcon_sink_create};
    if (options->output == OUTPUT_NONE)
        return 0;
    dcs_sink *sink = NULL;
    int result = create[options->output](&sink, STDOUT_FILENO, "standard output", error);
    if (result < 0)
        return result;
    dcs_text_sink_set_cancel(sink, stop_requested);
    if (options->output == OUTPUT_TABLE && sinks->board)
        dcs_table_sink_set_footer(sink, "Dashboard", dashboard_url(sinks->board));
    sinks->items[sinks->count++] = sink;
    return 0;
}

static int open_pcap(run_sinks *sinks, const run_options *options, dcs_error *error)
{
    if (!options->pcap)
        return 0;
    if (strcmp(options->pcap, "-") == 0)
        return dcs_fail(error, -EINVAL, "--pcap needs the name of a file or a pipe");
    dcs_sink *sink = NULL;
    int result = dcs_pcap_sink_create(&sink, options->pcap, options->force, error);
    if (result < 0)
        return result;
    dcs_text_sink_set_cancel(sink, stop_requested);
    sinks->items[sinks->count++] = sink;
    return 0;
}

int run_sinks_open(run_sinks *sinks, const run_options *options)
{
    /* Each adds its sink if the options ask for it. */
    static int (*const openers[])(run_sinks *, const run_options *, dcs_error *) = {
        open_publisher,
        open_dashboard,
        open_output,
        open_pcap,
    };
    for (size_t i = 0; i < sizeof openers / sizeof *openers; i++) {
        dcs_error error;
        int result = openers[i](sinks, options, &error);
        if (result < 0)
            return fail_with(result == -EINVAL || result == -EEXIST || result == -ENOENT
                                 ? STATUS_BAD_INPUT
                                 : STATUS_FAILED,
                             "%s", error.text);
    }
    return STATUS_DONE;
}
