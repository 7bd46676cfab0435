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
    *input = (dcs_bytes){.cancelled = cancelled, .limit = INT64_MAX, .head_size = DCS_BYTES_HEAD};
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
    input->stream = input->piped = true;
    input->head = malloc(DCS_BYTES_HEAD);
    return input->head ? 0 : dcs_fail(error, -ENOMEM, "out of memory");
}

void dcs_bytes_close(dcs_bytes *input)
{
    if (input->filter) {
        if (input->filter->release)
            input->filter->release(input->filter);
        dcs_bytes_close(&input->filter->source);
        free(input->filter);
        input->filter = NULL;
    }
    if (input->fd >= 0)
        close(input->fd);
    free(input->head);
    input->fd = -1;
    input->head = NULL;
}

void *dcs_bytes_add_filter(dcs_bytes *input, size_t size)
{
    dcs_filter *filter = calloc(1, size);
    unsigned char *head = malloc(DCS_BYTES_HEAD);
    if (!filter || !head) {
        free(filter);
        free(head);
        return NULL;
    }
    filter->source = *input;
    /* A filter reads its source once, so that need keep no more. */
    filter->source.head_size = input->size < input->head_size ? input->size : input->head_size;
    *input = (dcs_bytes){.fd = -1,
                         .filter = filter,
                         .stream = true,
                         .piped = filter->source.piped,
                         .limit = INT64_MAX,
                         .head = head,
                         .head_size = DCS_BYTES_HEAD,
                         .cancelled = filter->source.cancelled};
    memcpy(input->name, filter->source.name, sizeof input->name);
    return filter;
}

void dcs_bytes_narrow(dcs_bytes *input, int64_t offset, int64_t size)
{
    input->base += offset;
    input->limit = size < input->limit - offset ? size : input->limit - offset;
    dcs_bytes_file_size(input);
}

int64_t dcs_bytes_file_size(dcs_bytes *input)
{
    struct stat file;
    if (fstat(input->fd, &file) == 0)
        input->size = file.st_size > input->base ? file.st_size - input->base : 0;
    if (input->size > input->limit)
        input->size = input->limit;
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

static bool is_cancelled(const dcs_bytes *input)
{
    return input->cancelled && input->cancelled();
}

static ssize_t receive_piped(dcs_bytes *input, void *bytes, size_t count, dcs_error *error)
{
    struct pollfd watch = {.fd = input->fd, .events = POLLIN};
    while (!is_cancelled(input)) {
        if (poll(&watch, 1, 100) <= 0)
            continue;
        ssize_t got = read(input->fd, bytes, count);
        if (got >= 0)
            return got;
        if (errno != EINTR && errno != EAGAIN)
            return dcs_fail_system(error, errno, "read", input->name);
    }
    return 0;
}

static ssize_t receive_filtered(dcs_bytes *input, void *bytes, size_t count, dcs_error *error)
{
    dcs_filter *filter = input->filter;
    if (filter->n_pending == 0 && !input->failure) {
        const void *block = NULL;
        ssize_t got = filter->next(filter, &block, &input->why);
        /* Cancelling cuts the source short, which is no fault of the file. */
        if (got == 0 || is_cancelled(input))
            return 0;
        input->failure = got < 0 ? (int)got : 0;
        filter->pending = block;
        filter->n_pending = got < 0 ? 0 : (size_t)got;
    }
    if (input->failure) {
        *error = input->why;
        return input->failure;
    }
    count = count < filter->n_pending ? count : filter->n_pending;
    memcpy(bytes, filter->pending, count);
    filter->pending += count;
    filter->n_pending -= count;
    return (ssize_t)count;
}

/* The stream's next bytes, as soon as there are any; 0 at its end. */
static ssize_t receive(dcs_bytes *input, void *bytes, size_t count, dcs_error *error)
{
    if (input->ended)
        return 0;
    ssize_t got = input->filter ? receive_filtered(input, bytes, count, error)
                                : receive_piped(input, bytes, count, error);
    input->ended = got == 0;
    if (got <= 0)
        return got;
    if (input->size < input->head_size)
        memcpy(input->head + input->size, bytes,
               at_most((size_t)got, input->head_size - input->size));
    input->size += got;
    return got;
}

static ssize_t read_stream(dcs_bytes *input, int64_t offset, void *bytes, size_t count,
                           dcs_error *error)
{
    while (input->size < offset) {
        char skipped[4096];
        ssize_t got = receive(input, skipped, at_most(sizeof skipped, offset - input->size), error);
        if (got <= 0)
            return got;
    }
    if (offset == input->size)
        return receive(input, bytes, count, error);
    if (offset >= input->head_size)
        return dcs_fail_system(error, ESPIPE, "read", input->name);
    count = at_most(at_most(count, input->size - offset), input->head_size - offset);
    memcpy(bytes, input->head + offset, count);
    return (ssize_t)count;
}

static ssize_t read_file(const dcs_bytes *input, int64_t offset, void *bytes, size_t count,
                         dcs_error *error)
{
    if (offset >= input->limit)
        return 0;
    ssize_t got;
    do
        got = pread(input->fd, bytes, at_most(count, input->limit - offset), input->base + offset);
    while (got < 0 && errno == EINTR);
    return got < 0 ? dcs_fail_system(error, errno, "read", input->name) : got;
}

ssize_t dcs_bytes_read(dcs_bytes *input, int64_t offset, void *bytes, size_t count, size_t unit,
                       dcs_error *error)
{
    size_t done = 0;
    while (done < count && !(input->piped && done > 0 && done % unit == 0)) {
        char *next = (char *)bytes + done;
        int64_t at = offset + (int64_t)done;
        ssize_t got = input->stream ? read_stream(input, at, next, count - done, error)
                                    : read_file(input, at, next, count - done, error);
        /* What came before a filter's failure is good, and the next read repeats the failure. */
        if (got == 0 || (got < 0 && input->failure && done >= unit))
            break;
        if (got < 0)
            return got;
        done += (size_t)got;
    }
    return (ssize_t)done;
}

bool dcs_bytes_peek(dcs_bytes *input, int64_t offset, void *bytes, size_t count)
{
    dcs_error ignored;
    return dcs_bytes_read(input, offset, bytes, count, count, &ignored) == (ssize_t)count;
}

uint64_t dcs_bytes_integer(const void *bytes, int count, bool big_endian)
{
    const unsigned char *b = bytes;
    uint64_t value = 0;
    for (int i = 0; i < count; i++)
        value = value << 8 | b[big_endian ? i : count - 1 - i];
    return value;
}
