/* The kernel in AVX2: the 64 states in two registers. */
#include "dsp/viterbi/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define KERNEL static inline __attribute__((always_inline, target("avx2")))
typedef uint8_t bytes __attribute__((vector_size(32)));

KERNEL bytes add_saturated(bytes a, bytes b)
{
    return (bytes)_mm256_adds_epu8((__m256i)a, (__m256i)b);
}

KERNEL bytes minimum(bytes a, bytes b)
{
    return (bytes)_mm256_min_epu8((__m256i)a, (__m256i)b);
}

KERNEL bytes look_up(const uint8_t table[8], bytes indices)
{
    return (bytes)_mm256_shuffle_epi8(_mm256_broadcastq_epi64(_mm_loadu_si64(table)),
                                      (__m256i)indices);
}

KERNEL bytes exchange(bytes a, int distance)
{
    const __m128i near = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15) ^
                         _mm_set1_epi8((char)distance);
    if (distance == 16)
        return (bytes)_mm256_permute2x128_si256((__m256i)a, (__m256i)a, 1);
    return (bytes)_mm256_shuffle_epi8((__m256i)a, _mm256_broadcastsi128_si256(near));
}

KERNEL uint64_t equal_bits(bytes a, bytes b)
{
    return (uint32_t)_mm256_movemask_epi8((__m256i)(a == b));
}

KERNEL bytes lowest_byte(bytes a)
{
    const __m128i half =
        _mm_min_epu8(_mm256_castsi256_si128((__m256i)a), _mm256_extracti128_si256((__m256i)a, 1));
    return (bytes)_mm256_broadcastb_epi8(
        _mm_minpos_epu16(_mm_min_epu8(half, _mm_srli_epi16(half, 8))));
}

#include "dsp/viterbi/kernel_body.h"

__attribute__((target("avx2"))) void dcs_viterbi_avx2(dcs_trellis *trellis, int steps, bool margins)
{
    run_kernel(trellis, steps, margins);
}
#endif
