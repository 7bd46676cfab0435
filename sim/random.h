/* Seeded random numbers (SplitMix64): the same on every platform. */
#ifndef DCS_SIM_RANDOM_H
#define DCS_SIM_RANDOM_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint64_t state;
} dcs_random;

/* Each part draws from its own stream, so that changing the channel leaves the traffic as it is. */
typedef enum {
    DCS_STREAM_SCHEDULER,
    DCS_STREAM_TRANSMITTER,
    DCS_STREAM_FADING,
    DCS_STREAM_NOISE,
    DCS_STREAM_EPDCCH
} dcs_random_stream;

static inline uint64_t dcs_random_bits(dcs_random *random)
{
    uint64_t x = random->state += UINT64_C(0x9e3779b97f4a7c15);
    x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
    return x ^ x >> 31;
}

static inline dcs_random dcs_random_seeded(uint32_t seed, dcs_random_stream stream)
{
    dcs_random first = {(uint64_t)seed << 8 | stream};
    return (dcs_random){dcs_random_bits(&first)};
}

/* From 0 to count - 1. */
static inline int dcs_random_below(dcs_random *random, int count)
{
    return (int)((dcs_random_bits(random) >> 32) * (uint64_t)count >> 32);
}

/* Both ends included. */
static inline int dcs_random_between(dcs_random *random, int low, int high)
{
    return low + dcs_random_below(random, high - low + 1);
}

/* From 0 to just under 1. */
static inline double dcs_random_uniform(dcs_random *random)
{
    return (double)(dcs_random_bits(random) >> 11) * 0x1p-53;
}

static inline bool dcs_random_chance(dcs_random *random, double probability)
{
    return dcs_random_uniform(random) < probability;
}

#endif
