#include "plugin/file/bytes/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

static const char *folder(void)
{
    const char *named = getenv("TMPDIR");
    return named && *named ? named : access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
}

static int fail_to_write(const dcs_bytes *spool, int errnum, dcs_error *error)
{
    return dcs_fail(error, -errnum,
                    "%s must be unpacked to a temporary file, which cannot be written in %s: %s; "
                    "set TMPDIR to a folder with room",
                    spool->name, folder(), strerror(errnum));
}

int dcs_spool_create(dcs_bytes *spool, const dcs_bytes *origin, dcs_error *error)
{
    *spool = (dcs_bytes){.limit = INT64_MAX, .cancelled = origin->cancelled};
    memcpy(spool->name, origin->name, sizeof spool->name);
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/dciscope-XXXXXX", folder());
    spool->fd = mkostemp(path, O_CLOEXEC);
    if (spool->fd < 0)
        return fail_to_write(spool, errno, error);
    unlink(path);
    return 0;
}

int dcs_spool_check_room(const dcs_bytes *spool, int64_t count, dcs_error *error)
{
    if (count > ((int64_t)DCS_MAX_SPOOL_GIB << 30) - spool->size)
        return dcs_fail(error, -EFBIG,
                        "%s cannot be streamed, and unpacks to more than the limit of %d GiB; "
                        "unpack it to a file first, or save it as raw samples",
                        spool->name, DCS_MAX_SPOOL_GIB);
    struct statvfs disk;
    if (fstatvfs(spool->fd, &disk) == 0 && disk.f_blocks &&
        (double)disk.f_bavail * (double)disk.f_frsize < (double)count)
        return fail_to_write(spool, ENOSPC, error);
    return 0;
}

int dcs_spool_append(dcs_bytes *spool, const void *bytes, size_t count, dcs_error *error)
{
    if (spool->cancelled && spool->cancelled())
        return dcs_fail(error, -EINTR, "reading %s was interrupted", spool->name);
    int result = dcs_spool_check_room(spool, (int64_t)count, error);
    for (size_t done = 0; result == 0 && done < count;) {
        ssize_t put = write(spool->fd, (const char *)bytes + done, count - done);
        if (put < 0 && errno != EINTR)
            return fail_to_write(spool, errno, error);
        done += put > 0 ? (size_t)put : 0;
    }
    spool->size += (int64_t)count;
    return result;
}

int dcs_spool_copy(dcs_bytes *spool, dcs_bytes *input, int64_t offset, int64_t count,
                   dcs_error *error)
{
    char block[1 << 16];
    for (int64_t done = 0; done < count;) {
        size_t wanted =
            count - done < (int64_t)sizeof block ? (size_t)(count - done) : sizeof block;
        ssize_t got = dcs_bytes_read(input, offset + done, block, wanted, 1, error);
        int result = got > 0 ? dcs_spool_append(spool, block, (size_t)got, error) : (int)got;
        if (got == 0 || result < 0)
            return result;
        done += got;
    }
    return 0;
}

int dcs_bytes_spool(dcs_bytes *input, int64_t expected, dcs_error *error)
{
    dcs_bytes spool;
    int result = dcs_spool_create(&spool, input, error);
    if (result == 0)
        result = dcs_spool_check_room(&spool, expected, error);
    if (result == 0)
        result = dcs_spool_copy(&spool, input, 0, INT64_MAX, error);
    dcs_bytes_close(result < 0 ? &spool : input);
    if (result == 0)
        *input = spool;
    return result;
}
