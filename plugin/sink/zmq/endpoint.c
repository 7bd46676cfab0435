/* ZeroMQ endpoints as people type them. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "plugin/sink/publisher.h"
#include "plugin/values.h"

/* ZeroMQ itself would take 99999 for port 34463. */
static bool is_port(const char *text)
{
    int64_t port = 0;
    return strcmp(text, "*") == 0 || (strspn(text, "0123456789") == strlen(text) &&
                                      dcs_parse_integer(text, &port) && port <= 65535);
}

int dcs_endpoint_complete(const char *text, char endpoint[DCS_ENDPOINT_MAX], dcs_error *error)
{
    if (strlen(text) >= DCS_ENDPOINT_MAX - sizeof "tcp://127.0.0.1:")
        return dcs_fail(error, -EINVAL, "the endpoint '%.40s...' is too long", text);
    if (strncmp(text, "ipc://", 6) == 0 && text[6]) {
        snprintf(endpoint, DCS_ENDPOINT_MAX, "%s", text);
        return 0;
    }
    const char *host = text + (strncasecmp(text, "tcp://", 6) == 0 ? 6 : 0);
    const char *colon = strrchr(host, ':');
    const char *port = colon ? colon + 1 : host;
    int length = colon ? (int)(colon - host) : 0;
    if (strstr(host, "://") || !is_port(port))
        return dcs_fail(
            error, -EINVAL,
            "'%s' is not an endpoint; give a port (5566), tcp://HOST:PORT or ipc://PATH", text);
    if (length == 0 || strncasecmp(host, "localhost:", 10) == 0)
        snprintf(endpoint, DCS_ENDPOINT_MAX, "tcp://127.0.0.1:%s", port);
    else
        snprintf(endpoint, DCS_ENDPOINT_MAX, "tcp://%.*s:%s", length, host, port);
    return 0;
}
