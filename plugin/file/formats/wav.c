/* WAV and RF64 (EBU Tech 3306), as SDR programs write them: I on the left, Q on the right.
 * docs/recordings.md says why libsndfile does not read these. */
#include <errno.h>
#include <string.h>

#include "plugin/file/formats/readers.h"

enum { PCM = 1, IEEE_FLOAT = 3, EXTENSIBLE = 0xfffe, MAX_CHUNKS = 256 };

static uint32_t little(const unsigned char *bytes, int count)
{
    return (uint32_t)dcs_bytes_integer(bytes, count, false);
}

int dcs_layout_from_tracks(dcs_layout *layout, const dcs_bytes *input, unsigned tracks,
                           dcs_error *error)
{
    if (tracks != 2 && tracks != 4)
        return dcs_fail(error, -EINVAL,
                        "%s is a sound file with %u channel%s, but I and Q need two; record the "
                        "baseband, not the audio",
                        input->name, tracks, tracks == 1 ? "" : "s");
    layout->channels = (int)tracks / 2;
    return 0;
}

static int read_format(dcs_layout *layout, const unsigned char *body, const dcs_bytes *input,
                       dcs_error *error)
{
    uint32_t coding = little(body, 2) == EXTENSIBLE ? little(body + 24, 2) : little(body, 2);
    int bytes = (int)(little(body + 14, 2) + 7) / 8;
    if (dcs_layout_from_tracks(layout, input, little(body + 2, 2), error) < 0)
        return -EINVAL;
    if (coding == PCM && bytes >= 1 && bytes <= 4)
        layout->type = (dcs_sample_type){bytes == 1 ? 'u' : 'i', bytes, false};
    else if (coding == IEEE_FLOAT && (bytes == 4 || bytes == 8))
        layout->type = (dcs_sample_type){'f', bytes, false};
    else
        return dcs_fail(error, -EINVAL,
                        "%s is a WAV file of coding %u with %d-byte values; save it as plain PCM "
                        "or floating point",
                        input->name, coding, bytes);
    layout->rate_hz = little(body + 4, 4);
    layout->described = true;
    return 0;
}

/* SpectraVue's chunk, which HDSDR and SDRuno write too: two times of eight 16-bit fields, then the
 * centre frequency. The times' zone differs between programs, so they are left alone. SDR Console
 * has XML under the same name. */
static void read_auxiliary(dcs_layout *layout, const unsigned char *body)
{
    uint32_t year = little(body, 2);
    if (year >= 1990 && year < 2200 && little(body + 32, 4))
        layout->frequency_hz = little(body + 32, 4);
}

/* A recorder that was killed or wrote to a pipe leaves a placeholder for the length, and one that
 * passed 4 GiB in plain WAV leaves its low bits. */
static int64_t data_end(const dcs_bytes *input, int64_t begin, uint32_t size, int64_t long_size)
{
    if (long_size > 0 && (size == UINT32_MAX || long_size > UINT32_MAX))
        return begin + long_size;
    bool placeholder = size == 0 || size == UINT32_MAX || (size >= 0x7ffff000 && input->stream);
    return placeholder || input->size - begin > UINT32_MAX ? INT64_MAX : begin + size;
}

bool dcs_is_wav(const dcs_file_start *start)
{
    return memcmp(start->bytes + 8, "WAVE", 4) == 0 &&
           (dcs_starts_with(start, "RIFF") || dcs_starts_with(start, "RF64") ||
            dcs_starts_with(start, "BW64"));
}

int dcs_layout_from_wav(dcs_layout *layout, dcs_bytes *input, dcs_error *error)
{
    int64_t at = 12;
    int64_t long_size = 0;
    unsigned char head[8];
    for (int n = 0; n < MAX_CHUNKS && dcs_bytes_peek(input, at, head, sizeof head); n++) {
        uint32_t size = little(head + 4, 4);
        at += (int64_t)sizeof head;
        if (memcmp(head, "data", 4) == 0) {
            if (!layout->described)
                break;
            layout->begin = at;
            layout->end = data_end(input, at, size, long_size);
            return 0;
        }
        unsigned char body[40] = {0};
        if (!dcs_bytes_peek(input, at, body, size < sizeof body ? size : sizeof body))
            break;
        if (memcmp(head, "fmt ", 4) == 0 && read_format(layout, body, input, error) < 0)
            return -EINVAL;
        if (memcmp(head, "ds64", 4) == 0 && little(body + 12, 4) < 1U << 28)
            long_size = (int64_t)little(body + 12, 4) << 32 | little(body + 8, 4);
        if (memcmp(head, "auxi", 4) == 0)
            read_auxiliary(layout, body);
        at += (int64_t)size + size % 2;
    }
    return dcs_fail(error, -EINVAL,
                    "%s has a WAV header that is cut or broken: it has no %s chunk; copy the file "
                    "again, or strip the header and give --rate and --format",
                    input->name, layout->described ? "data" : "fmt");
}
