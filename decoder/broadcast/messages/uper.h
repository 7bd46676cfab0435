/* Reads unaligned PER (ITU-T X.691), as far as system information needs it.
 *
 * Reading past the end, or a value out of its range, sets `failed` and gives the least legal value,
 * so a parser checks once, at its end. */
#ifndef DCS_DECODER_BROADCAST_MESSAGES_UPER_H
#define DCS_DECODER_BROADCAST_MESSAGES_UPER_H

#include <stdbool.h>
#include <stddef.h>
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

/* Ends a SEQUENCE whose extension bit was `extended`: passes over its additions, and gives a reader
 * for each of the first `count`. That of an absent one has `failed` set. */
void dcs_uper_additions(dcs_uper *in, bool extended, dcs_uper *additions, int count);

static inline void dcs_uper_skip_additions(dcs_uper *in, bool extended)
{
    dcs_uper_additions(in, extended, NULL, 0);
}

/* The bits that say which of a SEQUENCE's optional fields are present. */
typedef struct {
    uint32_t bits;
    int left;
} dcs_uper_presence;

static inline dcs_uper_presence dcs_uper_optionals(dcs_uper *in, int count)
{
    return (dcs_uper_presence){dcs_uper_bits(in, count), count};
}

/* Whether the next of them is. */
static inline bool dcs_uper_has(dcs_uper_presence *presence)
{
    return presence->bits >> --presence->left & 1;
}

/* Passes over the next of them, which has `width` bits. */
static inline void dcs_uper_skip_optional(dcs_uper *in, dcs_uper_presence *presence, int width)
{
    dcs_uper_skip(in, dcs_uper_has(presence) ? width : 0);
}

#endif
