/* Carries samples, and the gaps between them, from one thread to another. The writer never waits:
 * what does not fit becomes a gap. */
#ifndef DCS_PLUGIN_RADIO_RING_H
#define DCS_PLUGIN_RADIO_RING_H

#include <dciscope/records.h>

typedef struct {
    bool present;
    dcs_gap_reason reason;
    uint64_t lost; /* samples; 0 if the amount is unknown */
    /* With DCS_GAP_RETUNE: the tuning from here on. */
    double rate_hz;
    double frequency_hz;
} dcs_gap;

/* Joins a later gap to `gap` when no samples are kept between them. */
void dcs_gap_join(dcs_gap *gap, dcs_gap later);

typedef struct {
    dcs_gap gap; /* comes before the samples */
    const void *samples;
    size_t count;   /* may be 0 after a gap */
    size_t backlog; /* all the samples in the ring, these included */
} dcs_sample_block;

typedef struct dcs_ring dcs_ring;

/* `frame_size` is the bytes of one sample of every channel. The reader is woken once `batch`
 * samples wait. NULL without memory. */
dcs_ring *dcs_ring_create(size_t capacity, size_t frame_size, size_t batch);
void dcs_ring_destroy(dcs_ring *ring);

/* Room for up to `*count` samples, which it lowers to what fits in one piece; NULL if full. */
void *dcs_ring_reserve(dcs_ring *ring, size_t *count);
void dcs_ring_commit(dcs_ring *ring, size_t count);

/* Goes before the samples committed next, even those already reserved. */
void dcs_ring_mark(dcs_ring *ring, dcs_gap gap);

/* Interleaves one buffer for each channel into the ring. */
void dcs_ring_write(dcs_ring *ring, const void *const *buffers, int channels, size_t count);

/* Nothing more will be written. */
void dcs_ring_close(dcs_ring *ring);

/* Gives back the last block and takes the next, of at most `limit` samples. After `timeout_s` it
 * takes whatever waits, which may be nothing. False once the ring is closed and empty. */
bool dcs_ring_take(dcs_ring *ring, dcs_sample_block *block, size_t limit, double timeout_s);

#endif
