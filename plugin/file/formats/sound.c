/* Sound files other than plain WAV, through libsndfile: Wave64, RIFX, AIFF, CAF, AU and FLAC. */
#include <dciscope/dciscope.h>

#include <errno.h>
#include <sndfile.h>
#include <stdio.h>
#include <string.h>

#include "plugin/file/bytes/spool.h"
#include "plugin/file/formats/readers.h"

enum { FRAMES = 8192, MAX_TRACKS = 2 * DCS_MAX_CHANNELS };

typedef struct {
    dcs_filter filter;
    SNDFILE *file;
    SF_INFO info;
    int64_t offset;
    float block[FRAMES * MAX_TRACKS];
} sound;

bool dcs_is_sound(const dcs_file_start *start)
{
    return dcs_starts_with(start, "riff\x2e\x91\xcf\x11") || dcs_starts_with(start, "fLaC") ||
           (dcs_starts_with(start, "RIFX") && memcmp(start->bytes + 8, "WAVE", 4) == 0) ||
           (dcs_starts_with(start, "FORM") && memcmp(start->bytes + 8, "AIF", 3) == 0) ||
           dcs_starts_with(start, "caff") || dcs_starts_with(start, ".snd");
}

static sf_count_t get_length(void *context)
{
    return ((sound *)context)->filter.source.size;
}

static sf_count_t tell(void *context)
{
    return ((sound *)context)->offset;
}

static sf_count_t seek(sf_count_t offset, int whence, void *context)
{
    sound *self = context;
    int64_t from = whence == SEEK_END ? get_length(self) : whence == SEEK_CUR ? self->offset : 0;
    if (offset < -from || offset > INT64_MAX / 2 - from)
        return -1;
    return self->offset = from + offset;
}

static sf_count_t read_bytes(void *bytes, sf_count_t count, void *context)
{
    sound *self = context;
    dcs_error ignored;
    ssize_t got =
        dcs_bytes_read(&self->filter.source, self->offset, bytes, (size_t)count, 1, &ignored);
    self->offset += got > 0 ? got : 0;
    return got > 0 ? got : 0;
}

static int fail(const sound *self, dcs_error *error)
{
    return dcs_fail(error, -EBADMSG, "%s is a sound file that is cut short or damaged: %s",
                    self->filter.source.name, sf_strerror(self->file));
}

static ssize_t next_block(dcs_filter *filter, const void **block, dcs_error *error)
{
    sound *self = (sound *)filter;
    *block = self->block;
    sf_count_t frames = sf_readf_float(self->file, self->block, FRAMES);
    if (frames <= 0)
        return sf_error(self->file) ? fail(self, error) : 0;
    return (ssize_t)((size_t)(frames * self->info.channels) * sizeof(float));
}

static void release(dcs_filter *filter)
{
    if (((sound *)filter)->file)
        sf_close(((sound *)filter)->file);
}

int dcs_layout_from_sound(dcs_layout *layout, dcs_bytes *input, dcs_error *error)
{
    int result = input->stream ? dcs_bytes_spool(input, 0, error) : 0;
    if (result < 0)
        return result;
    sound *self = dcs_bytes_add_filter(input, sizeof *self);
    if (!self)
        return dcs_fail(error, -ENOMEM, "out of memory");
    self->filter.next = next_block;
    self->filter.release = release;
    SF_VIRTUAL_IO io = {.get_filelen = get_length, .seek = seek, .read = read_bytes, .tell = tell};
    self->file = sf_open_virtual(&io, SFM_READ, &self->info, self);
    if (!self->file)
        return fail(self, error);
    result = dcs_layout_from_tracks(layout, input, (unsigned)self->info.channels, error);
    /* FLAC cannot state a rate that LTE needs. */
    if (self->info.samplerate >= DCS_MIN_RATE_HZ)
        layout->rate_hz = self->info.samplerate;
    layout->type = dcs_sample_type_of(DCS_CF32);
    layout->described = layout->typed = true;
    return result;
}
