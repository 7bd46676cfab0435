/* The metadata is whole before the first sample is written. Its captures come last, so a gap is
 * marked by one small write over the closing brackets, before the samples that follow it. */
#include "plugin/file/sigmf_writer.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <jansson.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "plugin/file/sigmf_names.h"
#include "plugin/records/names.h"

#define CLOSING "\n  ]\n}\n"
#define DATETIME_KEY ", \"core:datetime\": "
enum { DATETIME_ROOM = sizeof DATETIME_KEY + DCS_DATETIME_SIZE };

struct dcs_sigmf_writer {
    char data_path[PATH_MAX];
    char meta_path[PATH_MAX];
    int data_fd;
    int meta_fd;
    size_t frame_size;
    double rate_hz;
    double start_utc;
    char frequency[64]; /* the field, which every capture repeats */
    off_t datetime_at;  /* the first capture keeps room for its time */
    off_t closing_at;
    uint64_t written;
    uint64_t lost;
    uint64_t lost_before_start;
    const char *gap; /* the reason for one that is yet to be marked */
    bool gap_unknown;
};

/* Returns how much was written; if that is short, errno says why. A negative `at` appends. */
static size_t write_all(int fd, const void *bytes, size_t count, off_t at)
{
    size_t done = 0;
    while (done < count) {
        const char *next = (const char *)bytes + done;
        ssize_t n = at < 0 ? write(fd, next, count - done)
                           : pwrite(fd, next, count - done, at + (off_t)done);
        if (n < 0 && errno != EINTR)
            break;
        done += n > 0 ? (size_t)n : 0;
    }
    return done;
}

static bool write_text(int fd, const char *text, off_t at)
{
    return write_all(fd, text, strlen(text), at) == strlen(text);
}

/* A driver's name for itself need not be UTF-8. */
static void set_text(json_t *object, const char *key, const char *text)
{
    if (!text || json_object_set_new(object, key, json_string(text)) == 0)
        return;
    char plain[512];
    snprintf(plain, sizeof plain, "%s", text);
    for (char *c = plain; *c; c++)
        if (*c & 0x80)
            *c = '?';
    json_object_set_new(object, key, json_string(plain));
}

/* The metadata up to the first capture's opening; the caller frees it. */
static char *opening_text(const dcs_sigmf_settings *settings)
{
    static const char *const types[][2] = {[DCS_CF32] = {"cf32_le", "cf32_be"},
                                           [DCS_CS16] = {"ci16_le", "ci16_be"},
                                           [DCS_CS8] = {"ci8", "ci8"},
                                           [DCS_CU8] = {"cu8", "cu8"}};
    json_t *root = json_pack(
        "{s{ss sf si ss ss+ s[{ss ss sb}]} s[] s[]}", "global", "core:datatype",
        types[settings->format][__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__], "core:sample_rate",
        settings->rate_hz, "core:num_channels", settings->channels, "core:version", "1.2.0",
        "core:recorder", "dciscope ", dcs_version(), "core:extensions", "name", "dciscope",
        "version", "1.0.0", "optional", 1, "annotations", "captures");
    json_t *global = json_object_get(root, "global");
    set_text(global, "core:description", settings->description);
    set_text(global, "core:hw", settings->hardware);
    if (settings->full_scale > 0)
        json_object_set_new(global, "dciscope:full_scale", json_real(settings->full_scale));
    char *text = json_dumps(root, JSON_INDENT(2) | JSON_PRESERVE_ORDER);
    json_decref(root);
    if (text)
        *strrchr(text, ']') = '\0';
    return text;
}

