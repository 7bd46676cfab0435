/* Zeroed memory that starts on a cache line, so that no vector straddles two. Unlike aligned_alloc
 * and memset, it leaves the pages untouched until they are used. */
#ifndef DCS_DSP_ALIGNED_H
#define DCS_DSP_ALIGNED_H

#include <stdint.h>
#include <stdlib.h>

#define DCS_CACHE_LINE 64

static inline void *dcs_calloc_aligned(size_t size)
{
    uint8_t *block = calloc(1, size + DCS_CACHE_LINE);
    if (!block)
        return NULL;
    const uint8_t skipped = (uint8_t)(DCS_CACHE_LINE - (uintptr_t)block % DCS_CACHE_LINE);
    block[skipped - 1] = skipped;
    return block + skipped;
}

static inline void dcs_free_aligned(void *memory)
{
    uint8_t *start = memory;
    if (start)
        free(start - start[-1]);
}

#endif
