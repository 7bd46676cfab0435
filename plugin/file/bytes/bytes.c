#include "plugin/file/bytes/bytes.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

int dcs_bytes_open(dcs_bytes *input, const char *path, bool (*cancelled)(void), dcs_error *error)
{
    bool standard = strcmp(path, "-") == 0;
    *input = (dcs_bytes){.cancelled = cancelled};
    snprintf(input->name, sizeof input->name, "%s", standard ? "standard input" : path);
    /* Without O_NONBLOCK, opening a named pipe would wait for its writer, past any cancelling. */
    input->fd = standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                         : open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    struct stat file;
    if (input->fd < 0 || fstat(input->fd, &file) != 0)
        return dcs_fail_system(error, errno, "open", input->name);
    if (S_ISDIR(file.st_mode))
        return dcs_fail(error, -EISDIR, "%s is a folder; name a recording in it", input->name);
    if (isatty(input->fd))
        return dcs_fail(error, -EINVAL, "%s is a terminal; pipe samples in, or name a recording",
                        input->name);
    if (S_ISREG(file.st_mode)) {
        input->base = lseek(input->fd, 0, SEEK_CUR);
        posix_fadvise(input->fd, 0, 0, POSIX_FADV_SEQUENTIAL);
        dcs_bytes_file_size(input);
        return 0;
    }
    /* The usual 64 KiB is a quarter of a millisecond of a wide cell. Refusal does no harm. */
    fcntl(input->fd, F_SETPIPE_SZ, 1 << 20);
    input->stream = true;
    input->head = malloc(DCS_BYTES_HEAD);
    return input->head ? 0 : dcs_fail(error, -ENOMEM, "out of memory");
}

void dcs_bytes_close(dcs_bytes *input)
{
    if (input->fd >= 0)
        close(input->fd);
    free(input->head);
    input->fd = -1;
    input->head = NULL;
}

int64_t dcs_bytes_file_size(dcs_bytes *input)
{
    struct stat file;
    if (fstat(input->fd, &file) == 0)
        input->size = file.st_size > input->base ? file.st_size - input->base : 0;
    return input->size;
}

void dcs_bytes_expect(dcs_bytes *input, int64_t offset)
{
    enum { STEP = 128 << 10 }; /* Linux may ignore what one request has beyond this */
    int64_t from = input->expected;
    input->expected = offset < input->size ? offset : input->size;
    /* Advice about cached pages is not free, so one byte is tried first. */
    char byte;
    if (from >= input->expected || preadv2(input->fd, &(struct iovec){&byte, 1}, 1,
                                           input->base + input->expected - 1, RWF_NOWAIT) == 1)
        return;
    for (; from < input->expected; from += STEP)
        posix_fadvise(input->fd, input->base + from, STEP, POSIX_FADV_WILLNEED);
}

static size_t at_most(size_t count, int64_t limit)
{
    return (uint64_t)limit < count ? (size_t)limit : count;
}

/* The stream's next bytes, as soon as there are any; 0 at its end. */
static ssize_t receive(dcs_bytes *input, void *bytes, size_t count)
{
    struct pollfd watch = {.fd = input->fd, .events = POLLIN};
    while (!input->ended && !(input->cancelled && input->cancelled())) {
        if (poll(&watch, 1, 100) <= 0)
            continue;
        ssize_t got = read(input->fd, bytes, count);
        if (got < 0 && errno != EINTR && errno != EAGAIN)
            return -1;
        input->ended = got == 0;
        if (got <= 0)
            continue;
        if (input->size < DCS_BYTES_HEAD)
            memcpy(input->head + input->size, bytes,
                   at_most((size_t)got, DCS_BYTES_HEAD - input->size));
        input->size += got;
        return got;
    }
    return 0;
}

static ssize_t read_stream(dcs_bytes *input, int64_t offset, void *bytes, size_t count)
{
    while (input->size < offset) {
        char skipped[4096];
        ssize_t got = receive(input, skipped, at_most(sizeof skipped, offset - input->size));
        if (got <= 0)
            return got;
    }
    if (offset == input->size)
        return receive(input, bytes, count);
    if (offset >= DCS_BYTES_HEAD) {
        errno = ESPIPE;
        return -1;
    }
    count = at_most(at_most(count, input->size - offset), DCS_BYTES_HEAD - offset);
    memcpy(bytes, input->head + offset, count);
    return (ssize_t)count;
}

ssize_t dcs_bytes_read(dcs_bytes *input, int64_t offset, void *bytes, size_t count, size_t unit,
                       dcs_error *error)
{
    size_t done = 0;
    while (done < count && !(input->stream && done > 0 && done % unit == 0)) {
        char *next = (char *)bytes + done;
        int64_t at = offset + (int64_t)done;
        ssize_t got = input->stream ? read_stream(input, at, next, count - done)
                                    : pread(input->fd, next, count - done, input->base + at);
        if (got == 0)
            break;
        if (got < 0 && errno != EINTR)
            return dcs_fail_system(error, errno, "read", input->name);
        done += got > 0 ? (size_t)got : 0;
    }
    return (ssize_t)done;
}

bool dcs_bytes_peek(dcs_bytes *input, int64_t offset, void *bytes, size_t count)
{
    dcs_error ignored;
    return dcs_bytes_read(input, offset, bytes, count, count, &ignored) == (ssize_t)count;
}
