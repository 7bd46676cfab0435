/* The kernel in AVX-512: the 64 states in one register. */
#include "dsp/viterbi/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define KERNEL static inline __attribute__((always_inline, target("avx512bw")))
typedef uint8_t bytes __attribute__((vector_size(64)));

KERNEL bytes add_saturated(bytes a, bytes b)
{
    return (bytes)_mm512_adds_epu8((__m512i)a, (__m512i)b);
}

KERNEL bytes minimum(bytes a, bytes b)
{
    return (bytes)_mm512_min_epu8((__m512i)a, (__m512i)b);
}

KERNEL bytes look_up(const uint8_t table[8], bytes indices)
{
    return (bytes)_mm512_shuffle_epi8(_mm512_broadcastq_epi64(_mm_loadu_si64(table)),
                                      (__m512i)indices);
}

KERNEL bytes exchange(bytes a, int distance)
{
    const __m128i near = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15) ^
                         _mm_set1_epi8((char)distance);
    if (distance == 32)
        return (bytes)_mm512_shuffle_i64x2((__m512i)a, (__m512i)a, _MM_SHUFFLE(1, 0, 3, 2));
    if (distance == 16)
        return (bytes)_mm512_shuffle_i64x2((__m512i)a, (__m512i)a, _MM_SHUFFLE(2, 3, 0, 1));
    return (bytes)_mm512_shuffle_epi8((__m512i)a, _mm512_broadcast_i32x4(near));
}

KERNEL uint64_t equal_bits(bytes a, bytes b)
{
    return _mm512_cmpeq_epu8_mask((__m512i)a, (__m512i)b);
}

KERNEL bytes lowest_byte(bytes a)
{
    const __m256i half = _mm256_min_epu8(_mm512_castsi512_si256((__m512i)a),
                                         _mm512_extracti64x4_epi64((__m512i)a, 1));
    const __m128i quarter =
        _mm_min_epu8(_mm256_castsi256_si128(half), _mm256_extracti128_si256(half, 1));
    return (bytes)_mm512_broadcastb_epi8(
        _mm_minpos_epu16(_mm_min_epu8(quarter, _mm_srli_epi16(quarter, 8))));
}

#include "dsp/viterbi/kernel_body.h"

__attribute__((target("avx512bw"))) void dcs_viterbi_avx512(dcs_trellis *trellis, int steps,
                                                            bool margins)
{
    run_kernel(trellis, steps, margins);
}
#endif
