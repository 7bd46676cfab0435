#include "decoder/broadcast/messages/uper.h"

void dcs_uper_skip(dcs_uper *in, int count)
{
    in->failed |= count > in->end - in->position;
    if (!in->failed)
        in->position += count;
}

uint32_t dcs_uper_bits(dcs_uper *in, int count)
{
    int first = in->position;
    dcs_uper_skip(in, count);
    uint32_t value = 0;
    for (int i = first; i < in->position; i++)
        value = value << 1 | ((in->bytes[i / 8] >> (7 - i % 8)) & 1U);
    return value;
}

int dcs_uper_integer(dcs_uper *in, int low, int high)
{
    int value = low + (int)dcs_uper_bits(in, dcs_uper_width(high - low + 1));
    in->failed |= value > high;
    return in->failed ? low : value;
}

dcs_uper dcs_uper_octets(dcs_uper *in)
{
    /* The third form of length, for 16384 octets and up, reads as a length that no block holds. */
    bool long_form = dcs_uper_flag(in);
    int length = (int)dcs_uper_bits(in, long_form ? 15 : 7);
    int first = in->position;
    dcs_uper_skip(in, 8 * length);
    return (dcs_uper){in->bytes, first, in->position, in->failed};
}

void dcs_uper_additions(dcs_uper *in, bool extended, dcs_uper *additions, int count)
{
    for (int i = 0; i < count; i++)
        additions[i] = (dcs_uper){.failed = true};
    if (!extended)
        return;
    in->failed |= dcs_uper_flag(in); /* more than 64 of them */
    int known = dcs_uper_integer(in, 1, 64);
    dcs_uper bitmap = *in;
    dcs_uper_skip(in, known);
    for (int i = 0; i < known; i++) {
        if (!dcs_uper_flag(&bitmap))
            continue;
        dcs_uper addition = dcs_uper_octets(in);
        if (i < count)
            additions[i] = addition;
    }
}
