#include "apps/dashboard/web/server.h"

#include <errno.h>
#include <netdb.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <microhttpd.h>

#include "apps/dashboard/web/assets.h"
#include "apps/dashboard/web/views.h"

/* With the size of a feed, these bound the memory that stalled browsers can hold. */
#define MAX_CONNECTIONS 96U
#define IDLE_TIMEOUT_S 10U

struct dash_server {
    dash_store *store;
    dash_guard guard;
    struct MHD_Daemon *daemon;
};

static const char *const fixed_headers[][2] = {
    {"Content-Security-Policy",
     "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
     "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
     "require-trusted-types-for 'script'"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
    {"X-Content-Type-Options", "nosniff"},
    {"Referrer-Policy", "no-referrer"},
    {"Cache-Control", "no-store"},
    {"Allow", "GET, HEAD"},
};

/* Takes over `body`, which came from malloc. */
static enum MHD_Result respond(struct MHD_Connection *connection, unsigned status, const char *type,
                               void *body, size_t size)
{
    struct MHD_Response *response =
        body ? MHD_create_response_from_buffer(size, body, MHD_RESPMEM_MUST_FREE) : NULL;
    if (!response) {
        free(body);
        return MHD_NO;
    }
    MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, type);
    for (size_t i = 0; i < sizeof fixed_headers / sizeof fixed_headers[0]; i++)
        MHD_add_response_header(response, fixed_headers[i][0], fixed_headers[i][1]);
    enum MHD_Result result = MHD_queue_response(connection, status, response);
    MHD_destroy_response(response);
    return result;
}

static enum MHD_Result respond_text(struct MHD_Connection *connection, const char *type, char *text)
{
    return respond(connection, MHD_HTTP_OK, type, text, text ? strlen(text) : 0);
}

static enum MHD_Result refuse(struct MHD_Connection *connection, unsigned status, const char *why)
{
    return respond(connection, status, "text/plain; charset=utf-8", strdup(why), strlen(why));
}

/* Reads exactly `count` numbers with commas between them. */
static bool read_numbers(struct MHD_Connection *connection, const char *key, uint64_t *numbers,
                         int count)
{
    const char *text = MHD_lookup_connection_value(connection, MHD_GET_ARGUMENT_KIND, key);
    for (int i = 0; text && i < count; i++) {
        size_t digits = strspn(text, "0123456789");
        if (digits == 0 || digits > 18 || text[digits] != (i + 1 < count ? ',' : '\0'))
            return false;
        numbers[i] = strtoull(text, NULL, 10);
        text += digits + 1;
    }
    return text != NULL;
}

static enum MHD_Result serve_feed(dash_server *server, struct MHD_Connection *connection)
{
    uint64_t cell;
    uint64_t cursors[DASH_DCIS];
    if (!read_numbers(connection, "cell", &cell, 1) || cell > INT32_MAX ||
        !read_numbers(connection, "from", cursors, DASH_DCIS))
        return refuse(connection, MHD_HTTP_BAD_REQUEST, "A feed needs cell=ID&from=N,N,N,N.\n");
    uint8_t *body = NULL;
    size_t size = 0;
    if (dash_view_feed(server->store, (int)cell, cursors, &body, &size) == -ENOENT)
        return refuse(connection, MHD_HTTP_NOT_FOUND, "There is no such cell.\n");
    return respond(connection, MHD_HTTP_OK, "application/octet-stream", body, size);
}

static enum MHD_Result serve_asset(struct MHD_Connection *connection, const char *path)
{
    for (const dash_asset *asset = dash_assets; asset->path; asset++) {
        if (strcmp(asset->path, path) != 0)
            continue;
        void *body = malloc(asset->size);
        if (body)
            memcpy(body, asset->bytes, asset->size);
        return respond(connection, MHD_HTTP_OK, asset->type, body, asset->size);
    }
    return refuse(connection, MHD_HTTP_NOT_FOUND, "There is no such page.\n");
}

/* The numeric address on which a connection arrived; IPv4's own form for a mapped one. */
static const char *local_address(struct MHD_Connection *connection, char text[NI_MAXHOST])
{
    const union MHD_ConnectionInfo *info =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD);
    struct sockaddr_storage address;
    socklen_t size = sizeof address;
    if (!info || getsockname(info->connect_fd, (struct sockaddr *)&address, &size) ||
        getnameinfo((struct sockaddr *)&address, size, text, NI_MAXHOST, NULL, 0, NI_NUMERICHOST))
        return "";
    return strncmp(text, "::ffff:", 7) == 0 && strchr(text, '.') ? text + 7 : text;
}

/* NULL if the request may be answered. */
static const char *why_forbidden(const dash_server *server, struct MHD_Connection *connection)
{
    const char *host = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Host");
    const char *origin = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Origin");
    char address[NI_MAXHOST];
    if (!dash_guard_host_ok(&server->guard, host, local_address(connection, address)))
        return "The dashboard does not answer to this host name. Open it by its address, or start "
               "it with --allow-host NAME.\n";
    if (!dash_guard_origin_ok(origin, host))
        return "The dashboard does not answer requests from other sites.\n";
    return NULL;
}

/* NOLINTBEGIN(readability-non-const-parameter): libmicrohttpd sets the signature */
static enum MHD_Result handle(void *context, struct MHD_Connection *connection, const char *url,
                              const char *method, __attribute__((unused)) const char *version,
                              __attribute__((unused)) const char *upload, size_t *upload_size,
                              void **request_state)
/* NOLINTEND(readability-non-const-parameter) */
{
    dash_server *server = context;
    if (strcmp(method, MHD_HTTP_METHOD_GET) != 0 && strcmp(method, MHD_HTTP_METHOD_HEAD) != 0)
        return refuse(connection, MHD_HTTP_METHOD_NOT_ALLOWED, "The dashboard is read-only.\n");
    /* An answer to the first call, which has only the headers, would close the connection. */
    if (!*request_state) {
        *request_state = server;
        return MHD_YES;
    }
    if (*upload_size > 0)
        return MHD_NO;

    const char *forbidden = why_forbidden(server, connection);
    if (forbidden)
        return refuse(connection, MHD_HTTP_FORBIDDEN, forbidden);
    if (strcmp(url, "/api/feed") == 0)
        return serve_feed(server, connection);
    if (strcmp(url, "/api/state") == 0)
        return respond_text(connection, "application/json", dash_view_state(server->store));
    if (strcmp(url, "/metrics") == 0)
        return respond_text(connection, "text/plain; version=0.0.4; charset=utf-8",
                            dash_view_metrics(server->store));
    return serve_asset(connection, strcmp(url, "/") == 0 ? "/index.html" : url);
}

dash_server *dash_server_start(dash_store *store, const dash_guard *guard, int listener)
{
    dash_server *server = malloc(sizeof *server);
    if (!server) {
        close(listener);
        return NULL;
    }
    *server = (dash_server){.store = store, .guard = *guard};
    server->daemon = MHD_start_daemon(
        MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC, 0, NULL, NULL, handle, server,
        MHD_OPTION_LISTEN_SOCKET, listener, MHD_OPTION_CONNECTION_LIMIT, MAX_CONNECTIONS,
        MHD_OPTION_CONNECTION_TIMEOUT, IDLE_TIMEOUT_S, MHD_OPTION_END);
    if (!server->daemon) {
        free(server);
        return NULL;
    }
    return server;
}

void dash_server_stop(dash_server *server)
{
    if (!server)
        return;
    MHD_stop_daemon(server->daemon);
    free(server);
}
