/* dciscope dashboard */
#include <errno.h>

#include "apps/commands.h"
#include "apps/common/options.h"
#include "apps/common/process.h"
#include "apps/dashboard/dashboard.h"
#include "plugin/clock.h"
#include "plugin/sink/publisher.h"

typedef struct {
    option_list endpoints;
    option_list server_keys;
    option_list hosts;
    const char *own_key;
    const char *listen;
} arguments;

static const option receiver_options[] = {
    {.name = "connect",
     .value = "ENDPOINT",
     .help =
         "A receiver's --publish endpoint; further ones may follow it (" DCS_DEFAULT_ENDPOINT ")",
     .parse = option_texts,
     .offset = offsetof(arguments, endpoints)},
    {.name = "curve-server",
     .value = "FILE",
     .help = "The receivers' public CURVE key; or once for each endpoint, in their order",
     .parse = option_texts,
     .offset = offsetof(arguments, server_keys)},
    {.name = "curve-key",
     .value = "FILE",
     .help = "This dashboard's secret CURVE key, for receivers that have --curve-allow",
     .parse = option_text,
     .offset = offsetof(arguments, own_key)},
    {0}};

static const option page_options[] = {
    {.name = "listen",
     .value = "HOST:PORT",
     .help = "Where to serve the page and /metrics (127.0.0.1:8080). There is no password",
     .parse = option_text,
     .offset = offsetof(arguments, listen)},
    {.name = "allow-host",
     .value = "NAME",
     .help = "A further name by which browsers may ask for the page; can be repeated",
     .parse = option_texts,
     .offset = offsetof(arguments, hosts)},
    {0}};

static int make_settings(const arguments *given, const option_list *more_endpoints,
                         dashboard_settings *settings)
{
    int n_endpoints = given->endpoints.count + more_endpoints->count;
    int n_keys = given->server_keys.count;
    *settings = (dashboard_settings){.listen = given->listen,
                                     .n_hosts = given->hosts.count,
                                     .hosts = given->hosts.items,
                                     .n_receivers = n_endpoints ? n_endpoints : 1,
                                     .receivers = {{.endpoint = DCS_DEFAULT_ENDPOINT}},
                                     .own_key = given->own_key};
    if (n_endpoints > DASHBOARD_MAX_RECEIVERS)
        return usage_error("dashboard", "one dashboard takes at most %d receivers",
                           DASHBOARD_MAX_RECEIVERS);
    if (n_keys > 1 &&
        (n_keys != n_endpoints || (given->endpoints.count > 1 && more_endpoints->count)))
        return usage_error("dashboard", "give --curve-server once, or once for each --connect");
    if (given->own_key && n_keys == 0)
        return usage_error("dashboard", "--curve-key needs the receiver's key too: --curve-server");

    for (int i = 0; i < n_endpoints; i++)
        settings->receivers[i].endpoint = i < given->endpoints.count
                                              ? given->endpoints.items[i]
                                              : more_endpoints->items[i - given->endpoints.count];
    for (int i = 0; i < settings->n_receivers && n_keys > 0; i++)
        settings->receivers[i].public_key = given->server_keys.items[n_keys > 1 ? i : 0];
    return OPTIONS_GO_ON;
}

int dashboard_main(int argc, char **argv)
{
    arguments given = {0};
    command_line line = {
        .usage = "dashboard [--connect ENDPOINT...] [OPTIONS]",
        .about = "Serves a web page, and Prometheus metrics at /metrics, for receivers that "
                 "publish over ZeroMQ. They may start, stop and restart at any time. For one "
                 "receiver on this machine, 'live --dashboard' does both in one step.",
        .examples = "dciscope dashboard\n"
                    "dciscope dashboard --connect tcp://roof:5566 tcp://lab:5566\n"
                    "dciscope dashboard --connect roof:5566 --curve-server roof.key",
        .groups = {{"Receivers", receiver_options, &given}, {"Page", page_options, &given}},
        .max_operands = OPTION_LIST_MAX};
    dashboard_settings settings;
    int status = options_parse(&line, argc, argv);
    if (status == OPTIONS_GO_ON)
        status = make_settings(&given, &line.operands, &settings);
    if (status != OPTIONS_GO_ON)
        return status;

    catch_signals();
    dashboard *board;
    dcs_error error;
    int result = dashboard_start(&board, &settings, &error);
    if (result < 0)
        return fail_with(result == -EINVAL || result == -ENOENT ? STATUS_BAD_INPUT : STATUS_FAILED,
                         "%s", error.text);
    say("the dashboard is at %s", dashboard_url(board));
    while (!stop_requested())
        dcs_sleep(0.5);
    dashboard_stop(board);
    return STATUS_DONE;
}
