#include "apps/dashboard/dashboard.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>

#include "apps/dashboard/input/subscriber.h"
#include "apps/dashboard/web/listener.h"
#include "apps/dashboard/web/server.h"

enum { OWN_INPUT = 0 }; /* its index among the store's sources */

struct dashboard {
    dcs_sink sink;
    dash_store *store;
    dash_subscriber *subscriber;
    dash_listener listener;
    dash_server *server;
};

static int sink_write(dcs_sink *sink, const dcs_record *record,
                      __attribute__((unused)) dcs_error *error)
{
    dash_store_add(((dashboard *)sink)->store, OWN_INPUT, record, 0);
    return 0;
}

static int sink_close(dcs_sink *sink, __attribute__((unused)) dcs_error *error)
{
    dash_store_set_link(((dashboard *)sink)->store, OWN_INPUT, DASH_LINK_ENDED);
    return 0;
}

static int start_parts(dashboard *board, const dashboard_settings *settings, dcs_error *error)
{
    dash_guard guard = {0};
    if (settings->n_hosts > DASHBOARD_MAX_HOSTS)
        return dcs_fail(error, -EINVAL, "give --allow-host at most %d times", DASHBOARD_MAX_HOSTS);
    for (int i = 0; i < settings->n_hosts; i++)
        if (!dash_guard_allow(&guard, settings->hosts[i]))
            return dcs_fail(error, -EINVAL, "'%s' is no host name; give one such as lab.example",
                            settings->hosts[i]);
    board->store = dash_store_create();
    if (!board->store)
        return dcs_fail(error, -ENOMEM, "out of memory");

    int result = 0;
    if (settings->input)
        dash_store_add_source(board->store, settings->input, DASH_LINK_CONNECTED);
    else
        result = dash_subscriber_start(&board->subscriber, board->store, settings, error);
    if (result == 0)
        result = dash_listen(&board->listener, settings->listen, &guard, error);
    if (result)
        return result;
    board->server = dash_server_start(board->store, &guard, board->listener.socket);
    return board->server ? 0 : dcs_fail(error, -EIO, "cannot start the dashboard's web server");
}

int dashboard_start(dashboard **started, const dashboard_settings *settings, dcs_error *error)
{
    dashboard *board = calloc(1, sizeof *board);
    if (!board)
        return dcs_fail(error, -ENOMEM, "out of memory");
    board->sink = (dcs_sink){.write = sink_write, .close = sink_close};

    /* The new threads inherit this mask, so Ctrl-C still interrupts the caller's reads. */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    int result = start_parts(board, settings, error);
    pthread_sigmask(SIG_SETMASK, &before, NULL);

    if (result)
        dashboard_stop(board);
    else
        *started = board;
    return result;
}

void dashboard_stop(dashboard *board)
{
    if (!board)
        return;
    dash_server_stop(board->server);
    dash_subscriber_stop(board->subscriber);
    dash_store_destroy(board->store);
    free(board);
}

const char *dashboard_url(const dashboard *board)
{
    return board->listener.url;
}

dcs_sink *dashboard_sink(dashboard *board)
{
    return &board->sink;
}