static int write_metadata(dcs_sigmf_writer *writer, const dcs_sigmf_settings *settings,
                          dcs_error *error)
{
    if (settings->frequency_hz > 0 && settings->frequency_hz < 1e12)
        snprintf(writer->frequency, sizeof writer->frequency, ", \"core:frequency\": %lld",
                 llround(settings->frequency_hz));
    char *opening = opening_text(settings);
    char *text = NULL;
    int length = !opening ? -1
                          : asprintf(&text,
                                     "%s\n    {\"core:sample_start\": 0, "
                                     "\"core:global_index\": 0%s%*s}" CLOSING,
                                     opening, writer->frequency, DATETIME_ROOM, "");
    free(opening);
    if (length < 0)
        return dcs_fail(error, -ENOMEM, "out of memory");
    writer->closing_at = length - (off_t)strlen(CLOSING);
    writer->datetime_at = writer->closing_at - 1 - DATETIME_ROOM;
    int result = write_text(writer->meta_fd, text, 0)
                     ? dcs_sigmf_writer_set_start(writer, settings->start_utc, error)
                     : dcs_fail_system(error, errno, "write", writer->meta_path);
    free(text);
    return result;
}

static int refuse_overwriting(const char *path, dcs_error *error)
{
    return dcs_fail(error, -EEXIST,
                    "%s exists already; choose another name, or add --force to overwrite it", path);
}

static int check_file(const char *path, const char *ending, bool overwrite, dcs_error *error)
{
    char file[PATH_MAX];
    if (!dcs_sigmf_sibling(path, ending, file))
        return dcs_fail_system(error, ENAMETOOLONG, "create", "the recording");
    bool exists = access(file, F_OK) == 0;
    if (exists && !overwrite)
        return refuse_overwriting(file, error);
    char folder[PATH_MAX + 1];
    snprintf(folder, sizeof folder, "%.*s.", (int)(basename(file) - file), file);
    return access(exists ? file : folder, W_OK) == 0
               ? 0
               : dcs_fail_system(error, errno, "create", file);
}

int dcs_sigmf_writer_check(const char *path, bool overwrite, dcs_error *error)
{
    int result = check_file(path, DCS_SIGMF_DATA, overwrite, error);
    return result < 0 ? result : check_file(path, DCS_SIGMF_META, overwrite, error);
}

/* An existing file is not emptied yet: the other of the pair may still be refused. */
static int open_file(const char *path, bool overwrite, bool *created, dcs_error *error)
{
    int fd = open(path, O_WRONLY | O_CLOEXEC | O_CREAT | O_EXCL, 0666);
    *created = fd >= 0;
    if (fd < 0 && errno == EEXIST) {
        if (!overwrite)
            return refuse_overwriting(path, error);
        fd = open(path, O_WRONLY | O_CLOEXEC | O_CREAT, 0666);
    }
    return fd >= 0 ? fd : dcs_fail_system(error, errno, "create", path);
}

/* A device or a pipe has no length to set. */
static bool cut_to(int fd, off_t length)
{
    return ftruncate(fd, length) == 0 || errno == EINVAL;
}

static int create_files(dcs_sigmf_writer *writer, const dcs_sigmf_settings *settings,
                        dcs_error *error)
{
    bool new_data = false;
    bool new_meta = false;
    int result = open_file(writer->data_path, settings->overwrite, &new_data, error);
    writer->data_fd = result;
    if (result >= 0) {
        result = open_file(writer->meta_path, settings->overwrite, &new_meta, error);
        writer->meta_fd = result;
    }
    if (result >= 0)
        result = cut_to(writer->data_fd, 0) && cut_to(writer->meta_fd, 0)
                     ? write_metadata(writer, settings, error)
                     : dcs_fail_system(error, errno, "overwrite", writer->data_path);
    if (result < 0 && new_data)
        unlink(writer->data_path);
    if (result < 0 && new_meta)
        unlink(writer->meta_path);
    return result;
}

int dcs_sigmf_writer_create(dcs_sigmf_writer **writer, const char *path,
                            const dcs_sigmf_settings *settings, dcs_error *error)
{
    *writer = NULL;
    if (!(settings->rate_hz >= 1 && settings->rate_hz <= 1e12) || settings->channels < 1 ||
        (unsigned)settings->format > DCS_CU8)
        return dcs_fail(error, -EINVAL, "a recording needs a sample rate, a format and a channel");
    dcs_sigmf_writer *self = calloc(1, sizeof *self);
    if (!self)
        return dcs_fail(error, -ENOMEM, "out of memory");
    self->data_fd = self->meta_fd = -1;
    self->frame_size = dcs_sample_size(settings->format) * (size_t)settings->channels;
    self->rate_hz = settings->rate_hz;
    int result = dcs_sigmf_sibling(path, DCS_SIGMF_DATA, self->data_path) &&
                         dcs_sigmf_sibling(path, DCS_SIGMF_META, self->meta_path)
                     ? create_files(self, settings, error)
                     : dcs_fail_system(error, ENAMETOOLONG, "create", "the recording");
    if (result < 0)
        dcs_sigmf_writer_close(self, &(dcs_error){{0}});
    else
        *writer = self;
    return result;
}

