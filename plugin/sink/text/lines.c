#include "plugin/sink/text/lines.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

void *dcs_lines_create(size_t size, int fd, const char *name, dcs_error *error)
{
    dcs_lines *lines = calloc(1, size);
    if (!lines)
        return dcs_fail(error, NULL, "out of memory");
    struct stat file;
    lines->sink.flush = dcs_lines_flush;
    lines->sink.close = dcs_lines_close;
    lines->fd = fd;
    lines->name = name;
    lines->may_stall = fstat(fd, &file) == 0 && (S_ISFIFO(file.st_mode) || S_ISSOCK(file.st_mode));
    return lines;
}

void dcs_text_sink_set_cancel(dcs_sink *sink, bool (*cancelled)(void))
{
    ((dcs_lines *)sink)->cancelled = cancelled;
}

/* How much can be written without blocking, once anything can; 0 if the wait was cancelled. A
 * blocked write could outlast Ctrl-C for as long as the reader pleased. */
static size_t wait_for_room(const dcs_lines *lines)
{
    enum { TICK_MS = 100, GRACE_TICKS = 10 };
    struct pollfd watch = {.fd = lines->fd, .events = POLLOUT};
    for (int late = 0; poll(&watch, 1, TICK_MS) <= 0;)
        if (lines->cancelled && lines->cancelled() && ++late > GRACE_TICKS)
            return 0;
    int queued = 0;
    int capacity = fcntl(lines->fd, F_GETPIPE_SZ);
    bool empty = capacity > 0 && ioctl(lines->fd, FIONREAD, &queued) == 0 && queued == 0;
    return empty ? (size_t)capacity : PIPE_BUF;
}

/* After a full disk: a log that ends in half a line would not parse. */
static void drop_partial_line(const dcs_lines *lines, size_t written)
{
    const char *newline = memrchr(lines->text, '\n', written);
    off_t partial = (off_t)written - (newline ? newline + 1 - lines->text : 0);
    off_t end = lseek(lines->fd, 0, SEEK_CUR);
    struct stat file;
    if (fstat(lines->fd, &file) == 0 && file.st_size == end && end >= partial &&
        ftruncate(lines->fd, end - partial) == 0)
        lseek(lines->fd, 0, SEEK_END);
}

int dcs_lines_flush(dcs_sink *sink, dcs_error *error)
{
    dcs_lines *lines = (dcs_lines *)sink;
    size_t total = lines->used;
    lines->used = 0;
    for (size_t done = 0; done < total;) {
        size_t count = total - done;
        size_t room = lines->may_stall ? wait_for_room(lines) : count;
        if (room == 0)
            return dcs_fail(error, -ECANCELED, "%s is not being read", lines->name);
        if (count > room) {
            const char *newline = memrchr(lines->text + done, '\n', room);
            count = newline ? (size_t)(newline + 1 - lines->text) - done : room;
        }
        ssize_t written = write(lines->fd, lines->text + done, count);
        if (written >= 0) {
            done += (size_t)written;
        } else if (errno == EAGAIN) {
            lines->may_stall = true;
        } else if (errno != EINTR) {
            int cause = errno == ECONNRESET ? EPIPE : errno;
            drop_partial_line(lines, done);
            return dcs_fail_system(error, cause, "write to", lines->name);
        }
    }
    return 0;
}

int dcs_lines_close(dcs_sink *sink, dcs_error *error)
{
    int result = dcs_lines_flush(sink, error);
    free(sink);
    return result;
}
