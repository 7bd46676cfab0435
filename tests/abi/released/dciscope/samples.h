/* How I/Q samples are laid out in memory. */
#ifndef DCISCOPE_SAMPLES_H
#define DCISCOPE_SAMPLES_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define DCS_MAX_CHANNELS 2

/* I then Q, in the host's byte order. CU8 is centred on 127.5. */
typedef enum { DCS_CF32, DCS_CS16, DCS_CS8, DCS_CU8 } dcs_sample_format;

/* Bytes in one complex sample of one channel. */
size_t dcs_sample_size(dcs_sample_format format);

/* Copies `count` samples of every channel to `out`, starting `offset` samples into those on offer.
 * Returns 0 or a negative errno. */
typedef int dcs_fetch_fn(void *context, size_t offset, size_t count, void *out);

#ifdef __cplusplus
}
#endif

#endif