const char *dcs_sigmf_writer_path(const dcs_sigmf_writer *writer)
{
    return writer->data_path;
}

int dcs_sigmf_writer_set_start(dcs_sigmf_writer *writer, double start_utc, dcs_error *error)
{
    writer->start_utc = start_utc;
    char datetime[DCS_DATETIME_SIZE];
    double utc = start_utc + (double)writer->lost_before_start / writer->rate_hz;
    if (!(start_utc > 0) || !dcs_datetime_format(utc, datetime))
        return 0;
    char field[DATETIME_ROOM + 1];
    snprintf(field, sizeof field, DATETIME_KEY "\"%s\"", datetime);
    if (!write_text(writer->meta_fd, field, writer->datetime_at))
        return dcs_fail_system(error, errno, "write", writer->meta_path);
    return 0;
}

int dcs_sigmf_writer_gap(dcs_sigmf_writer *writer, uint64_t count, dcs_gap_reason reason,
                         dcs_error *error)
{
    if (!dcs_name_of_gap_reason(reason))
        return dcs_fail(error, -EINVAL, "a gap's reason is unknown");
    if (writer->written == 0) {
        writer->lost_before_start += count;
        return dcs_sigmf_writer_set_start(writer, writer->start_utc, error);
    }
    writer->gap = dcs_name_of_gap_reason(reason);
    writer->gap_unknown = writer->gap_unknown || count == 0;
    writer->lost += count;
    return 0;
}

static int mark_gap(dcs_sigmf_writer *writer, dcs_error *error)
{
    char text[320];
    int length =
        snprintf(text, sizeof text,
                 ",\n    {\"core:sample_start\": %" PRIu64 ", \"core:global_index\": %" PRIu64
                 "%s, \"dciscope:gap\": \"%s\"%s}" CLOSING,
                 writer->written, writer->written + writer->lost, writer->frequency, writer->gap,
                 writer->gap_unknown ? ", \"dciscope:uncounted\": true" : "");
    if (!write_text(writer->meta_fd, text, writer->closing_at)) {
        int cause = errno;
        if (write_text(writer->meta_fd, CLOSING, writer->closing_at))
            cut_to(writer->meta_fd, writer->closing_at + (off_t)strlen(CLOSING));
        return dcs_fail_system(error, cause, "write", writer->meta_path);
    }
    writer->closing_at += length - (off_t)strlen(CLOSING);
    writer->gap = NULL;
    writer->gap_unknown = false;
    return 0;
}

int dcs_sigmf_writer_write(dcs_sigmf_writer *writer, const void *samples, size_t count,
                           dcs_error *error)
{
    int result = writer->gap && count ? mark_gap(writer, error) : 0;
    if (result < 0)
        return result;
    size_t done = write_all(writer->data_fd, samples, count * writer->frame_size, -1);
    int cause = errno;
    writer->written += done / writer->frame_size;
    if (done == count * writer->frame_size)
        return 0;
    if (cut_to(writer->data_fd, (off_t)(writer->written * writer->frame_size)))
        lseek(writer->data_fd, 0, SEEK_END);
    return dcs_fail_system(error, cause, "write", writer->data_path);
}

int dcs_sigmf_writer_close(dcs_sigmf_writer *writer, dcs_error *error)
{
    if (!writer)
        return 0;
    int result = 0;
    if (writer->meta_fd >= 0 && close(writer->meta_fd) != 0)
        result = dcs_fail_system(error, errno, "write", writer->meta_path);
    if (writer->data_fd >= 0 && close(writer->data_fd) != 0)
        result = dcs_fail_system(error, errno, "write", writer->data_path);
    free(writer);
    return result;
}
