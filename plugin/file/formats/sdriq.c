/* SDRangel's .sdriq: a little-endian header of 32 bytes with a CRC-32, then the samples. */
#include <errno.h>
#include <zlib.h>

#include "plugin/file/formats/readers.h"
#include "plugin/values.h"

enum { RATE_AT = 0, FREQUENCY_AT = 4, TIME_AT = 12, BITS_AT = 20, CRC_AT = 28, HEADER = 32 };

static bool crc_holds(const unsigned char *header)
{
    return crc32(0, header, CRC_AT) == dcs_bytes_integer(header + CRC_AT, 4, false);
}

bool dcs_is_sdriq(const dcs_file_start *start)
{
    return crc_holds(start->bytes) || dcs_has_ending(start->name, ".sdriq");
}

int dcs_layout_from_sdriq(dcs_layout *layout, dcs_bytes *input, dcs_error *error)
{
    unsigned char header[HEADER];
    if (!dcs_bytes_peek(input, 0, header, HEADER))
        return dcs_fail(error, -EBADMSG, "%s is cut short within its header", input->name);
    layout->begin = HEADER;
    /* Before 4.2.1 the header had no CRC, and was shorter by a whole number of samples. */
    if (!crc_holds(header)) {
        layout->likely_rate_hz = (double)dcs_bytes_integer(header + RATE_AT, 4, false);
        dcs_layout_note(layout, "the header of %s fails its CRC, so it is not used", input->name);
        return 0;
    }
    uint64_t bits = dcs_bytes_integer(header + BITS_AT, 4, false);
    if (bits != 16 && bits != 24)
        return dcs_fail(error, -EINVAL, "%s claims samples of %llu bits, but SDRangel has 16 or 24",
                        input->name, (unsigned long long)bits);
    layout->type = (dcs_sample_type){'i', bits == 16 ? 2 : 4, false};
    layout->full_scale = bits == 16 ? 0 : 0x1p-8; /* 24 bits, at the bottom of 32 */
    layout->rate_hz = (double)dcs_bytes_integer(header + RATE_AT, 4, false);
    double frequency_hz = (double)dcs_bytes_integer(header + FREQUENCY_AT, 8, false);
    if (frequency_hz > 0 && frequency_hz < 1e11)
        layout->frequency_hz = frequency_hz;
    /* Seconds before 6.16.2, milliseconds since. */
    double time = (double)dcs_bytes_integer(header + TIME_AT, 8, false);
    if (time > 0 && time < 1e14)
        layout->start_utc = time < 1e11 ? time : time / 1e3;
    layout->described = layout->typed = true;
    return 0;
}
