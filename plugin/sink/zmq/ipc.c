#include "plugin/sink/zmq/ipc.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

bool dcs_ipc_path_taken(const char *path)
{
    struct stat file;
    if (lstat(path, &file) != 0)
        return false;
    if (!S_ISSOCK(file.st_mode))
        return true;
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%.107s", path);
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd < 0)
        return true;
    bool stale =
        connect(fd, (struct sockaddr *)&address, sizeof address) != 0 && errno == ECONNREFUSED;
    close(fd);
    return !stale;
}

static bool is_connection_to(int fd, const char *path)
{
    struct sockaddr_un own = {0};
    struct sockaddr_un peer;
    if (getsockname(fd, (struct sockaddr *)&own, &(socklen_t){sizeof own}) != 0 ||
        own.sun_family != AF_UNIX)
        return false;
    if (own.sun_path[0] == '\0')
        own.sun_path[0] = '@'; /* ZeroMQ's spelling of an abstract name */
    return strncmp(own.sun_path, path, sizeof own.sun_path) == 0 &&
           getpeername(fd, (struct sockaddr *)&peer, &(socklen_t){sizeof peer}) == 0;
}

/* ZeroMQ does not list its descriptors, so they are recognised by their address. */
dcs_ipc_connections dcs_ipc_hold(const char *path)
{
    enum { SEARCHED_FDS = 1024 };
    dcs_ipc_connections held = {0};
    for (int fd = 0; fd < SEARCHED_FDS && held.count < (int)(sizeof held.fds / sizeof(int)); fd++)
        if (is_connection_to(fd, path))
            held.fds[held.count++] = fd;
    for (int i = 0; i < held.count; i++)
        held.fds[i] = fcntl(held.fds[i], F_DUPFD_CLOEXEC, 0);
    return held;
}

void dcs_ipc_release(const dcs_ipc_connections *held, bool (*cancelled)(void))
{
    for (int i = 0; i < held->count; i++) {
        struct pollfd hangup = {.fd = held->fds[i]};
        if (hangup.fd < 0)
            continue;
        if (shutdown(hangup.fd, SHUT_WR) == 0)
            while (poll(&hangup, 1, 100) <= 0 && !(cancelled && cancelled()))
                continue;
        close(hangup.fd);
    }
}
