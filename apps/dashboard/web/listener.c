#include "apps/dashboard/web/listener.h"

#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define LOOPBACK "127.0.0.1"
#define USUAL_PORT 8080
#define SPARE_PORTS 20

static bool read_address(const char *address, char host[DASH_HOST_SIZE], int *port)
{
    bool bare_port = address[0] && strspn(address, "0123456789") == strlen(address);
    char text[DASH_HOST_SIZE + 32];
    snprintf(text, sizeof text, "%s%s%s",
             bare_port || !address[0] || address[0] == ':' ? LOOPBACK : "", bare_port ? ":" : "",
             address);
    return dash_split_authority(text, host, port);
}

static int bind_to(const struct addrinfo *address)
{
    int fd = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd < 0)
        return -errno;
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    if (bind(fd, address->ai_addr, address->ai_addrlen) == 0 && listen(fd, SOMAXCONN) == 0)
        return fd;
    int result = -errno;
    close(fd);
    return result;
}

/* Returns the socket, or a negative errno. */
static int open_socket(const char *host, int port)
{
    char service[16];
    snprintf(service, sizeof service, "%d", port);
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *addresses;
    if (getaddrinfo(strcmp(host, "localhost") == 0 ? LOOPBACK : host, service, &hints, &addresses))
        return -EADDRNOTAVAIL;
    int fd = -EADDRNOTAVAIL;
    for (const struct addrinfo *at = addresses; at && fd < 0; at = at->ai_next)
        fd = bind_to(at);
    freeaddrinfo(addresses);
    return fd;
}

static void name_listener(dash_listener *listener, const char *host, dash_guard *guard)
{
    char name[DASH_HOST_SIZE + 2];
    snprintf(name, sizeof name, strchr(host, ':') ? "[%s]" : "%s", host);
    dash_guard_allow(guard, name);
    bool everywhere = strcmp(host, "0.0.0.0") == 0 || strcmp(host, "::") == 0;
    char machine[DASH_HOST_SIZE] = "";
    if (!dash_is_loopback(host) && gethostname(machine, sizeof machine - 1) == 0)
        dash_guard_allow(guard, machine);

    struct sockaddr_storage bound;
    socklen_t size = sizeof bound;
    char port[16] = "";
    if (getsockname(listener->socket, (struct sockaddr *)&bound, &size) == 0)
        getnameinfo((struct sockaddr *)&bound, size, NULL, 0, port, sizeof port, NI_NUMERICSERV);
    snprintf(listener->url, sizeof listener->url, "http://%s:%s/", everywhere ? LOOPBACK : name,
             port);
}

int dash_listen(dash_listener *listener, const char *address, dash_guard *guard, dcs_error *error)
{
    char host[DASH_HOST_SIZE];
    int port;
    if (!read_address(address ? address : "", host, &port))
        return dcs_fail(error, -EINVAL,
                        "'%s' is no address for the dashboard; give HOST:PORT, such as "
                        "127.0.0.1:8080, or 0.0.0.0:8080 to let other machines in",
                        address);
    int last_port = port < 0 ? USUAL_PORT + SPARE_PORTS : port;
    port = port < 0 ? USUAL_PORT : port;
    int fd = open_socket(host, port);
    while (fd == -EADDRINUSE && port < last_port)
        fd = open_socket(host, ++port);

    if (fd == -EADDRNOTAVAIL)
        return dcs_fail(error, -EINVAL,
                        "cannot serve the dashboard on %s: it is not an address of this machine",
                        host);
    if (fd < 0)
        return dcs_fail(error, fd,
                        "cannot serve the dashboard on port %d of %s: %s; choose another port, or "
                        "0 for any free one",
                        port, host, strerror(-fd));
    listener->socket = fd;
    name_listener(listener, host, guard);
    return 0;
}
