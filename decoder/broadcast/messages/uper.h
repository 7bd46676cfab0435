/* Reads unaligned PER (ITU-T X.691), as far as system information needs it.
 *
 * Reading past the end, or a value out of its range, sets `failed` and gives the least legal value,
 * so a parser checks once, at its end. */
#ifndef DCS_DECODER_BROADCAST_MESSAGES_UPER_H
#define DCS_DECODER_BROADCAST_MESSAGES_UPER_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    const uint8_t *bytes;
    int position; /* in bits */
    int end;
    bool failed;
} dcs_uper;

static inline dcs_uper dcs_uper_open(const uint8_t *bytes, int n_bytes)
{
    return (dcs_uper){.bytes = bytes, .end = 8 * n_bytes};
}

/* How many bits tell `values` values apart. */
static inline int dcs_uper_width(int values)
{
    return values > 1 ? 32 - __builtin_clz((unsigned)values - 1) : 0;
}

/* Up to 32. */
uint32_t dcs_uper_bits(dcs_uper *in, int count);
void dcs_uper_skip(dcs_uper *in, int count);

static inline bool dcs_uper_flag(dcs_uper *in)
{
    return dcs_uper_bits(in, 1);
}

/* INTEGER (low..high), and the size of a SEQUENCE OF. */
int dcs_uper_integer(dcs_uper *in, int low, int high);

/* The index of an ENUMERATED or a CHOICE. */
static inline int dcs_uper_index(dcs_uper *in, int values)
{
    return dcs_uper_integer(in, 0, values - 1);
}

/* Passes over an OCTET STRING or an open type, and returns a reader of its contents. */
dcs_uper dcs_uper_octets(dcs_uper *in);

/* Passes over the additions of a SEQUENCE whose extension bit was set. */
void dcs_uper_skip_additions(dcs_uper *in);

#endif
